import type { Design } from '../design/design.ts';
import type { Edit } from '../design/edits.ts';
import { findMaster, isFill, type Library } from '../design/library.ts';
import { netCount } from '../design/queries.ts';
import { needsRouting } from '../design/rerouting.ts';
import { repeaterPinsOf } from '../design/equivalents.ts';
import { hasParallelDrivers } from '../wires/stage-shape.ts';
import { losesWiring, specialWiringOf } from '../wires/wire-layout.ts';

/** What every ECO writer is given. */
export interface ChangeList {
  from: number;
  to: number;
  before: Design;
  after: Design;
  /** `diffDesigns(before, after)`. */
  edits: readonly Edit[];
}

export function roleOf(library: Library, masterName: string): 'filler' | 'buffer' | 'inverter' | 'cell' {
  const master = library.masters[findMaster(library, masterName)];
  // A removed cell may be of an earlier revision's library.
  if (!master) return 'cell';
  if (isFill(master)) return 'filler';
  const repeater = repeaterPinsOf(master);
  if (!repeater) return 'cell';
  return repeater.inverts ? 'inverter' : 'buffer';
}

/** The nets of the second revision whose wires are missing or stale. Null for a design that was never routed. */
export function netsToRoute({ after }: ChangeList): number[] | null {
  return after.routing?.isRouted ? [...Array(netCount(after)).keys()].filter((net) => needsRouting(after, net)) : null;
}

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

/** A warning for each kind of wiring that a format without wires has to leave out. */
export function wiringWarnings(routedNets: number, clockNetworks: number): string[] {
  const elsewhere = 'The csv and json lists have every wire.';
  return [
    routedNets > 0 && `This format cannot express the wire widths of ${counted(routedNets, 'net')}. ${elsewhere}`,
    clockNetworks > 0 &&
      `This format cannot express the wires of ${counted(clockNetworks, 'clock network')}. ${elsewhere}`,
  ].filter((warning) => warning !== false);
}

/** For a format that has non-default rules and special wiring. */
export function layoutWarnings(design: Design, clockNetworks: number): string[] {
  const lost = Object.keys(design.routes).filter((net) => losesWiring(design, Number(net)));
  const { nets, clashes } = specialWiringOf(design);
  const layers = new Set([...nets.values()].flatMap(({ wires }) => wires.map(({ layer }) => layer)));
  return [
    ...wiringWarnings(lost.length, clockNetworks),
    nets.size > 0 &&
      `The links and meshes of ${counted(nets.size, 'net')} are special wiring on ${[...layers].sort().join(' and ')}, ` +
        'not checked against design rules. A router must connect the pins to it. OpenROAD passes over such nets.',
    clashes > 0 && `${counted(clashes, 'wire')} of them would touch other special wiring, and must be moved.`,
  ].filter((warning) => warning !== false);
}

/** For a format that goes to a timer. */
export function driverWarnings(design: Design): string[] {
  const count = Object.keys(design.routes).filter((net) => hasParallelDrivers(design, Number(net))).length;
  const advice = 'Read the sdc export with it, which gives each sink its latency and transition.';
  return count > 0
    ? [`Other timers cannot time a net with several drivers, and the clocks have ${count}. ${advice}`]
    : [];
}

/** How many nets have another route, and how many clock networks have changed. */
export function wiringChanges(edits: readonly Edit[]): [routedNets: number, clockNetworks: number] {
  const [routed, clocks] = [new Set<string>(), new Set<string>()];
  for (const edit of edits) {
    if (edit.kind === 'route') routed.add(edit.net);
    if (edit.kind === 'clockNetwork' || edit.kind === 'clockLink' || edit.kind === 'clockWidths') clocks.add(edit.net);
  }
  return [routed.size, clocks.size];
}
