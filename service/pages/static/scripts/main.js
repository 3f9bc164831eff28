// Shows the step that the address names: #/step, or #/step/run for those that belong to a run.

import { Refusal } from "./base/api.js";
import { findingList } from "./base/findings.js";
import { addressOf, button, card, heading, linkTo, redraw, waiting } from "./base/page.js";
import { element, fill } from "./base/report.js";
import { showRuns } from "./choosing/run_list.js";
import { showChoosing } from "./choosing/step.js";
import { showData } from "./data/step.js";
import { isRead, refreshWorkspace, update, workspace } from "./data/workspace.js";
import { showReading } from "./reading/step.js";
import { showSolving } from "./solving/step.js";
import { showComparison } from "./what_if/comparison.js";
import { showWhatIf } from "./what_if/step.js";
import { showSettings } from "./settings/step.js";

const hasFiles = () => workspace.files.length > 0;
const hasRun = () => Boolean(workspace.run);

const STEPS = [
  { name: "data", title: "Data", show: showData, isOpen: () => true },
  { name: "reading", title: "Reading", show: showReading, isOpen: hasFiles },
  { name: "settings", title: "Settings", show: showSettings, isOpen: () => isRead(workspace.inspection) },
  { name: "solve", title: "Solve", show: showSolving, isOpen: hasRun, ofRun: true },
  { name: "choose", title: "Choose", show: showChoosing, isOpen: hasRun, ofRun: true },
  { name: "what-if", title: "What if", show: showWhatIf, isOpen: hasRun, ofRun: true },
];
const PAGES = [
  ...STEPS,
  { name: "runs", title: "Earlier runs", show: showRuns, isOpen: () => true },
  { name: "compare", title: "Compare", show: showComparison, isOpen: hasRun, ofRun: true, under: "what-if" },
];

const main = document.getElementById("step");
let [current, leaving] = [];

function drawSteps() {
  const item = (step, place) => {
    const href = step.isOpen() ? addressOf(step.name, step.ofRun && workspace.run) : null;
    const marks = {
      "data-key": step.name,
      "aria-current": step.name === (current.under ?? current.name) ? "step" : null,
    };
    return element("li", {}, element("a", { href, ...marks }, element("span", {}, String(place + 1)), step.title));
  };
  redraw(document.getElementById("steps"), STEPS.map(item));
  document.getElementById("runs-link").ariaCurrent = current.name === "runs" ? "page" : null;
}

function showError(error) {
  if (error.name === "AbortError") return;
  if (!(error instanceof Refusal)) console.error(error);
  if (error.reason === "JOB_NOT_FOUND") update({ run: null });
  const ways = element("p.actions.spaced", {}, button("Try again", route), linkTo("#/runs", "Earlier runs"));
  const findings = findingList(error.findings ?? [{ path: "", message: String(error.message) }]);
  fill(main, heading("That did not work", "Your files and choices are as you left them."), card(null, findings, ways));
  main.querySelector("h1").focus();
}

async function route() {
  await refreshWorkspace();
  const [name, run, detail] = location.hash.split("/").slice(1).map(decodeURIComponent);
  const page = PAGES.find((one) => one.name === name);
  if (page?.ofRun && run && run !== workspace.run) update({ run });
  if (!page?.isOpen()) return location.replace(addressOf(name === "settings" ? "reading" : "data"));
  const isFirst = !leaving;
  leaving?.abort();
  [current, leaving] = [page, new AbortController()];
  const { signal } = leaving;
  document.title = `${page.title} · Cellwright`;

  drawSteps();
  fill(main, waiting("One moment…"));
  scrollTo(0, 0);

  /** A step hands over its content as soon as it has some, and may go on working. */
  function show(...content) {
    signal.throwIfAborted();
    fill(main, content);
    if (!isFirst) main.querySelector("h1")?.focus({ preventScroll: true });
  }
  await page.show({ show, signal, run: workspace.run, detail });
}

addEventListener("hashchange", route);
addEventListener("focus", async () => (await refreshWorkspace()) && !current?.ofRun && route());
addEventListener("workspacechange", () => current && drawSteps());
addEventListener("unhandledrejection", (event) => {
  event.preventDefault();
  showError(event.reason);
});
// A file that misses the drop zone would otherwise replace the page.
for (const kind of ["dragover", "drop"]) addEventListener(kind, (event) => event.preventDefault());
route();
