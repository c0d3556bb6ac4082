// Routes and parasitics describe the design as it was when they were read. Everything here compares a net with that
// state by its pins alone, so the answers depend neither on the names of nets nor on the edits that led to them.
import { NONE } from '../common/columns.ts';
import { type Baseline, copyOfTable, type Design, DRIVES } from './design.ts';
import { driverOf, pinsOfNet } from './queries.ts';
import { inputNetOf, outputNetOf, repeaterOf } from './signals.ts';

/** A longer chain of repeaters is a loop. */
const LONGEST_CHAIN = 1000;

export const takeBaseline = ({ cells, pins, nets }: Design): Baseline => ({
  cells: copyOfTable(cells),
  pins: copyOfTable(pins),
  nets: copyOfTable(nets),
});

const pastDesigns = new WeakMap<Baseline, Design>();

/** The netlist and placement of the baseline, for the queries that take a design. It is in no particular corner. */
export function asItWas(design: Design, baseline: Baseline): Design {
  let past = pastDesigns.get(baseline);
  if (!past) pastDesigns.set(baseline, (past = { ...design, ...baseline, routes: {} }));
  return past;
}

export const formerNetOf = ({ pins }: Baseline, pin: number): number => (pin < pins.count ? pins.net[pin] : NONE);

/** The net of the baseline that had exactly these pins, or NONE. */
export function formerSelfOf({ nets, pins }: Design, baseline: Baseline, net: number): number {
  const first = nets.firstPin[net];
  const former = first === NONE ? NONE : formerNetOf(baseline, first);
  if (former === NONE || baseline.nets.pinCount[former] !== nets.pinCount[net]) return NONE;
  for (let pin = first; pin !== NONE; pin = pins.next[pin]) if (formerNetOf(baseline, pin) !== former) return NONE;
  return former;
}

/** Whether none of the cells on a net that has a former self was resized or moved. */
export function standsAsBefore({ nets, pins, cells }: Design, { cells: before }: Baseline, net: number): boolean {
  for (let pin = nets.firstPin[net]; pin !== NONE; pin = pins.next[pin]) {
    const cell = pins.cell[pin];
    if (cell === NONE) continue;
    if (cells.master[cell] !== before.master[cell] || cells.orientation[cell] !== before.orientation[cell])
      return false;
    if (cells.x[cell] !== before.x[cell] || cells.y[cell] !== before.y[cell]) return false;
  }
  return true;
}

/** The nets of the baseline on whose wires a net lies. Each after the first was fed by a repeater on an earlier one. */
export function originsOf(design: Design, baseline: Baseline, net: number): number[] {
  let only = NONE;
  for (let pin = design.nets.firstPin[net]; pin !== NONE; pin = design.pins.next[pin]) {
    const former = formerNetOf(baseline, pin);
    if (only === NONE) only = former;
    else if (former !== NONE && former !== only) return joinedOrigins(design, baseline, net);
  }
  return only === NONE ? upstreamOrigin(design, baseline, net) : [only];
}

/** The net that had most of the pins, and those others that only removed repeaters kept apart from it. */
function joinedOrigins(design: Design, baseline: Baseline, net: number): number[] {
  const held = new Map<number, number>();
  for (let pin = design.nets.firstPin[net]; pin !== NONE; pin = design.pins.next[pin]) {
    const former = formerNetOf(baseline, pin);
    // The driver settles a tie, so a net of two pins is still itself after a pin swap.
    if (former !== NONE) held.set(former, (held.get(former) ?? 0) + (design.pins.role[pin] & DRIVES ? 3 : 2));
  }
  const [main, ...others] = [...held].sort((a, b) => b[1] - a[1] || a[0] - b[0]).map(([former]) => former);
  const past = asItWas(design, baseline);
  const trunk = joinedFeeders(design, past, net, main);
  const depths = new Map([[main, trunk.length]]);
  for (const other of others) {
    const branch = joinedFeeders(design, past, net, other);
    const fork = branch.findIndex((former) => trunk.includes(former));
    if (fork < 0) continue;
    for (let at = 0; at <= fork; at++) depths.set(branch[at], branch.length - at);
    for (let at = trunk.indexOf(branch[fork]); at > 0; at--) depths.set(trunk[at], trunk.length - at);
  }
  return [...depths].sort((a, b) => a[1] - b[1] || a[0] - b[0]).map(([former]) => former);
}

/** The input pin of the repeater that drove a net, or NONE. */
export function feedOf(past: Design, net: number): number {
  const driver = driverOf(past, net);
  const cell = driver === NONE ? NONE : past.pins.cell[driver];
  const repeater = repeaterOf(past, cell);
  return repeater ? past.cells.firstPin[cell] + repeater.input : NONE;
}

/** A former net and those that fed it, up to the first repeater that is still at one end of `net`. */
function joinedFeeders(design: Design, past: Design, net: number, former: number): number[] {
  const chain = [former];
  for (let feed = feedOf(past, former); feed !== NONE; feed = feedOf(past, former)) {
    if (design.pins.net[feed] === net || design.pins.net[driverOf(past, former)] === net) break;
    former = past.pins.net[feed];
    if (former === NONE || chain.includes(former)) break;
    chain.push(former);
  }
  return chain;
}

/** A net between new cells is a stretch of the net whose driver feeds it through new repeaters. */
function upstreamOrigin(design: Design, baseline: Baseline, net: number): number[] {
  for (let step = 0; step < LONGEST_CHAIN && net !== NONE; step++) {
    const driver = driverOf(design, net);
    if (driver === NONE) break;
    if (formerNetOf(baseline, driver) !== NONE) return [formerNetOf(baseline, driver)];
    const cell = design.pins.cell[driver];
    net = repeaterOf(design, cell) ? inputNetOf(design, cell) : NONE;
  }
  return [];
}

/** The nets, other than its own two, whose origin may have changed now that a pin has left `oldNet`. */
export function heirsOf(design: Design, baseline: Baseline, pin: number, oldNet: number): number[] {
  const isNew = (own: number): boolean => formerNetOf(baseline, own) === NONE;
  const loadsBelow = (net: number): number[] => (net === NONE ? [] : pinsOfNet(design, net));
  const pending = design.pins.role[pin] & DRIVES ? [oldNet, design.pins.net[pin]].flatMap(loadsBelow) : [pin];
  const reached = new Set<number>();
  const heirs: number[] = [];
  for (const load of pending) {
    const cell = design.pins.cell[load];
    if (design.pins.role[load] & DRIVES || !repeaterOf(design, cell)) continue;
    const net = outputNetOf(design, cell);
    if (net === NONE || reached.has(net) || !isNew(driverOf(design, net))) continue;
    const pins = pinsOfNet(design, net);
    for (const own of pins) pending.push(own);
    reached.add(net);
    if (pins.every(isNew)) heirs.push(net);
  }
  return heirs;
}
