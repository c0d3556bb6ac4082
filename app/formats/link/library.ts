import { floatColumn, NONE } from '../../common/columns.ts';
import { InputError } from '../../common/errors.ts';
import type { Design } from '../../design/design.ts';
import type { Library, Master } from '../../design/library.ts';
import type { Lef, LefMacro } from '../lef/types.ts';
import type { Liberty, LibertyCell } from '../liberty/types.ts';
import { LIMITS } from '../limits.ts';
import type { NoticeLog, Place } from '../notices.ts';
import { lineAt, type SourceFile } from '../source.ts';
import { joinMaster } from './master.ts';
import { alignMasters, TWO_CORNERS } from './corners.ts';
import { commonSlewSpan, rescaleSlews } from './thresholds.ts';

export interface LinkedLibrary {
  /** The first corner's. */
  library: Library;
  /** By corner. */
  libraries: Library[];
  /** The definitions that each master was made from, by name. */
  macros: Map<string, { macro: LefMacro; place: Place }>;
  cells: Map<string, { cell: LibertyCell; place: Place; tableBase: number }>;
  /** The masters that a corner takes timing for from another, with that corner's name. */
  gaps: Map<string, string>;
  /** Rows of these sites are for pads, not cells. */
  padSites: Set<string>;
}

function firstOfEachName<T extends { name: string }>(items: T[]): T[] {
  const seen = new Set<string>();
  return items.filter(({ name }) => !seen.has(name) && seen.add(name));
}

export interface LibertyFile {
  file: SourceFile;
  liberty: Liberty;
}

/** Where a name is defined twice, the first definition holds. */
function collectCells(files: LibertyFile[], tableBases: Map<Liberty, number>, log: NoticeLog): LinkedLibrary['cells'] {
  const cells: LinkedLibrary['cells'] = new Map();
  for (const { file, liberty } of files) {
    const earlier = liberty.cells.flatMap(({ name }) => cells.get(name)?.cell ?? []);
    const isAnotherCorner =
      earlier.length > liberty.cells.length / 2 && earlier[0].libraryName !== liberty.cells[0].libraryName;
    if (isAnotherCorner) log.warn({ file }, TWO_CORNERS);
    for (const cell of liberty.cells) {
      const place = { file, from: cell.from };
      if (!cells.has(cell.name)) cells.set(cell.name, { cell, place, tableBase: tableBases.get(liberty) as number });
      else if (!isAnotherCorner)
        log.warn(place, 'Cells that an earlier Liberty group defines keep that first definition', cell.name);
    }
  }
  return cells;
}

/** Joins LEF and each corner's Liberty by cell name. Corners may share files, and all share one column of tables. */
export function linkLibrary(
  lefs: Lef[],
  corners: { name: string; files: LibertyFile[] }[],
  dbuPerUm: number,
  log: NoticeLog,
): LinkedLibrary {
  const macros = collectMacros(lefs, dbuPerUm, log);
  const liberties = [...new Set(corners.flatMap(({ files }) => files.map(({ liberty }) => liberty)))];
  const slewSpan = commonSlewSpan(liberties);
  const tables = floatColumn(liberties.reduce((sum, liberty) => sum + liberty.tables.length, 0));
  const tableBases = new Map<Liberty, number>();
  let used = 0;
  for (const liberty of liberties) {
    rescaleSlews(liberty, slewSpan);
    tables.set(liberty.tables, used);
    tableBases.set(liberty, used);
    used += liberty.tables.length;
  }
  const cellsByCorner = corners.map(({ files }) => collectCells(files, tableBases, log));
  const cells: LinkedLibrary['cells'] = new Map();
  for (const own of cellsByCorner) for (const [name, cell] of own) if (!cells.has(name)) cells.set(name, cell);
  const layers = firstOfEachName(lefs.flatMap((lef) => lef.layers));
  const gaps: LinkedLibrary['gaps'] = new Map();
  const mastersByName = [...new Set([...cells.keys(), ...macros.keys()])].map((name) => {
    const join = (timed = cells.get(name)): Master =>
      joinMaster(name, macros.get(name)?.macro, timed?.cell, timed?.tableBase ?? 0, dbuPerUm, layers);
    const shape = join();
    const masters = cellsByCorner.map((own, corner) => {
      if (own.get(name)?.cell === cells.get(name)?.cell) return shape;
      if (own.has(name)) return join(own.get(name));
      if (shape.pins.length > 0) gaps.set(name, corners[corner].name);
      return { ...shape, dontUse: true };
    });
    return alignMasters(shape, masters, (corner) => gaps.set(name, corners[corner].name));
  });
  const sites = firstOfEachName(lefs.flatMap((lef) => lef.sites));
  const inUnits = (um: number): number => Math.max(1, Math.round(um * dbuPerUm));
  const common: Library = {
    masters: [],
    sites: sites.map(({ name, width, height }) => ({ name, width: inUnits(width), height: inUnits(height) })),
    layers,
    edgeSpacings: lefs
      .flatMap((lef) => lef.edgeSpacings)
      .map((rule) => ({ ...rule, spacing: Math.round(rule.spacing * dbuPerUm) })),
    tables,
    slewSpan,
    units: liberties[0].units,
  };
  const libraries = corners.map((_, corner) => ({ ...common, masters: mastersByName.map((own) => own[corner]) }));
  const padSites = new Set(sites.filter((site) => site.isPad).map((site) => site.name));
  return { library: libraries[0], libraries, macros, cells, gaps, padSites };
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
export function reportLibraryGaps(design: Design, { macros, cells, gaps }: LinkedLibrary, log: NoticeLog): void {
  const isUsed = new Uint8Array(design.library.masters.length);
  for (let cell = 0; cell < design.cells.names.count; cell++) {
    if (design.cells.master[cell] !== NONE) isUsed[design.cells.master[cell]] = 1;
  }
  design.library.masters.forEach(({ name, kind, pins }, index) => {
    if (!isUsed[index]) return;
    const [timed, drawn] = [cells.get(name), macros.get(name)];
    if (!timed && pins.length > 0 && kind !== 'physical' && kind !== 'cover') {
      log.warn(null, 'No Liberty file describes these cells, so paths through them are not timed', name);
    }
    if (
      drawn?.macro.edgeTypes.level.some((type) =>
        design.library.edgeSpacings?.some(({ types }) => types.includes(type)),
      )
    ) {
      log.warn(drawn.place, "The spacing of cells' top and bottom edges is not observed", name);
    }
    if (!timed) return;
    if (gaps.has(name))
      log.warn(null, `The corner ${gaps.get(name)} lacks timing for these cells, and takes it from another`, name);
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
