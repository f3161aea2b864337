// Showing a finding that the server has laid out.

import { plotIn } from "./charts.js";

/** Put the server's HTML in `holder` and draw its plots. With no HTML, empty it. */
export async function showFinding(holder, html = "") {
  for (const plot of holder.querySelectorAll(".js-plotly-plot")) Plotly.purge(plot);
  holder.innerHTML = html;
  for (const plot of holder.querySelectorAll("[data-plot]")) await plotIn(plot, JSON.parse(plot.dataset.plot));
  document.dispatchEvent(new Event("viewshown"));
}
