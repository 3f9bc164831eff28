// The parts by volume and by work, the largest first.

function productQuantityCharts(design) {
  const measures = [
    ["Volume", (part) => part.demand],
    ["Work", (part, place) => part.plans[design.layout.planOf[place]].work],
  ];
  return measures.map(([name, sizeOf], measure) => {
    const parts = report.parts.map((part, place) => ({ id: part.id, size: sizeOf(part, place) }));
    const chart = sizeChart(
      name,
      parts.sort((a, b) => b.size - a.size),
      design.floor.partsForMost[measure],
    );
    return element("figure.sizes", {}, element("figcaption", {}, `${name} of each part, the largest first`), chart);
  });
}

/** A bar for each part. The first `leading` ones are dark. */
function sizeChart(name, parts, leading) {
  const [width, height, top] = [520, 130, 16];
  const [pitch, largest] = [width / parts.length, parts[0].size || 1];
  const bar = ({ id, size }, rank) => {
    const tall = (height * size) / largest;
    const box = { x: rank * pitch, y: top + height - tall, width: pitch > 4 ? pitch - 1 : pitch, height: tall };
    return shape("rect", { ...box, fill: rank < leading ? BLUE : "#b8c2cd" }, tooltip(`${id}: ${number(size)}`));
  };
  return drawing(
    width,
    top + height + 18,
    `${name} of each part, the largest first`,
    parts.map(bar),
    shape("path", { d: `M0 ${top + height}H${width}`, stroke: QUIET }),
    words(0, 11, `${shortened(parts[0].id, 40)}: ${number(parts[0].size)}`),
    words(0, top + height + 14, `Dark: the ${counted(leading, "part")} that make up most of it`, { fill: BLUE }),
    words(width, top + height + 14, counted(parts.length, "part"), { "text-anchor": "end", fill: QUIET }),
  );
}
