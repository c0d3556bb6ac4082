// The paths that matter to one check in one scenario, as a small graph on which a change of delays is tried in
// microseconds. It starts from the timer's slacks, and takes a soft maximum of the changes: each vertex holds
// exp(change / softness), which is a weighted sum over the arcs into it. So speeding up one of two equally late paths
// wins something, where a hard maximum would see no way forward.
import { grown, NONE } from '../../../common/columns.ts';
import { LATE } from '../../../common/lanes.ts';
import { DRIVES } from '../../../design/design.ts';
import { Arc, ArcRole, rowOf, type TimingState } from '../../../timing/state.ts';
import { LevelQueue } from '../../../timing/structure/level-queue.ts';
import type { Effect } from './effect.ts';
import type { SlackGoals } from './slack-goals.ts';

/** A change of less than this share of the softness is not followed further. */
const NEGLIGIBLE = 2e-3;
const LARGEST_EXPONENT = 60;
const LEAST_SHARE = 1e-100;
/** What a ps costs that is added, off the graph, beyond what there is room for. */
const OVERRUN_WEIGHT = 3;
const NOTICEABLE_PS = 0.5;

/**
 * The first vertices are endpoints. The others are the edges of nets, in pairs, and each comes before those that feed
 * it. Call `build` whenever the timer has been updated.
 */
export class CriticalGraph {
  /** The nets in the graph, latest first. */
  readonly nets: number[] = [];
  /** Left by `gainOf`: the endpoint that gains most, by its index in the goals, and how many gain at all. */
  best = { index: NONE, won: 0, gain: 0, count: 0 };
  private readonly state: TimingState;
  private readonly goals: SlackGoals;
  private readonly queue: LevelQueue;
  /** A delay harms setup, and helps hold. */
  private readonly sign: number;
  private softness = 1;
  private window = 0;
  private readonly endpoints: number[] = [];
  private readonly slacks: number[] = [];
  private vertexCount = 0;
  private arcCount = 0;
  // By vertex. `rest` is the share of the paths that start here, or come from outside the graph.
  private firstArc: Int32Array = new Int32Array(0);
  private firstOut: Int32Array = new Int32Array(0);
  private rest: Float64Array = new Float64Array(0);
  private factor: Float64Array = new Float64Array(0);
  private value: Float64Array = new Float64Array(0);
  private flow: Float64Array = new Float64Array(0);
  private isDirty: Uint8Array = new Uint8Array(0);
  // By arc. `input` is 2 pin + edge, and the lists link the arcs from one vertex and from one input.
  private input: Int32Array = new Int32Array(0);
  private from: Int32Array = new Int32Array(0);
  private to: Int32Array = new Int32Array(0);
  private nextOut: Int32Array = new Int32Array(0);
  private nextOfInput: Int32Array = new Int32Array(0);
  private share: Float64Array = new Float64Array(0);
  /** By net: its rising vertex. By 2 pin + edge: its first arc. */
  private vertexOf: Int32Array = new Int32Array(0);
  private arcOf: Int32Array = new Int32Array(0);
  private isFlowStale = true;
  /** What a trial has overwritten. */
  private readonly savedIn: Float64Array[] = [];
  private readonly savedAt: number[] = [];
  private readonly savedValue: number[] = [];

  constructor(state: TimingState, goals: SlackGoals) {
    this.state = state;
    this.goals = goals;
    this.queue = new LevelQueue(state, -1);
    this.sign = goals.side === LATE ? 1 : -1;
  }

  /** Takes the paths that are within `window` of the worst into these endpoints. */
  build(endpoints: number[], softness: number, window: number): void {
    const { design } = this.state;
    for (const net of this.nets) this.vertexOf[net] = NONE;
    for (let arc = 0; arc < this.arcCount; arc++) this.arcOf[this.input[arc]] = NONE;
    this.vertexOf = grown(this.vertexOf, design.nets.names.count, NONE);
    this.arcOf = grown(this.arcOf, design.pins.count * 2, NONE);
    this.nets.length = this.endpoints.length = this.slacks.length = this.vertexCount = this.arcCount = 0;
    this.softness = softness;
    this.window = window;
    this.isFlowStale = true;
    for (const index of endpoints) this.addEndpoint(index);
    for (let net = this.queue.take(); net !== NONE; net = this.queue.take()) {
      this.vertexOf[net] = this.vertexCount;
      this.nets.push(net);
      this.addEdge(net, 0);
      this.addEdge(net, 1);
    }
    for (let arc = 0; arc < this.arcCount; arc++) {
      const input = this.input[arc];
      const from = (this.from[arc] = this.vertexOf[design.pins.net[input >> 1]] + (input & 1));
      this.nextOut[arc] = this.firstOut[from];
      this.firstOut[from] = arc;
      this.nextOfInput[arc] = this.arcOf[input];
      this.arcOf[input] = arc;
    }
  }

  /** What a ps less on the whole net would win, or for hold a ps more. */
  flowThrough(net: number): number {
    const vertex = net < this.vertexOf.length ? this.vertexOf[net] : NONE;
    if (vertex === NONE) return 0;
    if (this.isFlowStale) this.spreadFlow();
    return this.flow[vertex] + this.flow[vertex + 1];
  }

  /** Likewise for one edge at a pin. NaN off the graph. */
  flowAt(pin: number, edge: number): number {
    const { pins } = this.state.design;
    if (this.isFlowStale) this.spreadFlow();
    if (pins.role[pin] === DRIVES) {
      const vertex = this.vertexOf[pins.net[pin]];
      return vertex === NONE ? NaN : this.flow[vertex + edge];
    }
    let arc = this.arcOf[pin * 2 + edge];
    let flow = arc === NONE ? NaN : 0;
    for (; arc !== NONE; arc = this.nextOfInput[arc]) flow += this.flowAlong(arc);
    return flow;
  }

  /** The gain to first order, which is quick, and seldom less than `gainOf`. */
  roughGainOf({ count, at, delay }: Effect): number {
    let gain = 0;
    for (let index = 0; index < count; index++) {
      const harm = this.sign * delay[index];
      const flow = this.flowAt(at[index] >> 1, at[index] & 1);
      if (flow > 0) gain -= flow * harm;
      if (harm > 0) gain -= this.overrun(at[index], harm);
    }
    return gain;
  }

  /** By how much the cost of the endpoints would fall. With `keeps`, later trials start from there. */
  gainOf({ count, at, delay }: Effect, keeps = false): number {
    const { pins } = this.state.design;
    let gain = 0;
    let last = NONE;
    for (let index = 0; index < count; index++) {
      const harm = this.sign * delay[index];
      const pin = at[index] >> 1;
      const isDriver = pins.role[pin] === DRIVES;
      const first = isDriver ? this.vertexOf[pins.net[pin]] : this.arcOf[at[index]];
      if (first === NONE) {
        if (harm > 0) gain -= this.overrun(at[index], harm);
        continue;
      }
      const factor = Math.exp(Math.max(Math.min(harm / this.softness, LARGEST_EXPONENT), -LARGEST_EXPONENT));
      if (isDriver) {
        const vertex = first + (at[index] & 1);
        this.set(this.factor, vertex, this.factor[vertex] * factor);
        this.isDirty[vertex] = 1;
        last = Math.max(last, vertex);
        continue;
      }
      for (let arc = first; arc !== NONE; arc = this.nextOfInput[arc]) {
        this.set(this.share, arc, this.share[arc] * factor);
        this.isDirty[this.to[arc]] = 1;
        last = Math.max(last, this.to[arc]);
      }
    }
    gain += this.propagate(last);
    const { savedIn, savedAt, savedValue } = this;
    if (keeps) this.isFlowStale ||= last !== NONE;
    else for (let index = savedAt.length - 1; index >= 0; index--) savedIn[index][savedAt[index]] = savedValue[index];
    savedIn.length = savedAt.length = savedValue.length = 0;
    return gain;
  }

  private set(column: Float64Array, at: number, value: number): void {
    this.savedIn.push(column);
    this.savedAt.push(at);
    this.savedValue.push(column[at]);
    column[at] = value;
  }

  private propagate(last: number): number {
    const { isDirty, firstArc, share, from, value, goals, best } = this;
    let gain = 0;
    best.index = NONE;
    best.gain = best.count = 0;
    for (let vertex = last; vertex >= 0; vertex--) {
      if (isDirty[vertex] === 0) continue;
      isDirty[vertex] = 0;
      let sum = this.rest[vertex];
      for (let arc = firstArc[vertex]; arc < firstArc[vertex + 1]; arc++) sum += share[arc] * value[from[arc]];
      sum *= this.factor[vertex];
      if (Math.abs(sum - value[vertex]) < NEGLIGIBLE * value[vertex]) continue;
      const before = vertex < this.endpoints.length ? this.slackOf(vertex) : 0;
      this.set(value, vertex, sum);
      for (let arc = this.firstOut[vertex]; arc !== NONE; arc = this.nextOut[arc]) isDirty[this.to[arc]] = 1;
      if (vertex >= this.endpoints.length) continue;
      const index = this.endpoints[vertex];
      const after = this.slackOf(vertex);
      const own = goals.costAt(index, before) - goals.costAt(index, after);
      gain += own;
      if (own > 0 && after - before > NOTICEABLE_PS) best.count++;
      if (own <= best.gain) continue;
      best.index = index;
      best.won = after - before;
      best.gain = own;
    }
    return gain;
  }

  private slackOf(endpoint: number): number {
    return this.slacks[endpoint] - this.softness * Math.log(this.value[endpoint]);
  }

  /** The cost of a delay that is more than a pin has room for. Late paths off the graph lag by the window at least. */
  private overrun(at: number, harm: number): number {
    const { side, target } = this.goals;
    const spare = this.state.pins.slack[(at >> 1) * 4 + side + (at & 1)] - target.marginPs;
    const room = spare > 0 ? spare : this.window;
    return harm > room ? OVERRUN_WEIGHT * target.weight * (harm - room) : 0;
  }

  private flowAlong(arc: number): number {
    const to = this.to[arc];
    return (this.flow[to] * this.factor[to] * this.share[arc] * this.value[this.from[arc]]) / this.value[to];
  }

  private spreadFlow(): void {
    const { flow, endpoints } = this;
    flow.fill(0, 0, this.vertexCount);
    endpoints.forEach((index, vertex) => (flow[vertex] = this.goals.slopeAt(index, this.slackOf(vertex))));
    for (let arc = 0; arc < this.arcCount; arc++)
      if (flow[this.to[arc]] > 1e-9) flow[this.from[arc]] += this.flowAlong(arc);
    this.isFlowStale = false;
  }

  private addEndpoint(index: number): void {
    const { goals } = this;
    const [pin, slack] = [goals.pins[index], goals.slackAt(index)];
    this.endpoints.push(index);
    this.slacks.push(slack);
    this.openVertex();
    for (let edge = 0; edge < 2; edge++)
      this.addArc(pin, edge, this.state.pins.checkSlack[pin * 4 + goals.side + edge] - slack, true);
    this.closeVertex();
  }

  private addEdge(net: number, edge: number): void {
    const { state, goals } = this;
    const { design, models, steps } = state;
    const { pins } = design;
    const first = design.nets.firstPin[net];
    const slack = state.pins.slack[first * 4 + goals.side + edge];
    let leastLag = Infinity;
    this.openVertex();
    for (let pin = first; slack < Infinity && pin !== NONE && pins.role[pin] & DRIVES; pin = pins.next[pin]) {
      const cell = pins.cell[pin];
      if (cell === NONE) continue;
      const row = rowOf(state, pin);
      for (let arc = models.firstArcInto[row]; arc < models.firstArcInto[row + 1]; arc++) {
        const at = arc * Arc.size;
        if (models.arcs[at + Arc.outEdge] !== edge || models.arcs[at + Arc.role] !== ArcRole.through) continue;
        const input = design.cells.firstPin[cell] + models.arcs[at + Arc.from];
        const inEdge = models.arcs[at + Arc.inEdge];
        if (pins.net[input] === NONE) continue;
        const own =
          goals.side === LATE
            ? steps.setupSlack[state.cells.stepBase[cell] + arc]
            : state.pins.slack[input * 4 + goals.side + inEdge];
        const lag = Math.max(own - slack, 0);
        leastLag = Math.min(leastLag, lag);
        this.addArc(input, inEdge, lag, own < goals.target.marginPs + this.window);
      }
    }
    // The worst path starts here.
    if (leastLag > NOTICEABLE_PS) this.rest[this.vertexCount] += 1;
    this.closeVertex();
  }

  private openVertex(): void {
    const vertex = this.vertexCount;
    if (vertex + 2 > this.firstArc.length) {
      for (const name of ['firstArc', 'firstOut'] as const) this[name] = grown(this[name], vertex + 1024);
      for (const name of ['rest', 'factor', 'value', 'flow'] as const)
        this[name] = grown(this[name], this.firstArc.length);
      this.isDirty = grown(this.isDirty, this.firstArc.length);
    }
    this.firstArc[vertex] = this.arcCount;
    this.firstOut[vertex] = NONE;
    this.rest[vertex] = LEAST_SHARE;
    this.factor[vertex] = this.value[vertex] = 1;
  }

  private addArc(pin: number, edge: number, lag: number, isNearFailing: boolean): void {
    const share = Math.exp(-lag / this.softness);
    if (!isNearFailing || !(lag < this.window)) return void (this.rest[this.vertexCount] += share || 0);
    const arc = this.arcCount++;
    if (arc === this.input.length) {
      for (const name of ['input', 'from', 'to', 'nextOut', 'nextOfInput'] as const)
        this[name] = grown(this[name], arc + 1024);
      this.share = grown(this.share, this.input.length);
    }
    this.input[arc] = pin * 2 + edge;
    this.to[arc] = this.vertexCount;
    this.share[arc] = share;
    this.queue.add(this.state.design.pins.net[pin]);
  }

  /** Makes the shares add up to 1. */
  private closeVertex(): void {
    const vertex = this.vertexCount++;
    let total = this.rest[vertex];
    for (let arc = this.firstArc[vertex]; arc < this.arcCount; arc++) total += this.share[arc];
    for (let arc = this.firstArc[vertex]; arc < this.arcCount; arc++) this.share[arc] /= total;
    this.rest[vertex] /= total;
    this.firstArc[vertex + 1] = this.arcCount;
  }
}
