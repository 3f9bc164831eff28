// A scatter plot of fronts, in two objectives of the user's choice.

import { menu } from "./fields.js";
import { element, fill, number, present } from "./report.js";

const [WIDTH, HEIGHT] = [1000, 270];
const MARGIN = { left: 84, right: 30, top: 12, bottom: 46 };
const TICK_FORMAT = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 12 });

function shape(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  return fill(node, children);
}

const varies = (values) => Math.max(...values) - Math.min(...values) > 1e-9 * Math.max(...values);

function scale(values, from, to) {
  if (!varies(values)) return { ticks: [[values[0], number(values[0])]], place: () => (from + to) / 2 };
  const margin = 0.06 * (Math.max(...values) - Math.min(...values));
  const [low, high] = [Math.min(...values) - margin, Math.max(...values) + margin];
  const power = 10 ** Math.floor(Math.log10((high - low) / 6));
  const step = [1, 2, 5, 10].map((factor) => factor * power).find((size) => (high - low) / size <= 7);
  const first = Math.ceil(Math.max(low, 0) / step);
  const ticks = Array.from({ length: Math.floor(high / step) - first + 1 }, (_, place) => (first + place) * step);
  return {
    ticks: ticks.map((value) => [value, TICK_FORMAT.format(value)]),
    place: (value) => from + ((value - low) / (high - low)) * (to - from),
  };
}

const title = ({ label, maximised }) => `${label} (${maximised ? "higher" : "lower"} is better)`;

function drawing(series, { x, y }) {
  const points = series.flatMap((one) => one.points);
  const [left, right, top, bottom] = [MARGIN.left, WIDTH - MARGIN.right, MARGIN.top, HEIGHT - MARGIN.bottom];
  const across = scale(
    points.map((point) => point[x.name]),
    left,
    right,
  );
  const up = scale(
    points.map((point) => point[y.name]),
    bottom,
    top,
  );
  const dot = (kind) => (point) =>
    shape("circle", { class: kind, cx: across.place(point[x.name]), cy: up.place(point[y.name]), r: 5 });
  const summary = series.map(({ name, points }) => `${name}: ${points.length}`).join(". ");
  return shape(
    "svg",
    { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": `${y.label} against ${x.label}. ${summary}.` },
    across.ticks.map(([value, text]) => [
      shape("line", { x1: across.place(value), x2: across.place(value), y1: top, y2: bottom }),
      shape("text", { x: across.place(value), y: bottom + 18 }, text),
    ]),
    up.ticks.map(([value, text]) => [
      shape("line", { x1: left, x2: right, y1: up.place(value), y2: up.place(value) }),
      shape("text", { class: "beside", x: left - 8, y: up.place(value) + 4 }, text),
    ]),
    shape("text", { x: (left + right) / 2, y: HEIGHT - 6 }, title(x)),
    shape("text", { transform: `translate(12 ${(top + bottom) / 2}) rotate(-90)` }, title(y)),
    series.map(({ kind, points }) => points.map(dot(kind))),
  );
}

/** `draw` takes series of { name, kind, points }. A point is a design's objectives, and the kind a CSS class. */
export function frontPlot(objectives) {
  const [menus, picture, legend] = [element("figcaption"), element("div"), element("ul.legend")];
  const node = element("figure.plot", { hidden: "" }, menus, picture, legend);
  let [series, axes, isPicked] = [[], {}, false];

  function axisMenu(axis, name) {
    const choices = objectives.map((objective) => [objective, objective.label]);
    return menu(name, choices, axes[axis], (objective) => {
      [axes[axis], isPicked] = [objective, true];
      draw(series);
    });
  }

  /** Investment against transfers or the first objective, unless those do not vary. */
  function chooseAxes(points) {
    const liked = [objectives.find(({ name }) => name === "investment"), objectives.find((one) => one.needs_transfers)];
    const moves = ({ name }) => varies(points.map((point) => point[name]));
    const [x, y] = [...new Set(present([liked, objectives]))].sort((a, b) => moves(b) - moves(a));
    if (x === axes.x && y === axes.y) return;
    axes = { x, y };
    fill(menus, axisMenu("y", "Vertical axis"), " against ", axisMenu("x", "Horizontal axis"));
  }

  function draw(latest) {
    series = latest.filter(({ points }) => points.length);
    node.hidden = !series.length;
    if (node.hidden) return;
    if (!isPicked) chooseAxes(series.flatMap(({ points }) => points));
    fill(picture, drawing(series, axes));
    const key = (kind) => shape("svg", { viewBox: "-12 -12 24 24" }, shape("circle", { class: kind, r: 5 }));
    fill(legend, series.length > 1 && series.map(({ name, kind }) => element("li", {}, key(kind), name)));
  }

  return { node, draw };
}
