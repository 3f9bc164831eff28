// The values of step 3's form. They start from the files, and the user's changes outlast a new reading of those.

import { numberText } from "../base/fields.js";
import { setup } from "../base/setup.js";
import { update, workspace } from "../data/workspace.js";

export const CELL_LIMITS = ["min_parts", "max_parts", "max_machines", "min_load", "max_load"];

export const newCell = (id, cell = {}) => ({
  id,
  ...Object.fromEntries(CELL_LIMITS.map((limit) => [limit, numberText(cell[limit])])),
  remainder: Boolean(cell.remainder),
});

/** Whether the files state this of the machines. If not, the problem holds the reader's stand-ins. */
export function isStated(name, { tables }) {
  const read = tables.filter((table) => !["ignore", "cells", "rules", "designs"].includes(table.role));
  return !read.length || read.some((table) => table.columns.some((column) => column.field === name));
}

function cellsOf({ problem, notices }) {
  // Limits that the reader only assumed stay blank, so that they follow the number of cells.
  const assumed = notices.some(({ code }) => code === "DEFAULT_CELL_LIMITS");
  const usual = (cell) => ({
    min_parts: cell.min_parts === 1 ? null : cell.min_parts,
    max_parts: cell.max_parts === usualMostParts(problem.parts.length, problem.cells.length) ? null : cell.max_parts,
  });
  return problem.cells.map((cell) => newCell(cell.id, assumed && !cell.remainder ? { ...cell, ...usual(cell) } : cell));
}

const usualMostParts = (parts, cells) => Math.ceil((11 * parts) / (10 * cells));

/** Fill in the contract's defaults. Each gives way to the cell's other, stated limit. */
export function partLimits({ min_parts: fewest, max_parts: stated, remainder }, parts, cells) {
  const most = stated ?? Math.max(remainder ? parts : usualMostParts(parts, cells), fewest ?? 0);
  return { min_parts: fewest ?? (remainder ? 0 : Math.min(1, most)), max_parts: most };
}

function tiesOf(kind, things) {
  const ties = new Map();
  for (const { id, allowed_cells: cells } of things.filter((thing) => thing.allowed_cells?.length)) {
    const key = JSON.stringify(cells);
    if (!ties.has(key)) ties.set(key, { kind, members: [], cells });
    ties.get(key).members.push(id);
  }
  return [...ties.values()];
}

function valuesOf(inspection) {
  const { problem, layout } = inspection;
  const rules = problem.rules ?? {};
  const stated = (machine, name) => (isStated(name, inspection) ? numberText(machine[name]) : "");
  const machineValues = (machine) => ({
    capacity: stated(machine, "capacity"),
    acquisition_cost: stated(machine, "acquisition_cost"),
    owned: numberText(machine.owned),
    shared: Boolean(machine.shared),
  });
  const groups = (kind) => (rules[kind] ?? []).map(({ parts }) => ({ kind, members: parts, cells: [] }));
  const budgets = setup.objectives
    .filter(({ budget }) => budget)
    .map(({ budget }) => [budget, numberText(rules[budget])]);
  return {
    name: problem.name ?? "",
    timeUnit: inspection.preview?.time_unit ?? "",
    cells: cellsOf(inspection),
    transfers: Boolean(problem.allow_transfers),
    budgets: new Map(budgets),
    machines: new Map(problem.machines.map((machine) => [machine.id, machineValues(machine)])),
    rules: [
      ...groups("together"),
      ...groups("apart"),
      ...tiesOf("parts", problem.parts),
      ...tiesOf("machines", problem.machines),
    ],
    today: layout ? "files" : "none",
    // For a layout that is entered here: each part's cell and plan.
    placed: new Map(problem.parts.map((part) => [part.id, { cell: null, plan: part.plans[0]?.id }])),
    moves: "",
    seconds: null,
    check: "CHECK_MODE_AUTO",
  };
}

const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);

/** Where the files say what they said before, the user's value stays. Where they say something new, they win. */
function merged(own, before, now) {
  if (own === undefined) return now;
  if (now instanceof Map)
    return new Map([...now].map(([key, value]) => [key, merged(own.get(key), before?.get(key), value)]));
  if (now?.constructor !== Object) return same(before, now) ? own : now;
  return Object.fromEntries(Object.entries(now).map(([key, value]) => [key, merged(own[key], before?.[key], value)]));
}

function mergedRules(own, before, now) {
  const among = (rules) => {
    const keys = new Set(rules.map((rule) => JSON.stringify(rule)));
    return (rule) => keys.has(JSON.stringify(rule));
  };
  const [isOwn, wasRead, isRead] = [own, before, now].map(among);
  return [
    ...own.filter((rule) => isRead(rule) || !wasRead(rule)),
    ...now.filter((rule) => !wasRead(rule) && !isOwn(rule)),
  ];
}

/** Return the form's values for this reading. Change them in place, and then call `saveValues`. */
export function currentValues(inspection) {
  const read = valuesOf(inspection);
  let values = read;
  if (workspace.settings) {
    const { values: own, read: before } = workspace.settings;
    values = { ...merged(own, before, read), rules: mergedRules(own.rules, before.rules, read.rules) };
    // What was typed keeps its digits, so the form warns of a new unit until the next change.
    values.formerUnit = before.timeUnit === read.timeUnit ? own.formerUnit : before.timeUnit;
  }
  update({ settings: { values: structuredClone(values), read } });
  return workspace.settings.values;
}

export const saveValues = () => update({ settings: workspace.settings, solved: null, conflict: null });

/** Rules and today's layout name cells, and follow a cell's new name. */
export function renameCell(values, cell, id) {
  for (const rule of values.rules) rule.cells = rule.cells.map((name) => (name === cell.id ? id : name));
  for (const place of values.placed.values()) if (place.cell === cell.id) place.cell = id;
  cell.id = id;
}
