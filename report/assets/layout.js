// A design's cells, with their parts and machines in the order that shows the flow.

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
  const { cellOf, planOf, uses, stations } = design.layout;
  const members = state.answer.cells.map(() => []);
  report.parts.forEach((part, place) => members[cellOf[place]].push({ ...part, plan: part.plans[planOf[place]] }));
  const cells = state.answer.cells.map((id, cell) => inFlowOrder(id, members[cell], uses[cell].map(useOf)));
  const homes = report.machines.map(() => []);
  for (const cell of cells) for (const { machine, count } of cell.uses) homes[machine].push({ id: cell.id, count });
  return { cells, stations: stations.map(useOf), homes };
}

/** Order machines by how early routes visit them, and parts by their routes, so that like ones sit together. */
function inFlowOrder(id, parts, uses) {
  const visits = new Map(uses.map(({ machine }) => [machine, []]));
  for (const { plan } of parts)
    plan.route.forEach((machine, step) => visits.get(machine)?.push((step + 0.5) / plan.route.length));
  const earliness = new Map([...visits].map(([machine, positions]) => [machine, sum(positions) / positions.length]));
  uses.sort((a, b) => earliness.get(a.machine) - earliness.get(b.machine));
  const pattern = ({ plan }) => uses.map(({ machine }) => (plan.route.includes(machine) ? "0" : "1")).join("");
  const patterns = new Map(parts.map((part) => [part, pattern(part)]));
  parts.sort((a, b) => patterns.get(a).localeCompare(patterns.get(b)));
  return { id, parts, uses };
}
