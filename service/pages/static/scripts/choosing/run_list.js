// The list of earlier runs.

import { download, get, jobPath, pause } from "../base/api.js";
import { numberText } from "../base/fields.js";
import { headRow } from "../base/long_table.js";
import { addressOf, announce, button, card, confirmed, go, heading, linkTo, once, redraw } from "../base/page.js";
import { counted, element, number, tag } from "../base/report.js";
import { forgetRun, hasEnded, loadRun, titleOf } from "../base/runs.js";
import { setup } from "../base/setup.js";
import { keep } from "../base/storage.js";
import { mayReplaceFiles } from "../data/step.js";
import { addFiles, inspect, isRead, update, workspace } from "../data/workspace.js";
import { currentValues, saveValues } from "../settings/values.js";

const POLL_MILLISECONDS = 2000;
const WHEN = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

function outcomeOf(job) {
  if (!hasEnded(job)) return tag(job.state === "JOB_STATE_QUEUED" ? "waiting" : "running", "good");
  if (job.state === "JOB_STATE_FAILED") return tag("failed", "warm");
  const designs = job.design_count ? counted(job.design_count, "design") : tag("no design", "warm");
  return [designs, " ", job.state === "JOB_STATE_CANCELLED" && tag("stopped")];
}

/** Make a run's problem the plant that steps 1 to 3 work on. */
async function reuse(job, signal) {
  if (!(await mayReplaceFiles("Use this run's plant"))) return;
  const { request } = await loadRun(job.id, signal);
  const asFile = (name, message) => (message ? [new File([JSON.stringify(message)], name)] : []);
  await addFiles([...asFile("problem.json", request.problem), ...asFile("today.json", request.baseline)], {
    asNewPlant: true,
  });
  const inspection = await inspect(signal);
  if (isRead(inspection)) {
    currentValues(inspection).moves = numberText(request.max_moved_parts);
    saveValues();
  }
  go("settings");
}

export async function showRuns({ show, signal }) {
  const list = element("div");
  let [pages, drawn] = [1, ""];

  async function remove(job) {
    if (
      !(await confirmed(
        "Delete this run?",
        `${titleOf(job)}: ${job.label}. Its designs cannot be brought back.`,
        "Delete",
      ))
    )
      return;
    await download(jobPath(job.id), { method: "DELETE" });
    forgetRun(job.id);
    for (const kind of ["origin", "what-if"]) keep(`${kind} ${job.id}`, undefined);
    if (workspace.run === job.id) update({ run: null });
    announce("The run is deleted.");
    await refresh();
  }

  function row(job) {
    const when = WHEN.format(new Date(job.create_time));
    const action = (words, act) =>
      button(words, once(act), {
        class: "link",
        "aria-label": `${words}: ${titleOf(job)}, ${when}`,
        "data-key": `${words} ${job.id}`,
      });
    return element(
      "tr",
      {},
      element(
        "th.wraps",
        { scope: "row" },
        element("a", { href: addressOf("choose", job.id), "data-key": job.id }, titleOf(job)),
      ),
      element("td.wraps", {}, job.label),
      element("td", {}, when),
      element("td", {}, outcomeOf(job)),
      element(
        "td",
        {},
        element(
          "div.actions",
          {},
          action("Change and solve again", () => reuse(job, signal)),
          action("Delete", () => remove(job)),
        ),
      ),
    );
  }

  async function refresh() {
    let [jobs, token] = [[], ""];
    for (let page = 0; page < pages && (token || !page); page++) {
      const reply = await get(`v1/jobs?page_token=${encodeURIComponent(token)}`, signal);
      [jobs, token] = [[...jobs, ...reply.jobs], reply.next_page_token];
    }
    const listing = JSON.stringify(jobs.map((job) => [job.id, job.state, job.design_count]));
    if (listing === drawn) return;
    drawn = listing;
    const older = () => {
      pages += 1;
      return refresh();
    };
    const head = headRow("Plant", "What was asked", "Started", "Result", element("span.unseen", {}, "Actions"));
    redraw(
      list,
      jobs.length
        ? element(
            "div.scroll",
            {},
            element("table.runs", {}, element("thead", {}, head), element("tbody", {}, jobs.map(row))),
          )
        : element("p.actions", {}, "There are no runs yet.", linkTo("#/data", "Bring your data", "primary")),
      token && element("p.actions.spaced", {}, button("Show older runs", once(older), { "data-key": "older" })),
    );
  }

  await refresh();
  show(
    heading(
      "Earlier runs",
      `A run is kept for ${number(setup.keep_days)} days after it ends. Download what you want to keep for longer.`,
    ),
    card(null, list),
  );
  for (;;) {
    await pause(POLL_MILLISECONDS, signal);
    if (!document.querySelector("dialog")) await refresh();
  }
}
