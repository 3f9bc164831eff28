// The cells: how many, their names and their limits.

import { checkBox, field, numberBox, textBox } from "../base/fields.js";
import { headRow } from "../base/long_table.js";
import { button, hint, redraw } from "../base/page.js";
import { element, listed, whole } from "../base/report.js";
import { setup } from "../base/setup.js";
import { withUnit } from "../reading/preview.js";
import { formCard } from "./form_card.js";
import { closingCells, todaysLayout } from "./request.js";
import { CELL_LIMITS, newCell, partLimits, renameCell } from "./values.js";

const TITLES = {
  min_parts: "Fewest parts",
  max_parts: "Most parts",
  max_machines: "Most machines",
  min_load: "Least load",
  max_load: "Most load",
};

/** A new cell reopens one of today's if there is one, and gets the limits on which the others agree. */
function addCell({ inspection, values }) {
  let number = values.cells.length + 1;
  while (values.cells.some(({ id }) => id === `C${number}`)) number += 1;
  const cell = newCell(closingCells(todaysLayout(inspection, values), values)[0] ?? `C${number}`);
  const ordinary = values.cells.filter(({ remainder }) => !remainder);
  for (const limit of CELL_LIMITS) {
    if (new Set(ordinary.map((other) => other[limit])).size === 1) cell[limit] = ordinary[0][limit];
  }
  values.cells.push(cell);
}

export function cellsCard(form) {
  const { inspection, values } = form;
  const partCount = inspection.problem.parts.length;
  const mostCells = Math.min(setup.most_cells, partCount + 1);
  const [rows, closing] = [element("tbody"), element("div")];

  function setCount({ target }) {
    const count = Math.min(Math.max(Math.round(target.valueAsNumber) || values.cells.length, 1), mostCells);
    values.cells.splice(count);
    while (values.cells.length < count) addCell(form);
    form.redrawn();
  }

  function placeholderOf(cell, limit) {
    const usual = partLimits({ remainder: cell.remainder }, partCount, values.cells.length);
    return limit in usual ? whole(usual[limit]) : "any";
  }

  function nameBox(cell, place) {
    if (values.today === "files" && inspection.layout?.cells.some(({ id }) => id === cell.id)) return cell.id;
    function change({ target }) {
      const id = target.value.trim();
      // A name that is taken is a fault to show, and must not merge two cells' rules.
      if (values.cells.some((other) => other !== cell && [id, cell.id].includes(other.id))) cell.id = id;
      else renameCell(values, cell, id);
      form.redrawnBut(card);
    }
    return textBox(`Name of cell ${place + 1}`, cell.id, () => {}, { change, class: "name" });
  }

  function row(cell, place) {
    const [path, name] = [`cells[${place}]`, `cell ${place + 1}`];
    const set = (key, then) => (value) => {
      cell[key] = value;
      then();
    };
    const limitBox = (limit) =>
      numberBox(`${TITLES[limit]} in ${name}`, cell[limit], set(limit, form.changed), placeholderOf(cell, limit));
    const remove = () => {
      values.cells.splice(place, 1);
      form.redrawn();
    };
    return element(
      "tr",
      {},
      element("td", { "data-path": path }, nameBox(cell, place)),
      CELL_LIMITS.map((limit) => element("td", { "data-path": `${path}.${limit}` }, limitBox(limit))),
      element("td", {}, checkBox(`Remainder: ${name}`, cell.remainder, set("remainder", form.redrawn))),
      element(
        "td",
        {},
        values.cells.length > 1 && button("×", remove, { class: "remove", "aria-label": `Remove ${name}` }),
      ),
    );
  }

  function allRow() {
    const setAll = (limit) => (text) => {
      for (const cell of values.cells) if (!cell.remainder) cell[limit] = text;
      redraw(rows, values.cells.map(row));
      form.changed();
    };
    const boxes = CELL_LIMITS.map((limit) =>
      element("td", {}, numberBox(`${TITLES[limit]} in all cells`, "", setAll(limit))),
    );
    return element("tr.all", {}, element("td", {}, "Set for all"), boxes, element("td", { colspan: 2 }));
  }

  const count = element("input", {
    type: "number",
    min: 1,
    max: mostCells,
    change: setCount,
    "aria-label": "Number of cells",
  });
  const titles = CELL_LIMITS.map((limit) =>
    withUnit(TITLES[limit], limit.endsWith("load") && inspection.preview?.time_unit),
  );
  const head = element(
    "thead",
    {},
    headRow("Cell", ...titles, "Remainder", element("span.unseen", {}, "Remove")),
    allRow(),
  );
  const card = formCard(
    "Cells",
    "A cell makes a family of parts on machines of its own. Grey numbers are the defaults.",
    "cells",
    () => [
      field(count),
      element("div.scroll.tall", {}, element("table.entry.cells", {}, head, rows)),
      closing,
      hint(
        "Load is the machine time worked in a cell. A remainder cell is the job shop that takes the parts which fit no family.",
      ),
    ],
  );
  card.draw();

  // The controls stay in place, so that typing and tabbing go on undisturbed.
  card.draw = () => {
    count.value = values.cells.length;
    redraw(rows, values.cells.map(row));
    const closed = closingCells(todaysLayout(inspection, values), values);
    redraw(closing, closed.length > 0 && hint(element("b", {}, `Of today's cells, ${listed(closed)} will be closed.`)));
  };
  return card;
}
