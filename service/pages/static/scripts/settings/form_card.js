// A card of the form: its title and explanation on the left, and its controls on the right.

import { redraw } from "../base/page.js";
import { element } from "../base/report.js";

/** Faults under `paths` that no single control claims are shown at the card's foot. */
export function formCard(title, explanation, paths, content) {
  const controls = element("div");
  const node = element(
    "section.form-card",
    { "aria-label": title },
    element("div", {}, element("h2", {}, title), element("p.hint", {}, explanation)),
    element("div", { "data-path": paths }, controls),
  );
  return { node, draw: () => redraw(controls, content()) };
}
