// Step 3: say what is wanted. Validate judges every change, and each fault is shown beside its control.

import { Refusal, createJob, latestOnly, pause, validate } from "../base/api.js";
import { focusFirstFault, placeFindings } from "../base/findings.js";
import { actionBar, go, heading, once, primaryButton, redraw } from "../base/page.js";
import { counted, element } from "../base/report.js";
import { labelOf } from "../base/runs.js";
import { choose, inspect, isRead, update, workspace } from "../data/workspace.js";
import { cellsCard } from "./cells.js";
import { budgetsCard, runCard, transfersCard } from "./goals.js";
import { machinesCard } from "./machines.js";
import { requestOf } from "./request.js";
import { rulesCard } from "./rules.js";
import { todayCard } from "./today.js";
import { currentValues, saveValues } from "./values.js";

const TYPING_MILLISECONDS = 300;

function unitWarning({ formerUnit, timeUnit }) {
  const words = `Times are now in ${timeUnit || "no stated unit"}, not ${formerUnit}. Check any capacity, load or budget that you typed.`;
  return formerUnit ? element("section.question", { role: "alert" }, words) : null;
}

export async function showSettings({ show, signal }) {
  const status = element("span");
  const cards = element("div");
  const root = element("div", {}, element("div", { "data-path": "*" }), cards);
  const nextAttempt = latestOnly(signal);
  let [findings, parts] = [[], []];

  /** What the cards share. `redrawn` is for a change that other cards show too. */
  const form = {
    changed() {
      form.values.formerUnit = null;
      saveValues();
      judge(TYPING_MILLISECONDS);
    },
    redrawn: () => form.redrawnBut(null),
    redrawnBut(spared) {
      for (const part of parts) if (part !== spared) part.draw();
      form.changed();
    },
    showFaults: () => placeFindings(root, findings),
    setTransfers(isAllowed) {
      // Today's layout reads differently with transfers.
      const { inspection } = workspace;
      form.values.transfers = isAllowed;
      choose("transfers", null, { allow_transfers: isAllowed });
      if (!inspection?.layout) update({ inspection });
      saveValues();
      return form.reread();
    },
    async reread() {
      status.textContent = "Reading…";
      const inspection = await inspect(signal);
      if (!isRead(inspection)) return go("reading");
      Object.assign(form, { inspection, values: currentValues(inspection) });
      parts = [cellsCard, transfersCard, budgetsCard, machinesCard, rulesCard, todayCard, runCard].map((make) =>
        make(form),
      );
      for (const part of parts) part.draw();
      redraw(
        cards,
        unitWarning(form.values),
        parts.map((part) => part.node),
      );
      judge();
    },
  };

  function report(found, request) {
    findings = found.length ? found : (workspace.conflict ?? []);
    form.showFaults();
    status.className = findings.length ? "worse" : "";
    if (found.length) status.textContent = `${counted(found.length, "thing")} to correct`;
    else
      status.textContent = findings.length
        ? "The last run could not meet what is marked"
        : `Ready: ${labelOf(request)}`;
  }

  /** Return the request, if nothing is wrong with it. */
  async function judge(delay = 0) {
    const attempt = nextAttempt();
    await pause(delay, attempt);
    const { request, faults } = requestOf(form.inspection, form.values);
    try {
      const reply = faults.length ? { findings: faults } : await validate(request, attempt);
      for (const part of parts) part.judged?.(reply);
      report(reply.findings, request);
      return reply.findings.length ? null : request;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      report(error.findings);
    }
  }

  async function solve() {
    const request = await judge();
    if (!request) return focusFirstFault(root);
    const { seconds, check } = form.values;
    const options = { search: { time_limit_seconds: seconds }, check: { mode: check }, label: labelOf(request) };
    try {
      const job = await createJob({ solve: { ...request, ...options } });
      update({ solved: job.id, conflict: null });
      go("solve", job.id, "new");
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      report(error.findings);
      focusFirstFault(root);
    }
  }

  await form.reread();
  if (!form.values) return;
  show(
    heading("Say what is wanted", "Everything here has a default, so you can solve at once and come back later."),
    root,
    actionBar(status, primaryButton("Solve", once(solve))),
  );
  if (workspace.conflict) judge().then(() => focusFirstFault(root));
}
