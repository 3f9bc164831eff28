// The design on show.

const MOST_PARTS_IN_OPEN_PANELS = 50;

function drawDesignHeading() {
  const design = shownDesign();
  fill(byId("design-title"), `${nameOf(design)} `, tagsOf(design, recommended()));
  offer(byId("design-choice"), state.all, design, nameOf, choose);
}

function drawDesign(design) {
  const findings =
    design.findings.length > 0 &&
    element(
      "ul.findings",
      {},
      design.findings.map(({ message }) => element("li", {}, message)),
    );
  const lacking = design.values
    ? "This design's detail was left out of the result, to fit the size of a reply."
    : "This design does not place every part exactly once in a known cell, so it has no values.";
  fill(
    byId("design-body"),
    findings,
    design.values && objectiveTiles(design),
    design.layout ? layoutViews(design) : caption(lacking),
  );
}

function objectiveTiles(design) {
  const fromToday = (axis) => {
    const change = difference(axis, design.change[axis]);
    return change
      ? element(`dd.${change.verdict}`, {}, `${change.text}, ${change.verdict} than today`)
      : element("dd", {}, "Same as today");
  };
  const tile = (axis) =>
    element(
      "div",
      {},
      element("dt", {}, labelOf(axis)),
      element("dd.figure", {}, design.texts[axis]),
      axis === axisOf("transfers") && element("dd", {}, `${design.transferShare} of all operations`),
      design.change && fromToday(axis),
    );
  return [
    element("dl.tiles.small", {}, AXES.map(tile)),
    design.change && caption(`It moves ${counted(design.moved, "part")} from today's layout.`),
  ];
}

function layoutViews(design) {
  const layout = layoutOf(design);
  const { tables } = design.floor;
  const style = matrixStyle(layout);
  // A small plant shows every cell at once, a middling one its first, and a large one none.
  const small = style === "roomy" && report.parts.length <= MOST_PARTS_IN_OPEN_PANELS;
  const startsOpen = (place) => small || (place === 0 && style !== "overview");
  const panels = layout.cells.map((cell, place) => cellPanel(cell, layout, startsOpen(place)));
  const openCell = (cell) => {
    panels[cell]?.setAttribute("open", "");
    panels[cell]?.scrollIntoView({ behavior: "smooth" });
  };
  const overviewKey =
    "Rows are parts and columns machines; a dark mark is a visit, and one outside the blocks is work done away. Open a cell, here or below, to read its step numbers.";
  const matrix =
    style === "overview"
      ? [matrixOverview(layout, openCell), caption(overviewKey)]
      : matrixView(layout.cells, layout, style);
  const titled = (id, title, content) => element("div.together", { id }, element("h3", {}, title), content);
  const machines = [
    titled("purchases", "Machines to buy", purchaseTable(design, layout)),
    layout.stations.length > 0 &&
      titled("stations", "Shared stations, which serve all cells", machineTable(layout.stations, layout.homes)),
  ];
  return [
    element("div.flowing", {}, titled("matrix", "Parts by machine", matrix), element("div", {}, machines)),
    element("div.flowing", {}, writtenTable(tables.Transfers), writtenTable(tables.Trips)),
    writtenTable(tables.Duplicates),
    element("h3", {}, "Cell by cell"),
    panels,
  ];
}

function purchaseTable(design, { homes }) {
  // The largest spending comes first, so that a shortened list holds what matters.
  const lines = design.layout.purchases
    .map(purchaseOf)
    .sort((a, b) => b.investment - a.investment || b.spare - a.spare);
  const units = (title, field) => ({
    title,
    kind: "number",
    cell: (line) => (line[field] ? whole(line[field]) : "–"),
    total: whole(sum(lines.map((line) => line[field]))),
  });
  const where = ({ machine, needed }) => {
    if (report.machines[machine].shared) return needed ? tag("shared station") : "not used";
    const places = homes[machine].map(({ id, count }) => (count > 1 ? `${id} ×${whole(count)}` : id));
    return [places.length > 1 && tag("duplicated"), listed(places) || "not used"];
  };
  const owning = report.machines.some((machine) => machine.owned);
  const columns = [
    { title: "Machine", cell: (line) => machineId(line.machine), total: "Total" },
    owning && units("Needed", "needed"),
    owning && units("Owned", "owned"),
    units("Buy", "buy"),
    owning && units("Left over", "spare"),
    {
      title: "Investment",
      kind: "number",
      cell: (line) => (line.buy ? number(line.investment) : "–"),
      total: design.texts[axisOf("investment")],
    },
    { title: "Where", kind: "wraps", cell: where },
  ];
  return table(columns, lines, 28);
}
