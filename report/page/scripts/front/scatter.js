// The scatter plot of two objectives.

/** Two lists that choose a plot's objectives. `key` names the axes in the state. */
function buildAxisChoices(node, key) {
  const choice = (direction, label) => {
    const pick = (axis) => change({ [key]: { ...state[key], [direction]: axis } });
    return offer(
      element("select", { "aria-label": label }),
      AXES,
      state[key][direction],
      (axis) => labelOf(axis),
      pick,
    );
  };
  fill(node, choice("y", "Vertical axis"), " against ", choice("x", "Horizontal axis"));
}

/** Points for designs. Each carries its place in `among`. */
function pointTrace(designs, { symbol, color, size }, { x, y }, among) {
  const outline = symbol.endsWith("open") ? { width: 1.5 } : { width: 1, color: "white" };
  return {
    mode: "markers",
    x: designs.map((design) => design.values[x]),
    y: designs.map((design) => design.values[y]),
    customdata: designs.map((design) => among.indexOf(design)),
    hovertext: designs.map(hoverText),
    hoverinfo: "text",
    marker: { symbol, color, size, line: outline },
    cliponaxis: false,
  };
}

/** An axis that spans these designs. One that does not vary gets its single value as its only tick. */
function objectiveAxis(axis, designs, title) {
  const { best, worst, varies } = frameAround(designs.map((design) => design.values))[axis];
  const margin = varies ? 0.07 * Math.abs(worst - best) : Math.abs(best) || 1;
  const range = [Math.min(best, worst) - margin, Math.max(best, worst) + margin];
  const onlyTick = varies ? {} : { tickvals: [best], ticktext: [designs[0].texts[axis]] };
  const better = `${labelOf(axis)} (${isMaximised(axis) ? "higher" : "lower"} is better)`;
  return axisStyle(title ?? better, { range, ...onlyTick });
}

function drawScatter(groups) {
  const traces = groups.map(([kind, designs]) => pointTrace(designs, KINDS[kind], state.axes, state.plotted));
  const layout = {
    height: 340,
    margin: { l: 50, r: 12, t: 12, b: 44 },
    xaxis: objectiveAxis(state.axes.x, state.plotted),
    yaxis: objectiveAxis(state.axes.y, state.plotted),
  };
  drawPlot(byId("scatter"), traces, layout, { printed: 0.48, click: (place) => choose(state.plotted[place]) });
}
