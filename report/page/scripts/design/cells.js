// A panel for each cell: its parts, its machines and its flow.

const MOST_ROUTE_LETTERS = 60;
const MOST_PARTS_PRINTED_IN_FULL = 100;

/** A panel is filled when it is first opened, which keeps a large plant quick. */
function cellPanel(cell, layout, open) {
  const sending = cell.parts.filter(({ away }) => away.size).length;
  const parts = counted(cell.parts.length, "part") + (sending ? ` (${whole(sending)} with work done elsewhere)` : "");
  const size = `${parts} · ${counted(sum(cell.uses.map((use) => use.count)), "machine")}`;
  const body = element("div");
  const panel = element(
    "details.cell",
    {},
    element("summary", {}, element("b", {}, `Cell ${cell.id}`), element("span.quiet", {}, size)),
    body,
  );
  panel.ontoggle = () => panel.open && !body.hasChildNodes() && fill(body, cellBody(cell, layout));
  panel.open = open;
  panel.ontoggle();
  return panel;
}

/** Paper cannot be clicked, so every panel is printed open unless that would make a book. */
function openPanelsForPrint() {
  if (report.parts.length > MOST_PARTS_PRINTED_IN_FULL) return;
  for (const panel of document.querySelectorAll("details.cell:not([open])")) {
    panel.open = true;
    panel.ontoggle();
    addEventListener("afterprint", () => (panel.open = false), { once: true });
  }
}

function cellBody(cell, layout) {
  if (!cell.parts.length && !cell.uses.length) return caption("This cell stays empty.");
  const hasParts = cell.parts.length > 0;
  const titled = (title, content) => element("div.together", {}, element("h4", {}, title), content);
  return [
    hasParts && matrixStyle(layout) !== "roomy" && titled("Parts by machine", matrixView([cell], layout, "roomy")),
    element(
      "div.flowing",
      {},
      hasParts && titled("Parts and plans", partTable(cell.parts)),
      cell.uses.length > 0 && titled("Machines, in the order of the floor", machineTable(cell.uses, layout.homes)),
      titled("From-to flow", flowView(cell, layout.stations)),
    ),
  ];
}

const awayWords = (away) =>
  listed(
    [...away].map(([machine, { id }]) => `${machineId(machine)} in ${id}`),
    3,
  );

function partTable(parts) {
  const routeOf = ({ plan }) => plan.route.map(machineId).join(" → ");
  // Long routes are read more easily in the matrix.
  const route = parts.every((part) => routeOf(part).length <= MOST_ROUTE_LETTERS)
    ? { title: "Route", kind: "wraps", cell: routeOf }
    : {
        title: "Steps",
        kind: "number",
        cell: (part) => element("span", { title: routeOf(part) }, part.plan.route.length),
      };
  const columns = [
    { title: "Part", cell: (part) => part.id },
    { title: "Plan", cell: (part) => part.plan.id },
    { title: "Demand", kind: "number", cell: (part) => number(part.demand) },
    route,
    parts.some(({ away }) => away.size) && { title: "Work away", kind: "wraps", cell: ({ away }) => awayWords(away) },
  ];
  return table(columns, parts, 20);
}

function machineTable(uses, homes) {
  const duplicated = ({ machine }) => homes[machine].length > 1;
  const mark = (use) =>
    duplicated(use) && element("span.worse", { title: `In ${listed(homes[use.machine].map(({ id }) => id))}` }, " *");
  const bar = (share) => element("span.bar", {}, element("span", { style: `width:${100 * share}%` }));
  const columns = [
    { title: "Machine", cell: (use) => [machineId(use.machine), mark(use)] },
    { title: "Units", kind: "number", cell: (use) => whole(use.count) },
    { title: "Load", kind: "number", cell: (use) => number(use.load) },
    {
      title: "Utilisation",
      kind: "number",
      cell: (use) => [bar(use.utilisation), element("span", {}, percent(use.utilisation))],
    },
  ];
  return [table(columns, uses, 20), uses.some(duplicated) && caption("* Duplicated: another cell has one too.")];
}
