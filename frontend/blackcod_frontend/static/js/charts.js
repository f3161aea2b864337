// Drawing the figures. They are built on the server; this only fetches them and hands them to Plotly.

import { messageOf, request } from "./server.js";

const PANEL_WIDTH = 250;
const LEAST_OF_SCALE = 0.85;
const NEARLY = 0.9; // of a figure on the screen, which leaves out no more than its key
const CONFIG = { displayModeBar: false, responsive: true };
const fetches = new WeakMap();

const presenting = document.documentElement.matches(".presenting");

/** How many times larger than on a page the type is. */
function typeScale() {
  return presenting ? Number.parseFloat(getComputedStyle(document.documentElement).fontSize) / 16 : 1;
}

/** In a presentation a figure is drawn small and enlarged whole, text included; a little less if it then fits. */
function magnify(plot) {
  const [full, height] = [typeScale(), Number.parseFloat(plot.style.height)];
  const fitting = (innerHeight - plot.getBoundingClientRect().top - scrollY) / height;
  const least = Math.max(1, LEAST_OF_SCALE * full);
  plot.classList.add("magnified");
  plot.style.setProperty("--times", fitting < NEARLY * least ? full : Math.min(full, Math.max(least, fitting)));
  plot.style.setProperty("--height", `${height}px`);
}

/** Draw a Plotly figure in an element. */
export async function plotIn(plot, figure) {
  if (!plot.data) plot.replaceChildren();
  plot.style.height = `${figure.layout.height}px`;
  if (presenting) magnify(plot);
  await Plotly.react(plot, figure.data, figure.layout, CONFIG);
}

export function columnsFor(plot) {
  const width = presenting ? plot.parentElement.clientWidth / typeScale() : plot.clientWidth;
  return Math.max(1, Math.min(4, Math.floor(width / PANEL_WIDTH)));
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
    plot.classList.remove("magnified");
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
addEventListener("resize", () => {
  for (const plot of document.querySelectorAll(".plot.magnified.js-plotly-plot")) magnify(plot);
  drawAll();
});
drawAll();
