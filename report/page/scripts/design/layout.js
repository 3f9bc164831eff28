// A design's cells, with their parts, their machines in the order of the floor, and the flow among those.

const machineId = (machine) => report.machines[machine].id;
const useOf = ([machine, count, load, utilisation]) => ({ machine, count, load, utilisation });
const purchaseOf = ([machine, needed, owned, buy, spare, investment]) => ({
  machine,
  needed,
  owned,
  buy,
  spare,
  investment,
});

/** Return the cells, the shared stations, and for each machine type the cells that have it. */
function layoutOf(design) {
  const { cellOf, planOf, away, uses, stations } = design.layout;
  const cells = state.answer.cells.map((id, cell) => ({
    id,
    parts: [],
    uses: uses[cell].map(useOf),
    flows: new Map(),
  }));
  // A part's `away` gives, for a machine, the other cell where the work on it is done.
  const parts = report.parts.map((part, place) => ({ ...part, plan: part.plans[planOf[place]], away: new Map() }));
  for (const [part, machine, host] of away) parts[part].away.set(machine, cells[host]);
  parts.forEach((part, place) => {
    cells[cellOf[place]].parts.push(part);
    addFlows(part, cells[cellOf[place]]);
  });
  const homes = report.machines.map(() => []);
  for (const cell of cells) {
    sortByRoute(cell);
    for (const { machine, count } of cell.uses) homes[machine].push({ id: cell.id, count });
  }
  return { cells, stations: stations.map(useOf), homes };
}

/** A cell's flows are those among its machines, and between them and the shared stations. */
function addFlows({ demand, plan, away }, home) {
  const cellAt = (machine) => (report.machines[machine].shared ? null : (away.get(machine) ?? home));
  plan.route.slice(1).forEach((to, step) => {
    const from = plan.route[step];
    const [cell = home, other = cell] = present([cellAt(from), cellAt(to)]);
    if (from === to || !demand || cell !== other) return;
    const key = `${from}>${to}`;
    cell.flows.set(key, { from, to, pieces: (cell.flows.get(key)?.pieces ?? 0) + demand });
  });
}

/** Have parts with like routes sit together. */
function sortByRoute({ parts, uses }) {
  const pattern = ({ plan }) => uses.map(({ machine }) => (plan.route.includes(machine) ? "0" : "1")).join("");
  const patterns = new Map(parts.map((part) => [part, pattern(part)]));
  parts.sort((a, b) => patterns.get(a).localeCompare(patterns.get(b)));
}
