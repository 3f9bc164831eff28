// A cell's from-to flow: the pieces that go straight from one machine to another.

const MOST_CHART_MACHINES = 14;

function flowView({ uses, flows }, stations) {
  if (!flows.size) return caption("No piece goes from one machine to another.");
  const heaviestFirst = [...flows.values()].sort((a, b) => b.pieces - a.pieces);
  const linked = new Set(heaviestFirst.flatMap(({ from, to }) => [from, to]));
  const machines = [...uses, ...stations].map((use) => use.machine).filter((machine) => linked.has(machine));
  if (machines.length > MOST_CHART_MACHINES) return flowList(heaviestFirst);
  const key = caption("Pieces that go from the row's machine straight to the column's.");
  return [flowChart(machines, flows, heaviestFirst[0].pieces), key];
}

function flowChart(machines, flows, most) {
  const entry = (from, to) => {
    const pieces = flows.get(`${from}>${to}`)?.pieces;
    if (!pieces) return element(from === to ? "td.group" : "td.outside");
    const title = `${machineId(from)} to ${machineId(to)}`;
    return element(
      "td",
      { title, style: `background:rgb(86 180 233 / ${0.15 + (0.75 * pieces) / most})` },
      number(pieces),
    );
  };
  const row = (from) =>
    element(
      "tr",
      {},
      element("th.side.name", { scope: "row" }, machineId(from)),
      machines.map((to) => entry(from, to)),
    );
  const head = element(
    "thead",
    {},
    element("tr", {}, element("th.side.name", {}, "From \\ to"), machineTitles(machines)),
  );
  return element("div.scroll", {}, element("table.grid.flow", {}, head, element("tbody", {}, machines.map(row))));
}

function flowList(flows) {
  const columns = [
    { title: "From", cell: ({ from }) => machineId(from) },
    { title: "To", cell: ({ to }) => machineId(to) },
    { title: "Pieces, heaviest flow first", kind: "number", cell: ({ pieces }) => number(pieces) },
  ];
  return table(columns, flows, 12, 12);
}
