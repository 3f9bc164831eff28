// Shows findings: as a list, or each beside the control that it is about.

import { element, whole } from "./report.js";
import { plainWords } from "./words.js";

const MOST_LISTED = 12;
const MOST_IN_ONE_PLACE = 4;

/** `withPlaces` is for findings about files, whose paths name a sheet, a row and a column. */
export function findingList(findings, { withPlaces = false, most = MOST_LISTED } = {}) {
  if (!findings.length) return null;
  const item = ({ path, message }) =>
    element(
      "li",
      {},
      withPlaces && Boolean(path) && !path.startsWith("--") && element("b", {}, `${path}: `),
      plainWords(message),
    );
  const rest = findings.length > most && element("li", {}, `And ${whole(findings.length - most)} more.`);
  return element("ul.findings", {}, findings.slice(0, most).map(item), rest);
}

/** Return the place with the longest path that leads to this one. A place lists its paths in data-path. */
function placeOf(path, places) {
  for (let start = path; start; start = start.replace(/(\.?[^.[\]]+|\[[^[]*\]?|.)$/, "")) {
    if (places.has(start)) return places.get(start);
  }
  return places.get("*");
}

/** Put each finding in its place under `root`, which must have one with the path "*" for the rest. */
export function placeFindings(root, findings) {
  for (const old of root.querySelectorAll(".fault")) old.remove();
  for (const control of root.querySelectorAll("[aria-invalid]")) {
    control.removeAttribute("aria-invalid");
    control.removeAttribute("aria-describedby");
  }
  const nodes = [...root.querySelectorAll("[data-path]")];
  const places = new Map(nodes.flatMap((node) => node.dataset.path.split(" ").map((path) => [path, node])));
  findings.forEach((finding, index) => {
    const place = placeOf(finding.path, places);
    // With no control to stand beside, only the path says what is meant.
    const where = place === places.get("*") && finding.path ? `${finding.path}: ` : "";
    const words = where + plainWords(finding.message);
    const shown = [...place.querySelectorAll(":scope > .fault")].map((fault) => fault.textContent);
    if (shown.includes(words) || shown.length >= MOST_IN_ONE_PLACE) return;
    place.append(element("p.fault", { id: `fault-${index}`, tabindex: -1 }, words));
    const control = place.querySelector("input, select");
    control?.setAttribute("aria-invalid", "true");
    control?.setAttribute("aria-describedby", `fault-${index}`);
  });
}

export function focusFirstFault(root) {
  const fault = root.querySelector(".fault");
  fault?.closest("details")?.setAttribute("open", "");
  fault?.scrollIntoView({ block: "center" });
  (fault?.parentElement.querySelector("[aria-invalid]") ?? fault)?.focus({ preventScroll: true });
}
