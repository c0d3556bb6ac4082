// Where one buffer might go on a net's wire for setup, or a chain of them for hold.
import type { RepeaterCell } from '../../library/repeaters.ts';
import { ROOT } from '../../plans/plan.ts';
import { isTied, tiedGroups } from '../../rules/together.ts';
import { Slope } from '../forecast/slopes.ts';
import type { View } from '../forecast/view.ts';
import type { Kit } from './kit.ts';
import type { Insert, NewBuffer } from './move.ts';
import type { NetWire } from './net-wire.ts';
import { meanLoadAt } from './wires.ts';

const CUTS_OF_A_KIND = 2;
const LONGEST_CHAIN = 12;

/** Keeps together the pins that must be, and drops the buffers that are then idle. None if that cannot be done. */
export function insertOf(kit: Kit, net: number, buffers: NewBuffer[], feeds: Map<number, number>): Insert[] {
  const { design, permissions } = kit;
  const { sinks } = kit.wires.of(net);
  const stageOf = (pin: number): number => feeds.get(pin) ?? ROOT;
  if (sinks.some((pin) => isTied(design, permissions, pin))) {
    for (const group of tiedGroups(design, permissions, net)) {
      const gate = group.find((pin) => permissions.guards.gateOf[design.pins.cell[pin]] === undefined) ?? group[0];
      const stage = stageOf(gate);
      for (const pin of group)
        if (stage === ROOT) feeds.delete(pin);
        else feeds.set(pin, stage);
    }
  }
  const keepers = [design.nets.firstPin[net], ...sinks].filter((pin) => kit.keepsNet(pin));
  if (new Set(keepers.map(stageOf)).size > 1) return [];
  const isBusy = new Set(feeds.values());
  for (let index = buffers.length - 1; index >= 0; index--) if (isBusy.has(index)) isBusy.add(buffers[index].parent);
  const kept = [...buffers.keys()].filter((index) => isBusy.has(index));
  if (kept.length === 0) return [];
  for (const [pin, stage] of feeds) feeds.set(pin, kept.indexOf(stage));
  const own = kept.map((index) => ({ ...buffers[index], parent: kept.indexOf(buffers[index].parent) }));
  return [{ kind: 'insert', net, buffers: own, feeds }];
}

export const chainOf = (kit: Kit, net: number, masters: number[], node: number, sinks: number[]): Insert[] =>
  insertOf(
    kit,
    net,
    masters.map((master, index) => ({ master, node, parent: index - 1 })),
    new Map(sinks.map((pin) => [pin, masters.length - 1])),
  );

/** The last node that the wires to all these nodes share. */
export function forkOf({ parent }: NetWire, nodes: number[]): number {
  return nodes.reduce((a, b) => {
    while (a !== b) [a, b] = a > b ? [parent[a], b] : [a, parent[b]];
    return a;
  });
}

/** Some loads of a net, summed: their capacitance and wire, their flow, what a ps of their slew costs, and their slack. */
interface Part {
  load: number;
  flow: number;
  slewPrice: number;
  slack: number;
}

const join = (a: Part, b: Part, wire: number): Part => ({
  load: a.load + b.load + wire,
  flow: a.flow + b.flow,
  slewPrice: a.slewPrice + b.slewPrice,
  slack: Math.min(a.slack, b.slack),
});
const NOTHING: Part = { load: 0, flow: 0, slewPrice: 0, slack: Infinity };

function partAt(view: View, pin: number): Part {
  const { slopes, state, side } = view.ripples;
  const part = { ...NOTHING, load: meanLoadAt(state, side, pin), slack: view.slackAt(pin) };
  for (let edge = 0; edge < 2; edge++) {
    const [flow, at] = [view.graph.flowAt(pin, edge) || 0, slopes.at(pin, edge)];
    part.flow += flow;
    part.slewPrice += flow * slopes.values[at + Slope.delay];
  }
  return part;
}

/** The best few cuts under a linear model: of whole branches, and of the loads with most slack wherever they are. */
export function cutsOf(kit: Kit, view: View, net: number): Insert[] {
  const { slopes, state } = view.ripples;
  const wire = kit.wires.of(net);
  const { cells } = kit.stockIn(view.scenario.design);
  const perLength = kit.wires.ownLoadPerLength(state, net);
  const parts = new Map(wire.sinks.map((pin) => [pin, partAt(view, pin)]));
  const below = wire.x.map(() => NOTHING);
  for (const [pin, part] of parts) below[wire.nodeOf.get(pin) ?? 0] = join(below[wire.nodeOf.get(pin) ?? 0], part, 0);
  for (let node = wire.count - 1; node > 0; node--)
    below[wire.parent[node]] = join(below[wire.parent[node]], below[node], wire.lengths[node] * perLength);
  const driver = kit.design.nets.firstPin[net];
  const edge = view.graph.flowAt(driver, 1) > view.graph.flowAt(driver, 0) ? 1 : 0;
  const at = slopes.at(driver, edge);
  const [resistance, slewResistance, slew] = [Slope.delay, Slope.slew, Slope.pinSlew].map(
    (field) => slopes.values[at + field],
  );
  const [all] = below;
  const gainOf = (part: Part, shed: number, type: RepeaterCell): number => {
    const relief = shed - type.inputLoad;
    const delay =
      type.intrinsicDelay +
      type.resistance * part.load +
      type.slewSensitivity * (slew - slewResistance * relief - type.nominalSlew);
    const sharper = slew - type.intrinsicSlew - type.slewResistance * part.load;
    const spare = part.slack - view.goals.target.marginPs;
    const overrun = spare > 0 ? Math.max(delay - resistance * relief - spare, 0) : 0;
    const eased = (all.flow * resistance + (all.slewPrice - part.slewPrice) * slewResistance) * relief;
    return eased - part.flow * delay + part.slewPrice * sharper - 3 * overrun - type.cost * 1e-3;
  };
  const best = (cuts: { part: Part; shed: number; make: (master: number) => Insert[] }[]): Insert[] =>
    cuts
      .flatMap(({ part, shed, make }) =>
        cells.map((type) => ({ gain: gainOf(part, shed, type), make, master: type.master })),
      )
      .filter(({ gain }) => gain > 0)
      .sort((a, b) => b.gain - a.gain)
      .slice(0, CUTS_OF_A_KIND)
      .flatMap(({ make, master }) => make(master));

  const isUnder = (pin: number, top: number): boolean => forkOf(wire, [wire.nodeOf.get(pin) ?? 0, top]) === top;
  const branches = below.map((part, node) => {
    // A branch is cut at its start. The loads at the driver's own node are all of them.
    const stem = wire.lengths[node] * perLength;
    const sinks = (): number[] => wire.sinks.filter((pin) => isUnder(pin, node));
    const make = (master: number): Insert[] => chainOf(kit, net, [master], Math.max(wire.parent[node], 0), sinks());
    return { part: join(part, NOTHING, stem), shed: part.load + stem, make };
  });
  if (wire.sinks.length < 3) return best(branches);

  const order = wire.sinks.toSorted((a, b) => view.slackAt(b) - view.slackAt(a) || a - b);
  /** For each count, the wire from the driver to that many of the pins. */
  const wiresTo = (pins: number[]): number[] => {
    const isUsed = new Uint8Array(wire.count);
    const loads = [0];
    for (const pin of pins) {
      let length = 0;
      for (let node = wire.nodeOf.get(pin) ?? 0; node > 0 && !isUsed[node]++; node = wire.parent[node])
        length += wire.lengths[node];
      loads.push(loads[loads.length - 1] + length * perLength);
    }
    return loads;
  };
  const [toEasy, toHard] = [wiresTo(order), wiresTo(order.toReversed())];
  let easy = NOTHING;
  const shields = order.slice(0, -1).map((pin, index) => {
    easy = join(easy, parts.get(pin) as Part, 0);
    const make = (master: number): Insert[] => {
      const [sinks, rest] = [order.slice(0, index + 1), order.slice(index + 1)];
      const fork = forkOf(
        wire,
        sinks.map((own) => wire.nodeOf.get(own) ?? 0),
      );
      const node = Math.max(...rest.map((own) => forkOf(wire, [fork, wire.nodeOf.get(own) ?? 0])));
      return chainOf(kit, net, [master], node, sinks);
    };
    const shed = easy.load + toHard[order.length] - toHard[order.length - index - 1];
    return { part: join(easy, NOTHING, toEasy[index + 1]), shed, make };
  });
  return [...best(branches), ...best(shields)];
}

/** Delay for all the loads that need it, which then share it, and for the neediest alone. */
export function delaysOf(kit: Kit, view: View, net: number): Insert[] {
  const wire = kit.wires.of(net);
  const { delayers, typicalSlew } = kit.stockIn(view.scenario.design);
  const needy = wire.sinks
    .filter((pin) => partAt(view, pin).flow > 0.05)
    .sort((a, b) => view.slackAt(a) - view.slackAt(b) || a - b);
  if (needy.length === 0 || delayers.length === 0) return [];
  const needed = view.goals.target.marginPs - view.slackAt(needy[0]);
  const groups = [needy, ...(needy.length > 1 ? needy.slice(0, 2).map((pin) => [pin]) : [])];
  return groups.flatMap((sinks) => {
    const load = sinks.reduce((sum, pin) => sum + partAt(view, pin).load, 0);
    const delayOf = (type: RepeaterCell, own: number): number =>
      Math.max(type.intrinsicDelay + type.resistance * own - 0.5 * type.slewSensitivity * typicalSlew, 1e-3);
    const bySize = delayers.toSorted((a, b) => a.cost - b.cost || delayOf(b, load) - delayOf(a, load));
    const slowest = bySize.reduce((a, b) => (delayOf(b, b.inputLoad) > 1.1 * delayOf(a, a.inputLoad) ? b : a));
    const chainFor = (delay: number): number[] => {
      const masters: number[] = [];
      for (let left = delay; masters.length < LONGEST_CHAIN; left -= delayOf(slowest, slowest.inputLoad)) {
        const last = bySize.find((type) => delayOf(type, load) >= left);
        masters.push((last ?? slowest).master);
        if (last) break;
      }
      return masters;
    };
    const chains = new Map(
      [1.2, 1, 0.75, 0.5, 0].map((share) => chainFor(share * needed)).map((chain) => [chain.join(), chain]),
    );
    const node = forkOf(
      wire,
      sinks.map((pin) => wire.nodeOf.get(pin) ?? 0),
    );
    return [...chains.values()].flatMap((chain) => chainOf(kit, net, chain, node, sinks));
  });
}
