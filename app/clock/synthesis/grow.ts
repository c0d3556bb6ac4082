/**
 * Builds a first tree from the sinks up. On each net, the loads with the least delay below them are clustered under
 * repeaters until the driver can take what is left, so a gate joins at the level that matches its own subtree. Loads too
 * far apart to cluster are joined in pairs, the faster one being carried towards the slower.
 */
import { greatest, least } from '../solver/series.ts';
import { clustersOf, merged } from './clusters.ts';
import { Cutter, halves } from './cutter.ts';
import type { Ground } from './ground.ts';
import { ASSUMED_SLEW, capacityOf, inputFFOf, type Repeater, responseOf } from './kit.ts';
import type { TreeTimer } from './tree-timer.ts';
import { adopt, centreOf, createNode, distance, driversUnder, type Point, seat, type TreeNode } from './tree.ts';

export interface Style {
  repeater: Repeater;
  /** The share of its capacity that a cluster is planned to use. */
  fill: number;
  /** The most that wire delays within a cluster may differ, as a share of a stage's delay. */
  wireSkew: number;
  /** Where a repeater with strength to spare goes: towards the net's driver, the middle of its loads, or nowhere. */
  pull: 'driver' | 'middle' | null;
}

/** Loads whose delays differ by less than this many stages are of one level. Refinement removes the rest. */
const LEVEL = 0.7;
/** Clustering has stalled when it leaves more than this share of the loads. */
const STALLED = 0.6;
/** No chain is longer, however the floorplan looks. */
const MOST_HOPS = 400;
const MOST_PULLS = 40;
/** The greatest net that is worth timing to see whether its driver can take it. */
const MOST_LOADS = 400;

export class Grower {
  private readonly timer: TreeTimer;
  private readonly ground: Ground;
  private readonly style: Style;
  private readonly capacity: number;
  private readonly stageDelay: number;
  /** The length of wire between the repeaters of a chain. */
  private readonly hop: number;
  /** The driver of the net at hand. */
  private driver = createNode({});

  constructor(timer: TreeTimer, ground: Ground, style: Style) {
    const { repeater, fill } = style;
    this.timer = timer;
    this.ground = ground;
    this.style = style;
    this.capacity = fill * Math.min(capacityOf(repeater, timer.maxSlew), timer.kit.maxFF);
    const { delay } = responseOf(repeater, ASSUMED_SLEW * timer.maxSlew, this.capacity);
    this.stageDelay = repeater.inverts ? 1.5 * delay : delay;
    this.hop = this.longestHop();
  }

  grow(roots: readonly TreeNode[]): void {
    this.timer.restart(roots, 0);
    for (const driver of driversUnder(roots).reverse()) {
      this.driver = driver;
      const pinned = driver.children.filter(({ isPinned }) => isPinned || driver.domain?.isFrozen);
      if (pinned.length < driver.children.length) {
        const free = driver.children.filter(({ isPinned }) => !isPinned);
        adopt(driver, [...pinned, ...this.levelsOver(free)]);
      }
      if (pinned.length > 0) this.levelBelow(driver);
    }
  }

  private longestHop(): number {
    const { repeater } = this.style;
    const { die } = this.timer.design.floorplan;
    const [at, inputFF] = [{ x: 0, y: 0, orientation: 'N' } as const, 2 * inputFFOf(repeater)];
    let length = die.right - die.left + die.top - die.bottom;
    for (; length > 4 * repeater.master.height; length *= 0.9) {
      const end = createNode({ x: Math.round(length), inputFF });
      if (this.excessOf(adopt(seat(createNode({}), repeater, at), [end])) === 0) break;
    }
    return 0.9 * length;
  }

  private excessOf(node: TreeNode): number {
    const isSource = !node.parent && !node.repeater;
    return this.timer.time(node, isSource ? node.inputSlew : ASSUMED_SLEW * this.timer.maxSlew).ownExcess;
  }

  /** From its input to the middle of its sinks. NaN if it has none, so that it is neither early nor late. */
  private delayOf(node: TreeNode): number {
    if (!node.domain) return node.isSink ? 0 : NaN;
    const { late, early } = this.timer.time(node, ASSUMED_SLEW * this.timer.maxSlew);
    return late > -Infinity ? node.delay + (late + early) / 2 : NaN;
  }

  private repeaterAt(point: Point, children: readonly TreeNode[], edge = this.driver.edge): TreeNode {
    const { repeater } = this.style;
    const node = createNode({ domain: this.driver.domain, edge, children });
    return seat(node, repeater, this.ground.placeNear(repeater, point, node.domain));
  }

  /** Inverters come in pairs. */
  private buffered(children: readonly TreeNode[], point = centreOf(children)): TreeNode {
    const node = adopt(this.repeaterAt(point, children), children);
    return this.style.repeater.inverts ? adopt(this.repeaterAt(point, [], 1 - node.edge), [node]) : node;
  }

  private keepsLimits(node: TreeNode, wireSkew: number): boolean {
    if (node.children.length > MOST_LOADS || this.excessOf(node) > 0) return false;
    const elmore = node.wire?.elmore ?? [];
    return greatest(elmore) - least(elmore) <= wireSkew * this.stageDelay;
  }

  private fits(loads: readonly TreeNode[]): boolean {
    return this.keepsLimits(this.repeaterAt(centreOf(loads), loads), this.style.wireSkew);
  }

  private driverTakes(children: readonly TreeNode[]): boolean {
    return this.keepsLimits(createNode({ ...this.driver, children, wire: null, below: null }), this.style.wireSkew);
  }

  private levelsOver(ends: readonly TreeNode[]): readonly TreeNode[] {
    const { pull } = this.style;
    const goal = pull === 'driver' ? this.driver.out : centreOf(ends);
    for (let loads = ends, hops = 0; ; hops++) {
      const delays = loads.map((load) => this.delayOf(load));
      const reach = least([Infinity, ...delays.filter(Number.isFinite)]) + LEVEL * this.stageDelay;
      const isLast = !delays.some((delay) => delay > reach);
      // A load without sinks may share a leaf's repeater, and otherwise waits for the top.
      const isDue = (at: number): boolean => (Number.isNaN(delays[at]) ? hops === 0 || isLast : delays[at] <= reach);
      const [level, waiting] = [true, false].map((isIn) => loads.filter((_, at) => isDue(at) === isIn));
      if (waiting.length === 0 && this.driverTakes(loads)) return loads;
      if (loads.length === 1) return [this.broughtToDriver(loads[0])];
      const clusters = this.clustersOf(level);
      const isStalled = clusters.length > STALLED * level.length && !level.some(({ isSink }) => isSink);
      if (pull && hops < MOST_PULLS) loads = [...waiting, ...clusters.map((cluster) => this.pulled(cluster, goal))];
      else if (waiting.length === 0 && isStalled) loads = [this.joined(level)];
      else loads = [...waiting, ...clusters.map((cluster) => this.buffered(cluster))];
    }
  }

  private clustersOf(loads: readonly TreeNode[]): (readonly TreeNode[])[] {
    const { capacity, timer, style } = this;
    const shares = this.ground.wireSharesOf(loads);
    const lightest = capacity / Math.floor(Math.min(timer.kit.maxFanout, style.repeater.maxFanout, MOST_LOADS));
    const weights = loads.map(({ inputFF }, at) => Math.max(inputFF + shares[at], lightest));
    const whole = new Cutter(loads, weights);
    const rules = { capacity, fits: (cluster: readonly TreeNode[]): boolean => this.fits(cluster) };
    const planned = Math.ceil(whole.weight / capacity);
    // Where wires and not loads are the limit, smaller clusters throughout are more even than halving those that fail.
    let best = clustersOf(whole, rules, planned);
    for (const share of [0.25, 0.5, 0.75]) {
      const count = Math.ceil(planned * (best.length / planned) ** share);
      if (count >= best.length || best.length < 1.1 * planned) break;
      const clusters = clustersOf(whole, rules, count);
      if (clusters.length <= best.length) best = clusters;
    }
    return merged(best, rules);
  }

  /** Spare strength goes into reach, which shortens the wires above and evens out the delays of a level. */
  private pulled(cluster: readonly TreeNode[], goal: Point): TreeNode {
    if (cluster.length === 1) return this.carried(cluster[0], goal);
    let best = centreOf(cluster);
    const [start, span] = [best, distance(best, goal)];
    for (
      let length = 0, step = Math.min(span, this.hop) / 2, halvings = 0;
      step > 0 && halvings < 4;
      halvings++, step /= 2
    ) {
      const share = (length + step) / span;
      const point = { x: start.x + share * (goal.x - start.x), y: start.y + share * (goal.y - start.y) };
      const node = this.repeaterAt(point, cluster);
      if (!this.keepsLimits(node, this.style.wireSkew) || (node.wire?.load ?? 0) > this.capacity) continue;
      [best, length] = [point, length + step];
    }
    return this.buffered(cluster, best);
  }

  /** A repeater for the node, as far towards the goal as it can stand. */
  private carried(node: TreeNode, goal: Point): TreeNode {
    const way = this.ground.way(node, goal, this.hop);
    const beyond = way.findIndex((point) => distance(point, node) > this.hop);
    const inReach = beyond < 0 ? way : way.slice(0, beyond);
    // A heavy load, such as a macro's pin, cannot be left as far behind as a repeater.
    const point = inReach.findLast((own) => this.excessOf(this.repeaterAt(own, [node])) === 0);
    if (!node.repeater) return this.buffered([node], point ?? node);
    // Where the next free point is out of reach, there is nothing for it but to jump.
    const isStuck = beyond >= 0 && distance(point ?? node, node) < this.hop / 4;
    return this.buffered([node], isStuck ? way[beyond] : (point ?? goal));
  }

  private joined(loads: readonly TreeNode[]): TreeNode {
    if (loads.length === 1) return loads[0];
    const pair = halves(loads, () => 1).map((part) => this.joined(part));
    for (let hops = 0; hops < MOST_HOPS; hops++) {
      const [fast, slow] = pair.sort((a, b) => this.delayOf(a) - this.delayOf(b));
      const isNear = distance(fast, slow) < this.hop / 4 || this.fits(pair);
      if (isNear && !(this.delayOf(slow) - this.delayOf(fast) > LEVEL * this.stageDelay)) break;
      pair[0] = isNear ? this.buffered([fast]) : this.carried(fast, centreOf(pair));
      // A macro may hold the middle, so that only the other end is a goal that can be reached.
      if (!isNear && distance(pair[0], fast) < this.hop / 8) pair[0] = this.carried(fast, slow);
    }
    return this.buffered(pair);
  }

  private broughtToDriver(load: TreeNode): TreeNode {
    for (let hops = 0; hops < MOST_HOPS && !this.driverTakes([load]); hops++) {
      const next = this.carried(load, this.driver.out);
      if (load.repeater && distance(next, load) < this.style.repeater.master.height) break;
      load = next;
    }
    return load;
  }

  /** No repeater can go before a load that must stay on its net, so it is delayed after it. */
  private levelBelow(driver: TreeNode): void {
    const latest = greatest(driver.children.map((child) => this.delayOf(child) || 0));
    for (const child of driver.children) this.delayBy(child, latest - this.delayOf(child));
    driver.below = null;
  }

  private delayBy(node: TreeNode, delay: number): void {
    if (!node.domain || node.children.length === 0) return;
    const goal = this.delayOf(node) + delay - (LEVEL * this.stageDelay) / 2;
    const isHeld = ({ isPinned }: TreeNode): boolean => isPinned || node.domain?.isFrozen === true;
    if (node.children.some(isHeld)) {
      for (const child of node.children) this.delayBy(child, delay);
      node.below = null;
      return;
    }
    this.driver = node;
    for (let hops = 0; hops < MOST_HOPS && this.delayOf(node) < goal; hops++)
      adopt(node, [this.buffered(node.children, node.out)]);
  }
}
