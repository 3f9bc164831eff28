// The sortable table of designs.

const STANDING_TAGS = {
  dominated: ["dominated"],
  repeated: ["repeated"],
  infeasible: ["infeasible", "warm"],
  unreadable: ["unreadable", "warm"],
  nearest: ["infeasible", "warm"],
  baseline: ["present layout"],
};

function tagsOf(design, best) {
  return present([
    design === best && tag("recommended", "warm"),
    design.standing in STANDING_TAGS && tag(...STANDING_TAGS[design.standing]),
    design.findings.some(({ code }) => code === "FALSE_CLAIM") && tag("false claim", "warm"),
    design.solver && tag("◆ found by the solver"),
    design.proof !== "" && tag(design.proof, design.proof === "proven optimal" ? "good" : ""),
  ]);
}

function frontColumns(best) {
  const objective = (axis) => ({
    title: labelOf(axis),
    kind: "number",
    descending: isMaximised(axis),
    key: (design) => design.values?.[axis],
    cell: (design) => [
      design.texts?.[axis] ?? "–",
      design.change && element("small", {}, difference(axis, design.change[axis])?.text ?? "same"),
    ],
  });
  return present([
    { title: "Design", key: (design) => state.all.indexOf(design), cell: (design) => designButton(design, best) },
    AXES.map(objective),
    state.answer.baseline && {
      title: "Parts moved",
      kind: "number",
      key: (design) => design.moved,
      cell: (design) => design.moved,
    },
    { title: "", cell: (design) => tagsOf(design, best) },
  ]);
}

function designButton(design, best) {
  const star = design === best && element("span.worse", {}, " ★");
  const attributes = { type: "button", "aria-label": `Show ${nameOf(design)}` };
  return element("button", attributes, nameOf(design).replace("Design ", ""), star);
}

function drawFrontTable() {
  const columns = frontColumns(recommended());
  const designs = sortedDesigns(columns[state.sort.column].key);
  drawDesignRows(byId("front-table"), designs, (design) => columns.map(cellIn(design)), columns.map(sortingHeader));
  byId("front-key").hidden = !state.answer.baseline;
}

const cellIn =
  (row) =>
  ({ kind = "", cell }) =>
    element(`td.${kind}`, {}, cell(row));

/** Redraw a table whose rows pick designs, and keep its scrolling and its focus. */
function drawDesignRows(node, designs, cellsOf, headers) {
  const shown = shownDesign();
  const row = (design, place) =>
    element("tr", { "aria-current": design === shown, click: () => choose(design) }, cellsOf(design, place));
  const focusedName = node.contains(document.activeElement) && document.activeElement.ariaLabel;
  const { scrollTop } = node;
  const head = element("thead", {}, element("tr", {}, headers));
  fill(node, element("table", {}, head, element("tbody", {}, designs.map(row))));
  node.scrollTop = scrollTop;
  if (focusedName) node.querySelector(`[aria-label="${focusedName}"]`)?.focus({ preventScroll: true });
}

/** Designs that lack the value come last, whichever way the order runs. */
function sortedDesigns(key) {
  const sign = state.sort.descending ? -1 : 1;
  const lacks = (design) => key(design) == null;
  return state.all.filter(withinLimits).sort((a, b) => lacks(a) - lacks(b) || sign * (key(a) - key(b)) || 0);
}

function sortingHeader({ title, kind = "", key, descending }, column) {
  if (!key) return element("th", { "aria-label": "Notes" });
  const sorted = state.sort.column === column;
  const click = () => {
    // The first click puts the best first.
    change({ sort: { column, descending: sorted ? !state.sort.descending : Boolean(descending) } });
    byId("front-table").scrollTop = 0;
  };
  const order = state.sort.descending ? "descending" : "ascending";
  const button = element("button", { type: "button", "aria-label": `Sort by ${title}`, click }, title);
  return element(`th.${kind}`, { "aria-sort": sorted ? order : null }, button);
}

/** Scroll the table, and not the page, until the design on show can be seen. */
function revealShownRow(node) {
  const row = node.querySelector('[aria-current="true"]')?.getBoundingClientRect();
  if (!row) return;
  const view = node.getBoundingClientRect();
  const top = view.top + node.querySelector("thead").offsetHeight;
  if (row.top < top - 1 || row.bottom > view.bottom) node.scrollTop += row.top - (top + view.bottom - row.height) / 2;
}
