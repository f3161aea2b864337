// Drawing the figures. They are built on the server; this only fetches them and hands them to Plotly.

import { messageOf, request } from "./server.js";

const PANEL_WIDTH = 250;
const CONFIG = { displayModeBar: false, responsive: true };
const fetches = new WeakMap();

/** Draw a Plotly figure in an element. */
export async function plotIn(plot, figure) {
  if (!plot.data) plot.replaceChildren();
  plot.style.height = `${figure.layout.height}px`;
  await Plotly.react(plot, figure.data, figure.layout, CONFIG);
}

export function columnsFor(plot) {
  return Math.max(1, Math.min(4, Math.floor(plot.clientWidth / PANEL_WIDTH)));
}

async function draw(figure) {
  const plot = figure.querySelector(".plot");
  const url = new URL(figure.dataset.figure, location.href);
  url.searchParams.set("columns", columnsFor(plot));
  if (plot.dataset.source === url.href) return;
  plot.dataset.source = url.href;
  fetches.get(plot)?.abort();
  fetches.set(plot, new AbortController());
  plot.setAttribute("aria-busy", "true");
  try {
    await plotIn(plot, await request(url, { signal: fetches.get(plot).signal }));
  } catch (error) {
    if (error.name === "AbortError") return;
    // An old figure under new filters would mislead.
    Plotly.purge(plot);
    plot.textContent = messageOf(error);
    plot.style.height = "";
    plot.dataset.source = "";
  }
  plot.removeAttribute("aria-busy");
}

function drawAll() {
  for (const figure of document.querySelectorAll("[data-figure]")) draw(figure);
}

document.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-image]");
  const plot = button?.closest("figure").querySelector(".plot");
  if (!plot?.data) return;
  const size = { width: plot.clientWidth, height: plot.clientHeight, scale: 2 };
  Plotly.downloadImage(plot, { format: "png", filename: button.dataset.image, ...size });
});

document.addEventListener("viewshown", drawAll);
addEventListener("resize", drawAll);
drawAll();
