// The plant as it was read: its size, some routes, its busiest machines and its oddities.

import { card, tile } from "../base/page.js";
import { counted, element, listed, number, percent, table, whole } from "../base/report.js";
import { plainWords } from "../base/words.js";

const ROUTES_SHOWN = 3;
const MACHINES_SHOWN = 5;
const STEPS_SHOWN = 6;

export const withUnit = (title, unit) => (unit ? `${title} (${unit})` : title);

function routeWords({ steps }) {
  const step = ({ machine, time }, place) => [
    place > 0 && " → ",
    element("span.step", {}, machine, time > 0 && element("span.quiet", {}, ` (${number(time)})`)),
  ];
  const rest = steps.length - STEPS_SHOWN;
  return [steps.slice(0, STEPS_SHOWN).map(step), rest > 0 && ` → ${whole(rest)} more`];
}

export function previewCard({ preview, layout, tables }) {
  const { routes, busiest, time_unit: unit } = preview;
  const unread = tables.filter(({ role }) => role === "ignore").map(({ name }) => name);
  const advice = `not read: ${listed(unread)}. If that is wrong, say below what it holds`;
  const oddities = [...(unread.length ? [advice] : []), ...preview.oddities];
  const routeColumns = [
    { title: "Part", cell: (route) => route.part },
    preview.plans > preview.parts && { title: "Plan", cell: (route) => route.plan },
    { title: "Demand", kind: "number", cell: (route) => number(route.demand) },
    { title: withUnit("Route, with the time for one piece", unit), kind: "wraps", cell: routeWords },
  ];
  const machineColumns = [
    { title: "Machine", cell: (row) => row.machine },
    { title: "Parts", kind: "number", cell: (row) => whole(row.parts) },
    { title: withUnit("Load", unit), kind: "number", cell: (row) => number(row.load) },
    busiest.some((row) => row.utilization != null) && {
      title: "Of one unit",
      kind: "number",
      cell: (row) => (row.utilization == null ? "" : percent(row.utilization)),
    },
  ];
  return card(
    "Your plant",
    element(
      "dl.tiles.small",
      {},
      tile("Parts", whole(preview.parts)),
      tile("Plans (ways to make them)", whole(preview.plans)),
      tile("Machine types", whole(preview.machines)),
      tile("Today's layout", layout ? counted(layout.cells.length, "cell") : "Not given"),
    ),
    element(
      "div.preview",
      {},
      element("div", {}, element("h3", {}, "Some routes"), table(routeColumns, routes.slice(0, ROUTES_SHOWN))),
      element(
        "div",
        {},
        element("h3", {}, "The busiest machines"),
        table(machineColumns, busiest.slice(0, MACHINES_SHOWN)),
      ),
    ),
    oddities.length > 0 &&
      element(
        "div.callout",
        {},
        element("h3", {}, "Worth a look"),
        element(
          "ul.notes",
          {},
          oddities.map((oddity) => element("li", {}, plainWords(oddity))),
        ),
      ),
  );
}
