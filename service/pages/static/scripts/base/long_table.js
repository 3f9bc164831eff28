// A table that may have thousands of rows: it has a search box, and draws some of them at a time.

import { textBox } from "./fields.js";
import { redraw } from "./page.js";
import { element, fill, linkButton, whole } from "./report.js";

const ROWS_AT_A_TIME = 60;
const ROWS_WITHOUT_SEARCH = 15;

/** `rowOf` makes an item's rows, and `wordsOf` the text that the search looks in. */
export function longTable({ noun, head, items, rowOf, wordsOf, onDraw }) {
  const table = element("table.entry", {}, element("thead", {}, head));
  // Each item has a body of its own, so that it can be drawn again alone.
  const bodies = new Map();
  const more = element("p.more.quiet", { role: "status" });
  let [sought, most] = ["", ROWS_AT_A_TIME];

  function draw() {
    const found = items.filter((item) => wordsOf(item).toLowerCase().includes(sought));
    for (const body of bodies.values()) body.remove();
    bodies.clear();
    for (const item of found.slice(0, most)) bodies.set(item, element("tbody", {}, rowOf(item)));
    table.append(...bodies.values());
    const tally = found.length > most && [`The first ${whole(most)} of ${whole(found.length)}. `, showMore];
    fill(more, found.length ? tally : `No ${noun} matches.`);
    onDraw?.();
  }

  const showMore = linkButton("Show more", () => {
    const shown = bodies.size;
    most += 4 * ROWS_AT_A_TIME;
    draw();
    table.tBodies[shown]?.querySelector("input, select")?.focus();
  });

  function seek(text) {
    sought = text.trim().toLowerCase();
    draw();
  }

  const name = `Find a ${noun}`;
  const search = items.length > ROWS_WITHOUT_SEARCH && textBox(name, "", seek, { type: "search", placeholder: name });
  const rows = element("div.scroll.tall", {}, table);
  draw();
  return {
    node: element("div.long-table", {}, search, rows, more),
    draw,
    drawItem: (item) => redraw(bodies.get(item), rowOf(item)),
  };
}

export const headRow = (...titles) =>
  element(
    "tr",
    {},
    titles.map((title) => title && element("th", { scope: "col" }, title)),
  );
