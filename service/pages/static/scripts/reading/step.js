// Step 2: see how the files were read, and settle each doubt.

import { latestOnly } from "../base/api.js";
import { findingList } from "../base/findings.js";
import {
  actionBar,
  button,
  card,
  go,
  heading,
  hint,
  linkTo,
  primaryButton,
  redraw,
  saveFile,
  waiting,
} from "../base/page.js";
import { counted, element } from "../base/report.js";
import { filePicker } from "../data/file_picker.js";
import { choose, inspect, isRead, workspace } from "../data/workspace.js";
import { moreOptions } from "./options.js";
import { previewCard } from "./preview.js";
import { assumptions, choicesMade, questionCard } from "./questions.js";
import { tableViews } from "./tables.js";

function statusOf({ faults, doubts, problem }) {
  if (doubts.length) return `${counted(doubts.length, "question")} to answer`;
  if (faults.length || !problem) return `${counted(faults.length, "fault")} to correct`;
  return `Read ${counted(problem.parts.length, "part")} on ${counted(problem.machines.length, "machine type")}`;
}

export async function showReading({ show, signal }) {
  const [content, status, actions] = [element("div"), element("span"), element("div.actions")];
  const nextAttempt = latestOnly(signal);
  const answer = (topic, words, options) => {
    choose(topic, words, options);
    return read();
  };
  const picker = filePicker("Add or replace files", read, { dropsUntil: signal });
  const options = moreOptions(answer);

  function faultCard(faults) {
    const advice =
      "Correct the file and drop it here again, or change below what a column means. Your answers are kept.";
    const ways = element("p.actions.spaced", {}, linkTo("#/data", "See or remove your files"));
    return card("This cannot be read as it is", findingList(faults, { withPlaces: true }), hint(advice), ways);
  }

  function draw(inspection) {
    const { faults, doubts, tables, notices, preview, problem, profile } = inspection;
    // A problem in JSON leaves nothing to choose.
    const hasOptions = !problem || tables.length > 0 || notices.length > 0;
    options.refresh();
    redraw(
      content,
      doubts.map((doubt) => questionCard(doubt, answer)),
      faults.length > 0 && faultCard(faults),
      preview && problem && previewCard(inspection),
      tables.length > 0 && card("What each column means", tableViews(tables, answer)),
      hasOptions &&
        card(
          notices.length ? "What was assumed" : "Your choices",
          assumptions(inspection, answer),
          choicesMade(answer),
          options.node,
        ),
    );
    status.textContent = statusOf(inspection);
    const why = "Drop it with your next export, and no question is asked twice";
    redraw(
      actions,
      profile &&
        hasOptions &&
        button("Save these choices as a profile", () => saveFile("profile.toml", profile), { title: why }),
      primaryButton("Say what is wanted", () => go("settings"), {
        disabled: isRead(inspection) ? null : "",
        "data-key": "next",
      }),
    );
  }

  async function read() {
    const wasAnswering = Boolean(document.activeElement.closest(".question"));
    status.textContent = "Reading…";
    content.ariaBusy = "true";
    for (const action of actions.children) action.disabled = true;
    const inspection = await inspect(nextAttempt());
    content.ariaBusy = "false";
    draw(inspection);
    if (wasAnswering) (content.querySelector(".question button, .question input") ?? actions.lastChild).focus();
  }

  redraw(content, card(null, waiting(`Reading ${counted(workspace.files.length, "file")}…`)));
  show(
    element(
      "div.heading.with-control",
      {},
      heading("See how it was read", "Check that this is your plant: every result rests on it."),
      picker,
    ),
    content,
    actionBar(status, actions),
  );
  await read();
}
