// Copies the timer's late paths into the model: the steps into each tree, their links, and the setup checks.
import { doubleColumn, intColumn, NONE } from '../../common/columns.ts';
import { FALL, LATE, RISE } from '../../common/lanes.ts';
import { DRIVES } from '../../design/design.ts';
import { masterOf } from '../../design/queries.ts';
import { lookUp } from '../../design/tables.ts';
import type { CheckItem } from '../../timing/structure/check-items.ts';
import { NO_PLAN } from '../../timing/structure/check-plans.ts';
import { DelayCalculator } from '../../timing/models/delay-calculator.ts';
import { Arc, ArcRole, Entry, NO_SLOTS, rowOf, SAME_SLOTS } from '../../timing/state.ts';
import type { Timer } from '../../timing/timer.ts';
import { Field, sharedDoubles, sharedInts } from './ladders.ts';
import type { Links, Pins, Slots, Steps } from './model.ts';

type Lists<Name extends string> = Record<Name, number[]>;

/** Trees must be added in level order, after `pins.tree` is filled. Until `finish`, pins have the design's ids. */
export class PathGraphBuilder {
  readonly ranges: Lists<'firstStep' | 'firstCheck' | 'firstSlot' | 'firstEndpoint'> = {
    firstStep: [0],
    firstCheck: [],
    firstSlot: [0],
    firstEndpoint: [],
  };
  private readonly steps: Lists<'input' | 'output' | 'tableField' | 'setupPerSlew' | 'timedDelay' | 'firstLink'> = {
    input: [],
    output: [],
    tableField: [],
    setupPerSlew: [],
    timedDelay: [],
    firstLink: [],
  };
  private readonly links: Lists<'from' | 'to' | 'shift' | 'isDelayed'> = { from: [], to: [], shift: [], isDelayed: [] };
  private readonly endpoints: number[] = [];
  /** By tree and edge: the first of the driver's slots. */
  private readonly driverSlot: number[] = [];
  private readonly rootNets: number[] = [];
  private slotCount = 0;
  private readonly timer: Timer;
  private readonly pins: Pins;
  private readonly checkSlack: Float32Array;
  private readonly delays: DelayCalculator;

  constructor(timer: Timer, pins: Pins, checkSlack: Float32Array) {
    this.checkSlack = checkSlack;
    this.timer = timer;
    this.pins = pins;
    this.delays = new DelayCalculator(timer.state);
  }

  /** `treePins` are the model's, and may hold NONE. */
  addTree(net: number, treePins: Int32Array): void {
    const { ranges } = this;
    const { design, nodes, pins } = this.timer.state;
    for (let node = net * 2; node < net * 2 + 2; node++) {
      this.driverSlot.push(this.slotCount);
      this.slotCount += nodes.slotCount[node];
    }
    this.rootNets.push(net);
    const driver = design.nets.firstPin[net];
    for (let pin = driver; pin !== NONE && design.pins.role[pin] & DRIVES; pin = design.pins.next[pin]) {
      if (design.pins.cell[pin] !== NONE) this.addArcsInto(pin);
      for (let edge = RISE; edge <= FALL; edge++) {
        const map = nodes.sourceMap[net * 2 + edge];
        const isPort = design.pins.cell[pin] === NONE;
        if (!isPort && (pin !== driver || map === NO_SLOTS)) continue;
        this.addStep(
          NONE,
          pin * 2 + edge,
          isPort ? Field.edgeTables + edge : NONE,
          nodes.sourceDelay[(net * 2 + edge) * 2],
        );
        this.addLinks(map, NONE, pin * 2 + edge);
      }
    }
    ranges.firstCheck.push(this.steps.input.length);
    ranges.firstEndpoint.push(this.slotCount);
    const { original } = this.pins;
    for (const pin of treePins)
      if (pin !== NONE && pins.plan[original[pin]] !== NO_PLAN) this.addEndpoint(original[pin]);
    ranges.firstStep.push(this.steps.input.length);
    ranges.firstSlot.push(this.slotCount);
  }

  finish(): { steps: Steps; links: Links; slots: Slots } {
    const { steps, links, slotCount } = this;
    const [stepCount, linkCount] = [steps.input.length, links.to.length];
    const renumbered = (signal: number): number => (signal === NONE ? NONE : this.modelSignal(signal));
    const input = sharedInts(steps.input.map(renumbered));
    const firstReturn = intColumn(slotCount + 1);
    return {
      steps: {
        input,
        output: sharedInts(steps.output.map(renumbered)),
        tableField: sharedInts(steps.tableField),
        setupPerSlew: sharedDoubles(steps.setupPerSlew),
        timedDelay: sharedDoubles(steps.timedDelay),
        firstLink: sharedInts([...steps.firstLink, linkCount]),
        correction: doubleColumn(stepCount),
        inputSlew: doubleColumn(stepCount),
        delay: doubleColumn(stepCount),
        returnAt: groupBySource(input, this.pins.firstReturn),
        returns: doubleColumn(stepCount * 2),
      },
      links: {
        from: sharedInts(links.from),
        to: sharedInts(links.to),
        shift: sharedDoubles(links.shift),
        isDelayed: sharedInts(links.isDelayed),
        share: doubleColumn(linkCount),
        returnAt: groupBySource(links.from, firstReturn),
        returns: doubleColumn(linkCount),
      },
      slots: {
        smooth: doubleColumn(slotCount),
        latest: doubleColumn(slotCount),
        flow: doubleColumn(slotCount),
        firstReturn,
        endpoints: sharedInts(this.endpoints),
      },
    };
  }

  private addArcsInto(output: number): void {
    const { state } = this.timer;
    const { design, models, cells } = state;
    const cell = design.pins.cell[output];
    const row = rowOf(state, output);
    const firstTable = Field.pins + masterOf(design, cell).pins.length;
    const firstArc = models.firstArcInto[models.firstRow[cells.model[cell]]];
    for (let arc = models.firstArcInto[row]; arc < models.firstArcInto[row + 1]; arc++) {
      const at = arc * Arc.size;
      const role = models.arcs[at + Arc.role];
      if (role === ArcRole.latchData) continue;
      const from = design.cells.firstPin[cell] + models.arcs[at + Arc.from];
      const input = from * 2 + models.arcs[at + Arc.inEdge];
      const signal = output * 2 + models.arcs[at + Arc.outEdge];
      const step = cells.stepBase[cell] + arc;
      if (this.treeOf(from) === NONE) this.fixSignal(input, role === ArcRole.launch);
      this.addStep(
        input,
        signal,
        firstTable + arc - firstArc,
        this.bufferDelayBefore(input) + state.steps.delay[step * 2],
      );
      this.addLinks(state.steps.map[step], input, signal);
    }
  }

  private fixSignal(signal: number, isClockPin: boolean): void {
    const { delays, pins } = this;
    const net = this.timer.design.pins.net[signal >> 1];
    if (net === NONE) return;
    if (isClockPin) delays.crossClockWire(net, signal >> 1, signal & 1);
    else delays.crossWire(net, signal >> 1, signal & 1);
    pins.delay[this.modelSignal(signal)] = delays.wireDelay;
    pins.slew[this.modelSignal(signal)] = delays.pinSlew;
  }

  private addLinks(map: number, input: number, output: number): void {
    const { design, maps, nodes } = this.timer.state;
    const target = this.slotOf(output, 0);
    if (map === SAME_SLOTS) {
      const count = nodes.slotCount[design.pins.net[output >> 1] * 2 + (output & 1)];
      for (let slot = 0; slot < count; slot++) this.addLink(input, slot, target + slot, 0, 1);
      return;
    }
    const { entries } = maps;
    for (let at = maps.first[map]; at < maps.first[map + 1]; at += Entry.size) {
      const to = target + entries[at + Entry.to];
      this.addLink(input, entries[at + Entry.from], to, entries[at + Entry.lateShift], entries[at + Entry.isDelayed]);
    }
  }

  /** A path from a net outside the model starts here, at the time that the timer has for it. */
  private addLink(input: number, slot: number, to: number, shift: number, isDelayed: number): void {
    const { links } = this;
    const { design, nodes, slots } = this.timer.state;
    const isModelled = slot !== NONE && isDelayed === 1 && this.treeOf(input >> 1) !== NONE;
    if (slot !== NONE && !isModelled) {
      shift += slots.arrival[(nodes.firstSlot[design.pins.net[input >> 1] * 2 + (input & 1)] + slot) * 2];
    }
    if (!Number.isFinite(shift)) return;
    links.from.push(isModelled ? this.slotOf(input, slot) : NONE);
    links.to.push(to);
    links.shift.push(shift);
    links.isDelayed.push(isDelayed);
  }

  private addEndpoint(pin: number): void {
    const { checks, graph, state } = this.timer;
    const measured = graph.plans.list[state.pins.plan[pin]].items.flatMap((item) => {
      if (item.capture.side !== LATE || item.dataFlow.slot === NONE) return [];
      checks.measure(pin, item);
      const required = checks.requiredFor(item, checks.arrival, item.fixedCredit);
      const slack = required - checks.arrival;
      return Number.isFinite(slack) ? [{ item, required, slack, slew: checks.slew, wireDelay: checks.wireDelay }] : [];
    });
    if (measured.length === 0) return;
    // What the timer's slack has beyond these is credit for pessimism, less what a worse scenario takes.
    const timed = Math.min(this.checkSlack[pin * 4 + RISE], this.checkSlack[pin * 4 + FALL]);
    const credit = timed < Infinity ? timed - Math.min(...measured.map(({ slack }) => slack)) : 0;
    for (const { item, required, slew, wireDelay } of measured) {
      const [signal, slope] = [pin * 2 + item.dataEdge, this.setupPerSlew(pin, item, slew)];
      const timedDelay = this.bufferDelayBefore(signal) + wireDelay + slope * slew;
      this.steps.setupPerSlew[this.addStep(signal, NONE, NONE, timedDelay)] = slope;
      this.addLink(signal, item.dataFlow.slot, this.slotCount, -required - credit - slope * slew, 1);
    }
    this.endpoints.push(this.slotCount++);
  }

  /** The chord from half the present slew, which is the way that optimising moves it. Never negative. */
  private setupPerSlew(pin: number, { capture }: CheckItem, slew: number): number {
    const { design, models } = this.timer.state;
    const clockPin = pin + capture.clockOffset;
    if (capture.tables.length === 0 || slew <= 0 || design.pins.net[clockPin] === NONE) return 0;
    this.delays.crossClockWire(design.pins.net[clockPin], clockPin, capture.clockEdge);
    const setupAt = (dataSlew: number): number =>
      Math.max(
        ...capture.tables.map((table) =>
          lookUp(design.library.tables, models.margins[table], this.delays.pinSlew, dataSlew),
        ),
      );
    return Math.max((setupAt(slew) - setupAt(slew / 2)) / (slew / 2), 0);
  }

  /** The timer's delay from the driver of a signal's tree to the driver of its net. */
  private bufferDelayBefore(signal: number): number {
    const { design, nodes, slots } = this.timer.state;
    const net = design.pins.net[signal >> 1];
    const root = this.rootNets[this.treeOf(signal >> 1)] ?? net;
    if (root === net || nodes.slotCount[net * 2 + (signal & 1)] === 0) return 0;
    const arrivalOn = (some: number): number => slots.arrival[nodes.firstSlot[some * 2 + (signal & 1)] * 2];
    return arrivalOn(net) - arrivalOn(root);
  }

  private slotOf(signal: number, slot: number): number {
    return this.driverSlot[this.treeOf(signal >> 1) * 2 + (signal & 1)] + slot;
  }

  private addStep(input: number, output: number, tableField: number, timedDelay: number): number {
    const { steps } = this;
    steps.output.push(output);
    steps.tableField.push(tableField);
    steps.setupPerSlew.push(0);
    steps.timedDelay.push(timedDelay);
    steps.firstLink.push(this.links.to.length);
    return steps.input.push(input) - 1;
  }

  private treeOf(pin: number): number {
    return this.pins.tree[this.pins.numberOf[pin]];
  }

  private modelSignal(signal: number): number {
    return this.pins.numberOf[signal >> 1] * 2 + (signal & 1);
  }
}

/** Gives each item a place, with those of one source together from `first[source]`. Items with no source come last. */
function groupBySource(sources: ArrayLike<number>, first: Int32Array): Int32Array {
  for (let item = 0; item < sources.length; item++) if (sources[item] !== NONE) first[sources[item] + 1]++;
  for (let source = 1; source < first.length; source++) first[source] += first[source - 1];
  const next = first.slice();
  return sharedInts(Array.from(sources, (source) => next[source === NONE ? next.length - 1 : source]++));
}
