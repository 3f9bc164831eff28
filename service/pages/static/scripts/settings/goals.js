// The small cards of the form: transfers, budgets and the run itself.

import { checkBox, field, menu, numberBox, textBox, tickField } from "../base/fields.js";
import { hint } from "../base/page.js";
import { element, number } from "../base/report.js";
import { objectivesOf } from "../base/setup.js";
import { withUnit } from "../reading/preview.js";
import { formCard } from "./form_card.js";

const SEARCH_TIMES = [
  [null, "Automatic: up to 30 s"],
  [5, "5 seconds"],
  [60, "1 minute"],
  [300, "5 minutes"],
  [1800, "30 minutes"],
];
const CHECKS = [
  ["CHECK_MODE_AUTO", "Automatic"],
  ["CHECK_MODE_FRONT", "Try to prove every design"],
  ["CHECK_MODE_OFF", "No check"],
];

export const transfersCard = (form) =>
  formCard(
    "Transfers",
    "A transfer is an operation done in another cell than the part's own.",
    "allow_transfers",
    () => [
      tickField(checkBox("Allow transfers between cells", form.values.transfers, form.setTransfers)),
      hint(
        "Without transfers, each cell gets every machine that any of its parts visits, however little it is used. ",
        "With them, you see how many machines some traffic between the cells would save.",
      ),
    ],
  );

export function budgetsCard(form) {
  const { budgets } = form.values;
  const objectives = objectivesOf(form.values.transfers).filter(({ budget }) => budget);
  const todays = new Map(objectives.map((objective) => [objective, element("span")]));
  function budgetField(objective) {
    const type = (text) => {
      budgets.set(objective.budget, text);
      form.changed();
    };
    const box = numberBox(`${objective.label} at most`, budgets.get(objective.budget), type, "no limit");
    return field(
      box,
      [`${withUnit(objective.meaning, objective.name === "time" && form.values.timeUnit)}. `, todays.get(objective)],
      `rules.${objective.budget}`,
    );
  }
  const explanation = "Leave them blank to see the whole range. You can narrow it in the report.";
  return {
    ...formCard("Budgets", explanation, null, () => element("div.fields.narrow", {}, objectives.map(budgetField))),
    judged({ baseline }) {
      for (const [{ name }, node] of todays)
        node.textContent = baseline ? `Today: ${number(baseline.objectives[name])}.` : "";
    },
  };
}

export function runCard(form) {
  const { values } = form;
  const set = (key) => (value) => {
    values[key] = value;
    form.changed();
  };
  return formCard(
    "The run",
    "A search finds the designs. An exact check then tries to prove that none is better.",
    null,
    () =>
      element(
        "div.fields",
        {},
        field(textBox("Name of the plant", values.name, set("name")), "For the report and the list of runs."),
        field(
          menu("Search for", SEARCH_TIMES, values.seconds, set("seconds")),
          "You can stop it at any time.",
          "search",
        ),
        field(menu("Check", CHECKS, values.check, set("check")), "Only a small plant can be proven whole.", "check"),
      ),
  );
}
