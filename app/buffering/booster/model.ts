/**
 * A booster hangs on a wire without cutting it, and adds its own drive once it sees the signal move. Every voltage is
 * taken as two straight lines, before and after the booster fires, with Elmore delays for their slopes. O(1) a booster.
 * Waghmode, "Buffer Insertion in Large Circuits Using Look-ahead and Back-off Techniques", VII.A.
 */
import { UserError } from '../../common/errors.ts';
import { isTwoPin } from '../model.ts';
import type { Gate, RcTree } from '../problem.ts';

export interface Booster {
  /** Of its strong drive. */
  resistance: number;
  inputLoad: number;
  /** From its node reaching the threshold to the strong drive. */
  intrinsicDelay: number;
  /** The share of the swing at which it fires. Below 0.5. */
  threshold: number;
}

/**
 * After a booster fires the wire has two drivers. `tree-link` gives their exact Elmore delay; `parallel` merges them
 * into one, and so leaves out the capacitance between them.
 */
export const BOOSTER_MODELS = ['tree-link', 'parallel'] as const;
export type BoosterModel = (typeof BOOSTER_MODELS)[number];

/** A two-pin net, with each edge as a π section. Times count from the start of the driver's output edge. */
export class BoostedWire {
  readonly sink: number;
  private readonly booster: Booster;
  private readonly model: BoosterModel;
  /** A threshold's time, as a share of the time to half the swing. */
  private readonly earliness: number;
  /** By node: from the driver's source, with no booster on the wire. */
  private readonly resistanceTo: Float64Array;
  private readonly elmoreTo: Float64Array;
  /** By node: at it and beyond. */
  private readonly loadFrom: Float64Array;

  constructor(tree: RcTree, driver: Pick<Gate, 'resistance'>, booster: Booster, model: BoosterModel) {
    if (!isTwoPin(tree)) throw new UserError('Boosters are modelled only on nets with one sink.');
    const sink = (this.sink = tree.nodeCount - 1);
    this.booster = booster;
    this.model = model;
    this.earliness = booster.threshold / 0.5;
    this.loadFrom = new Float64Array(sink + 1);
    this.resistanceTo = new Float64Array(sink + 1);
    this.elmoreTo = new Float64Array(sink + 1);
    for (let node = sink, beyond = tree.sinkLoad[sink]; node >= 0; node--) {
      const edge = node > 0 ? tree.capacitance[node] : 0;
      this.loadFrom[node] = beyond + edge / 2;
      beyond += edge;
    }
    for (let node = 0, resistance = 0, elmore = 0; node <= sink; node++) {
      const edge = node > 0 ? tree.resistance[node] : driver.resistance;
      this.resistanceTo[node] = resistance += edge;
      this.elmoreTo[node] = elmore += edge * this.loadFrom[node];
    }
  }

  /** The delay to the sink with boosters at these nodes, in rising order. */
  delay(nodes: readonly number[]): number {
    if (nodes.length === 0) return this.elmoreTo[this.sink];
    let time = this.firstThreshold(nodes[0], nodes.length);
    for (let i = 1; i < nodes.length; i++) time = this.nextThreshold(nodes[i - 1], time, nodes[i], nodes.length - i);
    return this.sinkTime(nodes[nodes.length - 1], time);
  }

  /** When the first of `count` boosters sees its threshold. */
  firstThreshold(node: number, count: number): number {
    return this.earliness * (this.elmoreTo[node] + this.resistanceTo[node] * count * this.booster.inputLoad);
  }

  /** When the booster at `next` sees its threshold, if the one at `node` did at `time`. `count` follow `node`. */
  nextThreshold(node: number, time: number, next: number, count: number): number {
    return this.crossing(node, time, next, count, this.earliness);
  }

  /** When the sink is at half the swing, if the last booster saw its threshold at `time`. */
  sinkTime(node: number, time: number): number {
    return this.crossing(node, time, this.sink, 0, 1);
  }

  /** Never falls as `time` rises, which is what makes the insertion programme exact. */
  private crossing(node: number, time: number, far: number, count: number, level: number): number {
    const { resistanceTo, elmoreTo, booster } = this;
    const between =
      elmoreTo[far] - elmoreTo[node] + (resistanceTo[far] - resistanceTo[node]) * count * booster.inputLoad;
    const unaided = level * (time / this.earliness + between);
    const fires = time + booster.intrinsicDelay;
    if (fires >= unaided) return unaided;
    const aided = Math.min(unaided, level * (this.drivenByBoth(node, count + 1) + between));
    return fires + (1 - fires / unaided) * aided;
  }

  /** The Elmore delay at a booster's node once it drives, with `count` boosters at and beyond it. */
  private drivenByBoth(node: number, count: number): number {
    const upstream = this.resistanceTo[node];
    const share = this.booster.resistance / (upstream + this.booster.resistance);
    const boosterLoad = count * this.booster.inputLoad;
    if (this.model === 'parallel') return share * upstream * (this.loadFrom[node] + boosterLoad);
    return share * (this.elmoreTo[node] + upstream * boosterLoad);
  }
}
