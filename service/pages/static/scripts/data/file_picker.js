// The ways to add files: a button, and dropping them on the page.

import { Refusal } from "../base/api.js";
import { findingList } from "../base/findings.js";
import { button } from "../base/page.js";
import { element, fill } from "../base/report.js";
import { addFiles } from "./workspace.js";

/** With `dropsUntil`, a signal, files may also be dropped anywhere. `add` takes them, and says whether it did. */
export function filePicker(words, onAdded, { dropsUntil, attributes, add = addFiles } = {}) {
  const faults = element("div", { role: "alert" });

  async function take(files) {
    if (!files.length) return;
    try {
      if (!(await add(files))) return;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return fill(faults, findingList(error.findings, { withPlaces: true }));
    } finally {
      // The same file may be chosen again once it is corrected.
      input.value = "";
    }
    fill(faults);
    await onAdded();
  }

  const input = element("input", { type: "file", multiple: "", hidden: "", change: () => take([...input.files]) });
  if (dropsUntil) listenForDrops(take, dropsUntil);
  return element(
    "div.picker",
    {},
    input,
    button(words, () => input.click(), attributes),
    faults,
  );
}

function listenForDrops(take, signal) {
  const mark = (isOver) => document.body.classList.toggle("dropping", isOver);
  addEventListener("dragover", ({ dataTransfer }) => mark(dataTransfer.types.includes("Files")), { signal });
  addEventListener("dragleave", () => mark(false), { signal });
  addEventListener("drop", () => mark(false), { signal });
  addEventListener("drop", ({ dataTransfer }) => take([...dataTransfer.files]), { signal });
}
