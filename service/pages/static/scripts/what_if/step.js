// Step 6: ask "what if". Every number comes from Validate.

import { NO_CHECK, Refusal, createJob, latestOnly, validate } from "../base/api.js";
import { field, menu } from "../base/fields.js";
import { findingList } from "../base/findings.js";
import {
  actionBar,
  addressOf,
  announce,
  button,
  card,
  confirmed,
  go,
  heading,
  once,
  primaryButton,
  redraw,
} from "../base/page.js";
import { counted, element, fill, listed, number } from "../base/report.js";
import { designChoices, designsOf, labelOf, loadRun, usualDesign } from "../base/runs.js";
import { objectivesOf } from "../base/setup.js";
import { keep, recall } from "../base/storage.js";
import { cellTable, consequences, objectiveTiles } from "./figures.js";
import { partsTable } from "./parts.js";
import { largestPartsOf, pinSummary, pinWords, pinsOf, replannedFromToday, withPins } from "./pins.js";
import { contextOf, trialOf } from "./trial.js";

/** A run that was solved again has its pins in its problem. Return the context without them, so that they can go. */
async function unpinnedContext(run, origin, signal) {
  try {
    return contextOf(origin ? await loadRun(origin.first, signal) : run);
  } catch (error) {
    if (error.reason !== "JOB_NOT_FOUND") throw error;
    return contextOf(run);
  }
}

async function mayLeaveToday(context, pins) {
  const parts = replannedFromToday(context, pins);
  const moves = context.max_moved_parts == null ? "" : " The limit on moved parts will not apply to it.";
  const detail = `You pinned ${listed(parts)} to another plan than today's, so the new run cannot be compared with today's layout.${moves} To keep that comparison, take the pin off the plan.`;
  return !parts.length || confirmed("Solve without today's layout?", detail, "Solve");
}

/** `detail` is the label of the design to start from. */
export async function showWhatIf({ show, signal, run: id, detail }) {
  const run = await loadRun(id, signal);
  const entries = run.result ? designsOf(run.result) : [];
  if (!entries.length) return location.replace(addressOf("solve", id));
  const origin = await recall(`origin ${id}`);
  const context = await unpinnedContext(run, origin, signal);
  const objectives = objectivesOf(context.problem.allow_transfers);
  // Each design keeps its own changes.
  const kept = (await recall(`what-if ${id}`)) ?? { label: null, edits: new Map(), keepsLargest: true };
  const nextAttempt = latestOnly(signal);
  const [tiles, parts, outcome, status] = [element("dl.tiles.small"), element("div"), element("div"), element("span")];
  const [pinning, cells] = [element("div.pins"), element("div.cell-sizes")];
  let start, edits, trial;

  function drawPins() {
    const tick = (isOn) => {
      kept.keepsLargest = isOn;
      keep(`what-if ${id}`, kept);
    };
    const pins = pinsOf(edits);
    redraw(pinning, pinSummary(pins, largestPartsOf(context.problem, trial, pins), kept.keepsLargest, tick));
  }

  async function judge() {
    const changed = [...edits.keys()].filter(trial.isChanged).length;
    status.textContent = `${counted(changed, "part")} changed, ${pinsOf(edits).size} pinned`;
    tiles.ariaBusy = outcome.ariaBusy = "true";
    const replied = validate({ ...context, designs: [trial.design()] }, nextAttempt());
    keep(`what-if ${id}`, kept);
    drawPins();
    const { verdicts, findings } = await replied.catch(asFindings);
    const [verdict] = verdicts;
    fill(tiles, verdict?.design && objectiveTiles(objectives, start.design, verdict.design));
    fill(outcome, verdict?.design ? consequences(start.design, verdict) : findingList(verdict?.findings ?? findings));
    fill(cells, verdict?.design && cellTable(start.design, verdict.design));
    tiles.ariaBusy = outcome.ariaBusy = "false";
    if (verdict?.design) {
      const values = objectives.map(({ name, label }) => `${label} ${number(verdict.design.objectives[name])}`);
      announce(`${verdict.feasible ? "Feasible" : "Not feasible"}. ${values.join(", ")}.`);
    }
    return verdict;
  }

  function begin(entry) {
    [start, kept.label] = [entry, entry.label];
    history.replaceState(null, "", addressOf("what-if", id, entry.label));
    const isNew = !kept.edits.has(entry.label);
    if (isNew) kept.edits.set(entry.label, new Map());
    edits = kept.edits.get(entry.label);
    trial = trialOf(context.problem, entry.design, edits);
    if (isNew && /^\d+$/.test(entry.label))
      for (const [part, { pinsCell, pinsPlan }] of origin?.pins ?? []) trial.pin(part, { pinsCell, pinsPlan });
    redraw(parts, partsTable(context.problem, trial, judge).node);
    return judge();
  }

  function undoAll() {
    kept.edits.delete(start.label);
    return begin(start);
  }

  /** Start a job, or say why it cannot be. */
  async function submit(request, then) {
    const job = await createJob(request).catch(asFindings);
    if (job.id) await then(job.id);
    else outcome.prepend(findingList(job.findings));
  }

  function report() {
    const label = `What if: ${start.name.toLowerCase()} with ${counted([...edits.keys()].filter(trial.isChanged).length, "part")} changed`;
    return submit({ validate: { ...context, designs: [trial.design()], check: NO_CHECK, label } }, (job) =>
      go("choose", job),
    );
  }

  async function solveAgain() {
    const [verdict, pins] = [await judge(), pinsOf(edits)];
    if (!verdict?.design || !(await mayLeaveToday(context, pins))) return;
    const allPins = new Map([...pins, ...(kept.keepsLargest ? largestPartsOf(context.problem, trial, pins) : [])]);
    const pinned = withPins(context, allPins);
    const { search, check, preference } = run.job.solve_result ? run.request : {};
    const label = `${labelOf(pinned)}, solved again with ${counted(allPins.size, "part")} pinned`;
    const tried = { objectives: verdict.design.objectives, feasible: verdict.feasible };
    const solve = { ...pinned, starting_designs: [trial.design()], search, check, preference, label };
    await submit({ solve }, async (job) => {
      await keep(`origin ${job}`, {
        run: id,
        first: origin?.first ?? id,
        label: start.label,
        tried,
        pins,
        pinned: pinWords(allPins),
      });
      go("solve", job, "new");
    });
  }

  const first = usualDesign(entries, detail ?? kept.label);
  const judged = begin(first);
  show(
    element(
      "div.heading.with-control",
      {},
      heading(
        "Ask “what if”",
        "Move a part or change its plan, and see what follows. What you pin stays when you solve again.",
      ),
      field(menu("Start from", designChoices(entries), first, begin)),
    ),
    element("div.sticky-figures", {}, tiles),
    element("div.what-if", {}, card("Parts", parts), card("What follows", outcome, pinning, cells)),
    actionBar(
      status,
      button("Undo all", undoAll),
      button("Report on this design", once(report)),
      primaryButton("Solve again from here", once(solveAgain)),
    ),
  );
  await judged;
}

function asFindings(error) {
  if (!(error instanceof Refusal)) throw error;
  return { verdicts: [], findings: error.findings };
}
