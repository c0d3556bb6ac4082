import { NONE } from '../../common/columns.ts';
import { CellStatus, type Design } from '../../design/design.ts';
import { ORIENTATIONS } from '../../design/floorplan.ts';
import { isFill } from '../../design/library.ts';
import { nameOf } from '../../design/names.ts';
import { cellCount, findNet, masterOf } from '../../design/queries.ts';
import type { SourceFile } from '../source.ts';
import { portOfPin } from './pins.ts';
import { Rewrite } from './rewrite.ts';
import { addWidthRules } from './write-drawn.ts';
import { regionAttribute } from './write-groups.ts';
import { rewriteNets } from './write-nets.ts';
import { dropDanglingReferences } from './write-references.ts';

/**
 * The original DEF with the differences between the two designs applied, and every other byte kept.
 * `imported` is what that file was read into, and `current` is an edited clone of it.
 */
export function writeDef(originalDef: SourceFile, imported: Design, current: Design): Uint8Array[] {
  const rewrite = new Rewrite(originalDef, imported, current);
  addWidthRules(rewrite);
  rewriteComponents(rewrite);
  rewritePins(rewrite);
  rewriteNets(rewrite);
  dropDanglingReferences(rewrite);
  return rewrite.splices.apply();
}

function placementText({ cells }: Design, cell: number): string {
  if (cells.status[cell] === CellStatus.unplaced) return 'UNPLACED';
  const status = cells.status[cell] === CellStatus.fixed ? 'FIXED' : 'PLACED';
  return `${status} ( ${cells.x[cell]} ${cells.y[cell]} ) ${ORIENTATIONS[cells.orientation[cell]]}`;
}

function rewriteComponents(rewrite: Rewrite): void {
  const { imported, current } = rewrite;
  // The reader numbers components in the file's order.
  let cell = -1;
  const finish = rewrite.visitEntries('COMPONENTS', () => {
    if (current.cells.master[++cell] === NONE) return false;
    if (rewrite.isCellChanged[cell]) rewriteComponent(rewrite, cell);
    return true;
  });
  const added: string[] = [];
  for (cell = cellCount(imported); cell < cellCount(current); cell++) {
    if (current.cells.master[cell] === NONE) continue;
    const name = rewrite.spell(current.cells.names, cell);
    const master = masterOf(current, cell);
    const source = isFill(master) ? 'DIST' : 'TIMING';
    added.push(
      `${name} ${master.name} + SOURCE ${source} + ${placementText(current, cell)}${regionAttribute(current, cell)}`,
    );
  }
  finish(added);
}

function rewriteComponent({ words, splices, imported, current }: Rewrite, cell: number): void {
  words.next();
  words.next();
  const isResized = imported.cells.master[cell] !== current.cells.master[cell];
  if (isResized) splices.replace(words.from, words.to, masterOf(current, cell).name);
  const placement = placementText(current, cell);
  if (placement === placementText(imported, cell)) return;
  let isStated = false;
  words.skipAttribute();
  while (words.nextAttribute()) {
    const { from } = words;
    const isPlacement = ['PLACED', 'UNPLACED', 'FIXED', 'COVER'].includes(words.keyword());
    words.skipAttribute();
    if (isPlacement) splices.replace(from, words.previousEnd, placement);
    isStated ||= isPlacement;
  }
  if (!isStated) splices.insert(words.previousEnd, ` + ${placement}`);
}

/** A pin's `+ NET` follows its port. */
function rewritePins(rewrite: Rewrite): void {
  const { words, splices, imported, current } = rewrite;
  rewrite.visitEntries('PINS', () => {
    words.next();
    const port = portOfPin(current, words.name());
    if (port === NONE || imported.pins.net[port] === current.pins.net[port]) return true;
    const net = current.pins.net[port];
    const name = net === NONE ? openNetName(rewrite, port) : rewrite.spell(current.nets.names, net);
    words.next();
    while (words.nextAttribute()) {
      if (words.is('NET')) {
        words.next();
        splices.replace(words.from, words.to, name);
      }
      words.skipAttribute();
    }
    return true;
  });
}

/** DEF has no pin without a net, so an open port gets one of its own. */
function openNetName({ current }: Rewrite, port: number): string {
  let name = `${nameOf(current.ports.names, port).replace(/\W/g, '_')}_open${port}`;
  while (findNet(current, name) !== NONE) name += '_';
  return name;
}
