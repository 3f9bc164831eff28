// The plant that the user is working on. Every change is kept in the browser.

import { Refusal, post } from "../base/api.js";
import { number, sum } from "../base/report.js";
import { setup } from "../base/setup.js";
import { keep, recall } from "../base/storage.js";

const EMPTY = {
  // Each is { name, content }. The content is a copy, so the file on disk may change or go.
  files: [],
  // Each is { topic, words, options }: the reader's options that one answer or menu has set.
  choices: [],
  // What the reader made of the files and the choices. Null until it has been asked.
  inspection: null,
  // Step 3's form, as { values, read }: what it holds, and what the files alone would put there.
  settings: null,
  // The id of the run that was last started from the form, and why it had no design. Both go when the form changes.
  solved: null,
  conflict: null,
  // The id of the run that steps 4 to 6 show.
  run: null,
};

export const workspace = {};
const otherTabs = new BroadcastChannel("workspace");
let [isStale, loading] = [true, null];
otherTabs.onmessage = () => (isStale = true);

async function load() {
  const kept = Object.entries(EMPTY).map(async ([key, empty]) => [key, (await recall(key)) ?? empty]);
  Object.assign(workspace, Object.fromEntries(await Promise.all(kept)));
}

/** Load the workspace, unless no other tab has changed it since the last time. Return whether it was loaded. */
export async function refreshWorkspace() {
  const wasStale = isStale;
  if (isStale) [isStale, loading] = [false, load()];
  await loading;
  return wasStale;
}

export async function update(changes) {
  Object.assign(workspace, changes);
  dispatchEvent(new Event("workspacechange"));
  await Promise.all(Object.entries(changes).map(([key, value]) => keep(key, value)));
  otherTabs.postMessage("changed");
}

export const clearWorkspace = () => update(EMPTY);

export const isProfile = ({ name }) => name.toLowerCase().endsWith(".toml");

export const sizeWords = (bytes) =>
  bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${number(Math.round(bytes / 1e5) / 10)} MB`;

const refusal = (path, message) => new Refusal({ message, findings: [{ path, message }] });

async function copyOf(file) {
  if (file.size > setup.most_file_bytes) {
    throw refusal(file.name, `it has ${sizeWords(file.size)}, and a file may have ${sizeWords(setup.most_file_bytes)}`);
  }
  try {
    return { name: file.name, content: new Blob([await file.arrayBuffer()]) };
  } catch {
    throw refusal(file.name, "it cannot be opened; if it is a folder, choose the files in it");
  }
}

/** A file takes the place of one with its name, and a profile that of any other profile. */
export async function addFiles(chosen, { asNewPlant = false } = {}) {
  const added = await Promise.all([...chosen].map(copyOf));
  const isReplaced = (old) =>
    asNewPlant || added.some((file) => file.name === old.name || (isProfile(file) && isProfile(old)));
  const files = [...workspace.files.filter((old) => !isReplaced(old)), ...added];
  // The form's own lines take a little room too.
  if (sum(files.map(({ content }) => content.size + 1000)) + 100_000 > setup.most_request_bytes) {
    throw refusal(
      "",
      `together, the files are larger than the ${sizeWords(setup.most_request_bytes)} that this server takes`,
    );
  }
  await update({ ...(asNewPlant && EMPTY), files, inspection: null });
  return true;
}

export const removeFile = (file) =>
  workspace.files.length > 1
    ? update({ files: workspace.files.filter((other) => other !== file), inspection: null })
    : clearWorkspace();

/** Add a choice in place of the earlier one on its topic. With no options, only take that one back. */
export function choose(topic, words, options) {
  const others = workspace.choices.filter((choice) => choice.topic !== topic);
  return update({ choices: options ? [...others, { topic, words, options }] : others, inspection: null });
}

export const isRead = (inspection) =>
  Boolean(inspection?.problem) && !inspection.faults.length && !inspection.doubts.length;

/** Have the server read the files, unless nothing has changed since it last did. */
export async function inspect(signal) {
  if (workspace.inspection) return workspace.inspection;
  const { files, choices } = workspace;
  const form = new FormData();
  for (const file of files) form.append(isProfile(file) ? "profile" : "file", file.content, file.name);
  form.append("choices", JSON.stringify(choices.map((choice) => choice.options)));
  let inspection;
  try {
    inspection = await post("ui/inspect", form, signal);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    // It is not kept, as the cause may pass.
    return { tables: [], doubts: [], notices: [], faults: error.findings };
  }
  if (files === workspace.files && choices === workspace.choices) update({ inspection, solved: null, conflict: null });
  return inspection;
}
