// The service's messages name flags and fields. Here they get the pages' words, and so do numbers.

import { number } from "./report.js";
import { setup } from "./setup.js";

/** The reader's options that step 2 offers. */
export const OPTION_LABELS = {
  time_unit: "Show times in",
  routing_unit: "Unstated unit of times",
  capacity_unit: "Unstated unit of capacities",
  lot_size: "Lot size",
  capacity_factor: "Capacity factor",
  decimal: "Decimal mark",
  encoding: "Text encoding",
};

const FIELD_WORDS = new Map([
  ["min_parts", "lower limit on parts"],
  ["max_parts", "limit on parts"],
  ["max_machines", "limit on machines"],
  ["min_load", "lower limit on load"],
  ["max_load", "limit on load"],
  ["max_moved_parts", "the limit on moved parts"],
  ["allowed_cells", "allowed cells"],
  ["allow_transfers", "transfers to be allowed"],
  ...setup.objectives.filter(({ budget }) => budget).map(({ name, budget }) => [budget, `the budget for ${name}`]),
]);

const FLAG = /(?<=^|[ (])--[a-z][a-z-]+/;

/** Advice about a flag points to that option's control, or is left out if there is none. */
function withoutFlags(message) {
  const clauses = message.replace(/ \(--[a-z-]+\)/g, "").split(/(?=; |, or )/);
  const kept = clauses.filter((clause, place) => place === 0 || !FLAG.test(clause));
  const flags = clauses.filter((clause) => !kept.includes(clause)).map((clause) => clause.match(FLAG)[0]);
  const label = flags.map((flag) => OPTION_LABELS[flag.slice(2).replaceAll("-", "_")]).find(Boolean);
  return kept.join("") + (label ? `; see “${label}” under “More options”` : "");
}

export function plainWords(message) {
  const words = withoutFlags(message)
    .replace(/cells' (min|max)_parts/g, (_, end) => `cells' ${end === "min" ? "lower " : ""}limits on parts`)
    .replace(/(?<= |^)[a-z]+(_[a-z]+)+\b/g, (name) => FIELD_WORDS.get(name) ?? name);
  return capitalised(words) + (/[.?!]$/.test(words) ? "" : ".");
}

export const capitalised = (text) => text.replace(/^[a-z]/, (letter) => letter.toUpperCase());

export function duration(seconds) {
  const whole = Math.floor(seconds);
  return whole < 60 ? `${whole} s` : `${Math.floor(whole / 60)} min ${whole % 60} s`;
}

/** A value keeps its trailing zeros, so that a rounded one does not look exact. */
export function valueWords({ name, digits }, { [name]: value }) {
  if (Number.isInteger(value) || value >= 10 ** (digits - 1) || value < 1e-6) return number(value);
  return value.toPrecision(digits);
}

// Values closer than this share of their size differ by float noise alone.
const NOISE = 1e-11;

/** Word the change of an objective. `verdict` is "better", "worse" or "". */
export function difference(objective, before, after) {
  const change = after - before;
  if (Math.abs(change) <= NOISE * Math.max(Math.abs(before), Math.abs(after))) return { text: "the same", verdict: "" };
  const verdict = change > 0 === objective.maximised ? "better" : "worse";
  return { text: `${change > 0 ? "+" : "−"}${number(Math.abs(change))}, ${verdict}`, verdict };
}
