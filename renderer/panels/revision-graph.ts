/** One row of the revision tree, which is drawn newest first with each branch in a lane. */
export interface GraphRow {
  lane: number;
  /** The lanes that come from above and end at this revision: those of its children. */
  arriving: number[];
  /** The lanes that pass by. */
  passing: number[];
  hasParent: boolean;
}

export function graphOf(newestFirst: { id: number; parent: number | null }[]): GraphRow[] {
  /** The revision that each lane leads down to, or null if the lane is free. */
  const lanes: (number | null)[] = [];
  return newestFirst.map(({ id, parent }) => {
    const arriving = [...lanes.keys()].filter((lane) => lanes[lane] === id);
    const passing = [...lanes.keys()].filter((lane) => lanes[lane] !== id && lanes[lane] !== null);
    const lane = arriving[0] ?? [...lanes, null].indexOf(null);
    for (const ended of arriving) lanes[ended] = null;
    lanes[lane] = parent;
    return { lane, arriving, passing, hasParent: parent !== null };
  });
}
