// Step 1: bring the data.

import { download } from "../base/api.js";
import {
  actionBar,
  announce,
  ask,
  button,
  card,
  confirmed,
  go,
  heading,
  hint,
  linkTo,
  once,
  redraw,
} from "../base/page.js";
import { counted, element, listed, tag } from "../base/report.js";
import { setup } from "../base/setup.js";
import { filePicker } from "./file_picker.js";
import { addFiles, clearWorkspace, isProfile, removeFile, sizeWords, workspace } from "./workspace.js";

export async function mayReplaceFiles(action) {
  const detail = "The files and the choices that are here now will be removed. Earlier runs stay.";
  return !workspace.files.length || confirmed("Put this plant aside?", detail, action);
}

async function openExample({ title, files }) {
  if (!(await mayReplaceFiles("Open the example"))) return;
  // The plant takes its name from the first file.
  const nameOf = (path, place) => (place ? path.split("/").at(-1) : path.replace(/.*(?=\.)/, title));
  const fetched = files.map(
    async (path, place) => new File([await download(`ui/examples/${path}`)], nameOf(path, place)),
  );
  const copies = await Promise.all(fetched);
  await addFiles(copies, { asNewPlant: true });
  go("reading");
}

/** Two plants' files must not mix unnoticed. A corrected file or a profile needs no question. */
async function addToOrReplace(files) {
  const names = workspace.files.map(({ name }) => name);
  if (!names.length || files.every((file) => names.includes(file.name) || isProfile(file))) return addFiles(files);
  const answers = ["Add to them", "Start a new plant"];
  const answer = await ask("Is this a new plant?", `You already have ${listed(names)}.`, answers);
  return answer !== null && addFiles(files, { asNewPlant: answer === answers[1] });
}

function startingPoints() {
  const offer = (tagName, attributes, title, description) =>
    element(`${tagName}.offer`, attributes, element("b", {}, title), element("span", {}, description));
  const example = (one) => offer("button", { click: once(() => openExample(one)) }, one.title, one.description);
  const template = { href: "ui/template.xlsx", download: "plant.xlsx" };
  return element(
    "div.offers",
    {},
    setup.examples.map(example),
    offer("a", template, "Download the template", "A filled-in workbook. Put in your own data, and drop it here."),
  );
}

export function showData({ show, signal }) {
  const [list, bar] = [element("div"), element("div")];

  function fileRow(file) {
    const remove = async () => {
      await removeFile(file);
      draw();
      announce(`Removed ${file.name}.`);
    };
    return element(
      "li",
      {},
      element("b", {}, file.name),
      isProfile(file) && tag("profile"),
      element("span.quiet", {}, sizeWords(file.content.size)),
      button("Remove", remove, { class: "link", "aria-label": `Remove ${file.name}` }),
    );
  }

  async function startOver() {
    if (!(await mayReplaceFiles("Start over"))) return;
    await clearWorkspace();
    draw();
  }

  function draw() {
    const { files } = workspace;
    const next = linkTo("#/reading", "See how it was read", "primary");
    redraw(list, files.length > 0 && element("ul.files", { "aria-label": "Your files" }, files.map(fileRow)));
    redraw(bar, files.length > 0 && actionBar(counted(files.length, "file"), button("Start over", startOver), next));
  }

  draw();
  show(
    heading(
      "Bring your data",
      "Cellwright groups parts and machines into cells, and shows what each layout would take and what it would gain.",
    ),
    card(
      null,
      element(
        "div.drop-zone",
        {},
        element("p.lead", {}, "Drop your files here"),
        filePicker("Choose files", () => go("reading"), {
          dropsUntil: signal,
          add: addToOrReplace,
          attributes: { class: "primary" },
        }),
        hint("Excel, OpenDocument, CSV or JSON, just as your system exports it."),
      ),
      list,
      element(
        "dl.needs",
        {},
        element("dt", {}, "Needed"),
        element("dd", {}, "Routings or a production log: which machines each part visits, in order."),
        element("dt", {}, "Helpful"),
        element("dd", {}, "Demand and times, machines with capacities and prices, today's layout, a saved profile."),
      ),
    ),
    card("No data at hand?", startingPoints()),
    bar,
  );
}
