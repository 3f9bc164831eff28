// Drawing in SVG. All styles are attributes, so that a saved picture stands alone.

const SVG = "http://www.w3.org/2000/svg";
const LETTER_WIDTH = 6.1;

function shape(tag, attributes = {}, ...children) {
  const node = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes))
    if (value != null) node.setAttribute(name, typeof value === "number" ? Number(value.toFixed(2)) : value);
  return fill(node, children);
}

function drawing(width, height, label, ...children) {
  const font = { "font-family": "Segoe UI, Roboto, Helvetica, Arial, sans-serif", "font-size": 11, fill: INK };
  const frame = { width, height, viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": label };
  return shape("svg", { ...frame, ...font }, shape("rect", { width, height, fill: "white" }), children);
}

// XML cannot hold control characters.
const printable = (text) => text.replace(/[\u0000-\u001f\ufffe\uffff]/g, "\ufffd");
const words = (x, y, text, style = {}) => shape("text", { x, y, ...style }, printable(text));
const tooltip = (text) => shape("title", {}, printable(text));
const shifted = (x, y, ...children) => shape("g", { transform: `translate(${x} ${y})` }, children);

/** Cut out the middle, because the names of machines often differ only at their ends. */
function shortened(text, most) {
  const letters = [...text];
  if (letters.length <= most) return text;
  return `${letters.slice(0, most >> 1).join("")}…${letters.slice(1 - (most - (most >> 1))).join("")}`;
}

/** An arrow along a cubic curve of four points. */
function arrow([start, first, second, tip], width, style, title) {
  const [dx, dy] = [tip[0] - second[0], tip[1] - second[1]].map((part, _, both) => part / Math.hypot(...both));
  const [length, wing] = [5 + 0.6 * width, 2.5 + 0.7 * width];
  const back = ([x, y]) => [x - length * dx, y - length * dy];
  const base = back(tip);
  const corners = [tip, [base[0] - wing * dy, base[1] + wing * dx], [base[0] + wing * dy, base[1] - wing * dx]];
  const listing = (...points) => points.map((point) => point.map((value) => value.toFixed(1))).join(" ");
  const line = { fill: "none", stroke: style.color, "stroke-width": width, "stroke-dasharray": style.dash };
  return shape(
    "g",
    { class: style.name, opacity: 0.8 },
    title && tooltip(title),
    shape("path", { d: `M${listing(start)}C${listing(first, back(second), base)}`, ...line }),
    shape("polygon", { points: listing(...corners), fill: style.color }),
  );
}

const straight = (start, tip) => [start, start, [(start[0] + 4 * tip[0]) / 5, (start[1] + 4 * tip[1]) / 5], tip];

function saveSvg(picture, name) {
  const text = new XMLSerializer().serializeToString(picture);
  const address = URL.createObjectURL(new Blob([text], { type: "image/svg+xml" }));
  element("a", { href: address, download: `${name}.svg` }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}
