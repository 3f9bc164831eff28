// A run is a job on the server, with its request and its result.

import { get, jobPath } from "./api.js";
import { counted, present } from "./report.js";

export const hasEnded = (job) => !["JOB_STATE_QUEUED", "JOB_STATE_RUNNING"].includes(job.state);

let lastEnded;

/** An ended run no longer changes, so the last one is not fetched again. */
export async function loadRun(id, signal) {
  if (lastEnded?.job.id === id) return lastEnded;
  const job = await get(jobPath(id, "?include_request=true"), signal);
  const run = {
    job,
    request: job.request.solve ?? job.request.validate,
    result: job.solve_result ?? job.validate_result,
  };
  if (hasEnded(job)) lastEnded = run;
  return run;
}

export function forgetRun(id) {
  if (lastEnded?.job.id === id) lastEnded = undefined;
}

/** List a result's designs under the labels that the report gives them. */
export function designsOf(result) {
  const numbered = (result.designs ?? result.verdicts.map((verdict) => verdict.design)).map((design, place) => ({
    label: String(place + 1),
    name: `Design ${place + 1}`,
    isRecommended: place === result.recommended,
    design,
  }));
  const nearest = { label: "nearest", name: "The nearest design", design: result.nearest?.design };
  const today = { label: "today", name: "Today's layout", design: result.baseline };
  return [...numbered, nearest, today].filter(({ design }) => design?.cells.some((cell) => cell.parts.length));
}

export const designChoices = (entries) =>
  entries.map((entry) => [entry, entry.name + (entry.isRecommended ? " (recommended)" : "")]);

export const usualDesign = (entries, label) =>
  entries.find((entry) => entry.label === label) ?? entries.find((entry) => entry.isRecommended) ?? entries[0];

/** Keep only what a request needs: each part's cell, plan and work away. */
export const layoutOf = (design) => ({ cells: design.cells.map(({ id, parts }) => ({ id, parts })) });

export const titleOf = (job) => job.problem_name || "Unnamed plant";

export const openCells = (problem) => problem.cells.filter((cell) => cell.max_parts !== 0);

/** Say in a few words what a run asks for. */
export function labelOf({ problem, baseline, max_moved_parts: moves }) {
  const rules = problem.rules ?? {};
  return present([
    counted(openCells(problem).length, "cell"),
    problem.allow_transfers === true && "transfers",
    Object.keys(rules).some((name) => name.startsWith("max_") && rules[name] != null) && "with a budget",
    Boolean(baseline) && (moves == null ? "compared with today" : `at most ${counted(moves, "part")} moved`),
  ]).join(", ");
}
