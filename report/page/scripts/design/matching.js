// Matches the cells of two designs, so that giving a cell another name is no change.

/** Return, for each cell of the first design, its cell in the second, such that the most parts stay where they are. */
function matchCells(cellOfBefore, cellOfAfter, cellCount) {
  // A part that stays outweighs all the small rewards for keeping a name, which only break ties.
  const costs = Array.from({ length: cellCount }, (_, before) =>
    Array.from({ length: cellCount }, (_, after) => (before === after ? -1 : 0)),
  );
  cellOfBefore.forEach((before, part) => (costs[before][cellOfAfter[part]] -= cellCount + 1));
  return cheapestAssignment(costs);
}

/** The Hungarian method with shortest augmenting paths. Return each row's column. */
function cheapestAssignment(costs) {
  const size = costs.length;
  const start = size; // a spare column, where each new row waits
  const rowPrice = Array(size).fill(0);
  const columnPrice = Array(size + 1).fill(0);
  const rowOf = Array(size + 1).fill(-1);
  for (let newRow = 0; newRow < size; newRow++) {
    const slack = Array(size).fill(Infinity);
    const cameFrom = Array(size).fill(start);
    const reached = new Set();
    let column = start;
    rowOf[start] = newRow;
    while (rowOf[column] !== -1) {
      reached.add(column);
      const row = rowOf[column];
      const open = [...slack.keys()].filter((other) => !reached.has(other));
      for (const other of open) {
        const reduced = costs[row][other] - rowPrice[row] - columnPrice[other];
        if (reduced < slack[other]) [slack[other], cameFrom[other]] = [reduced, column];
      }
      column = open.reduce((a, b) => (slack[b] < slack[a] ? b : a));
      const step = slack[column];
      for (const other of reached) {
        rowPrice[rowOf[other]] += step;
        columnPrice[other] -= step;
      }
      for (const other of open) slack[other] -= step;
    }
    for (; column !== start; column = cameFrom[column]) rowOf[column] = rowOf[cameFrom[column]];
  }
  return costs.map((_, row) => rowOf.indexOf(row));
}
