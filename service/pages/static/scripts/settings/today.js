// Today's layout: from the files, or entered part by part.

import { asChoices, field, menu, numberBox } from "../base/fields.js";
import { headRow, longTable } from "../base/long_table.js";
import { hint } from "../base/page.js";
import { counted, element, fill, listed, present } from "../base/report.js";
import { plainWords } from "../base/words.js";
import { filePicker } from "../data/file_picker.js";
import { formCard } from "./form_card.js";

function entryTable(form) {
  const { values, inspection } = form;
  const cellIds = new Set([
    ...values.cells.map(({ id }) => id),
    ...[...values.placed.values()].map(({ cell }) => cell),
  ]);
  const cells = [[null, "Choose…"], ...asChoices(present([...cellIds]))];

  function row({ id, plans }) {
    const place = values.placed.get(id);
    const set = (key) => (value) => {
      place[key] = value;
      form.changed();
    };
    const planIds = asChoices(plans.map((plan) => plan.id));
    return element(
      "tr",
      {},
      element("th", { scope: "row" }, id),
      element("td", {}, menu(`Today's cell of ${id}`, cells, place.cell, set("cell"))),
      element(
        "td",
        {},
        plans.length > 1 ? menu(`Today's plan of ${id}`, planIds, place.plan, set("plan")) : place.plan,
      ),
    );
  }

  const allMenu = menu("Today's cell of all parts", cells, null, (cell) => {
    for (const place of values.placed.values()) place.cell = cell;
    table.draw();
    form.changed();
  });
  const allRow = element("tr.all", {}, element("td", {}, "Set for all"), element("td", { colspan: 2 }, allMenu));
  const head = [headRow("Part", "Cell", "Plan"), allRow];
  const table = longTable({ noun: "part", head, items: inspection.problem.parts, rowOf: row, wordsOf: ({ id }) => id });
  return table.node;
}

function summary({ cells }) {
  const sizeOf = ({ parts, machines }) =>
    parts?.length ? counted(parts.length, "part") : counted(machines?.length ?? 0, "machine type");
  return hint(
    `${listed(
      cells.map((cell) => `${cell.id} has ${sizeOf(cell)}`),
      12,
    )}.`,
  );
}

export function todayCard(form) {
  const { values, inspection } = form;
  const remarks = element("div");
  const sources = [
    ["none", "Do not compare"],
    ...(inspection.layout ? [["files", "As in my files"]] : []),
    ["entered", "Enter it here"],
  ];
  const set = (key, then) => (value) => {
    values[key] = value;
    then();
  };
  const moves = () => numberBox("Most parts that may move", values.moves, set("moves", form.changed), "no limit");
  const explanation = "With it, every design shows what it changes and what it gains.";
  const card = formCard("Today's layout", explanation, "baseline", () => [
    element(
      "div.fields",
      {},
      field(menu("Today's layout", sources, values.today, set("today", form.redrawn))),
      values.today !== "none" && field(moves(), null, "max_moved_parts"),
    ),
    values.today === "files" && summary(inspection.layout),
    values.today === "entered" && entryTable(form),
    remarks,
    !inspection.layout && [
      hint("Or add a table with the columns Part and Cell. With transfers, one of Machine and Cell will do."),
      filePicker("Add a table of today's layout", form.reread),
    ],
  ]);
  function judged({ notices = [] }) {
    const own = notices.filter(({ path }) => path.startsWith("baseline"));
    fill(
      remarks,
      own.map(({ message }) => hint(plainWords(message.replace(/^the baseline/, "today's layout")))),
    );
  }
  return { ...card, judged };
}
