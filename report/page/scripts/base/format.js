// Words and numbers. The objectives' own values arrive already formatted.

const WHOLE = new Intl.NumberFormat("en-US", { maximumFractionDigits: 0 });
const FOUR_DIGITS = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 4 });

const whole = (value) => WHOLE.format(value);
const percent = (share) => (share > 0 && share < 0.005 ? "<1%" : `${Math.round(100 * share)}%`);
const counted = (count, noun) => `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;
const signOf = (value) => (value < 0 ? "−" : "+");
const signed = (count) => (count ? signOf(count) + whole(Math.abs(count)) : "–");
const sum = (values) => values.reduce((total, value) => total + value, 0);
const nameOf = ({ standing, label }) =>
  ({ baseline: "Today", nearest: "Nearest design" })[standing] ?? `Design ${label}`;

function number(value) {
  if (value && (value < 1e-6 || value >= 1e18)) return value.toExponential(3);
  return value >= 1000 ? whole(value) : FOUR_DIGITS.format(value);
}

function listed(names, most = 6) {
  return names.length > most + 1
    ? `${names.slice(0, most).join(", ")} and ${names.length - most} more`
    : names.join(", ");
}

/** Word a difference in an objective, with the decimals of its values. Return null if it is too small to show. */
function difference(axis, change) {
  const digits = OBJECTIVES[axis].decimals;
  const size = Math.abs(change);
  const options = { minimumFractionDigits: digits, maximumFractionDigits: digits };
  const text = digits === null ? number(size) : size.toLocaleString("en-US", options);
  if (!/[1-9]/.test(text)) return null;
  return { text: signOf(change) + text, verdict: change > 0 === isMaximised(axis) ? "better" : "worse" };
}
