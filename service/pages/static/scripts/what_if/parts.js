// The table in which parts are moved, given another plan and pinned.

import { asChoices, checkBox, menu, tickField } from "../base/fields.js";
import { headRow, longTable } from "../base/long_table.js";
import { button } from "../base/page.js";
import { counted, element, number } from "../base/report.js";
import { openCells } from "../base/runs.js";

export function partsTable(problem, trial, onChange) {
  const hasPlans = problem.parts.some((part) => part.plans.length > 1);
  const cellsWith = (cell) => [...new Set([...openCells(problem).map(({ id }) => id), cell])];
  const opened = new Set();

  function choiceCell(control, pin, before) {
    return element(
      "td",
      {},
      element("div.actions", {}, control, pin),
      before !== null && element("small", {}, `was ${before}`),
    );
  }

  /** The part's route and, with transfers, a menu for where each machine type's work is done. */
  function detailRow(id, choice, changing) {
    const hostMenu = (machine) => {
      const host = trial.hostOf(choice, machine);
      const hosts = cellsWith(host).map((cell) => [
        cell,
        trial.standsIn(machine, cell) ? cell : `${cell} (has none yet)`,
      ]);
      const control = menu(
        `Where ${id} visits ${machine}`,
        hosts,
        host,
        changing((cell) => trial.send(id, machine, cell)),
      );
      return element("label", {}, element("span", {}, machine), control);
    };
    const hosts = problem.allow_transfers && [
      element("h4", {}, "Where the work is done"),
      element("div.hosts", {}, trial.movableWork(id, choice.plan).map(hostMenu)),
    ];
    const route = element("p", {}, trial.routeOf(id, choice.plan).join(" → "));
    return element("tr.detail", {}, element("td.wraps", { colspan: hasPlans ? 5 : 4 }, route, hosts));
  }

  function rows(part) {
    const { id, demand, plans } = part;
    const changing = (change) => (value) => {
      change(value);
      onChange();
      table.drawItem(part);
    };
    const [choice, before] = [trial.choiceOf(id), trial.originalOf(id)];
    const pin = (what, key) =>
      tickField(
        checkBox(
          `Pin the ${what} of ${id}`,
          choice[key],
          changing((isOn) => trial.pin(id, { [key]: isOn })),
        ),
        "Pin",
      );
    const was = (key) => (choice[key] === before[key] ? null : before[key]);
    const cells = menu(
      `Cell of ${id}`,
      asChoices(cellsWith(before.cell)),
      choice.cell,
      changing((cell) => trial.move(id, cell)),
    );
    const planMenu = () =>
      menu(
        `Plan of ${id}`,
        asChoices(plans.map((plan) => plan.id)),
        choice.plan,
        changing((plan) => trial.replan(id, plan)),
      );
    const toggle = () => {
      if (!opened.delete(id)) opened.add(id);
      table.drawItem(part);
    };
    const steps = counted(trial.routeOf(id, choice.plan).length, "step") + (choice.away.length ? ", some away" : "");
    const marks = {
      class: "link",
      "aria-expanded": String(opened.has(id)),
      "aria-label": `Route of ${id}: ${steps}`,
      "data-key": `Route of ${id}`,
    };
    return [
      element(
        `tr.${trial.isChanged(id) ? "changed" : ""}`,
        {},
        element("th", { scope: "row" }, id),
        element("td.number", {}, number(demand)),
        choiceCell(cells, pin("cell", "pinsCell"), was("cell")),
        hasPlans &&
          (plans.length > 1
            ? choiceCell(planMenu(), pin("plan", "pinsPlan"), was("plan"))
            : element("td.quiet", {}, "only one")),
        element("td", {}, button(steps, toggle, marks)),
      ),
      opened.has(id) && detailRow(id, choice, changing),
    ];
  }

  const table = longTable({
    noun: "part",
    head: headRow("Part", "Demand", "Cell", hasPlans && "Plan", "Route"),
    items: problem.parts,
    rowOf: rows,
    wordsOf: ({ id }) => id,
  });
  return table;
}
