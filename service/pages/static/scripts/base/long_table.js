// A table that may have thousands of rows: it has a search box, and draws some of them at a time.

import { textBox } from "./fields.js";
import { redraw } from "./page.js";
import { element, fill, linkButton, whole } from "./report.js";

const ROWS_AT_A_TIME = 60;
const ROWS_WITHOUT_SEARCH = 15;

/** `rowOf` makes an item's rows, and `wordsOf` the text that the search looks in. */
export function longTable({ noun, head, items, rowOf, wordsOf, onDraw }) {
  const body = element("tbody");
  const more = element("p.more.quiet", { role: "status" });
  let [sought, most] = ["", ROWS_AT_A_TIME];

  function draw() {
    const found = items.filter((item) => wordsOf(item).toLowerCase().includes(sought));
    redraw(body, found.slice(0, most).map(rowOf));
    const tally = found.length > most && [`The first ${whole(most)} of ${whole(found.length)}. `, showMore];
    fill(more, found.length ? tally : `No ${noun} matches.`);
    onDraw?.();
  }

  const showMore = linkButton("Show more", () => {
    const shown = body.rows.length;
    most += 4 * ROWS_AT_A_TIME;
    draw();
    body.rows[shown]?.querySelector("input, select")?.focus();
  });

  function seek(text) {
    sought = text.trim().toLowerCase();
    draw();
  }

  const name = `Find a ${noun}`;
  const search = items.length > ROWS_WITHOUT_SEARCH && textBox(name, "", seek, { type: "search", placeholder: name });
  const rows = element("div.scroll.tall", {}, element("table.entry", {}, element("thead", {}, head), body));
  draw();
  return { node: element("div.long-table", {}, search, rows, more), draw };
}

export const headRow = (...titles) =>
  element(
    "tr",
    {},
    titles.map((title) => title && element("th", { scope: "col" }, title)),
  );
