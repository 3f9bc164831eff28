// What stays fixed when the user solves again.

import { checkBox, tickField } from "../base/fields.js";
import { element, listed, sum } from "../base/report.js";

export const pinsOf = (edits) => new Map([...edits].filter(([, edit]) => edit.pinsCell || edit.pinsPlan));

/**
 * A search could meet a pin by swapping two cells' names, and so undo the move. Each cell that a pinned part is in or
 * has left therefore keeps its largest part. Return those as pins.
 */
export function largestPartsOf(problem, trial, pins) {
  const pinned = [...pins].filter(([, pin]) => pin.pinsCell);
  const cells = new Set(pinned.flatMap(([id, { cell }]) => [cell, trial.originalOf(id).cell]));
  // A part that a rule binds might contradict the pin.
  const bound = new Set(
    [...(problem.rules?.together ?? []), ...(problem.rules?.apart ?? [])].flatMap(({ parts }) => parts),
  );
  const work = ({ demand, plans }) => demand * sum(plans[0].operations.map(({ time }) => time));
  const mayStay = ({ id, allowed_cells: allowed }) =>
    !pins.has(id) &&
    !trial.isChanged(id) &&
    !bound.has(id) &&
    (!allowed.length || allowed.includes(trial.choiceOf(id).cell));
  const bySize = problem.parts.filter(mayStay).sort((a, b) => work(b) - work(a) || b.demand - a.demand);
  const largest = [...cells].map((cell) => [
    bySize.find(({ id }) => trial.choiceOf(id).cell === cell)?.id,
    { cell, pinsCell: true },
  ]);
  return new Map(largest.filter(([id]) => id !== undefined));
}

/** A plan is pinned by leaving out the part's others. Return the parts that this would cost their plan of today. */
export function replannedFromToday({ baseline }, pins) {
  const isLeftOut = ({ id, plan }) => pins.get(id)?.pinsPlan && pins.get(id).plan !== plan;
  return (baseline?.cells ?? []).flatMap((cell) => cell.parts.filter(isLeftOut).map(({ id }) => id));
}

export function withPins(context, pins) {
  function pinned(part) {
    const { cell, plan, pinsCell, pinsPlan } = pins.get(part.id) ?? {};
    const plans = pinsPlan ? part.plans.filter(({ id }) => id === plan) : part.plans;
    return { ...part, plans, allowed_cells: pinsCell ? [cell] : part.allowed_cells };
  }
  const problem = { ...context.problem, parts: context.problem.parts.map(pinned) };
  return replannedFromToday(context, pins).length ? { problem } : { ...context, problem };
}

export const pinWords = (pins) =>
  listed(
    [...pins].map(
      ([id, { cell, plan, pinsCell, pinsPlan }]) =>
        id + (pinsCell ? ` in ${cell}` : "") + (pinsPlan ? ` on plan ${plan}` : ""),
    ),
  );

export function pinSummary(pins, largest, keepsLargest, tick) {
  const name = "Keep the largest part of each cell concerned, so that cells cannot just swap names";
  return (
    pins.size > 0 && [
      element("h3", {}, "When you solve again"),
      element("p", {}, `Pinned: ${pinWords(pins)}.`),
      largest.size > 0 && tickField(checkBox(name, keepsLargest, tick), `${name}: ${pinWords(largest)}.`),
    ]
  );
}
