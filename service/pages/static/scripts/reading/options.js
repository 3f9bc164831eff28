// The reader's options that no question has asked about.

import { field, menu, numberText, parseNumber, textBox } from "../base/fields.js";
import { placeFindings } from "../base/findings.js";
import { redraw } from "../base/page.js";
import { element } from "../base/report.js";
import { OPTION_LABELS } from "../base/words.js";
import { workspace } from "../data/workspace.js";

const UNITS = Object.entries({ s: "Seconds", min: "Minutes", h: "Hours" });
const OPTIONS = [
  { name: "routing_unit", choices: UNITS },
  { name: "capacity_unit", choices: UNITS },
  { name: "time_unit", choices: UNITS },
  { name: "decimal", choices: Object.entries({ ".": "Point: 1.5", ",": "Comma: 1,5" }) },
  { name: "lot_size", isNumber: true, help: "Spreads set-up time, for parts with no lot size of their own." },
  { name: "capacity_factor", isNumber: true, help: "12 if capacity is for a month and demand for a year." },
  { name: "encoding", help: "Such as cp1252, if letters look wrong." },
];

export function moreOptions(answer) {
  const fields = element("div.fields", { "data-path": "*" });

  function control({ name, choices, isNumber }) {
    const label = OPTION_LABELS[name];
    const current = workspace.choices.findLast(({ options }) => name in options)?.options[name];
    const set = (value, words) =>
      answer(`option ${name}`, `${label}: ${words}.`, value === undefined ? null : { [name]: value });
    if (choices) {
      const all = [[undefined, "Automatic"], ...choices];
      return menu(label, all, current, (value) => set(value, new Map(all).get(value)));
    }
    function change({ target }) {
      const value = isNumber ? parseNumber(target.value) : target.value.trim() || undefined;
      if (Number.isNaN(value)) placeFindings(node, [{ path: name, message: "enter a number, such as 50" }]);
      else set(value, target.value);
    }
    return textBox(label, isNumber ? numberText(current) : current, () => {}, { change, placeholder: "Automatic" });
  }

  const node = element("details.options", {}, element("summary", {}, "More options"), element("div", {}, fields));
  let drawnFrom;
  function refresh() {
    // Redrawing would wipe what is being typed, so it waits until the focus has left.
    if (drawnFrom === workspace.choices || (drawnFrom && fields.contains(document.activeElement)))
      return placeFindings(node, []);
    drawnFrom = workspace.choices;
    redraw(
      fields,
      OPTIONS.map((option) => field(control(option), option.help, option.name)),
    );
  }
  return { node, refresh };
}
