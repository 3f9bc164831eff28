// Investment against transfers: the least that must be spent for each amount of work sent between cells.

const STAIR_AXES = { x: axisOf("transfers"), y: axisOf("investment") };

const stepsOf = ({ designs, staircase }) =>
  staircase.columns[0].texts.map((label) => designs.find((design) => design.label === label));

function drawStaircase(groups) {
  const { staircase } = state.answer;
  const steps = stepsOf(state.answer);
  const scale = transferScale(steps.map((design) => design.values[STAIR_AXES.x]));
  const placed = (trace) => ({ ...trace, x: trace.x.map(scale.position) });
  const points = (designs, kind) => placed(pointTrace(designs, kind, STAIR_AXES, state.plotted));
  const line = { mode: "lines", line: { shape: "hv", color: BLUE, width: 2 }, hoverinfo: "skip" };
  const traces = groups.flatMap(([kind, designs]) => {
    const faint = kind === "front" ? designs.filter((design) => !steps.includes(design)) : [];
    const others = designs.filter((design) => !faint.includes(design));
    const style = kind === "front" ? { ...KINDS.front, size: 7 } : KINDS[kind];
    return [{ ...points(faint, { ...KINDS.front, size: 6 }), opacity: 0.3 }, points(others, style)];
  });
  const layout = {
    height: 340,
    margin: { l: 50, r: 16, t: 12, b: 44 },
    xaxis: axisStyle(labelOf(STAIR_AXES.x) + scale.remark, scale.ticks),
    yaxis: objectiveAxis(STAIR_AXES.y, state.plotted, labelOf(STAIR_AXES.y)),
  };
  const click = (place) => choose(state.plotted[place]);
  drawPlot(byId("staircase-plot"), [{ ...points(steps, KINDS.front), ...line }, ...traces], layout, {
    printed: 0.48,
    click,
  });

  const [, ...columns] = columnsOf(staircase);
  const best = recommended();
  columns.unshift({ title: "Design", kind: "", cell: (row) => designButton(steps[row], best) });
  const headers = columns.map(({ title, kind }) => element(`th.${kind}`, {}, title));
  drawDesignRows(byId("staircase-table"), steps, (_, row) => columns.map(cellIn(row)), headers);
  fill(byId("staircase-note"), staircase.note, " Pale points are the front's other designs.");
}

/** The first steps are the steepest, so transfers that span powers of ten get a scale of those, with room for 0. */
function transferScale(transfers) {
  const [least, most] = [transfers.find((value) => value > 0), transfers.at(-1)];
  if (!(most > 50 * least)) return { position: (value) => value, ticks: {}, remark: "" };
  const unit = 10 ** Math.floor(Math.log10(least));
  const position = (value) => Math.asinh((2 * value) / unit);
  const powers = Array.from({ length: Math.log10(most / unit) + 3 }, (_, power) => unit * 10 ** power);
  const ticks = { tickvals: [0, ...powers].map(position), ticktext: [0, ...powers].map(number) };
  return { position, ticks, remark: " (by powers of ten)" };
}
