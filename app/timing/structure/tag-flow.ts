import { byteColumn, grown, NONE } from '../../common/columns.ts';
import { EARLY, FALL, RISE } from '../../common/lanes.ts';
import { remembered } from '../../common/maps.ts';
import { DRIVES } from '../../design/design.ts';
import { hasParallelDrivers } from '../../wires/stage-shape.ts';
import { Adjacency } from './adjacency.ts';
import { isClockBranch } from './clock-branches.ts';
import {
  addSlots,
  Arc,
  ArcRole,
  NetFlag,
  NO_SLOTS,
  rowOf,
  SAME_SLOTS,
  SharedPin,
  type TimingState,
  Value,
} from '../state.ts';
import type { Flow, TagRules } from './tag-rules.ts';
import { EMPTY_SET, pairKey } from './tags.ts';

/** What one step, or a net's own sources, brings to a node. Most are shared by many steps. */
interface Delivery {
  flows: Flow[];
  tagSet: number;
  /** Slot maps, by the tag set of the receiving node. */
  maps: Map<number, number>;
  /** Whether every slot of the input arrives with its tag unchanged. */
  isUnchanged: boolean;
}

const FLOW_FLAGS = NetFlag.ideal | NetFlag.spreadsIdeal | NetFlag.carriesClock | NetFlag.idealClock | NetFlag.shared;

/** Works out which kinds of path reach each net, and compiles that into slots and slot maps. */
export class TagFlow {
  private readonly state: TimingState;
  private readonly rules: TagRules;
  private readonly adjacent: Adjacency;
  private readonly isSpecial: Uint8Array;
  private readonly idealPins: Map<number, boolean>;
  private readonly nothing: Delivery;
  /** For steps without special pins, by input tag set, role and output edge. */
  private readonly ordinary = new Map<number, Delivery>();
  private readonly distinct = new Map<string, Delivery>();
  private readonly clockFlags = new Map<number, { flags: number; slew: number[] }>();
  private mapCount = NO_SLOTS + 1;
  // The steps into the net at hand.
  private readonly deliveries: Delivery[] = [];
  private readonly targets: number[] = [];

  constructor(state: TimingState, rules: TagRules) {
    this.state = state;
    this.rules = rules;
    this.adjacent = new Adjacency(state);
    this.isSpecial = byteColumn(state.design.pins.count);
    for (const pin of rules.specialPins) this.isSpecial[pin] = 1;
    this.idealPins = new Map(rules.constraints.idealPins.map(({ pin, propagates }) => [pin, propagates]));
    this.nothing = this.deliveryOf([]);
  }

  /** Needs the nets before it to be up to date. Returns whether the nets after it could be affected. */
  update(net: number): boolean {
    const { state, deliveries, targets } = this;
    const { design, models, nodes, nets, steps } = state;
    const { tags } = this.rules;
    const { pins } = design;
    let count = 0;
    let [rising, falling] = [EMPTY_SET, EMPTY_SET];
    let hasSources = false;
    let drivers = 0;
    for (let pin = design.nets.firstPin[net]; pin !== NONE && pins.role[pin] & DRIVES; pin = pins.next[pin]) {
      const cell = pins.cell[pin];
      hasSources ||= cell === NONE || this.isSpecialPin(pin);
      if (cell === NONE) continue;
      drivers++;
      const row = rowOf(state, pin);
      for (let arc = models.firstArcInto[row]; arc < models.firstArcInto[row + 1]; arc++) {
        const delivery = this.deliveryOfArc(cell, arc);
        const edge = models.arcs[arc * Arc.size + Arc.outEdge];
        if (edge === RISE) rising = tags.union(rising, delivery.tagSet);
        else falling = tags.union(falling, delivery.tagSet);
        deliveries[count] = delivery;
        targets[count++] = (state.cells.stepBase[cell] + arc) * 2 + edge;
      }
    }
    let hasChanged = false;
    for (let edge = RISE; edge <= FALL; edge++) {
      const node = net * 2 + edge;
      const sources = hasSources && nets.value[net] === Value.unknown ? this.sourcesOf(net, edge) : this.nothing;
      const tagSet = tags.union(edge === RISE ? rising : falling, sources.tagSet);
      nodes.sourceMap[node] = this.mapOf(sources, tagSet);
      hasChanged ||= nodes.tagSet[node] !== tagSet;
      nodes.tagSet[node] = tagSet;
      const slotCount = (nodes.slotCount[node] = tags.sets[tagSet].length);
      if (slotCount > nodes.slotRoom[node]) {
        nodes.firstSlot[node] = addSlots(state, slotCount);
        nodes.slotRoom[node] = slotCount;
      }
    }
    for (let index = 0; index < count; index++) {
      steps.map[targets[index] >> 1] = this.mapOf(deliveries[index], nodes.tagSet[net * 2 + (targets[index] & 1)]);
    }
    const oldFlags = nets.flags[net];
    nets.flags[net] = (oldFlags & ~FLOW_FLAGS) | this.clockFlagsOf(net) | this.idealFlagsOf(net);
    if (drivers > 1) this.markShared(net);
    return hasChanged || nets.flags[net] !== oldFlags;
  }

  /** Parallel drivers switch together where they carry a clock, or would in another mode. */
  private markShared(net: number): void {
    const { design, nets, shared } = this.state;
    if (nets.flags[net] & NetFlag.ideal || !hasParallelDrivers(design, net)) return;
    if (!(nets.flags[net] & NetFlag.carriesClock) && !design.routes[net]) return;
    nets.flags[net] |= NetFlag.shared;
    shared.pins = grown(shared.pins, design.pins.count * SharedPin.size);
  }

  private isSpecialPin(pin: number): boolean {
    return pin < this.isSpecial.length && this.isSpecial[pin] === 1;
  }

  private deliveryOfArc(cell: number, arc: number): Delivery {
    const { design, models, nodes, nets } = this.state;
    const at = arc * Arc.size;
    const role = models.arcs[at + Arc.role];
    if (role === ArcRole.latchData) return this.nothing;
    const input = design.cells.firstPin[cell] + models.arcs[at + Arc.from];
    const output = design.cells.firstPin[cell] + models.arcs[at + Arc.to];
    const inEdge = models.arcs[at + Arc.inEdge];
    const outEdge = models.arcs[at + Arc.outEdge];
    const inNet = design.pins.net[input];
    if (inNet === NONE) return this.nothing;
    const tagSet = nodes.tagSet[inNet * 2 + inEdge];
    const leavesClock =
      role === ArcRole.through &&
      (nets.flags[inNet] & NetFlag.idealClock) !== 0 &&
      !isClockBranch(this.state, design.pins.net[output]);
    const isSpecial = leavesClock || this.isSpecialPin(input) || this.isSpecialPin(output);
    const key = tagSet * 8 + role * 4 + inEdge * 2 + outEdge;
    const known = isSpecial ? undefined : this.ordinary.get(key);
    if (known) return known;
    const atInput = this.rules.atLoad(tagSet, input, inEdge);
    const arriving = leavesClock ? this.rules.leaveClockNetwork(atInput) : atInput;
    const flows = this.rules.crossArc(arriving, role === ArcRole.launch, [input, inEdge], [output, outEdge]);
    const delivery = this.deliveryOf(flows, tagSet);
    if (!isSpecial) this.ordinary.set(key, delivery);
    return delivery;
  }

  private sourcesOf(net: number, edge: number): Delivery {
    const { design, models } = this.state;
    const { pins } = design;
    const flows: Flow[] = [];
    for (let pin = design.nets.firstPin[net]; pin !== NONE && pins.role[pin] & DRIVES; pin = pins.next[pin]) {
      const delivered = new Set<number>();
      const row = pins.cell[pin] === NONE ? NONE : rowOf(this.state, pin);
      for (
        let arc = row === NONE ? 0 : models.firstArcInto[row];
        row !== NONE && arc < models.firstArcInto[row + 1];
        arc++
      ) {
        if (models.arcs[arc * Arc.size + Arc.outEdge] !== edge) continue;
        for (const { tag } of this.deliveryOfArc(pins.cell[pin], arc).flows) delivered.add(tag);
      }
      // A generated clock that its master already delivers needs no start of its own.
      const isDelivered = ({ tag }: Flow): boolean => this.rules.tags.list[tag].kind === 'clock' && delivered.has(tag);
      flows.push(...this.rules.startsAt(pin, edge, []).filter((flow) => !isDelivered(flow)));
    }
    return this.deliveryOf(flows);
  }

  private deliveryOf(flows: Flow[], inputSet = NONE): Delivery {
    const key = [inputSet, ...flows.flatMap((f) => [f.slot, f.tag, f.lateShift, f.earlyShift, f.isDelayed])].join();
    return remembered(this.distinct, key, () => {
      const tagSet = this.rules.tags.setOf(flows.map(({ tag }) => tag));
      const own = this.rules.tags.sets[tagSet];
      const isUnchanged = tagSet === inputSet && flows.every(({ slot, tag }) => own[slot] === tag);
      return { flows, tagSet, maps: new Map(), isUnchanged };
    });
  }

  private mapOf(delivery: Delivery, tagSet: number): number {
    if (delivery.tagSet === EMPTY_SET) return NO_SLOTS;
    if (delivery.isUnchanged && delivery.tagSet === tagSet) return SAME_SLOTS;
    return delivery.maps.get(tagSet) ?? this.compileMap(delivery, tagSet);
  }

  private compileMap(delivery: Delivery, tagSet: number): number {
    const { maps } = this.state;
    const slots = new Map(this.rules.tags.sets[tagSet].map((tag, slot) => [tag, slot]));
    const entries = delivery.flows.flatMap(({ slot, tag, isDelayed, lateShift, earlyShift }) => [
      slot,
      slots.get(tag) as number,
      Number(isDelayed),
      lateShift,
      earlyShift,
    ]);
    const map = this.mapCount++;
    maps.first = grown(maps.first, map + 2);
    maps.first[map + 1] = maps.first[map] + entries.length;
    maps.entries = grown(maps.entries, maps.first[map + 1]);
    maps.entries.set(entries, maps.first[map]);
    delivery.maps.set(tagSet, map);
    return map;
  }

  private clockFlagsOf(net: number): number {
    const { nodes, nets } = this.state;
    const rising = nodes.tagSet[net * 2];
    const falling = nodes.tagSet[net * 2 + 1];
    const key = pairKey(rising, falling);
    let found = this.clockFlags.get(key);
    if (!found) this.clockFlags.set(key, (found = this.describeClocks(this.rules.tags.union(rising, falling))));
    if (found.flags & NetFlag.idealClock) nets.clockSlew.set(found.slew, net * 4);
    return found.flags;
  }

  private describeClocks(tagSet: number): { flags: number; slew: number[] } {
    const { rules } = this;
    const all = rules.tags.sets[tagSet].map((tag) => rules.tags.list[tag]);
    const clocks = all.filter(({ kind }) => kind === 'clock');
    if (clocks.length === 0) return { flags: 0, slew: [] };
    if (!clocks.every((tag) => rules.isIdealClock(tag))) return { flags: NetFlag.carriesClock, slew: [] };
    const slew = [0, 1, 2, 3].map((lane) => {
      const given = clocks.map(({ clock }) => rules.constraints.clocks[clock].transition[lane] || 0);
      return lane < EARLY ? Math.max(...given) : Math.min(...given);
    });
    return {
      flags: NetFlag.carriesClock | NetFlag.idealClock | (clocks.length === all.length ? NetFlag.ideal : 0),
      slew,
    };
  }

  /** An ideal network passes through a gate when all the gate's inputs belong to one. */
  private idealFlagsOf(net: number): number {
    if (this.idealPins.size === 0) return 0;
    const { design, nets, models } = this.state;
    const { adjacent } = this;
    const driver = design.nets.firstPin[net];
    const propagates = this.idealPins.get(driver);
    if (propagates !== undefined) return propagates ? NetFlag.ideal | NetFlag.spreadsIdeal : NetFlag.ideal;
    adjacent.listFanin(net);
    if (adjacent.count === 0) return 0;
    const firstArc = models.firstArcInto[rowOf(this.state, adjacent.outputs[0])];
    if (models.arcs[firstArc * Arc.size + Arc.role] !== ArcRole.through) return 0;
    for (let index = 0; index < adjacent.count; index++) {
      const isIdeal =
        nets.flags[adjacent.nets[index]] & NetFlag.spreadsIdeal || this.idealPins.get(adjacent.inputs[index]);
      if (!isIdeal) return 0;
    }
    return NetFlag.ideal | NetFlag.spreadsIdeal;
  }
}
