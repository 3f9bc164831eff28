// What changes from one design to another.

const MOST_CHANGES_PRINTED = 50;

/** Until the reader picks, the design on show is compared with today's, or else with the recommended or the first. */
function comparedPair() {
  const choices = state.all.filter((design) => design.layout);
  const first = (...designs) => present(designs).filter((design) => choices.includes(design));
  const to = first(state.compareTo, shownDesign(), choices)[0];
  const from =
    state.compareFrom ??
    first(state.answer.baseline, recommended(), state.front, choices).find((design) => design !== to);
  return { choices, from, to };
}

function drawComparison({ choices, from, to }) {
  offer(byId("compare-from"), choices, from, nameOf, (design) => change({ compareFrom: design, compareTo: to }));
  offer(byId("compare-to"), choices, to, nameOf, (design) => change({ compareFrom: from, compareTo: design }));
  const { match, note } = cellMatch(from, to);
  const parts = partChanges(from, to, match);
  const moved = parts.filter((part) => part.moves).length;
  const replanned = parts.filter((part) => part.replanned).length;
  const resent = parts.filter((part) => part.resent).length;
  const sending = resent ? ` The work sent away changes for ${counted(resent, "part")}.` : "";
  const story = `${counted(moved, "part")} ${moved === 1 ? "moves" : "move"} to another cell and ${whole(replanned)} ${replanned === 1 ? "changes" : "change"} plan.${sending}`;
  const titled = (id, title, content) => element("div", { id }, element("h3", {}, title), content);
  fill(
    byId("compare-body"),
    element(
      "p.lead",
      {},
      `${nameOf(from)} → ${nameOf(to)}: ${parts.length ? story : "no part moves or changes plan."}`,
    ),
    note && caption(note),
    element("div", { id: "objective-changes" }, objectiveChangeTable(from, to)),
    element(
      "div.pair",
      {},
      titled("part-changes", "Parts that change", partChangeTable(parts)),
      titled("machine-changes", "Machines added or dropped", machineChangeTable(from, to, match)),
    ),
  );
}

/** Today's cells are real places, so against today a cell keeps its name, as in the result's count of moved parts. */
function cellMatch(from, to) {
  const { cells } = state.answer;
  const match = matchCells(from.layout.cellOf, to.layout.cellOf, cells.length);
  const renamed = match.flatMap((after, before) => (after === before ? [] : [`${cells[before]} as ${cells[after]}`]));
  if (!renamed.length) return { match, note: null };
  if (![from, to].includes(state.answer.baseline)) {
    const naming = `Here ${nameOf(from)}'s cells go by their names in ${nameOf(to)}: ${listed(renamed)}.`;
    return { match, note: `Cells are matched by their parts, so a new name is no move. ${naming}` };
  }
  const fewest = partChanges(from, to, match).filter((part) => part.moves).length;
  const note = `Today's cells are places, so they keep their names. If cells could swap places, ${counted(fewest, "part")} would move.`;
  return { match: [...cells.keys()], note };
}

function awayByPart({ layout }, cellAfter) {
  const sent = report.parts.map(() => new Map());
  for (const [part, machine, cell] of layout.away) sent[part].set(machine, { id: state.answer.cells[cellAfter(cell)] });
  return sent;
}

function partChanges(from, to, match) {
  const [sentBefore, sentAfter] = [awayByPart(from, (cell) => match[cell]), awayByPart(to, (cell) => cell)];
  const changes = report.parts.map((part, place) => {
    const cells = [match[from.layout.cellOf[place]], to.layout.cellOf[place]];
    const plans = [from.layout.planOf[place], to.layout.planOf[place]];
    const sent = [sentBefore[place], sentAfter[place]];
    const resent = sent[0].size !== sent[1].size || [...sent[0]].some(([m, { id }]) => sent[1].get(m)?.id !== id);
    return { part, cells, plans, sent, resent, moves: cells[0] !== cells[1], replanned: plans[0] !== plans[1] };
  });
  return changes.filter(({ moves, replanned, resent }) => moves || replanned || resent);
}

function objectiveChangeTable(from, to) {
  const changeIn = (axis) => {
    const [before, after] = [from.values[axis], to.values[axis]];
    const change = before !== after && difference(axis, after - before);
    if (!change) return element("span.quiet", {}, "same");
    const share = before ? ` (${FOUR_DIGITS.format(Math.abs((100 * (after - before)) / before).toPrecision(2))}%)` : "";
    return element(`span.${change.verdict}`, {}, `${change.text}${share}, ${change.verdict}`);
  };
  const values = (design) => ({ title: nameOf(design), kind: "number", cell: (axis) => design.texts[axis] });
  const objective = { title: "Objective", cell: (axis) => labelOf(axis) };
  return table([objective, values(from), values(to), { title: "Change", kind: "wraps", cell: changeIn }], AXES);
}

function partChangeTable(changes) {
  if (!changes.length) return caption("None.");
  const same = (text) => element("span.quiet", {}, text);
  const columns = [
    { title: "Part", cell: ({ part }) => part.id },
    {
      title: "Cell",
      cell: ({ cells, moves }) => (moves ? cells.map((cell) => state.answer.cells[cell]).join(" → ") : same("stays")),
    },
    {
      title: "Plan",
      cell: ({ part, plans, replanned }) =>
        replanned ? plans.map((plan) => part.plans[plan].id).join(" → ") : same("same"),
    },
    changes.some(({ resent }) => resent) && {
      title: "Work away afterwards",
      kind: "wraps",
      cell: ({ sent, resent }) => (resent ? awayWords(sent[1]) || "none" : same("same")),
    },
  ];
  return table(columns, changes, 20, MOST_CHANGES_PRINTED);
}

/** Return, for each machine type whose units change anywhere, the change by place, under the second design's names. */
function machineChanges(from, to, match) {
  const shared = state.answer.cells.length;
  const changes = report.machines.map((_, machine) => ({ machine, byPlace: Array(shared + 1).fill(0) }));
  const add = ({ uses, stations }, sign, placeOf) =>
    [...uses, stations].forEach((list, place) => {
      for (const { machine, count } of list.map(useOf)) changes[machine].byPlace[placeOf(place)] += sign * count;
    });
  add(from.layout, -1, (place) => match[place] ?? shared);
  add(to.layout, 1, (place) => place);
  return changes
    .filter(({ byPlace }) => byPlace.some(Boolean))
    .sort((a, b) => Math.abs(sum(b.byPlace)) - Math.abs(sum(a.byPlace)));
}

function machineChangeTable(from, to, match) {
  const changes = machineChanges(from, to, match);
  if (!changes.length) return caption("None.");
  const where = ({ byPlace }) =>
    listed(
      byPlace.flatMap((units, place) =>
        units ? [`${state.answer.cells[place] ?? "shared"}\u00a0${signed(units)}`] : [],
      ),
      3,
    );
  const columns = [
    { title: "Machine", cell: ({ machine }) => machineId(machine), total: "Total" },
    {
      title: "Units",
      kind: "number",
      cell: ({ byPlace }) => signed(sum(byPlace)),
      total: signed(sum(changes.flatMap(({ byPlace }) => byPlace))),
    },
    { title: "Where", kind: "wraps", cell: where },
  ];
  return table(columns, changes, 20, MOST_CHANGES_PRINTED);
}
