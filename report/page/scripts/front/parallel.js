// Parallel coordinates, made of ordinary lines: Plotly's own need WebGL, cannot be clicked and do not print.

// Plotly finds points and not lines, so a line has hidden points along it, at these positions.
const ALONG_LINE = Array.from({ length: 12 * AXES.length - 11 }, (_, step) => step / 12);

function drawParallel(groups) {
  const frame = frameAround(state.plotted.map((design) => design.values));
  const traces = groups.map(([kind, designs]) => lineTrace(designs, KINDS[kind], frame));
  const layout = {
    height: 340,
    margin: { l: 4, r: 4, t: 26, b: 48 },
    xaxis: { visible: false, fixedrange: true, range: [-0.45, AXES.length - 0.55] },
    yaxis: { visible: false, fixedrange: true, range: [-0.02, 1.02] },
    shapes: AXES.map((x) => ({
      type: "line",
      x0: x,
      x1: x,
      y0: 0,
      y1: 1,
      layer: "below",
      line: { color: "#9aa7b4", width: 1 },
    })),
    annotations: AXES.flatMap((axis) => axisLabels(axis, frame[axis])),
  };
  drawPlot(byId("parallel"), traces, layout, { printed: 0.48, click: (place) => choose(state.plotted[place]) });
}

function lineTrace(designs, { color, width, dash, opacity }, frame) {
  const along = designs.length > 300 ? AXES : ALONG_LINE;
  // A null after each design's points lifts the pen.
  const joined = (valueAt) => designs.flatMap((design) => [...valueAt(design), null]);
  const repeated = (value) => along.map(() => value);
  return {
    mode: "lines",
    x: joined(() => along),
    y: joined((design) => heightsAlong(along, design, frame)),
    customdata: joined((design) => repeated(state.plotted.indexOf(design))),
    hovertext: joined((design) => repeated(hoverText(design))),
    hoverinfo: "text",
    line: { color, width, dash },
    opacity,
  };
}

function heightsAlong(positions, design, frame) {
  const heights = AXES.map((axis) => (frame[axis].varies ? 1 - scaled(design.values[axis], frame[axis]) : 0.5));
  return positions.map((position) => {
    const left = Math.min(Math.floor(position), AXES.length - 2);
    return heights[left] + (position - left) * (heights[left + 1] - heights[left]);
  });
}

function axisLabels(axis, { best, worst, varies }) {
  const textOf = (value) => state.plotted.find((design) => design.values[axis] === value).texts[axis];
  const label = (text, y, yanchor, further) => ({ text, x: axis, y, yanchor, showarrow: false, ...further });
  const name = label(`<b>${labelOf(axis)}</b>`, 0, "top", { yshift: -24, font: { color: INK } });
  const [top, bottom] = [textOf(best), varies ? textOf(worst) : "all the same"];
  // Long numbers shrink, so that neighbours do not run into each other on a phone or on paper.
  const room = state.printing ? PRINT_WIDTH / 2 : byId("parallel").clientWidth;
  const font = {
    size: Math.min(state.printing ? 10 : 12, (1.68 * room) / AXES.length / Math.max(top.length, bottom.length)),
  };
  return [name, label(bottom, 0, "top", { yshift: -4, font }), label(top, 1, "bottom", { yshift: 4, font })];
}
