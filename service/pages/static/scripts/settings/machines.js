// The machine types: capacity, price, the units owned, and which are shared stations.

import { checkBox, numberBox } from "../base/fields.js";
import { headRow, longTable } from "../base/long_table.js";
import { hint } from "../base/page.js";
import { element, number } from "../base/report.js";
import { filePicker } from "../data/file_picker.js";
import { withUnit } from "../reading/preview.js";
import { formCard } from "./form_card.js";
import { isStated } from "./values.js";

export function machinesCard(form) {
  const { inspection, values } = form;
  const unit = inspection.preview?.time_unit;
  const loads = new Map(inspection.preview?.busiest.map(({ machine, load }) => [machine, load]));
  const [hasCapacities, hasPrices] = ["capacity", "acquisition_cost"].map((name) => isStated(name, inspection));
  const amounts = [
    { name: "capacity", title: "Capacity", unit, blank: hasCapacities ? "" : "ample" },
    { name: "acquisition_cost", title: "Price", blank: hasPrices ? "" : "not given" },
    { name: "owned", title: "Units owned", blank: "0" },
  ];

  function row([place, { id }]) {
    const own = values.machines.get(id);
    const set = (name) => (value) => {
      own[name] = value;
      form.changed();
    };
    const amount = ({ name, title, blank }) =>
      element(
        "td",
        { "data-path": `machines[${place}].${name}` },
        numberBox(`${title} of ${id}`, own[name], set(name), blank),
      );
    return element(
      "tr",
      {},
      element("th", { scope: "row" }, id),
      element("td.number.quiet", {}, loads.has(id) && number(loads.get(id))),
      amounts.map(amount),
      element("td", {}, checkBox(`Shared station: ${id}`, own.shared, set("shared"))),
    );
  }

  function allBox({ name, title }) {
    return numberBox(`${title} of all machines`, "", (text) => {
      for (const own of values.machines.values()) own[name] = text;
      table.draw();
      form.changed();
    });
  }

  const titles = amounts.map((amount) => withUnit(amount.title, amount.unit));
  const allRow = [
    element("td", { colspan: 2 }, "Set for all"),
    amounts.map((one) => element("td", {}, allBox(one))),
    element("td"),
  ];
  const table = longTable({
    noun: "machine",
    head: [headRow("Machine type", withUnit("Load", unit), ...titles, "Shared"), element("tr.all", {}, allRow)],
    items: [...inspection.problem.machines.entries()],
    rowOf: row,
    wordsOf: ([, { id }]) => id,
    onDraw: form.showFaults,
  });
  table.node.classList.add("machines");
  const explanation =
    "Only the units beyond those that you own count as investment. A shared station, such as a furnace, serves all cells.";
  const card = formCard("Machines", explanation, "machines", () => [
    table.node,
    hint(
      "Capacity is the time that one unit can work in the period that the demand covers. ",
      !hasCapacities && "Where it is blank, one unit is enough for a cell. ",
      !hasPrices && "With no prices at all, investment counts the machines to buy.",
    ),
    !(hasCapacities && hasPrices) && filePicker("Add a table of machines", form.reread),
  ]);
  card.draw();
  // No other card changes what this one shows.
  return { node: card.node, draw() {} };
}
