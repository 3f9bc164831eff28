// The pieces that every step is built from.

import { element, fill } from "./report.js";

export const go = (...parts) => location.assign(addressOf(...parts));
export const addressOf = (...parts) => `#/${parts.filter(Boolean).map(encodeURIComponent).join("/")}`;

/** Tell a screen reader. */
export function announce(text) {
  document.getElementById("announcer").textContent = text;
}

/** Replace a node's content. The focus goes back to the control with the same data-key, or else stays near. */
export function redraw(node, ...children) {
  const focused = node.contains(document.activeElement) ? document.activeElement : null;
  const scrolled = new Map(
    [...node.querySelectorAll("[data-scrolls]")].map((box) => [box.dataset.scrolls, box.scrollLeft]),
  );
  fill(node, children);
  for (const box of node.querySelectorAll("[data-scrolls]")) box.scrollLeft = scrolled.get(box.dataset.scrolls) ?? 0;
  if (focused && !node.contains(document.activeElement)) {
    const { key } = focused.dataset;
    const same = [...node.querySelectorAll("[data-key]:enabled")].find((control) => control.dataset.key === key);
    if (!same) node.tabIndex = -1;
    (same ?? node).focus({ preventScroll: true });
  }
  return node;
}

export const button = (text, click, attributes = {}) =>
  element("button", { type: "button", click, ...attributes }, text);

export const primaryButton = (text, click, attributes = {}) =>
  element("button.primary", { type: "button", click, ...attributes }, text);

export const linkTo = (address, text, kind = "") => element(`a.button.${kind}`, { href: address }, text);

/** A button's action that must not run twice at once. The button stays focusable meanwhile. */
export const once = (action) =>
  async function ({ currentTarget: pressed, detail: clicks }) {
    // The second click of a double click may land on the next step's button.
    if (pressed.ariaDisabled === "true" || clicks > 1) return;
    pressed.ariaDisabled = "true";
    try {
      await action();
    } finally {
      pressed.ariaDisabled = null;
    }
  };

export const heading = (title, ...lead) =>
  element(
    "div.step-heading",
    {},
    element("h1", { tabindex: -1 }, title),
    lead.length > 0 && element("p.quiet", {}, lead),
  );

export const card = (title, ...children) => element("section", {}, title && element("h2", {}, title), children);

export const hint = (...children) => element("p.hint", {}, children);

export const waiting = (text) => element("p.waiting", { role: "status" }, text);

/** The bar at the bottom of a step: where things stand, and what can be done next. */
export const actionBar = (status, ...actions) =>
  element("div.action-bar", {}, element("div", {}, element("div.status", { role: "status" }, status), actions));

export const tile = (title, figure, ...more) =>
  element("div", {}, element("dt", {}, title), element("dd.figure", {}, figure), more);

export function saveFile(name, content) {
  const link = element("a", { href: URL.createObjectURL(new Blob([content])), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** Ask a question, and return the answer, or null for "Cancel". The last answer is the usual one. */
export function ask(question, detail, answers) {
  const offer = (words, place) =>
    (place === answers.length - 1 ? primaryButton : button)(words, () => dialog.close(words));
  const dialog = element(
    "dialog",
    { "aria-labelledby": "question", "aria-describedby": "question-detail" },
    element("h2", { id: "question" }, question),
    element("p", { id: "question-detail" }, detail),
    element(
      "div.actions",
      {},
      button("Cancel", () => dialog.close()),
      answers.map(offer),
    ),
  );
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      dialog.remove();
      resolve(dialog.returnValue || null);
    };
  });
}

export const confirmed = async (question, detail, action) => (await ask(question, detail, [action])) !== null;
