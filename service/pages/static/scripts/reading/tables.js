// Each table's first rows, with menus for what the table is and for what each column means.

import { menu } from "../base/fields.js";
import { counted, element } from "../base/report.js";
import { capitalised } from "../base/words.js";

const ROWS_SHOWN = 5;
const ROLE_WORDS = {
  routings: "Routings",
  log: "A production log",

  machines: "Machines",
  demand: "Demand",
  bom: "A bill of materials",
  cells: "Cells",
  rules: "Rules",
  designs: "Today's layout",
  ignore: "Not read",
};
// Other fields go by their own names.
const FIELD_WORDS = new Map([
  ["", "Not read"],
  ["acquisition_cost", "Price"],
  ["setup", "Set-up time"],
  ["rate", "Hourly rate"],
  ["owned", "Units owned"],
  ["shared", "Shared station"],
  ["min_parts", "Fewest parts"],
  ["max_parts", "Most parts"],
  ["max_machines", "Most machines"],
  ["min_load", "Least load"],
  ["max_load", "Most load"],
  ["entries", "Entries of the chart"],
  ["away", "Work done elsewhere"],
]);

const fieldWords = (field) => FIELD_WORDS.get(field) ?? capitalised(field.replaceAll("_", " "));

function columnMenu(table, column, answer) {
  const name = column.header || column.key;
  const choices = [...new Set(["", ...table.fields, column.field])].map((field) => [field, fieldWords(field)]);
  return menu(`Meaning of ${name} in ${table.name}`, choices, column.field, (field) => {
    const options = field ? { columns: { [`${table.role}.${field}`]: column.key } } : { ignore_columns: [column.key] };
    answer(`column ${table.name} ${column.key}`, `Column “${name}” in ${table.name}: ${fieldWords(field)}.`, options);
  });
}

function tableView(table, answer) {
  const pickRole = (role) =>
    answer(`role ${table.name}`, `${table.name}: ${ROLE_WORDS[role]}.`, { roles: { [table.name]: role } });
  const kindOf = (place) => (table.columns[place]?.field ? "" : "unread");
  const line = (tagName, contents) =>
    element(
      "tr",
      {},
      contents.map((content, place) => element(`${tagName}.${kindOf(place)}`, {}, content)),
    );
  const isRead = table.role !== "ignore";
  const rows = element(
    "table.first-rows",
    {},
    element(
      "thead",
      {},
      line(
        "th",
        table.columns.map((column) => column.header),
      ),
      isRead &&
        line(
          "td",
          table.columns.map((column) => columnMenu(table, column, answer)),
        ),
    ),
    element(
      "tbody",
      {},
      table.first_rows.slice(0, ROWS_SHOWN).map((row) => line("td", row)),
    ),
  );
  const scrolling = {
    "data-scrolls": table.name,
    tabindex: 0,
    role: "group",
    "aria-label": `First rows of ${table.name}`,
  };
  return [
    element(
      "div.heading.table-heading",
      {},
      element(
        "h3",
        {},
        table.name,
        element("span.quiet", {}, `${counted(table.row_count, "row")}, ${counted(table.columns.length, "column")}`),
      ),
      element(
        "label",
        {},
        "Holds ",
        menu(`What ${table.name} holds`, Object.entries(ROLE_WORDS), table.role, pickRole),
      ),
    ),
    element("div.scroll.framed", scrolling, rows),
  ];
}

export const tableViews = (tables, answer) => tables.map((table) => tableView(table, answer));
