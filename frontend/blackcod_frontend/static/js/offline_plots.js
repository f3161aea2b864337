// Draws the figures of the file that `--plot` writes.

for (const plot of document.querySelectorAll("[data-plot]")) {
  const { data, layout } = JSON.parse(plot.dataset.plot);
  plot.style.height = `${layout.height}px`;
  Plotly.newPlot(plot, data, layout, { displayModeBar: false, responsive: true });
}
