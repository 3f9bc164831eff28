// The reader's doubts as questions, its assumptions, and the answers given so far.

import { parseNumber, textBox } from "../base/fields.js";
import { button } from "../base/page.js";
import { element, fill } from "../base/report.js";
import { capitalised, plainWords } from "../base/words.js";
import { workspace } from "../data/workspace.js";

const placeOf = ({ path }) => Boolean(path) && !path.startsWith("--");

/** An answer whose option has only an example value gets a box for the real one. */
function typedAnswer({ label, options, asks }, give) {
  const isNumber = typeof options[asks] === "number";
  const fault = element("span.worse", { role: "alert" });
  const box = textBox(capitalised(label), "", () => fill(fault), { placeholder: `such as ${options[asks]}` });
  function submit(event) {
    event.preventDefault();
    const value = isNumber ? parseNumber(box.value) : box.value;
    if (box.value === "" || (isNumber && !Number.isFinite(value)))
      fill(fault, isNumber ? "Enter a number." : "Enter a value.");
    else give(`${label}: ${box.value}`, { ...options, [asks]: value });
  }
  const controls = [element("label", {}, capitalised(label), box), element("button", {}, "Use this"), fault];
  return element("form.actions", { submit }, controls);
}

function answersTo(doubt, answer) {
  const give = (words, options) =>
    answer(
      `${doubt.path} ${doubt.question} ${words}`,
      `${plainWords(doubt.cause)} ${doubt.question} ${capitalised(words)}.`,
      options,
    );
  const control = (one) =>
    one.asks ? typedAnswer(one, give) : button(capitalised(one.label), () => give(one.label, one.options));
  return element("div.answers", { role: "group", "aria-label": doubt.question }, doubt.answers.map(control));
}

export const questionCard = (doubt, answer) =>
  element(
    "section.question",
    {},
    element("p.eyebrow", {}, "A question"),

    element("p", {}, placeOf(doubt) && element("b", {}, `${doubt.path}: `), plainWords(doubt.cause)),
    element("h2", {}, doubt.question),
    answersTo(doubt, answer),
  );

// The menus show the columns, the preview shows the oddities, and the next step sets the cells.
const LIST_OF_COLUMNS = /(?<=^read as [^:]+): .*/s;
const isShownElsewhere = ({ path }) => path === "cells" || path === "plant";

export function assumptions({ notices, tables }, answer) {
  function item(notice) {
    const words = (notice.cause ?? notice.message).replace(`${notice.path}: `, "").replace(LIST_OF_COLUMNS, "");
    const isObvious = tables.length === 1 && notice.path === tables[0].name;
    return element(
      "li",
      {},
      !isObvious && placeOf(notice) && element("span.quiet", {}, `${notice.path}: `),
      plainWords(words),
      notice.answers?.length > 0 &&
        element("details.inline", {}, element("summary", {}, notice.question), answersTo(notice, answer)),
    );
  }
  return element("ul.notes", {}, notices.filter((notice) => !isShownElsewhere(notice)).map(item));
}

export function choicesMade(answer) {
  const choices = workspace.choices.filter(({ words }) => words);
  const item = ({ topic, words }) =>
    element(
      "li",
      {},
      words,
      " ",
      button("Undo", () => answer(topic), { class: "link", "aria-label": `Undo: ${words}` }),
    );
  return choices.length > 0 && [element("h3", {}, "What you chose"), element("ul.notes", {}, choices.map(item))];
}
