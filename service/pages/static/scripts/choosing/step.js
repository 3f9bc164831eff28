// Step 5: choose, in the run's own report.

import { Refusal, download, get, jobPath, pause } from "../base/api.js";
import { findingList } from "../base/findings.js";
import { actionBar, addressOf, button, linkTo, once, saveFile, waiting } from "../base/page.js";
import { element, fill } from "../base/report.js";
import { hasEnded, titleOf } from "../base/runs.js";
import { recall } from "../base/storage.js";

const POLL_MILLISECONDS = 300;
const DOWNLOADS = [
  { title: "Workbook", route: "/report.xlsx", ending: "xlsx" },
  { title: "Report", route: "/report.html", ending: "html" },
  { title: "CSV", route: "/report.csv", ending: "csv" },
  { title: "JSON", route: "/result", ending: "json" },
];

function downloadButton(job, { title, route, ending }, status) {
  async function save() {
    fill(status, `Making the ${title.length > 4 ? title.toLowerCase() : title}…`);
    try {
      const name = `${titleOf(job)} cells.${ending}`;
      saveFile(name, await download(jobPath(job.id, route)));
      fill(status, `Downloaded ${name}`);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      fill(status, findingList(error.findings));
    }
  }
  return button(title, once(save), { "aria-label": `Download: ${title}` });
}

/** `detail` names a section of the report to open at. */
export async function showChoosing({ show, signal, run: id, detail }) {
  let job;
  while (!hasEnded((job = await get(jobPath(id, "?omit_result=true"), signal))) && job.method === "Validate") {
    await pause(POLL_MILLISECONDS, signal);
  }
  const isEmpty = job.state === "JOB_STATE_CANCELLED" && !job.design_count;
  if (!hasEnded(job) || job.error || isEmpty) return location.replace(addressOf("solve", id));

  const loading = waiting("Drawing the report…");
  // The report may run its scripts, but has no access to these pages or to the server.
  const report = element("iframe", {
    title: "The report",
    sandbox: "allow-scripts allow-downloads allow-modals",
    src: jobPath(id, "/report.html") + (detail ? `#${detail}` : ""),
    load: () => loading.remove(),
  });
  const whatIf = linkTo(addressOf("what-if", id), "Ask “what if”", "primary");
  function followReport({ source, data }) {
    if (source !== report.contentWindow || typeof data?.shownDesign !== "string") return;
    whatIf.href = addressOf("what-if", id, data.shownDesign);
    whatIf.textContent = /^\d+$/.test(data.shownDesign)
      ? `Ask “what if” of design ${data.shownDesign}`
      : "Ask “what if”";
  }
  addEventListener("message", followReport, { signal });

  const stopped = job.state === "JOB_STATE_CANCELLED" ? " (stopped early)" : "";
  const status = element("span", {}, job.label + stopped);
  const bar = actionBar(
    status,
    element("span.quiet", {}, "Download"),
    DOWNLOADS.map((kind) => downloadButton(job, kind, status)),
    (await recall(`origin ${id}`)) && linkTo(addressOf("compare", id), "Compare"),
    whatIf,
  );
  // The bar comes first, so that the keyboard reaches it without passing through the whole report.
  show(
    element("h1.unseen", { tabindex: -1 }, "Choose a design"),
    element("div.report-frame", {}, bar, loading, report),
  );
}
