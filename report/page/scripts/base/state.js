// What the reader has set, and what follows from that and the result.

// Limits are kept by objective, and after those comes the limit on parts moved.
const MOVED = AXES.length;

const state = {};

function openAnswer(answer) {
  const front = answer.designs.filter((design) => design.standing === "front" && design.values);
  const all = present([answer.baseline, answer.designs]);
  const plotted = all.filter((design) => design.values);
  Object.assign(state, {
    answer,
    front,
    all,
    plotted,
    frame: frameAround(front.map((design) => design.values)),
    penalties: penaltiesAround(front.map((design) => design.values)),
    axes: tellingAxes(plotted),
    sort: { column: 0, descending: false },
  });
  resetSteering();
}

function resetSteering() {
  // The sliders start at their shares among the objectives that vary.
  const { preference } = state.answer;
  const total = sum(preference.filter((_, axis) => state.frame[axis].varies)) || 1;
  const weights = preference.map((share) => (100 * share) / total);
  Object.assign(state, {
    weights,
    limits: Array(MOVED + 1).fill(null),
    chosen: null,
    compareFrom: null,
    compareTo: null,
  });
}

/** Change the state, and have the page redrawn. */
function change(changes) {
  Object.assign(state, changes);
  dispatchEvent(new Event("statechange"));
}

const choose = (design) => change({ chosen: design, compareTo: null });

/** The value that a limit applies to. It is the one shown, so typing a design's own value keeps the design. */
const limitedValue = (design, limit) =>
  limit === MOVED ? design.moved : Number(design.texts[limit].replaceAll(",", ""));

function withinLimits(design) {
  if (!design.values || design.standing === "baseline") return true;
  return state.limits.every((bound, limit) => {
    if (bound === null) return true;
    return isMaximised(limit) ? limitedValue(design, limit) >= bound : limitedValue(design, limit) <= bound;
  });
}

/** Limits narrow the candidates but not the scales, so ruling out other designs never unseats the best one. */
const recommended = () => recommend(state.front.filter(withinLimits), state.penalties, state.weights);

/** The design on show follows the recommendation until the reader picks one. */
const shownDesign = () =>
  state.chosen ?? recommended() ?? state.front[0] ?? state.answer.designs[0] ?? state.answer.baseline;

/** Pick the two objectives to plot first: investment and the first of the others, unless they do not vary. */
function tellingAxes(designs) {
  const frame = frameAround(designs.map((design) => design.values));
  const [x, y] = [...new Set([axisOf("investment"), ...AXES])].sort((a, b) => frame[b].varies - frame[a].varies);
  return { x, y };
}
