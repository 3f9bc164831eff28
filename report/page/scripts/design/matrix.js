// The part-by-machine matrix. Every cell is a block on the diagonal, and work done away lies outside the blocks.

const MOST_MATRIX_ROWS = 150;
const MOST_ROOMY_COLUMNS = 28;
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
    matrix.querySelector(".away") && " A framed, orange step is done away, in the cell of its column.",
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

/** The columns of these cells, of the machines elsewhere that work for them, and of the shared stations. */
function columnGroups(cells, layout) {
  const sent = cells.flatMap((cell) => cell.parts.flatMap(({ away }) => [...away]));
  const hosts = layout.cells
    .filter((cell) => !cells.includes(cell))
    .map((cell) => {
      const visited = new Set(sent.filter(([, host]) => host === cell).map(([machine]) => machine));
      return { cell, uses: cell.uses.filter(({ machine }) => visited.has(machine)) };
    });
  const own = cells.map((cell) => ({ cell, uses: cell.uses }));
  return [...own, ...hosts, { cell: null, uses: layout.stations }].filter(({ uses }) => uses.length);
}

function matrixTable(cells, layout, style) {
  const { homes } = layout;
  const groups = columnGroups(cells, layout);
  const uses = groups.flatMap((group) => group.uses);
  const head = element(
    "thead",
    {},
    element(
      "tr",
      {},
      element("th", { colspan: 3 }),
      groups.map(({ cell, uses }) => element("th.group", { colspan: uses.length }, cell?.id ?? "Shared")),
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
  const rowsOf = (cell) => cell.parts.map((part) => matrixRow(part, cell, groups, style));
  const blocks = cells.filter((cell) => cell.parts.length).map((cell) => element("tbody", {}, rowsOf(cell)));
  const units = element(
    "tr",
    {},
    element("td.side", { colspan: 3 }, "Units"),
    uses.map((use) => element("td", {}, whole(use.count))),
  );
  return element(`table.grid.matrix.${style}`, {}, head, blocks, element("tfoot", {}, units));
}

function matrixRow(part, home, groups, style) {
  const hosts = new Set(part.away.values());
  const entry = (machine, cell) => {
    const isAway = cell !== null && cell !== home;
    const steps = cell === null || cell === (part.away.get(machine) ?? home) ? stepsOn(machine, part.plan) : [];
    if (!steps.length) return element(isAway ? "td.outside" : "td.block");
    const where = `${machineId(machine)}${isAway ? ` in cell ${cell.id}` : ""}`;
    const title = `Part ${part.id} on ${where}: ${steps.length > 1 ? "steps" : "step"} ${steps.join(", ")}`;
    const kind = `td.step.${isAway ? "away" : ""}`;
    if (steps.length <= (style === "dense" ? 1 : 2)) return element(kind, { title }, steps.join(","));
    return element(`${kind}.shortened`, { title }, steps[0], style !== "dense" && "+");
  };
  const entries = ({ cell, uses }) =>
    cell === null || cell === home || hosts.has(cell)
      ? uses.map(({ machine }) => entry(machine, cell))
      : element("td.outside", { colspan: uses.length });
  return element(
    "tr",
    {},
    part === home.parts[0] && element("th.group", { rowspan: home.parts.length }, home.id),
    element("th.side.name", { scope: "row", title: part.id }, part.id),
    element("td.side.quiet", {}, part.plan.id),
    groups.map(entries),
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
  let column = 0;
  const numbered = (uses) => new Map(uses.map(({ machine }) => [machine, column++]));
  const columnOf = new Map([...cells.map((cell) => [cell, numbered(cell.uses)]), [null, numbered(stations)]]);
  const paint = (cell, left, top) => {
    pen.fillStyle = "#dcecf6";
    pen.fillRect(left * width, top * height, cell.uses.length * width, cell.parts.length * height);
    pen.fillRect(
      (columns - stations.length) * width,
      top * height,
      stations.length * width,
      cell.parts.length * height,
    );
    cell.parts.forEach(({ plan, away }, row) => {
      for (const machine of plan.route) {
        const place = report.machines[machine].shared ? null : (away.get(machine) ?? cell);
        pen.fillStyle = away.has(machine) ? "#d55e00" : BLUE;
        const [x, y] = [columnOf.get(place).get(machine) * width, (top + row) * height];
        pen.fillRect(x, y, Math.max(width, 1), Math.max(height, 1));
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
    paint(cell, left, top);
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
