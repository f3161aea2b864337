// Drawing the figures. They are built on the server; this only fetches them and hands them to Plotly.

import { messageOf, request } from "./server.js";

const PANEL_WIDTH = 250;
const LOWEST_SLIDE = 340;
const CONFIG = { displayModeBar: false, responsive: true };
const fetches = new WeakMap();

/** In a presentation, figures grow with the type: each is drawn small and enlarged whole, its text included. */
function magnify(plot) {
  const root = document.documentElement;
  if (!root.matches(".presenting")) return 1;
  const times = Number.parseFloat(getComputedStyle(root).fontSize) / 16;
  plot.classList.add("magnified");
  plot.style.setProperty("--times", times);
  return times;
}

/** A figure is lowered to fit the screen, unless it has rows, whose labels would then collide. */
function slideHeight(plot, layout, times) {
  const axes = Object.entries(layout).flatMap(([name, axis]) => (name.startsWith("yaxis") ? [axis] : []));
  const rows = new Set(axes.map((axis) => String(axis.domain))).size;
  if (rows !== 1 || axes.some((axis) => axis.ticktext || axis.type === "category")) return layout.height;
  const top = plot.getBoundingClientRect().top + scrollY;
  const room = innerHeight - (top < innerHeight / 2 ? top : innerHeight / 4);
  return Math.min(layout.height, Math.max(LOWEST_SLIDE, Math.floor(room / times)));
}

/** Draw a Plotly figure in an element. */
export async function plotIn(plot, figure) {
  if (!plot.data) plot.replaceChildren();
  const times = magnify(plot);
  const height = times > 1 ? slideHeight(plot, figure.layout, times) : figure.layout.height;
  plot.style.height = `${height}px`;
  plot.style.setProperty("--height", `${height}px`);
  await Plotly.react(plot, figure.data, { ...figure.layout, height }, CONFIG);
}

export function columnsFor(plot) {
  magnify(plot);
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
