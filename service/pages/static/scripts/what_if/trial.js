// A design with the user's changes and pins.

import { layoutOf } from "../base/runs.js";

/** `edits` holds, for each part that was touched, its { cell, plan, away, pinsCell, pinsPlan }. */
export function trialOf(problem, start, edits) {
  const parts = new Map(problem.parts.map((part) => [part.id, part]));
  const shared = new Set(problem.machines.filter((machine) => machine.shared).map(({ id }) => id));
  const standing = new Map(start.cells.map((cell) => [cell.id, new Set(cell.machines.map(({ id }) => id))]));
  const original = new Map(
    start.cells.flatMap((cell) => cell.parts.map(({ id, plan, away }) => [id, { cell: cell.id, plan, away }])),
  );
  const choiceOf = (id) => edits.get(id) ?? original.get(id);

  const routeOf = (id, plan) =>
    parts
      .get(id)
      .plans.find((one) => one.id === plan)
      .operations.map(({ machine }) => machine);
  /** The machine types whose work can be done in any cell. */
  const movableWork = (id, plan) => [...new Set(routeOf(id, plan))].filter((machine) => !shared.has(machine));
  const hostOf = ({ cell, away }, machine) => away.find((work) => work.machine === machine)?.cell ?? cell;
  const standsIn = (machine, cell) => standing.get(cell)?.has(machine) ?? false;

  /** The machines stay where they stand: work that the new home has no machine for goes to a cell that has one. */
  function awayAfterMove(id, cell, plan) {
    const before = original.get(id);
    if (cell === before.cell && plan === before.plan) return before.away;
    if (!problem.allow_transfers) return [];
    const hostFor = (machine) =>
      [cell, hostOf(before, machine), ...standing.keys()].find((one) => standsIn(machine, one)) ?? cell;
    return movableWork(id, plan)
      .map((machine) => ({ machine, cell: hostFor(machine) }))
      .filter((work) => work.cell !== cell);
  }

  function isChanged(id) {
    const [now, before] = [choiceOf(id), original.get(id)];
    const isResent = () =>
      movableWork(id, now.plan).some((machine) => hostOf(now, machine) !== hostOf(before, machine));
    return now.cell !== before.cell || now.plan !== before.plan || (edits.has(id) && isResent());
  }

  function edit(id, changes) {
    edits.set(id, { ...choiceOf(id), ...changes });
    if (!isChanged(id) && !edits.get(id).pinsCell && !edits.get(id).pinsPlan) edits.delete(id);
  }

  return {
    choiceOf,
    routeOf,
    movableWork,
    hostOf,
    standsIn,
    isChanged,
    originalOf: (id) => original.get(id),
    pin: edit,
    // A change is pinned, or solving again would only undo it.
    move(id, cell) {
      edit(id, { cell, away: awayAfterMove(id, cell, choiceOf(id).plan), pinsCell: cell !== original.get(id).cell });
    },
    replan(id, plan) {
      edit(id, { plan, away: awayAfterMove(id, choiceOf(id).cell, plan), pinsPlan: plan !== original.get(id).plan });
    },
    send(id, machine, host) {
      const { cell, away } = choiceOf(id);
      edit(id, {
        away: [...away.filter((work) => work.machine !== machine), ...(host === cell ? [] : [{ machine, cell: host }])],
      });
    },
    design() {
      const cells = new Map(start.cells.map(({ id }) => [id, { id, parts: [] }]));
      for (const id of original.keys()) {
        const { cell, plan, away } = choiceOf(id);
        cells.get(cell).parts.push({ id, plan, away });
      }
      return { cells: [...cells.values()] };
    },
  };
}

/** What Solve and Validate both take from the run: its problem, today's layout and the limit on moves. */
export const contextOf = ({ request, result }) => ({
  problem: request.problem,
  baseline: result.baseline && layoutOf(result.baseline),
  max_moved_parts: request.max_moved_parts,
});
