// What Validate says of the changed design, beside the design that it started from.

import { findingList } from "../base/findings.js";
import { hint, tile } from "../base/page.js";
import { element, listed, sum, table, whole } from "../base/report.js";
import { difference, valueWords } from "../base/words.js";

export function objectiveTiles(objectives, start, now) {
  return objectives.map((objective) => {
    const { text, verdict } = difference(objective, start.objectives[objective.name], now.objectives[objective.name]);
    return tile(objective.label, valueWords(objective, now.objectives), element(`dd.${verdict || "quiet"}`, {}, text));
  });
}

const withChange = (before, now) => [
  whole(now),
  now !== before && element("b", {}, ` (${now > before ? "+" : "−"}${Math.abs(now - before)})`),
];
const unitsOf = (machines) => sum(machines.map((use) => use.count));

export function cellTable(start, now) {
  const pairs = now.cells.map((cell, place) => [start.cells[place], cell]);
  return table(
    [
      { title: "Cell", cell: ([, cell]) => cell.id },
      { title: "Parts", kind: "number", cell: ([before, cell]) => withChange(before.parts.length, cell.parts.length) },
      {
        title: "Machines",
        kind: "number",
        cell: ([before, cell]) => withChange(unitsOf(before.machines), unitsOf(cell.machines)),
      },
    ],
    pairs.filter((pair) => pair.some((cell) => cell.parts.length || cell.machines.length)),
  );
}

function machineChanges(start, now) {
  const places = (design) => [...design.cells, { id: "Shared stations", machines: design.shared_machines }];
  const item = (place, index) => {
    const [before, after] = [places(start)[index], place].map(
      ({ machines }) => new Map(machines.map((use) => [use.id, use.count])),
    );
    const changes = [...new Set([...before.keys(), ...after.keys()])].map((id) => [
      id,
      (after.get(id) ?? 0) - (before.get(id) ?? 0),
    ]);
    const words = (sign, verb) => {
      const some = changes
        .filter(([, change]) => Math.sign(change) === sign)
        .map(([id, change]) => `${Math.abs(change)} × ${id}`);
      return some.length > 0 && element("li", {}, element("b", {}, place.id), ` ${verb} ${listed(some)}.`);
    };
    return [words(1, "gains"), words(-1, "loses")];
  };
  const list = element("ul.notes", {}, places(now).map(item));
  return list.children.length > 0 && [element("h3", {}, "Machines"), list];
}

export function consequences(start, { feasible, design, findings }) {
  return [
    feasible
      ? element("p.callout.proven", {}, "It meets every limit and rule.")
      : [element("p.worse.verdict", {}, "It breaks a limit or a rule:"), findingList(findings, { most: 4 })],
    machineChanges(start, design),
    design.change && hint(`Parts in another cell than today: ${whole(design.change.moved_parts)}.`),
  ];
}
