// The part of a design that a run is confined to.
import { NONE } from '../../common/columns.ts';
import { UserError } from '../../common/errors.ts';
import { repeaterPinsOf } from '../../design/equivalents.ts';
import { encloses } from '../../design/floorplan.ts';
import type { Master } from '../../design/library.ts';
import { nameOf, type NameTable, withoutBackslashes } from '../../design/names.ts';
import { cellCount, driverOf, outlineOf, pinName } from '../../design/queries.ts';
import { Adjacency } from '../../timing/structure/adjacency.ts';
import type { Timer } from '../../timing/timer.ts';
import type { OptimizeOptions, Restrictions } from '../optimizer.ts';

export function matchesAny(patterns: string[]): (name: string) => boolean {
  return (name) => patterns.some((pattern) => matchesWildcards(pattern, name));
}

/** Backs up only to the last star, so that no pattern takes more than quadratic time. */
function matchesWildcards(pattern: string, name: string): boolean {
  let [at, star, resume] = [0, -1, 0];
  for (let index = 0; index < name.length;) {
    if (pattern[at] === '*') [star, resume] = [at++, index];
    else if (pattern[at] === '?' || pattern[at] === name[index]) [at, index] = [at + 1, index + 1];
    else if (star < 0) return false;
    else [at, index] = [star + 1, ++resume];
  }
  return /^\**$/.test(pattern.slice(at));
}

/** The cells and the nets that `dontTouch` patterns name, with or without their escapes. */
export function namedObjects({ design }: Timer, patterns: string[] = []): { cells: number[]; nets: number[] } {
  const matches = matchesAny(patterns.map(withoutBackslashes));
  const matching = (table: NameTable): number[] =>
    Array.from({ length: patterns.length > 0 ? table.count : 0 }, (_, id) => id).filter((id) =>
      matches(withoutBackslashes(nameOf(table, id))),
    );
  return {
    cells: matching(design.cells.names).filter((cell) => design.cells.master[cell] !== NONE),
    nets: matching(design.nets.names).filter((net) => !design.nets.isRemoved[net]),
  };
}

/** A warning for each pattern that matches nothing, and so is probably mistyped. */
export function patternWarnings(
  timer: Timer,
  { dontTouch = [], dontUse = [], bufferCells = [] }: Restrictions,
): string[] {
  const { masters } = timer.design.library;
  const namesNone = (among: Master[]) => (pattern: string) =>
    !among.some(({ name }) => matchesWildcards(pattern, name));
  const isIdle = (pattern: string): boolean =>
    Object.values(namedObjects(timer, [pattern])).every(({ length }) => length === 0);
  return [
    ...dontTouch.filter(isIdle).map((pattern) => `No cell or net matches ${pattern}, so it protects nothing.`),
    ...dontUse
      .filter(namesNone(masters))
      .map((pattern) => `No library cell matches ${pattern}, so it excludes nothing.`),
    ...bufferCells
      .filter(namesNone(masters.filter(repeaterPinsOf)))
      .map((pattern) => `No buffer or inverter matches ${pattern}.`),
  ];
}

/** By cell, 1 for those wholly in the region and on the chosen paths. Null when the whole design is in scope. */
export function cellsInScope(timer: Timer, options: Partial<OptimizeOptions>): Uint8Array | null {
  const { design } = timer;
  const { region, endpoints = [] } = options;
  if (!region && endpoints.length === 0) return null;
  const inScope =
    endpoints.length > 0
      ? cellsBefore(timer, endpoints, options.slackMarginPs ?? 0)
      : new Uint8Array(cellCount(design)).fill(1);
  for (let cell = 0; region && cell < inScope.length; cell++) {
    if (design.cells.master[cell] === NONE) continue;
    if (!encloses(region, outlineOf(design, cell))) inScope[cell] = 0;
  }
  return inScope;
}

function cellsBefore(timer: Timer, endpoints: string[], margin: number): Uint8Array {
  const { design } = timer;
  const wanted = new Set(endpoints);
  const inScope = new Uint8Array(cellCount(design));
  const nets = new Set<number>();
  const reach = (pin: number): void => {
    if (design.pins.cell[pin] !== NONE) inScope[design.pins.cell[pin]] = 1;
  };
  timer.forEachEndpoint('setup', (pin) => {
    if (!wanted.delete(pinName(design, pin))) return;
    reach(pin);
    nets.add(design.pins.net[pin]);
  });
  if (wanted.size > 0) throw new UserError(`There is no timed endpoint ${[...wanted].join(', ')}.`);
  const adjacent = new Adjacency(timer.state);
  for (const net of nets) {
    if (driverOf(design, net) !== NONE) reach(driverOf(design, net));
    adjacent.listFanin(net);
    for (let index = 0; index < adjacent.count; index++) {
      if (timer.pinSlack(adjacent.inputs[index]) < margin) nets.add(adjacent.nets[index]);
    }
  }
  return inScope;
}
