// Why a run has no design: the rules that conflict, the budget that would do, and the nearest design.

import { numberText } from "../base/fields.js";
import { findingList } from "../base/findings.js";
import { actionBar, addressOf, card, heading, hint, linkTo } from "../base/page.js";
import { counted, element, present } from "../base/report.js";
import { openCells, titleOf } from "../base/runs.js";
import { setup } from "../base/setup.js";
import { recall } from "../base/storage.js";
import { update, workspace } from "../data/workspace.js";

function conflictOf({ job, result }) {
  if (job.error) return job.error.findings.filter(({ code }) => code === "RULES_CONFLICT");
  return result?.check?.conflict ?? [];
}

function leastBudgets(least = {}) {
  const line = ({ name, label }) =>
    element(
      "p.callout.proven",
      {},
      `${label}: the least budget that would do is `,
      element("b", {}, numberText(least[name])),
      ", with all else unchanged.",
    );
  return setup.objectives.filter(({ name }) => name in least).map(line);
}

function conflictCard(conflict, check, problem) {
  const isMinimal = check?.conflict_minimal;
  return card(
    `With ${counted(openCells(problem).length, "cell")}, ${conflict.length > 1 && check ? "these cannot all hold" : "this cannot hold"}`,
    findingList(conflict),
    check &&
      conflict.length > 1 &&
      hint(
        isMinimal
          ? "Take away any one of them, and this conflict is gone."
          : "Time ran out, so some of these may play no part in it.",
      ),
    leastBudgets(check?.least_budgets),
  );
}

function titleAndLead({ job, result }, conflict) {
  if (conflict.length || result?.outcome === "OUTCOME_INFEASIBLE") {
    return ["No design can meet the limits and rules", "This is proven: a limit or a rule has to give way."];
  }
  if (job.error) return ["The run failed", "Your files and settings are as you left them."];
  if (job.state === "JOB_STATE_CANCELLED")
    return ["Stopped before it had a design", "Solve again, and give it a little longer."];
  return ["No design was found", "One may still exist. Search for longer, or ease a limit or a rule."];
}

export async function noDesign(run) {
  const { job, result } = run;
  const conflict = conflictOf(run);
  const nearest = result?.nearest?.design && result.nearest;
  const origin = await recall(`origin ${job.id}`);
  // A path names a control of step 3 only while the form still holds what this run was asked.
  if (workspace.solved === job.id) update({ conflict: conflict.length ? conflict : nearest?.findings });
  const [title, lead] = titleAndLead(run, conflict);
  const back = origin
    ? linkTo(addressOf("what-if", origin.run), "Change the pins", "primary")
    : linkTo("#/settings", "Change the settings", "primary");
  const failure =
    job.error && (job.error.findings.length ? job.error.findings : [{ path: "", message: job.error.message }]);
  const reasons = result?.notices.filter(({ code }) => code === "INFEASIBLE") ?? [];
  return present([
    heading(title, lead),
    conflict.length > 0
      ? conflictCard(conflict, result?.check, run.request.problem)
      : (failure ?? reasons).length > 0 && card("Why", findingList(failure ?? reasons)),
    nearest &&
      card(
        "The nearest design found",
        element("p", {}, "It is not feasible. This is what it breaks:"),
        findingList(nearest.findings),
        element(
          "p.actions.spaced",
          {},
          linkTo(addressOf("choose", job.id), "See it in the report"),
          linkTo(addressOf("what-if", job.id), "Change it by hand"),
        ),
      ),
    actionBar(`${titleOf(job)}: ${job.label}`, back),
  ]);
}
