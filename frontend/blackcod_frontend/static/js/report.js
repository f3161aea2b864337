// The report's own script: it draws the figures that the file holds, and readies them for paper.

// The room on a printed page, in the report's own pixels. A figure shares it with its title and its explanation.
const WIDTH = 1000;
const FIGURE_HEIGHT = 1100;
// A figure that fits at this scale is shrunk rather than cut.
const SMALLEST = 0.8;

/** The heights at which a figure can be cut: between its rows of panels, above their titles. */
function cutsOf(plot) {
  const { top } = plot.getBoundingClientRect();
  const { layout } = plot;
  const inner = layout.height - layout.margin.t - layout.margin.b;
  const panels = Object.entries(layout)
    .filter(([name, panel]) => /^(yaxis|polar)/.test(name) && panel.domain)
    .map(([, { domain }]) => (domain.y ?? domain).map((share) => layout.margin.t + (1 - share) * inner));
  const titles = [...plot.querySelectorAll(".annotation")].map((each) => each.getBoundingClientRect().top - top);
  return panels
    .map(([bottom]) => Math.min(...titles.filter((title) => title > bottom)) - 2)
    .filter((cut) => panels.some(([, above]) => above > cut))
    .sort((one, other) => one - other);
}

/** A browser would cut a tall figure anywhere, so each page gets a copy that shows whole rows of it. */
function fitToPages(plot) {
  const { height } = plot.layout;
  if (height <= FIGURE_HEIGHT) return;
  const cuts = cutsOf(plot);
  if (!cuts.length || FIGURE_HEIGHT / height >= SMALLEST)
    return plot.style.setProperty("--fit", FIGURE_HEIGHT / height);
  let frame = plot.parentElement;
  frame.classList.add("sliced");
  for (let from = 0; ; ) {
    const to = height - from > FIGURE_HEIGHT && cuts.findLast((cut) => cut > from && cut <= from + FIGURE_HEIGHT);
    frame.style.setProperty("--height", `${(to || height) - from}px`);
    if (!to) return;
    const copy = plot.cloneNode(true);
    Object.assign(copy.style, { position: "relative", top: `${-to}px` });
    frame = frame.insertAdjacentElement("afterend", document.createElement("div"));
    frame.className = "slice";
    frame.setAttribute("aria-hidden", "true");
    frame.append(copy);
    from = to;
  }
}

async function drawAll() {
  const button = document.getElementById("print");
  button.addEventListener("click", () => print());
  button.disabled = true;
  document.body.setAttribute("aria-busy", "true");
  for (const table of document.querySelectorAll(".scrolls > table")) {
    table.style.setProperty("--fit", Math.min(1, WIDTH / table.offsetWidth));
  }
  for (const script of document.querySelectorAll("[data-embedded] > script")) {
    const plot = script.parentElement.querySelector(".plot");
    const { data, layout } = JSON.parse(script.textContent);
    plot.style.height = `${layout.height}px`;
    await Plotly.newPlot(plot, data, { ...layout, width: WIDTH }, { displayModeBar: false });
    fitToPages(plot);
    // Let the page be read while the rest is drawn.
    await new Promise((resolve) => setTimeout(resolve));
  }
  document.body.removeAttribute("aria-busy");
  button.disabled = false;
}

drawAll();
