import { NONE } from '../../common/columns.ts';
import { CellStatus, initCell } from '../../design/design.ts';
import { findMaster } from '../../design/library.ts';
import { nameOf, plainName, withoutEscapes } from '../../design/names.ts';
import { outlineOf } from '../../design/queries.ts';
import { LIMITS, withCommas } from '../limits.ts';
import type { DefContext } from './context.ts';
import { boundsOf, oriented } from './geometry.ts';
import { readAssignment } from './regions.ts';

/** Reads the entries of COMPONENTS and returns their number. */
export function readComponents(context: DefContext): number {
  const { words, design } = context;
  const { cells } = design;
  const masters = new Map<string, number>();
  let count = 0;
  for (; words.nextEntry('COMPONENTS'); count++) {
    words.nextName();
    const { from } = words;
    if (words.findIn(cells.names) !== NONE) words.fail(`the component ${words.text()} is defined twice`);
    if (cells.names.count >= LIMITS.cells) words.fail(`there are more than ${withCommas(LIMITS.cells)} components`);
    const cell = words.addTo(cells.names);
    words.nextName();
    const masterName = words.symbol();
    let master = masters.get(masterName);
    if (master === undefined) masters.set(masterName, (master = placeableMaster(context, cell, masterName)));
    initCell(design, cell, master);
    readAttributes(context, cell);
    if (cells.status[cell] === CellStatus.unplaced) {
      const message = 'Components that are not placed have no wire estimate';
      context.log.warn({ file: words.file, from }, message, plainName(cells.names, cell));
    }
  }
  return count;
}

function placeableMaster({ words, design, linked }: DefContext, cell: number, spelled: string): number {
  const name = findMaster(design.library, spelled) === NONE ? withoutEscapes(spelled) : spelled;
  if (linked.macros.has(name)) return findMaster(design.library, name);
  const where = linked.cells.has(name) ? 'in a Liberty file but in no LEF file' : 'in no LEF or Liberty file';
  return words.fail(`the component ${plainName(design.cells.names, cell)} uses the cell ${name}, which is ${where}`);
}

function readAttributes(context: DefContext, cell: number): void {
  const { words } = context;
  const { cells } = context.design;
  let halo: Halo | null = null;
  // Before version 5.6, net names could follow the master's.
  words.skipAttribute();
  while (words.nextAttribute()) {
    const isPlaced = words.is('PLACED');
    if (isPlaced || words.is('FIXED') || words.is('COVER')) {
      cells.orientation[cell] = words.readPlacement();
      cells.status[cell] = isPlaced ? CellStatus.placed : CellStatus.fixed;
      cells.x[cell] = words.x;
      cells.y[cell] = words.y;
    } else if (words.is('HALO')) halo = readHalo(context);
    else if (words.is('REGION')) readAssignment(context, null, [nameOf(cells.names, cell)]);
    else words.skipAttribute();
  }
  if (halo && cells.status[cell] !== CellStatus.unplaced) addHalo(context, cell, halo);
}

interface Halo {
  isHard: boolean;
  /** Left, bottom, right and top, of the unrotated macro. */
  margins: number[];
}

function readHalo({ words }: DefContext): Halo {
  const isHard = words.nextKeyword() !== 'SOFT';
  if (isHard) words.seek(words.from);
  const margins = Array.from({ length: 4 }, () => words.nextCoordinate());
  words.next();
  return { isHard, margins };
}

function addHalo({ design }: DefContext, cell: number, { isHard, margins }: Halo): void {
  const orientation = design.cells.orientation[cell];
  const [left, bottom, right, top] = margins;
  const reach = boundsOf([...oriented(-left, -bottom, orientation), ...oriented(right, top, orientation)]);
  const outline = outlineOf(design, cell);
  design.floorplan.blockages.push({
    left: outline.left + reach.left,
    bottom: outline.bottom + reach.bottom,
    right: outline.right + reach.right,
    top: outline.top + reach.top,
    isHard,
  });
}
