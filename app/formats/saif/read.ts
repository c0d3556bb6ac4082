/** Finds the design in a SAIF file, and gives its nets their activity. */
import { NONE } from '../../common/columns.ts';
import { InputError } from '../../common/errors.ts';
import { type Design, DRIVES, type MeasuredActivity } from '../../design/design.ts';
import { findMasterPin } from '../../design/library.ts';
import { findLoosely, nameOf, type NameTable, withoutBackslashes } from '../../design/names.ts';
import { driverOf, masterOf, netCount } from '../../design/queries.ts';
import { CellFunctions } from '../../power/cell-logic.ts';
import { type Activity, asMeasured, unknownActivity } from '../../power/measured.ts';
import { readAs } from '../file-kind.ts';
import type { NoticeLog } from '../notices.ts';
import type { SourceFile } from '../source.ts';
import { parseSaif, type Saif } from './parse.ts';

/** How many of the likeliest instances are tried in full. */
const CANDIDATES = 4;

const dottedNames = new WeakMap<NameTable, Map<string, number>>();
const levelsOf = (path: string): string => withoutBackslashes(path).replaceAll('.', '/');

/** Flows flatten a hierarchy with slashes, with dots, or with both. */
function findPath(table: NameTable, path: string[]): number {
  const id = findLoosely(table, path.join('/'));
  if (id !== NONE || path.length === 1) return id;
  if (!dottedNames.has(table)) {
    const names = Array.from({ length: table.count }, (_, own) => [nameOf(table, own), own] as const);
    dottedNames.set(
      table,
      new Map(names.filter(([name]) => name.includes('.')).map(([name, own]) => [levelsOf(name), own])),
    );
  }
  return dottedNames.get(table)?.get(levelsOf(path.join('/'))) ?? NONE;
}

/** The pins that a signal of the instance at `path` may name: one of a cell or a port, or a net's driver. */
function pinNamed(design: Design, path: string[], cell: number, name: string): number {
  const { cells, nets, ports, aliases } = design;
  if (cell !== NONE) {
    const index = findMasterPin(masterOf(design, cell), name);
    return index === NONE ? NONE : cells.firstPin[cell] + index;
  }
  const port = path.length === 0 ? findLoosely(ports.names, name) : NONE;
  if (port !== NONE) return port;
  let net = findPath(nets.names, [...path, name]);
  if (net === NONE && aliases) net = aliases.net[findPath(aliases.names, [...path, name])] ?? NONE;
  return net === NONE ? NONE : driverOf(design, net);
}

function cellAt(design: Design, path: string[]): number {
  const cell = path.length === 0 ? NONE : findPath(design.cells.names, path);
  return cell === NONE || design.cells.master[cell] === NONE ? NONE : cell;
}

/** Synthesis calls the register of the RTL's `q[3]` `q_reg[3]` or `q_reg_3_`. Returns the output that shows its state. */
function registerNamed(design: Design, path: string[], name: string): { pin: number; isInverted: boolean } | null {
  const [, base, bits] = /^(.*?)((?:\[\d+\])*)$/s.exec(name) as string[];
  const cell = Math.max(
    ...[bits, bits.replace(/[[\]]/g, '_')].map((end) => cellAt(design, [...path, `${base}_reg${end}`])),
  );
  if (cell === NONE) return null;
  const master = masterOf(design, cell);
  const { keeper, isInverted } = new CellFunctions(master);
  // Some registers store the complement of their data.
  const storesInverse = master.storage?.next?.op === 'not';
  return keeper === NONE
    ? null
    : { pin: design.cells.firstPin[cell] + keeper, isInverted: isInverted !== storesInverse };
}

interface Match extends Activity {
  top: number;
  nets: number;
  strangers: string[];
}

/** With the instances `tops` taken for the design. What is said of a driver or a net wins over what is said of a load. */
function match(design: Design, saif: Saif, tops: number[]): Match {
  const { rate, high } = unknownActivity(design);
  const { pins } = design;
  const paths = new Map<number, string[]>(tops.map((top) => [top, []]));
  const insideCells = new Set<number>();
  const strangers: string[] = [];
  saif.instances.forEach(({ name, parent, signals }, id) => {
    const above = paths.get(parent);
    const path = paths.get(id) ?? (above && !insideCells.has(parent) ? [...above, name] : undefined);
    if (!path) return;
    const cell = cellAt(design, path);
    paths.set(id, path);
    if (cell !== NONE) insideCells.add(id);
    for (let at = 0; at < signals.length; at += 4) {
      const signal = saif.nameAt(signals[at], signals[at + 1]);
      const pin = pinNamed(design, path, cell, signal);
      if (pin === NONE && cell === NONE) {
        const register = registerNamed(design, path, signal);
        if (!register) strangers.push([...path, signal].join('/'));
        else if (!(rate[register.pin] >= 0)) {
          rate[register.pin] = signals[at + 2] / saif.durationPs;
          high[register.pin] = register.isInverted ? 1 - signals[at + 3] : signals[at + 3];
        }
      }
      if (pin === NONE) continue;
      const drives = (pins.role[pin] & DRIVES) !== 0;
      const source = drives || pins.net[pin] === NONE ? NONE : driverOf(design, pins.net[pin]);
      const driver = source === NONE ? pin : source;
      if (!drives && rate[driver] >= 0) continue;
      rate[driver] = signals[at + 2] / saif.durationPs;
      high[driver] = signals[at + 3];
    }
  });
  return { top: tops[0], rate, high, nets: rate.reduce((count, own) => count + Number(own >= 0), 0), strangers };
}

function pathOf({ instances }: Saif, id: number): string {
  const names: string[] = [];
  for (; id !== NONE; id = instances[id].parent) names.unshift(instances[id].name);
  return names.join('/');
}

/** The instances whose own signals and children fit the design's top level best. Of equals, the deeper comes first. */
function likeliest(design: Design, saif: Saif): number[] {
  const scores = saif.instances.map(() => 0);
  saif.instances.forEach(({ name, parent, signals }, id) => {
    if (parent !== NONE && cellAt(design, [name]) !== NONE) scores[parent]++;
    for (let at = 0; at < signals.length; at += 4)
      if (pinNamed(design, [], NONE, saif.nameAt(signals[at], signals[at + 1])) !== NONE) scores[id]++;
  });
  const fitting = [...scores.keys()].filter((id) => scores[id] > 0).sort((a, b) => scores[b] - scores[a] || b - a);
  // A design that is only a shell around its blocks may show nothing of its own.
  return [...new Set([...fitting.slice(0, CANDIDATES), ...[...scores.keys()].slice(0, CANDIDATES)])];
}

function bestMatch(design: Design, file: SourceFile, saif: Saif, scope: string | undefined): Match {
  const levels = (path: string): string => levelsOf(path).replace(/^\/|\/$/g, '');
  const refuse = (reason: string): never => {
    const some = [...saif.instances.keys()].slice(0, CANDIDATES).map((id) => pathOf(saif, id));
    throw new InputError(file.name, 0, `${reason}; its first instances are ${some.join(', ')}`);
  };
  const isScope = (id: number): boolean => levels(pathOf(saif, id)) === levels(scope ?? '');
  const choices = scope ? [[...saif.instances.keys()].filter(isScope)] : likeliest(design, saif).map((id) => [id]);
  if (choices[0].length === 0) refuse(`there is no instance ${scope} in this file`);
  const best = choices.map((tops) => match(design, saif, tops)).reduce((a, b) => (b.nets > a.nets ? b : a));
  return best.nets > 0
    ? best
    : refuse(`no signal ${scope ? `under ${scope}` : 'in this file'} is one of ${design.name}`);
}

/** `scope` is the path of the design's instance in the test bench. A later file overrides an earlier one. */
export function readSaif(
  design: Design,
  files: SourceFile[],
  scope: string | undefined,
  log: NoticeLog,
): MeasuredActivity {
  const all = unknownActivity(design);
  for (const file of files) {
    const saif = readAs('SAIF', file, () => parseSaif(file));
    const { top, rate, high, strangers } = bestMatch(design, file, saif, scope);
    rate.forEach((own, pin) => {
      if (own >= 0) [all.rate[pin], all.high[pin]] = [own, high[pin]];
    });
    const drivers = Array.from({ length: netCount(design) }, (_, net) => driverOf(design, net)).filter(
      (pin) => pin !== NONE,
    );
    const [found, of] = [drivers.filter((pin) => rate[pin] >= 0), drivers].map(({ length }) =>
      length.toLocaleString('en-US'),
    );
    log.inform({ file }, `The instance ${pathOf(saif, top)} gives the activity of ${found} of the ${of} nets`);
    for (const name of strangers) log.inform({ file }, 'Signals that the netlist does not have are left out', name);
  }
  return asMeasured(design, all);
}
