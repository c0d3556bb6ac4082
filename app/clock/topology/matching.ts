/**
 * A least-cost matching of every row to a column of its own, by the Hungarian method with shortest augmenting paths,
 * in O(rows² · columns). There must be no fewer columns than rows. Returns each row's column.
 */
export function cheapestMatching(cost: number[][]): number[] {
  const columns = cost[0].length;
  const rowPrice = cost.map(() => 0);
  const columnPrice = new Array<number>(columns).fill(0);
  const rowOf = new Array<number>(columns).fill(-1);
  const columnOf = cost.map(() => -1);

  for (let start = 0; start < cost.length; start++) {
    const distance = new Array<number>(columns).fill(Infinity);
    const cameFrom = new Array<number>(columns).fill(start);
    const settled = new Set<number>();
    let [row, column, reached] = [start, -1, 0];
    while (row >= 0) {
      column = -1;
      for (let other = 0; other < columns; other++) {
        if (settled.has(other)) continue;
        const through = reached + cost[row][other] - rowPrice[row] - columnPrice[other];
        if (through < distance[other]) [distance[other], cameFrom[other]] = [through, row];
        if (column < 0 || distance[other] < distance[column]) column = other;
      }
      settled.add(column);
      [row, reached] = [rowOf[column], distance[column]];
    }
    rowPrice[start] += reached;
    for (const other of settled) {
      columnPrice[other] -= reached - distance[other];
      if (rowOf[other] >= 0) rowPrice[rowOf[other]] += reached - distance[other];
    }
    while (column >= 0) {
      const owner = cameFrom[column];
      rowOf[column] = owner;
      [columnOf[owner], column] = [column, columnOf[owner]];
    }
  }
  return columnOf;
}
