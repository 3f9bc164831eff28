// The recommendation rule, as in model/front.py.

const sameValue = (a, b) => Math.abs(a - b) <= 1e-13 * Math.min(Math.abs(a), Math.abs(b));

/** Return, for each objective, its best and worst value among these designs and whether they differ. */
function frameAround(valueRows) {
  return AXES.map((axis) => {
    const column = valueRows.map((values) => values[axis]);
    const low = column.reduce((a, b) => Math.min(a, b), Infinity);
    const high = column.reduce((a, b) => Math.max(a, b), -Infinity);
    const [best, worst] = isMaximised(axis) ? [high, low] : [low, high];
    return { best, worst, varies: low < high && !sameValue(low, high) };
  });
}

/** Put a value on the scale from 0 (best) to 1 (worst). An objective that does not vary is always 0. */
const scaled = (value, { best, worst, varies }) => (varies ? (value - best) / (worst - best) : 0);

/** Return, for each objective, what a value adds to a design's distance from this front's ideal. */
function penaltiesAround(valueRows) {
  const frame = frameAround(valueRows);
  return AXES.map((axis) =>
    axis === axisOf("transfers") ? transferPenalty(valueRows, frame) : (value) => scaled(value, frame[axis]) ** 2,
  );
}

/** Transfers are measured against those that the least investment needs, and are not squared. */
function transferPenalty(valueRows, frame) {
  const [investment, transfers] = ["investment", "transfers"].map(axisOf);
  const cheapest = valueRows.filter((values) => sameValue(values[investment], frame[investment].best));
  const { best, worst } = frame[transfers];
  const most = [frameAround(cheapest)[transfers].best, worst].find((value) => !sameValue(value, best));
  return (value) => (most === undefined ? 0 : (value - best) / (most - best));
}

/** Return the candidate nearest the ideal. Ties go to the least unweighted distance, and then to the first. */
function recommend(candidates, penalties, weights) {
  let tied = candidates;
  for (const shares of [sharesOf(weights), AXES.map(() => 1)]) {
    const distances = tied.map(({ values }) => sum(AXES.map((axis) => shares[axis] * penalties[axis](values[axis]))));
    const least = distances.reduce((a, b) => Math.min(a, b), Infinity);
    tied = tied.filter((_, place) => distances[place] <= least + 1e-12);
  }
  return tied[0] ?? null;
}

/** Scale weights to sum to 1. With none above 0, the objectives count equally. */
function sharesOf(weights) {
  const total = sum(weights);
  return weights.map((weight) => (total ? weight / total : 1 / weights.length));
}
