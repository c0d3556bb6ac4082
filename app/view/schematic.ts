/** The cells and nets of a path or a cone, for a schematic. Where they are drawn is the renderer's business. */
import { NONE } from '../common/columns.ts';
import { type Design, DRIVES, LOADS } from '../design/design.ts';
import { plainName } from '../design/names.ts';
import { loadsOf, masterOf, masterPinOf, pinName, pinsOfCell, pinsOfNet } from '../design/queries.ts';
import { repeaterOf } from '../design/signals.ts';
import { driversOf, isSequential } from '../formats/sdc/netlist-walk.ts';
import type { Check } from '../timing/report-types.ts';
import type { Timer } from '../timing/timer.ts';
import { findReportedPin } from './search.ts';
import { exists, ownerOfPin, type Target } from './targets.ts';

export type SchematicScope =
  { kind: 'path'; pins: string[] } | { kind: 'fanin' | 'fanout'; root: Target; levels: number };

export interface Gate {
  owner: Target;
  name: string;
  /** Null for a port. */
  master: string | null;
  shape: 'port' | 'buffer' | 'inverter' | 'register' | 'logic';
  /** Of its worst pin. Null if no path is timed through it. */
  slackPs: number | null;
  pins: { id: number; name: string; isOutput: boolean; isClock: boolean }[];
}

export interface SchematicNet {
  id: number;
  name: string;
  /** All of its loads, drawn or not. */
  fanout: number;
  /** Between the pins that are drawn. A link fails if its load does. */
  links: { from: number; to: number; isFailing: boolean }[];
}

export interface Schematic {
  gates: Gate[];
  nets: SchematicNet[];
  /** How many cells and ports of the cone's last level were left out, as those with the most slack. */
  omitted: number;
}

/** More cannot be read, and take seconds to lay out. */
export const MOST_GATES = 120;

type Link = [from: number, to: number];

const keyOf = ({ kind, id }: Target): string => `${kind} ${id}`;

const pinsOfOwner = (design: Design, { kind, id }: Target): number[] =>
  kind === 'cell' ? pinsOfCell(design, id) : [id];

function pathLinks(design: Design, pins: number[]): Link[] {
  const { net, role } = design.pins;
  const isWire = ([from, to]: Link): boolean => net[from] === net[to] && (role[from] & DRIVES) > 0;
  return pins
    .slice(1)
    .map((pin, index): Link => [pins[index], pin])
    .filter(isWire);
}

/** Level by level, as far as registers and ports. A level that does not fit keeps its most critical cells. */
function cone(
  design: Design,
  { kind, root, levels }: Exclude<SchematicScope, { kind: 'path' }>,
  slackOf: (pin: number) => number,
): { owners: Target[]; links: Link[]; omitted: number } {
  const { net, role } = design.pins;
  const isBack = kind === 'fanin';
  const linksAt = (pin: number): Link[] => {
    if (net[pin] === NONE || !(role[pin] & (isBack ? LOADS : DRIVES))) return [];
    const others = (isBack ? driversOf : loadsOf)(design, net[pin]).filter((other) => other !== pin);
    return others.map((other) => (isBack ? [other, pin] : [pin, other]));
  };
  const farEnd = (link: Link): Target => ownerOfPin(design, link[isBack ? 0 : 1]);
  const onNet = root.kind === 'net' ? pinsOfNet(design, root.id) : [];
  const starts =
    root.kind === 'net'
      ? (isBack ? loadsOf : driversOf)(design, root.id).slice(0, 1)
      : pinsOfOwner(design, root.kind === 'pin' && !linksAt(root.id).length ? ownerOfPin(design, root.id) : root);
  const first = [...starts, ...onNet][0];
  const owners = new Map(first === undefined ? [] : [ownerOfPin(design, first)].map((one) => [keyOf(one), one]));
  const [links, omitted] = [[] as Link[], new Set<string>()];
  for (let [pins, level] = [starts, 0]; level < levels && pins.length > 0 && omitted.size === 0; level++) {
    const found = pins.flatMap(linksAt).map((link) => ({ link, slack: slackOf(link[1]) }));
    pins = [];
    for (const { link } of found.sort((a, b) => a.slack - b.slack || 0)) {
      const owner = farEnd(link);
      const isNew = !owners.has(keyOf(owner));
      if (isNew && owners.size === MOST_GATES) {
        omitted.add(keyOf(owner));
        continue;
      }
      links.push(link);
      owners.set(keyOf(owner), owner);
      if (isNew && owner.kind === 'cell' && !isSequential(masterOf(design, owner.id)))
        pins.push(...pinsOfCell(design, owner.id));
    }
  }
  return { owners: [...owners.values()], links, omitted: omitted.size };
}

/** A block has too many pins to draw, so it gets only those that a drawn net is on. */
const MOST_PINS = 10;

function gateOf(design: Design, owner: Target, linked: Set<number>, slackOf: (pin: number) => number): Gate {
  const all = pinsOfOwner(design, owner).filter((pin) => design.pins.role[pin] !== 0);
  const pins = all.length > MOST_PINS ? all.filter((pin) => linked.has(pin)) : all;
  const slack = Math.min(...pins.map(slackOf));
  const slackPs = Number.isFinite(slack) ? slack : null;
  const isOutput = (pin: number): boolean => (design.pins.role[pin] & DRIVES) > 0;
  if (owner.kind !== 'cell') {
    const pin = { id: owner.id, name: '', isOutput: isOutput(owner.id), isClock: false };
    return { owner, name: pinName(design, owner.id), master: null, shape: 'port', slackPs, pins: [pin] };
  }
  const [master, repeater] = [masterOf(design, owner.id), repeaterOf(design, owner.id)];
  return {
    owner,
    name: plainName(design.cells.names, owner.id),
    master: master.name,
    shape: repeater ? (repeater.inverts ? 'inverter' : 'buffer') : isSequential(master) ? 'register' : 'logic',
    slackPs,
    pins: pins.map((id) => {
      const { name, isClock } = masterPinOf(design, id);
      return { id, name, isClock, isOutput: isOutput(id) };
    }),
  };
}

/** Null if this revision does not have what was asked for. */
export function schematicOf(timer: Timer, check: Check, scope: SchematicScope): Schematic | null {
  const { design } = timer;
  timer.update();
  const slackOf = (pin: number): number => (design.pins.net[pin] === NONE ? Infinity : timer.pinSlack(pin, check));
  let drawn: ReturnType<typeof cone>;
  if (scope.kind === 'path') {
    const pins = scope.pins.map((name) => findReportedPin(design, name));
    if (pins.includes(NONE)) return null;
    const owners = new Map(pins.map((pin) => [keyOf(ownerOfPin(design, pin)), ownerOfPin(design, pin)]));
    drawn = { owners: [...owners.values()], links: pathLinks(design, pins), omitted: 0 };
  } else if (exists(design, scope.root)) drawn = cone(design, scope, slackOf);
  else return null;
  const linked = new Set(drawn.links.flat());
  return {
    gates: drawn.owners.map((owner) => gateOf(design, owner, linked, slackOf)),
    nets: Array.from(
      Map.groupBy(drawn.links, ([from]) => design.pins.net[from]),
      ([id, links]) => ({
        id,
        name: plainName(design.nets.names, id),
        fanout: loadsOf(design, id).length,
        links: links.map(([from, to]) => ({ from, to, isFailing: slackOf(to) < 0 })),
      }),
    ),
    omitted: drawn.omitted,
  };
}
