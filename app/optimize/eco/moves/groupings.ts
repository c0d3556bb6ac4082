// Buffers that bring a net within all its limits at once, fanout among them, which the net engine does not know.
// From the loads towards the driver, a buffer goes in wherever what has gathered is all that it can drive.
import { NONE } from '../../../common/columns.ts';
import { limitAt, type LimitKind } from '../../../timing/reports/limits.ts';
import type { RepeaterCell } from '../../library/repeaters.ts';
import { ROOT } from '../../plans/plan.ts';
import type { LimitGoals } from '../forecast/limit-goals.ts';
import { Slope } from '../forecast/slopes.ts';
import type { View } from '../forecast/view.ts';
import { chainOf, insertOf } from './buffer-moves.ts';
import type { Kit } from './kit.ts';
import type { Insert, NewBuffer } from './move.ts';
import { meanLoadAt } from './wires.ts';

/** The share of a slew or capacitance limit that a stage is filled to. The rest is for the wire's resistance and for slow inputs. */
const FILLS = [0.85, 0.55];

const TIGHT = 0.5;

interface Capacity {
  load: number;
  fanout: number;
}

/** Loads and buffers on one stretch of wire. */
interface Bundle extends Capacity {
  pins: number[];
  buffers: number[];
}

const joined = (bundles: Bundle[]): Bundle => ({
  pins: bundles.flatMap(({ pins }) => pins),
  buffers: bundles.flatMap(({ buffers }) => buffers),
  load: bundles.reduce((sum, { load }) => sum + load, 0),
  fanout: bundles.reduce((sum, { fanout }) => sum + fanout, 0),
});

const shareOf = (bundle: Capacity, most: Capacity): number =>
  Math.max(bundle.load / most.load, bundle.fanout / most.fanout);

export function groupingsOf(kit: Kit, view: View, net: number): Insert[] {
  const { limits, scenario, ripples } = view;
  if (!limits) return [];
  const driver = kit.design.nets.firstPin[net];
  const limitOf = (kind: LimitKind, pin: number): number =>
    limitAt(scenario.state, limits.rules, kind, pin) *
    (limits.isRepaired(kind, pin) ? 1 : Math.max(limits.startShareAt(kind, pin), 1));
  // One load with a tight limit of its own is for `sharpeningsOf`.
  const slewLimit = Math.min(
    limitOf('slew', driver),
    Math.max(...kit.wires.of(net).sinks.map((pin) => limitOf('slew', pin))),
  );
  const at = ripples.slopes.at(driver, ripples.slewAt(driver, 0) >= ripples.slewAt(driver, 1) ? 0 : 1);
  const [slope, slew] = [ripples.slopes.values[at + Slope.slew], ripples.slopes.values[at + Slope.pinSlew]];
  return kit.stockIn(scenario.design).cells.flatMap((type) =>
    FILLS.flatMap((fill) => {
      const { pins } = scenario.design.library.masters[type.master];
      const ofBuffer = {
        load: Math.min(
          fill * type.maxLoad,
          fill * limits.rules.capacitance.design,
          (fill * Math.min(slewLimit, type.maxSlew) - type.intrinsicSlew) / type.slewResistance,
        ),
        fanout: Math.min(limits.rules.fanout.design, ...pins.map(({ maxFanout }) => maxFanout)),
      };
      const bySlew = slope > 0 ? ripples.loadOn(net) + (fill * slewLimit - slew) / slope : Infinity;
      const ofDriver = {
        load: Math.max(Math.min(fill * limitOf('capacitance', driver), bySlew), 1e-6),
        fanout: limitOf('fanout', driver),
      };
      return ofBuffer.load > 2 * type.inputLoad && ofBuffer.fanout >= 2
        ? group(kit, view, limits, net, type, ofBuffer, ofDriver)
        : [];
    }),
  );
}

/** One buffer or two, right before a load whose slew limit is much tighter than its driver's. */
export function sharpeningsOf(kit: Kit, view: View, net: number): Insert[] {
  const { limits, scenario } = view;
  if (!limits) return [];
  const wire = kit.wires.of(net);
  const limitOf = (pin: number): number => limitAt(scenario.state, limits.rules, 'slew', pin);
  const loosest = Math.max(limitOf(kit.design.nets.firstPin[net]), ...wire.sinks.map(limitOf));
  const [pin] = wire.sinks
    .filter((own) => limits.isRepaired('slew', own) && limitOf(own) < TIGHT * loosest)
    .filter(
      (own) =>
        Math.max(view.ripples.slewAt(own, 0), view.ripples.slewAt(own, 1)) > limits.comfortOf('slew') * limitOf(own),
    );
  if (pin === undefined) return [];
  const masters = kit.stockIn(scenario.design).cells.map(({ master }) => master);
  const chains = masters.flatMap((last) => [[last], ...masters.map((first) => [first, last])]);
  return chains.flatMap((chain) => chainOf(kit, net, chain, wire.nodeOf.get(pin) ?? 0, [pin]));
}

function group(
  kit: Kit,
  view: View,
  limits: LimitGoals,
  net: number,
  type: RepeaterCell,
  ofBuffer: Capacity,
  ofDriver: Capacity,
): Insert[] {
  const { state } = view.scenario;
  const wire = kit.wires.of(net);
  const perLength = kit.wires.ownLoadPerLength(state, net);
  const [buffers, feeds] = [[] as NewBuffer[], new Map<number, number>()];
  const waiting = wire.x.map((): Bundle[] => []);
  for (const pin of wire.sinks) {
    waiting[wire.nodeOf.get(pin) ?? 0].push({
      pins: [pin],
      buffers: [],
      load: meanLoadAt(state, 0, pin),
      fanout: limits.fanoutLoadAt(pin),
    });
  }
  for (let node = wire.count - 1; node >= 0; node--) {
    const stem = wire.lengths[node] * perLength;
    const most = node > 0 ? { ...ofBuffer, load: Math.max(ofBuffer.load - stem, 1e-6) } : ofDriver;
    let bundles = waiting[node];
    while (bundles.length > 0 && shareOf(joined(bundles), most) > 1) {
      const taken: Bundle[] = [];
      for (const bundle of bundles.toSorted((a, b) => shareOf(b, ofBuffer) - shareOf(a, ofBuffer))) {
        if (taken.length === 0 || shareOf(joined([...taken, bundle]), ofBuffer) <= 1) taken.push(bundle);
      }
      const driven = joined(taken);
      if (driven.fanout <= 1 && driven.load <= type.inputLoad) break;
      for (const pin of driven.pins) feeds.set(pin, buffers.length);
      for (const buffer of driven.buffers) buffers[buffer].parent = buffers.length;
      bundles = [
        ...bundles.filter((bundle) => !taken.includes(bundle)),
        { pins: [], buffers: [buffers.length], load: type.inputLoad, fanout: 1 },
      ];
      buffers.push({ master: type.master, node, parent: ROOT });
    }
    const bundle = joined(bundles);
    if (wire.parent[node] !== NONE) waiting[wire.parent[node]].push({ ...bundle, load: bundle.load + stem });
  }
  // A move lists its buffers from the driver on.
  const flipped = (index: number): number => (index === ROOT ? ROOT : buffers.length - 1 - index);
  const ordered = buffers.toReversed().map((buffer) => ({ ...buffer, parent: flipped(buffer.parent) }));
  return insertOf(kit, net, ordered, new Map([...feeds].map(([pin, stage]) => [pin, flipped(stage)])));
}
