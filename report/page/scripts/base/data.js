// The result, and its problem's objectives. An axis is an objective's place among them.

const report = JSON.parse(document.getElementById("report-data").textContent);

const OBJECTIVES = report.objectives;
const AXES = [...OBJECTIVES.keys()];
const axisOf = (name) => OBJECTIVES.findIndex((objective) => objective.name === name);
const labelOf = (axis) => OBJECTIVES[axis].label;
const isMaximised = (axis) => Boolean(OBJECTIVES[axis]?.maximised);
