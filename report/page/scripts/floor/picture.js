// The flow picture: U-shaped cells that open onto one aisle, in which the shared stations stand.

const MARGIN = 16;
const CELL_GAP = 18;
const STATION_GAP = 56;
const HEADING = 34;
const KEY_HEIGHT = 90;
const LEAST_WIDTH = 660;
const WIDEST_ARROW = 12;
const MOST_CELLS_IN_ONE_ROW = 3;
const MOST_AISLE_ARROWS = 24;
const MOST_AISLE_LABELS = 12;

/** Draw designs side by side, with one scale for all of their arrows. */
function flowPicture(designs) {
  const layouts = designs.map(layoutOf);
  const heaviest = present([
    designs.map(({ floor }) => floor.trips.map(([, , pieces]) => pieces)),
    layouts.map(({ cells }) => cells.map((cell) => flowsInside(cell)[0]?.pieces)),
  ]).reduce((a, b) => Math.max(a, b), 0);
  const widthOf = (pieces) => Math.max(0.7, (WIDEST_ARROW * pieces) / heaviest);
  const plans = designs.map((design, place) => floorPlan(design, layouts[place], widthOf));
  // The aisles of designs that stand side by side are level.
  const [above, below] = ["above", "below"].map((extent) => Math.max(...plans.map((plan) => plan[extent])));
  let left = MARGIN;
  const placed = plans.map(({ shapes, width }, place) => {
    const title = words(left, MARGIN + 14, nameOf(designs[place]), { "font-size": 17, "font-weight": 600 });
    const plan = shifted(left, MARGIN + HEADING + above, shapes);
    left += width + 3 * MARGIN;
    return [title, plan];
  });
  const bottom = MARGIN + HEADING + above + below;
  return drawing(
    Math.max(LEAST_WIDTH, left - 2 * MARGIN),
    bottom + KEY_HEIGHT + MARGIN,
    `Schematic of the flow in ${designs.map(nameOf).join(" and ")}. The tables below give its numbers.`,
    placed,
    shifted(MARGIN, bottom + 26, pictureKey(designs, heaviest)),
  );
}

function pictureKey(designs, heaviest) {
  let left = 0;
  const samples = Object.values(FLOW_STYLES).map((style) => {
    const sample = [
      arrow(straight([left, -4], [left + 30, -4]), 3, { ...style, name: null }),
      words(left + 36, 0, style.label),
    ];
    left += 56 + LETTER_WIDTH * style.label.length;
    return sample;
  });
  const lines = [
    "A schematic, not a floor plan: it shows order and flow, and nothing is to scale.",
    `A box gives units × how busy they are.${heaviest ? ` The widest arrow is ${number(heaviest)} pieces; the lightest may be left out.` : ""}`,
    designs.some(({ standing }) => standing === "baseline") &&
      "Today's machines are drawn in their best order too, which need not be how they stand.",
    designs.some(({ floor }) => floor.cells.some(([, optimal]) => !optimal)) &&
      "* The order is a good one, not proven to have the least backward flow.",
  ];
  return [samples, present(lines).map((line, row) => words(0, 20 + 16 * row, line, { fill: row ? QUIET : INK }))];
}

/** Return the shapes of one design, whose aisle starts at y = 0, its width, and how far it reaches above and below. */
function floorPlan({ floor }, { cells, stations }, widthOf) {
  const box = boxFor([...cells.flatMap((cell) => cell.uses), ...stations]);
  const pitch = cellWidth(box) + CELL_GAP;
  const upper = floor.cells.length > MOST_CELLS_IN_ONE_ROW ? Math.ceil(floor.cells.length / 2) : 0;
  const columns = upper || floor.cells.length;
  const width = Math.max(columns * pitch - CELL_GAP, stations.length * (box.width + STATION_GAP));
  const busyAisle = (stations.length ? (upper ? 200 : 170) : 120) + 3 * Math.min(floor.trips.length, MOST_AISLE_ARROWS);
  const aisle = stations.length || floor.trips.length ? busyAisle : upper ? CELL_GAP : 0;
  const trading = floor.trips.some(([from, to]) => from < cells.length && to < cells.length);

  // The line of cells runs along the upper row and back along the lower, so that neighbours in it stay neighbours.
  const places = new Map();
  const drawnCells = floor.cells.map(([number, optimal], rank) => {
    const side = rank < upper ? -1 : 1;
    const column = side < 0 ? rank : upper && trading ? 2 * upper - 1 - rank : rank - upper;
    const [x, y, reach] = [column * pitch, side < 0 ? 0 : aisle, cellWidth(box)];
    places.set(number, { name: `Cell ${cells[number].id}`, x: x + reach / 2, y, reach, side, cell: cells[number] });
    return shifted(x, y, uCell(cells[number], optimal, side, box, widthOf));
  });
  const extent = (side) =>
    Math.max(0, ...[...places.values()].map((place) => (place.side === side ? cellHeight(place.cell, box) : 0)));
  const [above, below] = [extent(-1), aisle + extent(1)];

  const drawnStations = stations.map((use, rank) => {
    const [x, y] = [(width * (rank + 0.5)) / stations.length, upper ? aisle / 2 : box.height];
    places.set(cells.length + use.machine, { name: machineId(use.machine), x, y, reach: box.width, side: 0, box });
    return [machineBox(use, [x, y], box), words(x + box.width / 2 + 4, y + 4, "shared", { fill: QUIET })];
  });
  const trips = floor.trips
    .map(([from, to, pieces]) => ({ from: places.get(from), to: places.get(to), pieces }))
    .sort((a, b) => b.pieces - a.pieces)
    .slice(0, MOST_AISLE_ARROWS);
  return { shapes: [drawnCells, aisleArrows(trips, aisle, widthOf), drawnStations], width, above, below };
}

function aisleArrows(trips, aisle, widthOf) {
  // The arrows at one edge are spread along it, in the order of their other ends, so that few cross.
  const ends = trips.map((trip) => [
    { place: trip.from, other: trip.to, turn: 1 },
    { place: trip.to, other: trip.from, turn: -1 },
  ]);
  const facing = ({ place, other }) => -place.side || other.side || -1;
  const order = ({ place, other, turn }) => {
    const dx = other.x - place.x;
    // Arcs that return to the same row nest, so there the farthest end comes first.
    if (other.side === place.side) return (1e9 + 1e3 * turn * Math.sign(dx)) / dx;
    return dx + 1e-3 * turn * (place.side - other.side);
  };
  const port = (end, depth) => {
    const alike = ends.flat().filter((other) => other.place === end.place && facing(other) === facing(end));
    const rank = alike.sort((a, b) => order(a) - order(b)).indexOf(end);
    const x = end.place.x + end.place.reach * ((rank + 1) / (alike.length + 1) - 0.5);
    const y = end.place.y + (end.place.side ? 0 : (facing(end) * end.place.box.height) / 2);
    return [
      [x, y],
      [x, y + facing(end) * depth],
    ];
  };
  const curves = ends.map(([start, end]) => {
    const span = Math.abs(port(start, 0)[0][0] - port(end, 0)[0][0]);
    const sameRow = start.place.side === end.place.side;
    const depth = sameRow ? Math.min(0.85 * aisle, 20 + 0.12 * span) : 0.4 * Math.abs(start.place.y - end.place.y);
    return [...port(start, depth), ...port(end, depth).reverse()];
  });
  const arrows = trips.map(({ from, to, pieces }, rank) =>
    arrow(curves[rank], widthOf(pieces), FLOW_STYLES.between, `${from.name} to ${to.name}: ${number(pieces)}`),
  );
  return [arrows, aisleLabels(trips.slice(0, MOST_AISLE_LABELS), curves)];
}

/** Put each number at the first of a few points along its arrow that no other number has taken. */
function aisleLabels(trips, curves) {
  const taken = [];
  const style = {
    "text-anchor": "middle",
    stroke: "white",
    "stroke-width": 4,
    "stroke-linejoin": "round",
    "paint-order": "stroke",
  };
  return trips.map(({ pieces }, rank) => {
    const along = (t) => {
      const weights = [(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t ** 3];
      return [0, 1].map((axis) => sum(curves[rank].map((point, place) => weights[place] * point[axis])));
    };
    const isFree = ([x, y]) => taken.every((other) => Math.abs(other[0] - x) > 44 || Math.abs(other[1] - y) > 13);
    const spot = [0.5, 0.3, 0.7, 0.15].map(along).find(isFree);
    if (!spot) return null;
    taken.push(spot);
    return words(spot[0], spot[1] + 4, number(pieces), style);
  });
}
