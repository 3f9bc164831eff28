// One cell of the flow picture: its machines along a U, and the flow among them.

const LINE_HEIGHT = 12;
const ROW_GAP = 20;
const INSIDE_U = 96;
const CELL_PADDING = 12;
const CELL_TITLE = 26;
const MOST_LINE_LETTERS = 18;
const MOST_ARROWS_A_MACHINE = 2.5;

const FLOW_STYLES = {
  forward: { name: "forward", label: "To the next machine", color: INK },
  skipping: { name: "skipping", label: "Skipping", color: "#56b4e9" },
  backward: { name: "backward", label: "Backward", color: "#d55e00", dash: "5 2" },
  between: { name: "between", label: "Between cells or stations", color: "#009e73" },
};

/** Break a long name in two, at the space nearest its middle if both halves then fit. */
function nameLines(machine) {
  const letters = [...shortened(machineId(machine), 2 * MOST_LINE_LETTERS)];
  if (letters.length <= MOST_LINE_LETTERS) return [letters.join("")];
  const offCentre = (place) => Math.abs(2 * place + 1 - letters.length);
  const fits = (place) => letters[place] === " " && Math.max(place, letters.length - place - 1) <= MOST_LINE_LETTERS;
  const [cut = letters.length >> 1] = [...letters.keys()].filter(fits).sort((a, b) => offCentre(a) - offCentre(b));
  return [letters.slice(0, cut), letters.slice(cut)].map((line) => line.join("").trim());
}

/** The size of a box that holds the name of any of these machines. */
function boxFor(uses) {
  const names = [...new Set(uses.map((use) => use.machine))].map(nameLines);
  const letters = Math.max(9, ...names.flat().map((line) => line.length));
  const lines = Math.max(1, ...names.map((name) => name.length));
  return { width: Math.ceil(12 + LETTER_WIDTH * letters), height: 6 + LINE_HEIGHT * (lines + 1) };
}

const cellWidth = (box) => 2 * (box.width + CELL_PADDING) + INSIDE_U;
const cellHeight = ({ uses }, box) =>
  2 * CELL_PADDING + CELL_TITLE + Math.max(1, Math.ceil(uses.length / 2)) * (box.height + ROW_GAP) - ROW_GAP;

/** A machine group around a point. It is filled as far as it is busy. */
function machineBox({ machine, count, load, utilisation }, [x, y], { width, height }) {
  const frame = { x: x - width / 2, y: y - height / 2, height, rx: 3 };
  const name = nameLines(machine);
  const line = (text, row, style) =>
    words(x, y + 4 + LINE_HEIGHT * (row - name.length / 2), text, { "text-anchor": "middle", ...style });
  return shape(
    "g",
    { class: "machine" },
    tooltip(`${machineId(machine)}: ${counted(count, "unit")}, load ${number(load)}, ${percent(utilisation)} busy`),
    shape("rect", { ...frame, width, fill: "white" }),
    shape("rect", { ...frame, width: width * utilisation, fill: "#cfe5f3" }),
    shape("rect", { ...frame, width, fill: "none", stroke: QUIET }),
    name.map((text, row) => line(text, row)),
    line(`${whole(count)} × ${percent(utilisation)}`, name.length, { "font-size": 10, fill: QUIET }),
  );
}

/** The flows among a cell's own machines, heaviest first, from one place in its order to another. */
function flowsInside({ uses, flows }) {
  const position = new Map(uses.map(({ machine }, place) => [machine, place]));
  return [...flows.values()]
    .map((flow) => ({ ...flow, start: position.get(flow.from), end: position.get(flow.to) }))
    .filter(({ start, end }) => start !== undefined && end !== undefined)
    .sort((a, b) => b.pieces - a.pieces);
}

/**
 * Draw a cell whose open end lies along y = 0, and which reaches down (`side` 1) or up (-1) from there.
 * Work runs away from the open end along the left leg, and back along the right one.
 */
function uCell(cell, optimal, side, box, widthOf) {
  const { uses } = cell;
  const [width, height] = [cellWidth(box), cellHeight(cell, box)];
  // A leg is -1 for the left, 1 for the right, and 0 for the odd machine at the turn.
  const spots = uses.map((_, place) => {
    const leg = Math.sign(2 * place + 1 - uses.length);
    const depth = CELL_PADDING + box.height / 2 + Math.min(place, uses.length - 1 - place) * (box.height + ROW_GAP);
    return { leg, x: width / 2 + (leg * (INSIDE_U + box.width)) / 2, y: side * depth };
  });
  const flows = flowsInside(cell);
  const drawn = flows.filter(({ start, end }, rank) => end === start + 1 || rank < MOST_ARROWS_A_MACHINE * uses.length);
  const flowArrow = ({ from, to, start, end, pieces }) => {
    const kind = end === start + 1 ? "forward" : end > start ? "skipping" : "backward";
    const curve = (kind === "forward" ? alongTheLine : acrossTheU)(spots[start], spots[end], side, box);
    return arrow(
      curve,
      widthOf(pieces),
      FLOW_STYLES[kind],
      `${machineId(from)} to ${machineId(to)}: ${number(pieces)}`,
    );
  };
  const track = { fill: "none", stroke: "#e1e7ee", "stroke-width": 26, "stroke-linejoin": "round" };
  const [left, right] = [-1, 1].map((leg) => width / 2 + (leg * (INSIDE_U + box.width)) / 2);
  const turn = side * (height - CELL_TITLE - CELL_PADDING - box.height / 2);
  const title = `Cell ${shortened(cell.id, 16)} · ${counted(cell.parts.length, "part")}${optimal ? "" : " *"}`;
  return shape(
    "g",
    { class: "cell" },
    shape("rect", { y: Math.min(0, side * height), width, height, rx: 8, fill: "#f7f9fb", stroke: "#b8c2cd" }),
    uses.length
      ? shape("path", { d: `M${left} 0V${turn}H${right}V0`, ...track })
      : words(width / 2, turn, "No machines: its work is done elsewhere", { "text-anchor": "middle", fill: QUIET }),
    words(width / 2, side * (height - 16) + 5, title, { "text-anchor": "middle", "font-size": 13, "font-weight": 600 }),
    uses.map((use, place) => machineBox(use, [spots[place].x, spots[place].y], box)),
    drawn.map(flowArrow),
  );
}

function alongTheLine(from, to, side, box) {
  const [dx, dy] = [Math.sign(to.x - from.x) * (box.width / 2), Math.sign(to.y - from.y) * (box.height / 2)];
  if (from.leg === to.leg) return straight([from.x, from.y + dy], [to.x, to.y - dy]);
  if (from.y === to.y) return straight([from.x + dx, from.y], [to.x - dx, to.y]);
  // Round a corner, into the machine at the turn or out of it.
  const corner = to.leg ? [to.x, from.y] : [from.x, to.y];
  const ends = to.leg
    ? [
        [from.x + dx, from.y],
        [to.x, to.y - dy],
      ]
    : [
        [from.x, from.y + dy],
        [to.x - dx, to.y],
      ];
  const beforeTip = corner.map((value, axis) => (value + ends[1][axis]) / 2);
  return [ends[0], corner, beforeTip, ends[1]];
}

/** Flow leaves a machine a little to one side of where it arrives, so that the two directions stay apart. */
function acrossTheU(from, to, side, box) {
  const reach = Math.min(0.55 * INSIDE_U, 16 + 0.14 * Math.hypot(to.x - from.x, to.y - from.y));
  const port = ({ leg, x, y }, offset) => {
    const edge = leg ? [x - (leg * box.width) / 2, y + offset] : [x + offset, y - (side * box.height) / 2];
    return [edge, leg ? [edge[0] - leg * reach, edge[1]] : [edge[0], edge[1] - side * reach]];
  };
  return [...port(from, 7), ...port(to, -7).reverse()];
}
