import { NONE } from '../../common/columns.ts';
import { append } from '../../common/maps.ts';
import { CellStatus, type Design } from '../design.ts';
import { cellRecord, type Edit, type Placement } from '../edits.ts';
import { encloses, isTurned, ORIENTATIONS, type Rect } from '../floorplan.ts';
import { findMaster, isFill, type Master } from '../library.ts';
import { cellCount, findCell, masterOf, outlineOf } from '../queries.ts';
import { Lanes, sitesUnder } from './lanes.ts';
import { meets, type Span, stretchesOf } from './stretches.ts';

/** Which fillers and decaps stay where they are, beside the fixed ones. */
export interface FillRules {
  /** Cells that must not be pushed, and fill that must not go. A pinned cell may still be changed itself. */
  isPinned?(cell: number): boolean;
  /** Nothing outside this rectangle changes. */
  region?: Rect;
}

/** Whether a cell is a filler or a decap whose sites count as free. */
export function givesWay(design: Design, cell: number, rules: FillRules): boolean {
  const master = masterOf(design, cell);
  if (!isFill(master) || design.cells.status[cell] !== CellStatus.placed) return false;
  return !rules.isPinned?.(cell) && (!rules.region || encloses(rules.region, outlineOf(design, cell)));
}

export function outlineAt({ width, height }: Master, { x, y, orientation }: Placement): Rect {
  const turned = isTurned(ORIENTATIONS.indexOf(orientation));
  return { left: x, bottom: y, right: x + (turned ? height : width), top: y + (turned ? width : height) };
}

/** The cells that these edits add, resize or move, and that are in the design now. */
export function cellsPlacedBy(design: Design, edits: readonly Edit[]): number[] {
  const names = edits.flatMap((edit) =>
    ['addCell', 'resize', 'move'].includes(edit.kind) && 'cell' in edit ? [edit.cell] : [],
  );
  return [...new Set(names)].map((name) => findCell(design, name)).filter((cell) => cell !== NONE);
}

/** By master, how many cells there are. */
export function masterCounts({ library, cells }: Design): Int32Array {
  const counts = new Int32Array(library.masters.length);
  for (let cell = 0; cell < cells.names.count; cell++) if (cells.master[cell] !== NONE) counts[cells.master[cell]]++;
  return counts;
}

export const hasFillers = (design: Design): boolean =>
  masterCounts(design).some((count, master) => count > 0 && isFill(design.library.masters[master]));

export const decapsOf = (design: Design): number[] =>
  Array.from({ length: cellCount(design) }, (_, cell) => cell).filter(
    (cell) => masterOf(design, cell)?.kind === 'decap',
  );

export function decapAreaUm2(design: Design): number {
  const counts = masterCounts(design);
  return design.library.masters.reduce(
    (sum, { kind, areaUm2 }, id) => sum + (kind === 'decap' ? counts[id] * areaUm2 : 0),
    0,
  );
}

/** The decap area that some edits remove, less what they add. */
export function decapLostBy({ library }: Design, edits: readonly Edit[]): number {
  return edits.reduce((lost, edit) => {
    const master = 'master' in edit ? library.masters[findMaster(library, edit.master)] : undefined;
    return master?.kind === 'decap' ? lost + (edit.kind === 'removeCell' ? 1 : -1) * master.areaUm2 : lost;
  }, 0);
}

/** Decoupling is counted as area, because libraries do not state a decap's capacitance. */
export interface DecapLoss {
  beforeUm2: number;
  /** Negative where freed sites took more decaps than had to go. */
  lostUm2: number;
}

export const decapLoss = (beforeUm2: number, after: Design): DecapLoss => ({
  beforeUm2: Number(beforeUm2.toFixed(6)),
  lostUm2: Number((beforeUm2 - decapAreaUm2(after)).toFixed(6)),
});

/** For a report: empty where nothing changed, and otherwise a sentence. */
export function describeDecapLoss({ beforeUm2, lostUm2 }: DecapLoss): string {
  if (lostUm2 === 0) return '';
  const share = `${Number(((100 * Math.abs(lostUm2)) / beforeUm2).toPrecision(2))}% of ${beforeUm2.toFixed(1)} µm²`;
  return `Decap ${lostUm2 > 0 ? 'lost' : 'gained'}: ${Math.abs(lostUm2).toFixed(1)} µm², ${share}.`;
}

/** By lane, the sites under some rectangles. */
export function spansByLane(lanes: Lanes, rects: Rect[]): Map<number, Span[]> {
  const spans = new Map<number, Span[]>();
  for (const rect of rects) lanes.forEachUnder(rect, (lane) => append(spans, lane, sitesUnder(lanes.list[lane], rect)));
  return spans;
}

/** The cells that stand in, or reach into, each of some lanes. */
export function cellsByLane(design: Design, lanes: Lanes, wanted: Iterable<number>): Map<number, number[]> {
  const found = new Map(Array.from(wanted, (lane): [number, number[]] => [lane, []]));
  const bands = stretchesOf(
    Array.from(found.keys(), (at) => [lanes.list[at].y, lanes.list[at].y + lanes.list[at].height]),
  );
  const { master, status, y } = design.cells;
  const longestSide = design.library.masters.map(({ width, height }) => Math.max(width, height));
  for (let cell = 0, count = cellCount(design); cell < count; cell++) {
    if (master[cell] === NONE || status[cell] === CellStatus.unplaced) continue;
    if (!meets(bands, y[cell], y[cell] + longestSide[master[cell]]) || masterOf(design, cell).kind === 'cover')
      continue;
    lanes.forEachUnder(outlineOf(design, cell), (lane) => found.get(lane)?.push(cell));
  }
  return found;
}

/** Removes the fill that lies under these cells, and leaves the gaps. */
export function displacedFillers(design: Design, cells: number[], rules: FillRules = {}): Edit[] {
  const lanes = new Lanes(design);
  const taken = spansByLane(
    lanes,
    cells.map((cell) => outlineOf(design, cell)),
  );
  const covered = new Set<number>();
  for (const [lane, standing] of cellsByLane(design, lanes, taken.keys())) {
    const stretches = stretchesOf(taken.get(lane) ?? []);
    for (const cell of standing) {
      if (givesWay(design, cell, rules) && meets(stretches, ...sitesUnder(lanes.list[lane], outlineOf(design, cell))))
        covered.add(cell);
    }
  }
  return [...covered].map((cell) => ({ kind: 'removeCell', ...cellRecord(design, cell) }));
}
