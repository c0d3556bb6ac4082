// Slow and plain checks of a changed design, which share no code with the legaliser or the optimisers.
import { Random } from '../app/common/random.ts';
import { CellStatus, type Design } from '../app/design/design.ts';
import { cellRecord } from '../app/design/edits.ts';
import { isUpsideDown, type Rect } from '../app/design/floorplan.ts';
import { evaluateLogic } from '../app/design/logic.ts';
import { nameOf } from '../app/design/names.ts';
import * as query from '../app/design/queries.ts';

export const liveCells = (design: Design): number[] =>
  [...Array(query.cellCount(design)).keys()].filter((cell) => design.cells.master[cell] >= 0);

/** All that edits can change, whatever the ids. */
export function contentsOf(design: Design) {
  const nets = [...Array(query.netCount(design)).keys()].filter((net) => !design.nets.isRemoved[net]);
  const describeNet = (net: number) => ({
    pins: query
      .pinsOfNet(design, net)
      .map((pin) => query.pinName(design, pin))
      .sort(),
    route: design.routes[net],
  });
  return {
    cells: Object.fromEntries(
      liveCells(design).map((cell) => [nameOf(design.cells.names, cell), cellRecord(design, cell)]),
    ),
    nets: Object.fromEntries(nets.map((net) => [nameOf(design.nets.names, net), describeNet(net)])),
  };
}

const overlap = (a: Rect, b: Rect): boolean =>
  a.left < b.right && b.left < a.right && a.bottom < b.top && b.bottom < a.top;

/** What is wrong with the cells that are new, resized or moved. */
export function placementFaults(before: Design, after: Design): string[] {
  const cells = liveCells(after);
  const outlines = cells.map((cell) => query.outlineOf(after, cell));
  const pose = (design: Design, cell: number): string =>
    JSON.stringify({ ...cellRecord(design, cell), connections: 0 });
  return cells.flatMap((cell, index) => {
    const name = nameOf(after.cells.names, cell);
    const old = query.findCell(before, name);
    if (old >= 0 && pose(before, old) === pose(after, cell)) return [];
    if (old >= 0 && before.cells.status[old] === CellStatus.fixed) return [`${name} is fixed`];
    const box = outlines[index];
    const isOnRow = after.floorplan.rows.some(
      (row) =>
        row.y === box.bottom &&
        box.left >= row.x &&
        box.right <= row.x + row.siteCount * row.step &&
        (box.left - row.x) % row.step === 0 &&
        isUpsideDown(row.orientation) === isUpsideDown(after.cells.orientation[cell]),
    );
    if (!isOnRow) return [`${name} is off the sites`];
    if (after.floorplan.blockages.some((blockage) => blockage.isHard && overlap(blockage, box)))
      return [`${name} is on a blockage`];
    return outlines.some((other) => other !== box && overlap(other, box)) ? [`${name} overlaps a cell`] : [];
  });
}

/** The values at output ports and at the inputs of registers and macros, for random values at the places where paths start. */
export function simulate(design: Design, seed: number): Record<string, boolean> {
  const isLogic = (cell: number): boolean =>
    cell >= 0 && !query.masterOf(design, cell).storage && query.masterOf(design, cell).kind === 'core';
  const known = new Map<number, boolean>();
  const valueAt = (pin: number): boolean => {
    const net = design.pins.net[pin];
    const driver = net < 0 ? -1 : query.driverOf(design, net);
    if (driver < 0) return false;
    if (known.has(net)) return known.get(net)!;
    const cell = design.pins.cell[driver];
    const logic = isLogic(cell) ? query.masterPinOf(design, driver).logic : null;
    const hash = [...query.pinName(design, driver)].reduce(
      (sum, letter) => (sum * 31 + letter.charCodeAt(0)) | 0,
      seed,
    );
    const value = logic
      ? evaluateLogic(logic, (name) => valueAt(query.findPin(design, [nameOf(design.cells.names, cell), name])))
      : new Random(hash).next() < 0.5;
    known.set(net, value);
    return value;
  };
  const nets = [...Array(query.netCount(design)).keys()];
  const ends = nets.flatMap((net) => query.loadsOf(design, net)).filter((pin) => !isLogic(design.pins.cell[pin]));
  return Object.fromEntries(ends.map((pin) => [query.pinName(design, pin), valueAt(pin)]));
}
