// Weights and limits, and the recommendation that they lead to.

function buildControls() {
  const panels = AXES.map((axis) => {
    const fixed = element(
      "p.quiet",
      {},
      `${state.front[0]?.texts[axis]} across the whole front, so there is nothing to weigh.`,
    );
    return controlPanel(labelOf(axis), state.frame[axis].varies ? [weightControl(axis), limitControl(axis)] : fixed);
  });
  const moves = state.front.some((design) => design.moved !== null) && controlPanel("Parts moved", limitControl(MOVED));
  fill(byId("controls"), panels, moves);
  byId("steering").hidden = state.front.length < 2;
}

const controlPanel = (title, content) => element("fieldset", {}, element("legend", {}, title), content);

function weightControl(axis) {
  const input = ({ target }) => change({ weights: state.weights.with(axis, target.valueAsNumber) });
  const slider = { id: `weight-${axis}`, type: "range", min: 0, max: 100, value: state.weights[axis], input };
  return [
    element("label", { for: slider.id }, "Weight", element("b", { id: `share-${axis}` })),
    element("input", { ...slider, "aria-label": `Weight of ${labelOf(axis).toLowerCase()}` }),
  ];
}

/** A box to type a limit into, and a slider that stops at each of the front's values and, at its loose end, at none. */
function limitControl(limit) {
  const values = [...new Set(state.front.map((design) => limitedValue(design, limit)))].sort((a, b) => a - b);
  const atLeast = isMaximised(limit);
  const stops = atLeast ? values.with(0, null) : values.with(-1, null);
  const wording = atLeast ? "At least" : "At most";
  const name = `${OBJECTIVES[limit]?.label ?? "Parts moved"} ${wording.toLowerCase()}`;
  const stopFor = (bound) => {
    if (bound === null) return stops.indexOf(null);
    return atLeast
      ? values.filter((value) => value < bound).length
      : values.filter((value) => value <= bound).length - 1;
  };
  const set = (bound) => change({ limits: state.limits.with(limit, bound) });
  const typed = () => {
    const bound = Number.isFinite(box.valueAsNumber) ? box.valueAsNumber : null;
    slider.value = stopFor(bound);
    set(bound);
  };
  const slid = () => {
    box.value = stops[slider.value] ?? "";
    set(stops[slider.value]);
  };
  const box = element("input", {
    type: "number",
    step: "any",
    placeholder: "no limit",
    "aria-label": name,
    input: typed,
  });
  const range = { type: "range", min: 0, max: stops.length - 1, value: stopFor(null) };
  const slider = element("input", { ...range, "aria-label": `Slider: ${name}`, input: slid });
  return [element("label", {}, wording, box), slider];
}

function drawRecommendation() {
  // An objective that does not vary has no say, so the shares shown are among those that do.
  const weighed = AXES.filter((axis) => state.frame[axis].varies);
  const shares = sharesOf(weighed.map((axis) => state.weights[axis]));
  weighed.forEach((axis, place) => fill(byId(`share-${axis}`), percent(shares[place])));

  const best = recommended();
  const within = state.front.filter(withinLimits).length;
  const narrowed =
    within < state.front.length && ` ${whole(within)} of ${counted(state.front.length, "design")} within the limits.`;
  const showBest =
    best &&
    best !== shownDesign() &&
    element(
      "span.screen-only",
      {},
      " ",
      linkButton(`Show design ${best.label}`, () => choose(null)),
    );
  const verdict = best ? `${nameOf(best)} is recommended.` : "No design on the front is within these limits.";
  fill(byId("recommendation"), element("b", {}, verdict), best && narrowed, showBest);

  const notice = document.querySelector("#summary > :not([hidden]) .moved-recommendation");
  notice.hidden = !state.front.length || Boolean(best?.recommended);
  const instead = best ? `design ${best.label} is recommended instead` : "no design qualifies";
  fill(notice, `With the weights and limits set below, ${instead}.`);
}
