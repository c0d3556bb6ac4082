// Some flows, such as qflow, write a placement without its rows. Cells that stand on a regular grid give them away.
import { CellStatus, type Design } from '../../design/design.ts';
import { isTurned, isUpsideDown, ORIENTATIONS, type Row } from '../../design/floorplan.ts';
import { standsInRows } from '../../design/library.ts';
import { cellCount, masterOf } from '../../design/queries.ts';
import { LIMITS } from '../limits.ts';

/** The share of the cells that must agree with the grid. */
const AGREEING = 0.95;

function commonest<T>(values: T[]): T {
  return [...Map.groupBy(values, (value) => value)].reduce((best, other) =>
    other[1].length > best[1].length ? other : best,
  )[0];
}

const divisorOf = (a: number, b: number): number => (b === 0 ? a : divisorOf(b, a % b));
const remainder = (value: number, by: number): number => ((value % by) + by) % by;

/** The placed cells that belong in rows. */
export function rowCellsOf(design: Design): number[] {
  return Array.from({ length: cellCount(design) }, (_, cell) => cell).filter(
    (cell) => design.cells.status[cell] !== CellStatus.unplaced && standsInRows(masterOf(design, cell)),
  );
}

/** Rows over the box that the cells fill and no further, since nothing says that there are rails outside it. */
export function inferRows(design: Design, cells: number[]): Row[] {
  const { x, y, orientation } = design.cells;
  const height = commonest(cells.map((cell) => masterOf(design, cell).height));
  const usual = cells.filter((cell) => masterOf(design, cell).height === height);
  const site = commonest(usual.map((cell) => masterOf(design, cell).site));
  const widths = design.library.masters.filter((master) => master.height === height).map(({ width }) => width);
  const step = design.library.sites.find(({ name }) => name === site)?.width ?? widths.reduce(divisorOf);
  if (step <= 0 || height <= 0) return [];
  const phaseOf = (cell: number): string =>
    isTurned(orientation[cell]) ? `turned ${cell}` : `${remainder(x[cell], step)} ${remainder(y[cell], height)}`;
  const phase = commonest(usual.map(phaseOf));
  const onGrid = usual.filter((cell) => phaseOf(cell) === phase && !isTurned(orientation[cell]));
  if (onGrid.length < AGREEING * usual.length) return [];

  let [left, right, bottom, top] = [Infinity, -Infinity, Infinity, -Infinity];
  for (const cell of onGrid) {
    [left, right] = [Math.min(left, x[cell]), Math.max(right, x[cell] + masterOf(design, cell).width)];
    [bottom, top] = [Math.min(bottom, y[cell]), Math.max(top, y[cell] + height)];
  }
  if ((top - bottom) / height > LIMITS.rows) return [];
  const byRow = Map.groupBy(onGrid, (cell) => y[cell]);
  const rows: Row[] = [];
  let [isFlipped, agreeing] = [false, 0];
  for (let at = bottom; at < top; at += height) {
    const flips = byRow.get(at)?.map((cell) => isUpsideDown(orientation[cell])) ?? [];
    // Neighbouring rows share a rail, so an empty row is the other way up from the one below.
    isFlipped = flips.length > 0 ? commonest(flips) : !isFlipped;
    agreeing += flips.filter((flip) => flip === isFlipped).length;
    const siteCount = Math.floor((right - left) / step);
    rows.push({
      site,
      x: left,
      y: at,
      orientation: ORIENTATIONS.indexOf(isFlipped ? 'FS' : 'N'),
      siteCount,
      step,
      height,
    });
  }
  return agreeing < AGREEING * usual.length ? [] : rows;
}
