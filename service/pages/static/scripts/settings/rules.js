// Rules: parts that go together or apart, and parts or machines that may be only in some cells.

import { checkBox, textBox, tickField } from "../base/fields.js";
import { announce, button } from "../base/page.js";
import { element, fill } from "../base/report.js";
import { formCard } from "./form_card.js";

const KINDS = {
  together: { title: "These parts share a cell", offer: "Parts together", noun: "part" },
  apart: { title: "No two of these parts share a cell", offer: "Parts apart", noun: "part" },
  parts: { title: "These parts", offer: "Parts in certain cells", noun: "part", ties: "may go only to" },
  machines: { title: "These machines", offer: "Machines in certain cells", noun: "machine", ties: "may stand only in" },
};

export function rulesCard(form) {
  const { values, inspection } = form;
  const known = { part: inspection.problem.parts, machine: inspection.problem.machines };
  const places = Object.fromEntries(
    Object.entries(known).map(([noun, all]) => [noun, new Map(all.map(({ id }, place) => [id, place]))]),
  );
  const suggestions = Object.entries(known).map(([noun, all]) =>
    element(
      "datalist",
      { id: `${noun}-ids` },
      all.map(({ id }) => element("option", { value: id })),
    ),
  );

  function changed() {
    card.draw();
    form.changed();
  }

  /** The fields of the request that a rule fills. */
  function pathsOf(rule, place) {
    const { noun, ties } = KINDS[rule.kind];
    const nth = values.rules.filter(({ kind }) => kind === rule.kind).indexOf(rule);
    const tied = (id) => `${rule.kind}[${places[noun].get(id)}].allowed_cells`;
    return [`form.rules[${place}]`, ...(ties ? rule.members.map(tied) : [`rules.${rule.kind}[${nth}]`])].join(" ");
  }

  function memberBox(rule, name) {
    const { noun } = KINDS[rule.kind];
    const fault = element("span.worse", { role: "alert" });
    function add() {
      const typed = box.value.trim().toLowerCase();
      const id = places[noun].has(box.value)
        ? box.value
        : known[noun].find((one) => one.id.toLowerCase() === typed)?.id;
      if (id === undefined) return fill(fault, typed && `There is no ${noun} “${box.value}”.`);
      box.value = "";
      if (!rule.members.includes(id)) rule.members.push(id);
      announce(`Added ${id}.`);
      // After a Tab, the focus must first arrive where it is going.
      setTimeout(changed);
    }
    const listeners = { change: add, keydown: ({ key }) => key === "Enter" && add() };
    const box = textBox(`Add a ${noun} to ${name}`, "", () => fill(fault), {
      list: `${noun}-ids`,
      placeholder: `Add a ${noun}`,
      ...listeners,
    });
    return [box, fault];
  }

  function cellTicks(rule, name) {
    const tick = (id) => (isOn) => {
      rule.cells = isOn ? [...rule.cells, id] : rule.cells.filter((other) => other !== id);
      form.changed();
    };
    const ids = new Set([...values.cells.map(({ id }) => id), ...rule.cells]);
    return [...ids].map((id) => tickField(checkBox(`${id} in ${name}`, rule.cells.includes(id), tick(id)), id));
  }

  function ruleRow(rule, place) {
    const [{ title, ties }, name] = [KINDS[rule.kind], `rule ${place + 1}`];
    const remover = (list, index, what) => {
      const remove = () => {
        list.splice(index, 1);
        changed();
      };
      return button("×", remove, { class: "remove", "aria-label": `Remove ${what}`, "data-key": `Remove ${what}` });
    };
    const chip = (id, index) => element("span.chip", {}, id, remover(rule.members, index, `${id} from ${name}`));
    return element(
      "li",
      { "data-path": pathsOf(rule, place) },
      element("div.actions", {}, element("b", {}, title), rule.members.map(chip), memberBox(rule, name)),
      ties && element("div.actions", {}, element("b", {}, ties), cellTicks(rule, name)),
      remover(values.rules, place, name),
    );
  }

  const adder = ([kind, { offer }]) =>
    button(
      `+ ${offer}`,
      () => {
        values.rules.push({ kind, members: [], cells: [] });
        card.draw();
        card.node.querySelector("li:last-child input").focus();
      },
      { "data-key": offer },
    );

  const card = formCard(
    "Rules",
    "What the routings do not tell: matched parts, dirty work, a press on its foundation.",
    "rules",
    () => [
      values.rules.length > 0 && element("ul.rules", {}, values.rules.map(ruleRow)),
      element("div.actions", {}, Object.entries(KINDS).map(adder)),
      suggestions,
    ],
  );
  return card;
}
