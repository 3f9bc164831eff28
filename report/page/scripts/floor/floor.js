// The floor of the design on show: its flow picture, its headroom, and its parts by size.

function drawFloor(design) {
  const { floor } = design;
  fill(byId("floor-title"), `The floor of ${nameOf(design).toLowerCase()}`);
  fill(
    byId("floor-body"),
    writtenTable(floor.tables.Cells, 25),
    element("h3", {}, "Parts by volume and by work"),
    element("p.prose", {}, floor.productQuantity),
    element("div.pair", {}, productQuantityCharts(design)),
    element("div.flowing", {}, writtenTable(floor.tables["Product-quantity"]), writtenTable(floor.tables["Odd parts"])),
  );
  fill(byId("headroom"), floor.headroom);
}

function drawPicture(design) {
  const today = state.answer.baseline;
  const comparable = Boolean(today?.floor) && today !== design;
  byId("beside-today").parentElement.hidden = !comparable;
  fill(byId("picture"), flowPicture(comparable && state.besideToday ? [today, design] : [design]));
}

function listenToFloor() {
  const picture = () => byId("picture").firstChild;
  byId("beside-today").onchange = ({ target }) => change({ besideToday: target.checked });
  byId("save-picture").onclick = () => saveSvg(picture(), `floor-${shownDesign().label}`);
  byId("print-picture").onclick = () => {
    const alone = element("div.print-only", { id: "picture-alone" }, picture().cloneNode(true));
    document.body.append(alone);
    addEventListener("afterprint", () => alone.remove(), { once: true });
    print();
  };
}
