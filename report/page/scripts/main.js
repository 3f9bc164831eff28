// Starts the page, and redraws the parts of it that a change concerns.

const drawnFrom = new Map();

/** Run `draw` only if one of its inputs is not what it was the last time. */
function whenChanged(name, inputs, draw) {
  if (drawnFrom.get(name)?.every((input, place) => input === inputs[place])) return;
  drawnFrom.set(name, inputs);
  draw();
}

function showAnswer(answer) {
  const place = String(report.answers.indexOf(answer));
  for (const node of document.querySelectorAll("[data-answer]")) node.hidden = node.dataset.answer !== place;
  for (const tab of document.querySelectorAll("[data-shows]")) tab.ariaPressed = tab.dataset.shows === place;
  openAnswer(answer);
  showSection("trade-offs", state.all.length > 1);
  showSection("design", state.all.length > 0);
  showSection("compare", state.all.filter((design) => design.layout).length > 1);
  showSection("floor", false);
  drawnFrom.delete("design");
  byId("plots").hidden = state.plotted.length < 2;
  byId("staircase").hidden = byId("plots").hidden || !answer.staircase;
  buildControls();
  buildAxisChoices(byId("scatter-axes"), "axes");
  draw();
}

function showSection(id, shown) {
  byId(id).hidden = document.querySelector(`nav [href="#${id}"]`).hidden = !shown;
}

function draw() {
  drawPlots();
  if (!state.all.length) return;
  const design = shownDesign();
  // The browser's pages embed the report, and offer a what-if on the design that is on show.
  if (parent !== window) parent.postMessage({ shownDesign: design.label }, "*");
  drawRecommendation();
  drawFrontTable();
  drawDesignHeading();
  whenChanged("design", [design], () => {
    drawDesign(design);
    document.querySelectorAll(".design-rows").forEach(revealShownRow);
    showSection("floor", Boolean(design.floor));
    if (design.floor) drawFloor(design);
  });
  if (design.floor) whenChanged("picture", [design, state.besideToday], () => drawPicture(design));
  const pair = comparedPair();
  if (pair.from) whenChanged("comparison", [pair.from, pair.to], () => drawComparison(pair));
}

function drawPlots() {
  const size = [document.body.clientWidth, state.printing];
  if (byId("study")) whenChanged("study", [state.studyAxes, ...size], () => drawStudy(showAnswer));
  whenChanged("convergence", [state.answer, ...size], drawConvergence);
  if (byId("plots").hidden) return;
  const groups = designsByKind();
  if (state.answer.staircase) drawStaircase(groups);
  drawScatter(groups);
  drawParallel(groups);
  drawLegend(byId("legend"), groups.map(([kind]) => KINDS[kind]).reverse());
}

function listen() {
  listenToFloor();
  addEventListener("statechange", draw);
  addEventListener("resize", drawPlots);
  addEventListener("beforeprint", () => {
    openPanelsForPrint();
    fitGridsToPaper();
    change({ printing: true });
  });
  addEventListener("afterprint", () => change({ printing: false }));
  byId("reset").onclick = () => {
    resetSteering();
    buildControls();
    draw();
  };
  for (const link of document.querySelectorAll("[data-design]")) {
    link.onclick = () => {
      choose(state.all.find((design) => design.label === link.dataset.design));
      byId("design").scrollIntoView();
    };
  }
}

listen();
if (byId("study")) buildStudy(showAnswer);
showAnswer(report.answers[document.querySelector("[data-answer]:not([hidden])").dataset.answer]);
// A section that a link names was hidden until now.
if (location.hash) byId(location.hash.slice(1))?.scrollIntoView();
