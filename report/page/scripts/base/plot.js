// What the plots share. Only numbers and the page's own words reach Plotly, which would read ids as markup.

const PRINT_WIDTH = 700;
const INK = "#1c2733";
const QUIET = "#5a6775";
const GRID = "#e9edf2";
const BLUE = "#0072b2";

// In drawing order. Each kind has its own shape and line, so that none depends on colour.
const KINDS = {
  outside: {
    name: "Outside the limits",
    sign: "●",
    symbol: "circle",
    color: "#c9d1da",
    size: 7,
    width: 1,
    opacity: 0.5,
  },
  dominated: {
    name: "Dominated or repeated",
    sign: "○",
    symbol: "circle-open",
    color: QUIET,
    size: 9,
    width: 1,
    dash: "dot",
  },
  infeasible: { name: "Infeasible", sign: "✖", symbol: "x", color: "#cc79a7", size: 10, width: 1.5, dash: "dashdot" },
  front: { name: "On the front", sign: "●", symbol: "circle", color: BLUE, size: 9, width: 1.2, opacity: 0.35 },
  solver: {
    name: "Found by the solver",
    sign: "◆",
    symbol: "diamond",
    color: "#009e73",
    size: 10,
    width: 1.5,
    dash: "dash",
    opacity: 0.7,
  },
  baseline: { name: "Today", sign: "■", symbol: "square", color: INK, size: 11, width: 2, dash: "dash" },
  recommended: { name: "Recommended", sign: "★", symbol: "star", color: "#d55e00", size: 17, width: 3 },
  shown: { name: "Shown below", sign: "◯", symbol: "circle-open", color: INK, size: 22, width: 2.5 },
};

function kindOf(design, best) {
  if (design === best) return "recommended";
  if (design.standing === "baseline") return "baseline";
  if (!withinLimits(design)) return "outside";
  if (design.solver) return "solver";
  return { repeated: "dominated", nearest: "infeasible" }[design.standing] ?? design.standing;
}

/** Group the plotted designs by kind, in drawing order. */
function designsByKind() {
  const best = recommended();
  const shown = shownDesign();
  const members = (kind) =>
    state.plotted.filter((design) =>
      kind === "shown" ? design === shown && design !== best : kindOf(design, best) === kind,
    );
  return Object.keys(KINDS)
    .map((kind) => [kind, members(kind)])
    .filter(([, designs]) => designs.length);
}

function drawLegend(node, kinds) {
  fill(
    node,
    kinds.map(({ name, sign, color }) => element("li", {}, element("span", { style: `color:${color}` }, sign), name)),
  );
}

function hoverText(design) {
  const values = AXES.map((axis) => `${labelOf(axis)} ${design.texts[axis]}`);
  const share = design.transferShare && `${design.transferShare.replace("<", "&lt;")} of all operations`;
  return present([`<b>${nameOf(design)}</b>`, values, share]).join("<br>");
}

function axisStyle(title, further = {}) {
  const style = {
    gridcolor: GRID,
    linecolor: "#b8c2cd",
    zeroline: false,
    fixedrange: true,
    automargin: true,
    nticks: 7,
  };
  return { title: { text: title, standoff: 8 }, separatethousands: true, ...style, ...further };
}

/** Draw a plot. `printed` is its share of a paper's width. A click on a point hands its customdata to `click`. */
function drawPlot(node, traces, layout, { printed, click }) {
  const common = {
    width: state.printing ? printed * PRINT_WIDTH : node.clientWidth,
    font: { family: getComputedStyle(node).fontFamily, size: state.printing ? 10 : 12, color: QUIET },
    showlegend: false,
    dragmode: false,
    hovermode: "closest",
    hoverlabel: { bgcolor: "white", bordercolor: QUIET, font: { color: INK }, align: "left" },
  };
  const height = state.printing ? 0.75 * layout.height : layout.height;
  Plotly.react(node, traces, { ...common, ...layout, height }, { displayModeBar: false, doubleClick: false });
  node.removeAllListeners("plotly_click");
  if (click) node.on("plotly_click", ({ points }) => click(points[0].customdata));
}
