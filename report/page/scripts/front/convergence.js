// How the front grew during the search.

function drawConvergence() {
  const node = document.querySelector("#check > :not([hidden]) .convergence");
  if (!node) return;
  const { history } = state.answer;
  const words = ([seconds, share, generation, designs]) =>
    `${number(100 * share)}% after ${number(seconds)} s<br>Generation ${whole(generation)}, ${counted(designs, "design")}`;
  const trace = {
    mode: "lines+markers",
    x: history.map(([seconds]) => seconds),
    y: history.map(([, share]) => 100 * share),
    hovertext: history.map(words),
    hoverinfo: "text",
    line: { color: BLUE, width: 2 },
    marker: { size: 4 },
  };
  const layout = {
    height: 220,
    margin: { l: 50, r: 12, t: 8, b: 40 },
    xaxis: axisStyle("Seconds", { rangemode: "tozero" }),
    yaxis: axisStyle("Share of the final front", { ticksuffix: "%", range: [0, Math.max(...trace.y, 100) + 5] }),
  };
  drawPlot(node, [trace], layout, { printed: 1 });
}
