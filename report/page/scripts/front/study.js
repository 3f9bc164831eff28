// The fronts of several numbers of cells, side by side on the same axes.

const MOST_BACKDROP_POINTS = 250;

const studied = () => report.answers.filter((answer) => answer.designs.length);

function buildStudy(showAnswer) {
  state.studyAxes = tellingAxes(studied().flatMap((answer) => answer.designs));
  buildAxisChoices(byId("study-axes"), "studyAxes");
  const panel = (answer) =>
    element("div.together", {}, element("h4", {}, counted(answer.cellCount, "cell")), element("div.plot"));
  fill(byId("study-plots"), studied().map(panel));
  drawLegend(byId("study-legend"), [
    KINDS.front,
    KINDS.recommended,
    { ...KINDS.outside, name: "Other numbers of cells" },
  ]);
  for (const tab of document.querySelectorAll("[data-shows]"))
    tab.onclick = () => showAnswer(report.answers[tab.dataset.shows]);
}

function drawStudy(showAnswer) {
  const everyDesign = studied().flatMap((answer) => answer.designs);
  const stride = Math.ceil(everyDesign.length / MOST_BACKDROP_POINTS);
  const backdrop = everyDesign.filter((_, place) => place % stride === 0);
  const axes = state.studyAxes;
  const axisFor = (axis) => ({ ...objectiveAxis(axis, everyDesign, labelOf(axis)), nticks: 4 });
  byId("study-plots")
    .querySelectorAll(".plot")
    .forEach((node, place) => {
      const answer = studied()[place];
      const { designs } = answer;
      const traces = [
        { ...pointTrace(backdrop, { ...KINDS.outside, size: 5 }, axes, backdrop), hoverinfo: "skip" },
        pointTrace(designs, { ...KINDS.front, size: 7 }, axes, designs),
        pointTrace(
          designs.filter((design) => design.recommended),
          KINDS.recommended,
          axes,
          designs,
        ),
      ];
      const layout = {
        height: 230,
        margin: { l: 40, r: 8, t: 8, b: 40 },
        xaxis: axisFor(axes.x),
        yaxis: axisFor(axes.y),
      };
      const click = (design) => {
        showAnswer(answer);
        choose(designs[design]);
      };
      drawPlot(node, traces, layout, { printed: 0.32, click });
    });
}
