// Step 4: watch it solve. The run is the server's, so the page only asks where it stands.

import { get, jobPath, pause, post } from "../base/api.js";
import { frontPlot } from "../base/front_plot.js";
import { actionBar, addressOf, announce, button, card, heading, hint, linkTo, once, tile } from "../base/page.js";
import { counted, element, fill, number, whole } from "../base/report.js";
import { designsOf, hasEnded, loadRun, titleOf } from "../base/runs.js";
import { objectivesOf } from "../base/setup.js";
import { recall } from "../base/storage.js";
import { duration } from "../base/words.js";
import { noDesign } from "./no_design.js";

const POLL_MILLISECONDS = 600;
const STAGES = [
  { title: "Prepare", phases: ["PHASE_QUEUED", "PHASE_COMPILING", "PHASE_PREPARING"] },
  { title: "Search for designs", phases: ["PHASE_SEARCHING"] },
  { title: "Check them exactly", phases: ["PHASE_CHECKING"] },
];
const PHASE_WORDS = {
  PHASE_QUEUED: "Waiting for its turn",
  PHASE_COMPILING: "Getting ready. After an installation this takes a minute or two, once",
  PHASE_PREPARING: "Comparing the routes",
  PHASE_SEARCHING: "Searching",
  PHASE_CHECKING: "Checking how near to the best these designs are",
};
const FRONT_HINT = "Each dot is a design that no other found beats in every respect. Together they are the “front”.";

function frontView(objectives) {
  const [tiles, plot] = [element("dl.tiles.small"), frontPlot(objectives)];
  function draw(points) {
    const bestOf = ({ name, label, maximised }) => {
      const best = (maximised ? Math.max : Math.min)(...points.map((point) => point[name]));
      return tile(`${maximised ? "Highest" : "Lowest"} ${label.toLowerCase()}`, points.length ? number(best) : "–");
    };
    fill(tiles, tile("Designs", whole(points.length)), objectives.map(bestOf));
    plot.draw([{ name: "Designs", kind: "front", points }]);
  }
  return { node: [tiles, plot.node, hint(FRONT_HINT)], draw };
}

function stageItems(phase) {
  const reached = STAGES.findIndex((stage) => stage.phases.includes(phase));
  return STAGES.map(({ title }, place) =>
    element(`li.${place < reached ? "done" : ""}`, { "aria-current": place === reached ? "step" : null }, title),
  );
}

async function watch({ job }, front, show, signal) {
  const [stages, status, clock, note] = [element("ol.stages"), element("span"), element("span.quiet"), element("div")];
  const stop = once(async () => {
    status.textContent = "Stopping…";
    await post(jobPath(job.id, "/cancel"), {}, signal);
  });
  show(
    heading("Watch it solve", `${titleOf(job)}: ${job.label}. You may close this page: the run goes on.`),
    card(null, element("div.heading", {}, stages, clock), note, front.node),
    actionBar(status, button("Stop and keep the best so far", stop)),
  );
  let last = {};
  for (let now = job; !hasEnded(now); now = await get(jobPath(job.id, "?omit_result=true"), signal)) {
    const { phase = "PHASE_QUEUED", seconds = 0 } = now.progress ?? {};
    if (phase !== last.phase) fill(stages, stageItems(phase));
    // The server reports only when something has happened, so the clock runs on by itself.
    if (phase !== last.phase || seconds !== last.seconds) last = { phase, seconds, at: performance.now() };
    clock.textContent = duration(seconds + (performance.now() - last.at) / 1000);
    const words = now.cancel_requested ? "Stopping…" : `${PHASE_WORDS[phase] ?? "Working"}…`;
    if (status.textContent !== words) status.textContent = words;
    fill(note, now.attempts > 1 && hint("The run was interrupted, and goes on from its last saved designs."));
    front.draw(now.front);
    await pause(POLL_MILLISECONDS, signal);
  }
}

/** `detail` is "new" for a run that has just been started, which may have ended before it could be watched. */
export async function showSolving({ show, signal, run: id, detail }) {
  let run = await loadRun(id, signal);
  const front = frontView(objectivesOf(run.request.problem.allow_transfers));
  const wasWatched = !hasEnded(run.job);
  if (wasWatched) {
    await watch(run, front, show, signal);
    run = await loadRun(id, signal);
  }
  const { job, result } = run;
  if (job.validate_result) return location.replace(addressOf("choose", id));
  if (!result?.designs.length) return show(await noDesign(run));
  if (wasWatched || detail === "new") {
    announce(`The run has ended with ${counted(result.designs.length, "design")}.`);
    return location.replace(addressOf((await recall(`origin ${id}`)) ? "compare" : "choose", id));
  }
  front.draw(
    designsOf(result)
      .filter(({ label }) => label !== "today")
      .map(({ design }) => design.objectives),
  );
  const ending =
    job.state === "JOB_STATE_CANCELLED" ? "It was stopped, and kept its best designs" : "It ran to its end";
  show(
    heading("This run has ended", `${titleOf(job)}: ${job.label}.`),
    card(null, front.node),
    actionBar(
      ending,
      linkTo("#/settings", "Change the settings"),
      linkTo(addressOf("choose", id), "Choose a design", "primary"),
    ),
  );
}
