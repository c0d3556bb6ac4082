import { floatColumn, NONE } from '../../common/columns.ts';
import { InputError } from '../../common/errors.ts';
import type { Design } from '../../design/design.ts';
import type { Library } from '../../design/library.ts';
import type { Lef, LefMacro } from '../lef/types.ts';
import type { Liberty, LibertyCell } from '../liberty/types.ts';
import { LIMITS } from '../limits.ts';
import type { NoticeLog, Place } from '../notices.ts';
import { lineAt, type SourceFile } from '../source.ts';
import { joinMaster } from './master.ts';

export interface LinkedLibrary {
  library: Library;
  /** The definitions that each master was made from, by name. */
  macros: Map<string, { macro: LefMacro; place: Place }>;
  cells: Map<string, { cell: LibertyCell; place: Place; tableBase: number }>;
  /** Rows of these sites are for pads, not cells. */
  padSites: Set<string>;
}

function firstOfEachName<T extends { name: string }>(items: T[]): T[] {
  const seen = new Set<string>();
  return items.filter(({ name }) => !seen.has(name) && seen.add(name));
}

/** Joins LEF and Liberty by cell name. Where a name is defined twice, the first definition holds. */
export function linkLibrary(
  lefs: Lef[],
  liberties: { file: SourceFile; liberty: Liberty }[],
  dbuPerUm: number,
  log: NoticeLog,
): LinkedLibrary {
  const macros = collectMacros(lefs, dbuPerUm, log);
  const cells: LinkedLibrary['cells'] = new Map();
  const tables = floatColumn(liberties.reduce((sum, { liberty }) => sum + liberty.tables.length, 0));
  let tableBase = 0;
  for (const { file, liberty } of liberties) {
    for (const cell of liberty.cells) {
      const place = { file, from: cell.from };
      if (!cells.has(cell.name)) cells.set(cell.name, { cell, place, tableBase });
      else log.warn(place, 'Cells that an earlier Liberty group defines keep that first definition', cell.name);
    }
    tables.set(liberty.tables, tableBase);
    tableBase += liberty.tables.length;
  }
  const masters = [...new Set([...cells.keys(), ...macros.keys()])].map((name) => {
    const timed = cells.get(name);
    return joinMaster(name, macros.get(name)?.macro, timed?.cell, timed?.tableBase ?? 0, dbuPerUm);
  });
  const sites = firstOfEachName(lefs.flatMap((lef) => lef.sites));
  const inUnits = (um: number): number => Math.max(1, Math.round(um * dbuPerUm));
  const library: Library = {
    masters,
    sites: sites.map(({ name, width, height }) => ({ name, width: inUnits(width), height: inUnits(height) })),
    layers: firstOfEachName(lefs.flatMap((lef) => lef.layers)),
    tables,
    units: liberties[0].liberty.units,
  };
  return { library, macros, cells, padSites: new Set(sites.filter((site) => site.isPad).map((site) => site.name)) };
}

function collectMacros(lefs: Lef[], dbuPerUm: number, log: NoticeLog): LinkedLibrary['macros'] {
  const macros: LinkedLibrary['macros'] = new Map();
  const content = (macro: LefMacro): string => JSON.stringify({ ...macro, from: 0 });
  for (const { file, macros: defined } of lefs) {
    for (const macro of defined) {
      const place = { file, from: macro.from };
      const first = macros.get(macro.name)?.macro;
      if (Math.max(macro.width, macro.height) * dbuPerUm > LIMITS.coordinate) {
        throw new InputError(file.name, lineAt(file, macro.from), `${macro.name} is too large for the design's units`);
      }
      if (!first) macros.set(macro.name, { macro, place });
      else if (content(first) === content(macro)) log.inform(place, 'Macros that are repeated unchanged', macro.name);
      else log.warn(place, 'Macros that are defined again differently keep their first definition', macro.name);
    }
  }
  return macros;
}

/** Reports the gaps in the library, for the cells that the design uses. */
export function reportLibraryGaps(design: Design, { macros, cells }: LinkedLibrary, log: NoticeLog): void {
  const isUsed = new Uint8Array(design.library.masters.length);
  for (let cell = 0; cell < design.cells.names.count; cell++) {
    if (design.cells.master[cell] !== NONE) isUsed[design.cells.master[cell]] = 1;
  }
  design.library.masters.forEach(({ name, kind, pins }, index) => {
    if (!isUsed[index]) return;
    const [timed, drawn] = [cells.get(name), macros.get(name)];
    if (!timed && pins.length > 0 && kind !== 'physical') {
      log.warn(null, 'No Liberty file describes these cells, so paths through them are not timed', name);
    }
    if (!timed) return;
    for (const caveat of timed.cell.caveats) log.warn(timed.place, caveat, name);
    if (!drawn) return;
    const timedPins = new Set(timed.cell.pins.map((pin) => pin.name));
    const drawnPins = new Set(drawn.macro.pins.map((pin) => pin.name));
    for (const pin of pins) {
      const subject = `${name}/${pin.name}`;
      if (!timedPins.has(pin.name)) log.warn(drawn.place, 'Pins that the Liberty cell lacks are not timed', subject);
      else if (!drawnPins.has(pin.name) && pin.direction !== 'internal') {
        log.inform(timed.place, "Pins that the LEF macro lacks are taken to be at the cell's centre", subject);
      }
    }
  });
}
