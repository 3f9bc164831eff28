// The part-by-machine matrix. Each cell has its own machines, so every cell is a block on the diagonal.

const MOST_MATRIX_ROWS = 150;
const MOST_ROOMY_COLUMNS = 36;
const MOST_DENSE_COLUMNS = 75;

const columnCount = (cells, stations) => sum(cells.map((cell) => cell.uses.length)) + stations.length;
const stepsOn = (machine, { route }) => route.flatMap((visited, step) => (visited === machine ? [step + 1] : []));

/** Say how the whole plant's matrix is drawn. Unless it is roomy, each cell's panel repeats its block with room. */
function matrixStyle({ cells, stations }) {
  const columns = columnCount(cells, stations);
  if (report.parts.length > MOST_MATRIX_ROWS || columns > MOST_DENSE_COLUMNS) return "overview";
  return columns > MOST_ROOMY_COLUMNS ? "dense" : "roomy";
}

/** The matrix of these cells, and a key to the signs that it uses. */
function matrixView(cells, layout, style) {
  const matrix = matrixTable(cells, layout, style);
  const revisit =
    style === "dense"
      ? " A white corner means that further visits follow."
      : " “2+” means three or more visits, the first at step 2.";
  const key = caption(
    "A number is a step in the part's route.",
    matrix.querySelector(".shortened") && revisit,
    matrix.querySelector(".duplicated") && " An underlined machine is duplicated: another cell has one too.",
  );
  return [element("div.scroll", {}, matrix), key];
}

/** Column titles for machines. They stand upright unless all are short. */
function machineTitles(machines, kindOf = () => "") {
  const upright = machines.some((machine) => machineId(machine).length > 4) ? "upright" : "";
  const title = (machine) =>
    element(`th.${upright}.${kindOf(machine)}`, { title: machineId(machine) }, element("span", {}, machineId(machine)));
  return machines.map(title);
}

function matrixTable(allCells, { stations, homes }, style) {
  const cells = allCells.filter((cell) => cell.parts.length);
  const groups = [...cells, { id: "Shared", uses: stations }].filter((group) => group.uses.length);
  const uses = groups.flatMap((group) => group.uses);
  const head = element(
    "thead",
    {},
    element(
      "tr",
      {},
      element("th", { colspan: 3 }),
      groups.map(({ id, uses }) => element("th.group", { colspan: uses.length }, id)),
    ),
    element(
      "tr",
      {},
      [element("th.side", {}, "Cell"), element("th.side.name", {}, "Part"), element("th.side", {}, "Plan")],
      machineTitles(
        uses.map((use) => use.machine),
        (machine) => (homes[machine].length > 1 ? "duplicated" : ""),
      ),
    ),
  );
  const blocks = cells.map((cell, place) => {
    const [before, after] = [cells.slice(0, place), cells.slice(place + 1)].map((others) => columnCount(others, []));
    return element(
      "tbody",
      {},
      cell.parts.map((part) => matrixRow(part, cell, { before, after, stations, style })),
    );
  });
  const units = element(
    "tr",
    {},
    element("td.side", { colspan: 3 }, "Units"),
    uses.map((use) => element("td", {}, whole(use.count))),
  );
  return element(`table.grid.matrix.${style}`, {}, head, blocks, element("tfoot", {}, units));
}

function matrixRow(part, cell, { before, after, stations, style }) {
  const outside = (columns) => columns > 0 && element("td.outside", { colspan: columns });
  const entry = ({ machine }) => {
    const steps = stepsOn(machine, part.plan);
    if (!steps.length) return element("td.block");
    const title = `Part ${part.id} on ${machineId(machine)}: ${steps.length > 1 ? "steps" : "step"} ${steps.join(", ")}`;
    if (steps.length <= (style === "dense" ? 1 : 2)) return element("td.step", { title }, steps.join(","));
    return element("td.step.shortened", { title }, steps[0], style !== "dense" && "+");
  };
  return element(
    "tr",
    {},
    part === cell.parts[0] && element("th.group", { rowspan: cell.parts.length }, cell.id),
    element("th.side.name", { scope: "row", title: part.id }, part.id),
    element("td.side.quiet", {}, part.plan.id),
    [outside(before), cell.uses.map(entry), outside(after), stations.map(entry)],
  );
}

/** A picture of a matrix that is too large to read. A click hands `openCell` the cell at that height. */
function matrixOverview({ cells, stations }, openCell) {
  const canvas = element("canvas.overview", {
    width: 2100,
    height: 1100,
    role: "img",
    "aria-label": "The whole matrix, in small",
  });
  const pen = canvas.getContext("2d");
  const columns = columnCount(cells, stations);
  const [width, height] = [canvas.width / columns, canvas.height / report.parts.length];
  const paint = (parts, uses, left, top) => {
    pen.fillStyle = "#dcecf6";
    pen.fillRect(left * width, top * height, uses.length * width, parts.length * height);
    pen.fillStyle = BLUE;
    const columnOf = new Map(uses.map(({ machine }, column) => [machine, left + column]));
    parts.forEach(({ plan }, row) => {
      for (const machine of plan.route) {
        if (columnOf.has(machine))
          pen.fillRect(columnOf.get(machine) * width, (top + row) * height, Math.max(width, 1), Math.max(height, 1));
      }
    });
  };
  const label = ({ id, parts, uses }, left, top) => {
    if (parts.length * height < 22) return;
    const onLeft = left + uses.length / 2 > columns / 2;
    Object.assign(pen, {
      fillStyle: INK,
      font: "24px sans-serif",
      textBaseline: "middle",
      textAlign: onLeft ? "right" : "left",
    });
    pen.fillText(id, onLeft ? left * width - 12 : (left + uses.length) * width + 12, (top + parts.length / 2) * height);
  };
  let [left, top] = [0, 0];
  for (const cell of cells) {
    paint(cell.parts, cell.uses, left, top);
    paint(cell.parts, stations, columns - stations.length, top);
    label(cell, left, top);
    [left, top] = [left + cell.uses.length, top + cell.parts.length];
  }
  canvas.onclick = ({ offsetY }) => {
    let rowsLeft = (offsetY / canvas.clientHeight) * report.parts.length;
    openCell(cells.findIndex(({ parts }) => (rowsLeft -= parts.length) < 0));
  };
  return element("div.scroll", {}, canvas);
}

/** Have wide grids shrink to the paper's width. */
function fitGridsToPaper() {
  for (const grid of document.querySelectorAll("table.grid")) {
    grid.style.width = "auto";
    grid.style.setProperty("--print-zoom", Math.min(0.85, (0.97 * PRINT_WIDTH) / grid.offsetWidth));
    grid.style.width = "";
  }
}
