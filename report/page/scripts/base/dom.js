// Building the page. Strings only ever become text nodes, so users' ids cannot become markup.

const byId = (id) => document.getElementById(id);
const present = (children) => children.flat(Infinity).filter((child) => child != null && child !== false);

/** Make an element from "tag.class.class", its attributes (functions are listeners) and its children. */
function element(selector, attributes = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  const node = document.createElement(tag);
  node.classList.add(...classes.filter(Boolean));
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else if (value != null) node.setAttribute(name, value);
  }
  return fill(node, children);
}

function fill(node, ...children) {
  node.replaceChildren();
  for (const child of present(children)) node.append(child);
  return node;
}

const caption = (...children) => element("p.caption", {}, children);
const tag = (text, kind = "") => element(`span.tag.${kind}`, {}, text);
const linkButton = (text, click) => element("button.link", { type: "button", click }, text);

/**
 * Make a table. A column is { title, kind, cell(row), total }, and one that is false is left out.
 * Rows past `most` wait behind a button. They are printed all the same, unless there are over `mostPrinted`.
 */
function table(allColumns, rows, most = Infinity, mostPrinted = 120) {
  const columns = allColumns.filter(Boolean);
  const line = (tagName, content, kind = "") =>
    element(
      `tr.${kind}`,
      {},
      columns.map((column) => element(`${tagName}.${column.kind ?? ""}`, {}, content(column))),
    );
  const lines = (some, kind) => some.map((row) => line("td", (column) => column.cell(row), kind));
  // Hiding a few rows would save no room.
  const shown = rows.length > most + 3 ? most : rows.length;
  const printed = rows.length <= mostPrinted;
  const body = element("tbody", {}, lines(rows.slice(0, shown)), printed && lines(rows.slice(shown), "print-only"));
  const showAll = () => {
    fill(body, lines(rows));
    more.remove();
  };
  const tally = `The first ${shown} of ${whole(rows.length)}. `;
  const more = element(`p.more.quiet.${printed ? "screen-only" : ""}`, {}, tally, linkButton("Show all", showAll));
  const head = element(
    "thead",
    {},
    line("th", (column) => column.title),
  );
  const foot =
    columns.some((column) => column.total) &&
    element(
      "tfoot",
      {},
      line("td", (column) => column.total),
    );
  return [element("div.scroll", {}, element("table", {}, head, body, foot)), shown < rows.length && more];
}

/** The columns of a table that came written out, for rows that are numbers. Blank columns are left out. */
function columnsOf({ columns }) {
  const kindOf = ({ words, texts }) => (!words ? "number" : texts.some((text) => text.length > 36) ? "wraps" : "");
  return columns
    .filter(({ texts }) => texts.some(Boolean))
    .map((column) => ({ title: column.title, kind: kindOf(column), cell: (row) => column.texts[row] }));
}

/** Make a table that came written out, with its title and its note. */
function writtenTable(written, most = 10) {
  if (!written) return null;
  const rows = [...written.columns[0].texts.keys()];
  const rest = written.count > rows.length && ` The workbook lists all ${whole(written.count)}.`;
  const content = [table(columnsOf(written), rows, most, 30), caption(written.note, rest)];
  return element("div.together", { "data-table": written.title }, element("h3", {}, written.title), content);
}

/** Offer `choices` in a drop-down list, with `current` picked. */
function offer(select, choices, current, nameOf, pick) {
  fill(
    select,
    choices.map((choice) => element("option", {}, nameOf(choice))),
  );
  select.selectedIndex = choices.indexOf(current);
  select.onchange = () => pick(choices[select.selectedIndex]);
  return select;
}
