// Form controls. Each has a name for screen readers, which is also the key by which it keeps the focus.

import { element } from "./report.js";

const named = (name) => ({ "aria-label": name, "data-key": name });

export const textBox = (name, value, type, attributes = {}) =>
  element("input", {
    type: "text",
    autocomplete: "off",
    value,
    input: ({ target }) => type(target.value),
    ...named(name),
    ...attributes,
  });

/** What is typed stays text until it is used, so a slip is neither lost nor taken for a blank. */
export const numberBox = (name, value, type, placeholder) =>
  textBox(name, value, type, { class: "amount", inputmode: "decimal", placeholder });

export const checkBox = (name, checked, tick) =>
  element("input", {
    type: "checkbox",
    checked: checked ? "" : null,
    change: ({ target }) => tick(target.checked),
    ...named(name),
  });

/** `choices` are pairs of a value and its words. */
export function menu(name, choices, current, pick) {
  const options = choices.map(([, words]) => element("option", {}, words));
  const select = element("select", { change: () => pick(choices[select.selectedIndex][0]), ...named(name) }, options);
  select.selectedIndex = choices.findIndex(([value]) => value === current);
  return select;
}

export const asChoices = (names) => names.map((name) => [name, name]);

/** A control under its label. `path` is the field of the request whose faults are shown here. */
export const field = (control, help, path) =>
  element(
    "div.field",
    { "data-path": path },
    element("label", {}, element("span", {}, control.ariaLabel), control),
    help && element("small", {}, help),
  );

export const tickField = (box, words = box.ariaLabel) => element("label.tick", {}, box, words);

/** Return the number in a text: undefined for a blank, NaN for anything that could be misread. */
export function parseNumber(text) {
  const typed = text.trim();
  if (!typed) return undefined;
  const plain = /^-?[1-9]\d{0,2}([,\s]\d{3})+(\.\d*)?$/.test(typed) ? typed.replace(/[,\s]/g, "") : typed;
  return /^-?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(plain) && Number.isFinite(Number(plain)) ? Number(plain) : NaN;
}

/** Write a number so that `parseNumber` gives exactly it again. */
export const numberText = (value) =>
  value == null ? "" : String(value).replace(/^\d+/, (digits) => digits.replace(/\B(?=(\d{3})+$)/g, ","));
