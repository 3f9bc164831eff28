// Compares a run that was solved again with the run that it came from.

import { NO_CHECK, createJob } from "../base/api.js";
import { field, menu } from "../base/fields.js";
import { frontPlot } from "../base/front_plot.js";
import { actionBar, addressOf, button, card, go, heading, hint, linkTo, once } from "../base/page.js";
import { element, fill, table } from "../base/report.js";
import { designChoices, designsOf, layoutOf, loadRun, usualDesign } from "../base/runs.js";
import { objectivesOf } from "../base/setup.js";
import { recall } from "../base/storage.js";
import { difference, valueWords } from "../base/words.js";
import { contextOf } from "./trial.js";

const frontOf = ({ result }) => (result ? designsOf(result) : []).filter(({ label }) => /^\d+$/.test(label));
const pointsOf = (entries) => entries.map(({ design }) => design.objectives);

function comparisonTable(objectives, before, tried, after) {
  const column = (title, values) => ({ title, kind: "number", cell: (objective) => valueWords(objective, values) });
  const change = (objective) => {
    const { text, verdict } = difference(
      objective,
      before.design.objectives[objective.name],
      after.design.objectives[objective.name],
    );
    return element(`span.${verdict || "quiet"}`, {}, text);
  };
  const columns = [
    { title: "Objective", cell: ({ label }) => element("b", {}, label) },
    column(`Before: ${before.name.toLowerCase()}`, before.design.objectives),
    column(tried.feasible ? "With your changes" : "With your changes (not feasible)", tried.objectives),
    column(`Solved again: ${after.name.toLowerCase()}`, after.design.objectives),
    { title: "Solved again, against before", cell: change },
  ];
  return table(columns, objectives);
}

export async function showComparison({ show, signal, run: id }) {
  const origin = await recall(`origin ${id}`);
  const earlier = origin && (await loadRun(origin.run, signal).catch(unlessGone));
  const run = await loadRun(id, signal);
  const front = frontOf(run);
  if (!earlier || !front.length) return location.replace(addressOf("choose", id));
  const objectives = objectivesOf(run.request.problem.allow_transfers);
  const before = usualDesign(designsOf(earlier.result), origin.label);
  const [figures, plot, whatIf] = [
    element("div", { "aria-live": "polite" }),
    frontPlot(objectives),
    linkTo("", "Ask “what if” again"),
  ];
  let after;

  function draw(entry) {
    after = entry;
    whatIf.href = addressOf("what-if", id, after.label);
    fill(figures, comparisonTable(objectives, before, origin.tried, after));
    plot.draw([
      { name: "The earlier run", kind: "earlier", points: pointsOf(frontOf(earlier)) },
      { name: "Solved again", kind: "front", points: pointsOf(front) },
      { name: `Before: ${before.name.toLowerCase()}`, kind: "before", points: pointsOf([before]) },
      { name: `Solved again: ${after.name.toLowerCase()}`, kind: "after", points: pointsOf([after]) },
    ]);
  }

  /** The report compares any two designs that Validate has judged. */
  async function comparePartByPart() {
    const { problem } = contextOf((await loadRun(origin.first, signal).catch(unlessGone)) ?? earlier);
    const designs = [before, after].map(({ design }) => layoutOf(design));
    const label = "Design 1 is from before, and design 2 is solved again";
    go("choose", (await createJob({ validate: { problem, designs, check: NO_CHECK, label } })).id, "compare");
  }

  draw(usualDesign(front));
  const pins = `Pinned: ${origin.pinned || "nothing"}.`;
  show(
    element(
      "div.heading.with-control",
      {},
      heading("Compare the two", pins),
      field(menu("New design", designChoices(front), after, draw)),
    ),
    card(
      null,
      figures,
      plot.node,
      hint(
        "Each dot is a design. Where the new ones keep up with the earlier ones, your pins cost nothing in these two objectives.",
      ),
    ),
    actionBar(
      "",
      button("Compare part by part", once(comparePartByPart)),
      whatIf,
      linkTo(addressOf("choose", id), "Open the new report", "primary"),
    ),
  );
}

function unlessGone(error) {
  if (error.reason !== "JOB_NOT_FOUND") throw error;
}
