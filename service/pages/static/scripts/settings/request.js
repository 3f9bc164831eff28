// Turns the form's values into a Solve request. The service judges the request; only what it cannot see is judged here.

import { parseNumber } from "../base/fields.js";
import { counted, listed } from "../base/report.js";
import { objectivesOf } from "../base/setup.js";
import { CELL_LIMITS, isStated, partLimits } from "./values.js";

const LARGEST_COUNT = 2 ** 31 - 1;
const COUNTS = ["min_parts", "max_parts", "max_machines", "owned", "max_moved_parts"];

/** Read the text of a box as the field `name` of the message at `parent`. */
function numberReader(faults) {
  return (text, parent, name) => {
    const value = parseNumber(text);
    const isCount = COUNTS.includes(name);
    const path = parent ? `${parent}.${name}` : name;
    if (value === undefined) return undefined;
    if (Number.isNaN(value) || (isCount && !(Number.isInteger(value) && value <= LARGEST_COUNT))) {
      faults.push({ path, message: isCount ? "enter a whole number" : "enter a number, such as 1,700 or 0.5" });
    } else if (value < 0) faults.push({ path, message: "this cannot be negative" });
    else return value;
  };
}

/** Return the cells that the rules of this kind leave to each part or machine. */
function allowedCells(kind, rules, faults) {
  const allowed = new Map();
  rules.forEach((rule, place) => {
    if (rule.kind !== kind) return;
    for (const id of rule.members) {
      allowed.set(
        id,
        (allowed.get(id) ?? rule.cells).filter((cell) => rule.cells.includes(cell)),
      );
      if (rule.cells.length && !allowed.get(id).length) {
        faults.push({ path: `form.rules[${place}]`, message: `this rule and another leave no cell for ${id}` });
      }
    }
  });
  return allowed;
}

function ruleFaults(rules, problem) {
  const known = {
    parts: new Set(problem.parts.map(({ id }) => id)),
    machines: new Set(problem.machines.map(({ id }) => id)),
  };
  function faultOf({ kind, members, cells }) {
    if (!(kind in known)) return members.length < 2 && "add at least two parts, or remove the rule";
    const unknown = members.filter((id) => !known[kind].has(id));
    if (unknown.length) return `the files no longer have ${listed(unknown)}`;
    if (!members.length) return `add some ${kind}, or remove the rule`;
    return !cells.length && "tick at least one cell, or remove the rule";
  }
  return rules
    .map((rule, place) => ({ path: `form.rules[${place}]`, message: faultOf(rule) }))
    .filter(({ message }) => message);
}

function machinesOf(inspection, values, read, faults) {
  const allowed = allowedCells("machines", values.rules, faults);
  const hasPrice = ({ id }) => values.machines.get(id).acquisition_cost.trim();
  const { machines } = inspection.problem;
  // A stand-in price of 1 beside real prices would make that machine look free.
  const unpriced = machines.filter((machine) => !hasPrice(machine));
  if (unpriced.length && (unpriced.length < machines.length || isStated("acquisition_cost", inspection))) {
    const verb = unpriced.length === 1 ? "has" : "have";
    const message = `${counted(unpriced.length, "machine type")} ${verb} no price: ${listed(unpriced.map(({ id }) => id))}. Give each a price, or 0`;
    faults.push({ path: "machines", message });
  }
  return machines.map((machine, place) => {
    const [own, path] = [values.machines.get(machine.id), `machines[${place}]`];
    if (!own.capacity.trim() && isStated("capacity", inspection))
      faults.push({ path: `${path}.capacity`, message: "enter a capacity" });
    return {
      ...machine,
      capacity: read(own.capacity, path, "capacity") ?? machine.capacity,
      acquisition_cost: read(own.acquisition_cost, path, "acquisition_cost") ?? machine.acquisition_cost,
      owned: read(own.owned, path, "owned"),
      shared: own.shared || undefined,
      allowed_cells: allowed.get(machine.id),
    };
  });
}

export function todaysLayout({ layout }, values) {
  if (values.today !== "entered") return (values.today === "files" && layout) || undefined;
  const cells = new Map();
  for (const [id, { cell, plan }] of values.placed) {
    if (cell !== null && !cells.has(cell)) cells.set(cell, { id: cell, parts: [] });
    cells.get(cell)?.parts.push({ id, plan });
  }
  return { cells: [...cells.values()] };
}

/** Today's cells that are no longer wanted. They stay in the problem, with room for nothing. */
export const closingCells = (baseline, values) =>
  (baseline?.cells ?? []).map(({ id }) => id).filter((id) => !values.cells.some((cell) => cell.id === id));

function cellsOf(inspection, values, baseline, read) {
  const closing = closingCells(baseline, values);
  const open = values.cells.map((cell, place) => ({
    id: cell.id,
    ...Object.fromEntries(CELL_LIMITS.map((limit) => [limit, read(cell[limit], `cells[${place}]`, limit)])),
    remainder: cell.remainder || undefined,
  }));
  // The service's own default would count the closed cells too.
  for (const cell of open) Object.assign(cell, partLimits(cell, inspection.problem.parts.length, open.length));
  const closed = (id) => ({ id, min_parts: 0, max_parts: 0, max_machines: values.transfers ? 0 : undefined });
  return [...open, ...closing.map(closed)];
}

/** Return { request, faults }. The request is complete only if there is no fault. */
export function requestOf(inspection, values) {
  const { problem } = inspection;
  const faults = ruleFaults(values.rules, problem);
  const read = numberReader(faults);
  const baseline = todaysLayout(inspection, values);
  const allowed = allowedCells("parts", values.rules, faults);
  const groups = (kind) => values.rules.filter((rule) => rule.kind === kind).map(({ members }) => ({ parts: members }));
  const budgets = objectivesOf(values.transfers)
    .filter(({ budget }) => budget)
    .map(({ budget }) => [budget, read(values.budgets.get(budget), "rules", budget)]);
  const request = {
    problem: {
      ...problem,
      name: values.name,
      cells: cellsOf(inspection, values, baseline, read),
      machines: machinesOf(inspection, values, read, faults),
      parts: problem.parts.map((part) => ({ ...part, allowed_cells: allowed.get(part.id) })),
      rules: { together: groups("together"), apart: groups("apart"), ...Object.fromEntries(budgets) },
      allow_transfers: values.transfers || undefined,
    },
    baseline,
    max_moved_parts: baseline && read(values.moves, "", "max_moved_parts"),
  };
  return { request, faults };
}
