/**
 * Balances a tree by local search: repeaters are resized, moved, added and removed, and loads change their repeater.
 * The cost is the skew, with some weight on latency and capacitance. The skew is softened at first, so that every sink
 * counts, and ends as that of the extremes. Delay comes only from cells and from the distances between them.
 */
import { Random } from '../../common/random.ts';
import type { Placement } from '../../design/edits.ts';
import { halves } from './cutter.ts';
import type { Repeater } from './kit.ts';
import type { TreeTimer } from './tree-timer.ts';
import { adopt, centreOf, createNode, distance, driversUnder, type Point, seat, type TreeNode } from './tree.ts';

export interface Sites {
  find(node: TreeNode, repeater: Repeater, centre: Point): Placement | null;
  /** The node keeps the size and the place that `find` gave it. */
  take(node: TreeNode): void;
}

/** What costs are measured in: a stage's delay, and the capacitance of a first tree. */
export interface Scale {
  ps: number;
  fF: number;
}

export interface Schedule {
  /** The softness of the first and the last pass, in stage delays. */
  softness: [number, number];
  /** In the units of `TreeTimer.work`. */
  work: number;
}

const LATENCY_WEIGHT = 0.4;
/** In stage delays: for as much capacitance again, and for twice a limit. */
const CAPACITANCE_WEIGHT = 1.2;
const EXCESS_WEIGHT = 8;
const PASSES = 12;
/** Besides that of its wires. */
const WORK_OF_A_TRY = 8;
const NEIGHBOURS = 5;
/** A repeater that drives others moves more sinks, and gets this many times the tries. */
const TRUNK_TRIES = 3;
/** The share of tries that go to the way to a very late or very early sink. In a large tree, few others change the skew. */
const AIMED_SHARE = 0.5;

export function costOf(timer: TreeTimer, roots: readonly TreeNode[], scale: Scale, skewWeight = 1): number {
  let [late, early, cost] = [-Infinity, Infinity, 0];
  for (const root of roots) {
    const below = timer.time(root, root.inputSlew);
    late = Math.max(late, root.delay + below.late);
    early = Math.min(early, root.delay + below.early);
    cost += (CAPACITANCE_WEIGHT * below.fF) / scale.fF + EXCESS_WEIGHT * below.excess;
  }
  return cost + (late > -Infinity ? skewWeight * (late - early) + LATENCY_WEIGHT * late : 0) / scale.ps;
}

const middleOf = ({ at, repeater, out }: TreeNode): Point =>
  at && repeater ? { x: at.x + repeater.master.width / 2, y: at.y + repeater.master.height / 2 } : out;

function isUnder(node: TreeNode | null, above: TreeNode): boolean {
  while (node && node !== above) node = node.parent;
  return node === above;
}

/** For each driver, the nearest of the same signal that have about as much delay below them. */
function neighboursOf(drivers: TreeNode[], tolerance: number): Map<TreeNode, TreeNode[]> {
  const found = new Map<TreeNode, TreeNode[]>();
  const delayOf = ({ below }: TreeNode): number => (below && below.late > -Infinity ? below.late + below.early : 0) / 2;
  for (const group of Map.groupBy(drivers, ({ domain }) => domain).values()) {
    group.sort((a, b) => a.out.x - b.out.x);
    const delays = group.map(delayOf);
    group.forEach((node, index) => {
      const nearest: TreeNode[] = [];
      let bound = Infinity;
      for (let step = -1; step <= 1; step += 2) {
        for (let at = index + step; at >= 0 && at < group.length; at += step) {
          const other = group[at];
          if (Math.abs(other.out.x - node.out.x) >= bound) break;
          const away = distance(other.out, node.out);
          if (other.edge !== node.edge || away >= bound || Math.abs(delays[at] - delays[index]) > tolerance) continue;
          let place = Math.min(nearest.length, NEIGHBOURS - 1);
          for (; place > 0 && distance(nearest[place - 1].out, node.out) > away; place--)
            nearest[place] = nearest[place - 1];
          nearest[place] = other;
          if (nearest.length === NEIGHBOURS) bound = distance(nearest[NEIGHBOURS - 1].out, node.out);
        }
      }
      found.set(node, nearest);
    });
  }
  return found;
}

export class Refiner {
  private readonly timer: TreeTimer;
  private readonly roots: readonly TreeNode[];
  private readonly sites: Sites;
  private readonly scale: Scale;
  private readonly random: Random;
  /** The repeaters that the change at hand has added, moved or resized. */
  private seated: TreeNode[] = [];
  private neighbours = new Map<TreeNode, TreeNode[]>();

  constructor(timer: TreeTimer, roots: readonly TreeNode[], sites: Sites, scale: Scale) {
    this.timer = timer;
    this.roots = roots;
    this.sites = sites;
    this.scale = scale;
    this.random = new Random(timer.work);
  }

  /** Returns the cost that it ends with. */
  run({ softness: [first, last], work }: Schedule, report: (fraction: number) => void = () => {}): number {
    const { timer, roots, scale } = this;
    const start = timer.work;
    let cost = 0;
    for (let pass = 0; pass < PASSES; pass++) {
      report(pass / PASSES);
      const softness = scale.ps * first * (last / first) ** (pass / (PASSES - 1));
      timer.restart(roots, softness);
      cost = costOf(timer, roots, scale);
      const drivers = driversUnder(roots).filter(({ domain }) => !domain?.isFrozen);
      this.neighbours = neighboursOf(
        drivers.filter(({ meshed }) => !meshed),
        0.7 * scale.ps,
      );
      const turns = drivers.flatMap((node) => {
        const tries = node.children.some(({ domain }) => domain) || node.below?.ownExcess ? TRUNK_TRIES : 1;
        return new Array<TreeNode>(tries).fill(node);
      });
      for (; turns.length > 0 && timer.work < start + (work * (pass + 1)) / PASSES; timer.work += WORK_OF_A_TRY) {
        const node = this.random.next() < AIMED_SHARE ? this.nearAnExtreme(softness) : this.pick(turns);
        if (!node || node.children.length === 0 || node.domain?.isFrozen) continue;
        this.seated = [];
        timer.begin();
        const after = this.change(node) ? costOf(timer, roots, scale) : Infinity;
        if (after < cost) {
          cost = after;
          timer.keep();
          for (const own of this.seated) this.sites.take(own);
        } else timer.takeBack();
      }
    }
    return cost;
  }

  private pick<Item>(items: readonly Item[]): Item {
    return items[this.random.below(items.length)];
  }

  /** A driver on the way to a sink, which is chosen by its weight in the soft skew. */
  private nearAnExtreme(softness: number): TreeNode | undefined {
    const isLate = this.random.next() < 0.5;
    const way: TreeNode[] = [];
    for (let choices = this.roots, elmore: number[] = []; ;) {
      let [best, most] = [-1, -Infinity];
      for (let at = 0; at < choices.length; at++) {
        const { below, delay } = choices[at];
        if (!below) continue;
        const time = (elmore[at] ?? 0) + delay + (isLate ? below.late : below.early);
        // Gumbel's noise makes the greatest a draw from the soft maximum.
        const score = (isLate ? time : -time) - softness * Math.log(-Math.log(this.random.next()));
        if (score > most) [best, most] = [at, score];
      }
      if (best < 0) return way[way.length - 1 - Math.floor(way.length * this.random.next() ** 2)];
      way.push(choices[best]);
      [choices, elmore] = [choices[best].children, choices[best].wire?.elmore ?? []];
    }
  }

  /** Makes a random change. False if it found none. */
  private change(node: TreeNode): boolean {
    const { repeater } = node;
    if (repeater && node.meshed) return this.reseat(node, this.otherSize(repeater), middleOf(node));
    const mayAdd = !this.timer.kit.repeaters[0].inverts;
    const draw = this.random.next() * (mayAdd ? 1 : 0.9);
    if (draw < 0.3) return this.handOver(node, this.pick(this.neighbours.get(node) ?? []));
    if (draw < 0.4) {
      const other = this.pick(this.neighbours.get(node) ?? []);
      return this.handOver(node, other) && this.handOver(other, node);
    }
    if (!repeater) return mayAdd && this.insert(node);
    if (draw < 0.55) return this.reseat(node, this.otherSize(repeater), middleOf(node));
    if (draw < 0.8) return this.reseat(node, repeater, this.pointNear(node));
    if (draw < 0.9) return this.reseat(node, this.otherSize(repeater), this.pointNear(node));
    if (draw < 0.94) return this.insert(node);
    return draw < 0.97 ? this.split(node, repeater) : this.remove(node);
  }

  private otherSize(repeater: Repeater): Repeater {
    const { repeaters } = this.timer.kit;
    const index = repeaters.indexOf(repeater);
    const near = repeaters.slice(Math.max(index - 3, 0), index + 4).filter((other) => other !== repeater);
    return this.pick(near) ?? repeater;
  }

  private pointNear(node: TreeNode): Point {
    const { random } = this;
    const here = middleOf(node);
    if (random.next() < 0.25) {
      const goal = random.next() < 0.6 ? centreOf(node.children) : (node.parent?.out ?? here);
      const share = random.next();
      return { x: here.x + share * (goal.x - here.x), y: here.y + share * (goal.y - here.y) };
    }
    const span = distance(here, this.pick(node.children)) + distance(here, node.parent?.out ?? here) / 2;
    const reach = span * random.next() ** 2 + (node.repeater?.master.height ?? 0);
    return { x: here.x + random.between(-reach, reach) / 2, y: here.y + random.between(-reach, reach) / 2 };
  }

  private reseat(node: TreeNode, repeater: Repeater, centre: Point): boolean {
    const at = this.sites.find(node, repeater, centre);
    if (!at || !node.parent) return false;
    this.timer.touch(node);
    this.timer.touch(node.parent);
    this.seated.push(seat(node, repeater, at));
    return true;
  }

  private rehang(loads: readonly TreeNode[], from: TreeNode, to: TreeNode): void {
    const { timer } = this;
    timer.touch(from);
    timer.touch(to);
    from.children = from.children.filter((child) => !loads.includes(child));
    to.children = [...to.children, ...loads];
    for (const load of loads) {
      timer.note(load);
      load.parent = to;
    }
  }

  /** Gives a neighbour one of the loads that lie towards it. */
  private handOver(node: TreeNode, other: TreeNode | undefined): boolean {
    if (!other || other.children.length === 0 || node.children.length < 2) return false;
    let [load, least] = [node.children[0], Infinity];
    for (const child of node.children) {
      const lean = distance(child, other.out) * (1 + 0.5 * this.random.next());
      if (lean < least) [load, least] = [child, lean];
    }
    if (load.isPinned || isUnder(other, load)) return false;
    this.rehang([load], node, other);
    return true;
  }

  /** A new repeater on `parent`, for some of the loads of `from`. */
  private add(parent: TreeNode, repeater: Repeater, centre: Point, from: TreeNode, loads: TreeNode[]): boolean {
    const node = createNode({ domain: parent.domain, edge: parent.edge });
    const at = this.sites.find(node, repeater, centre);
    if (!at || loads.some(({ isPinned }) => isPinned)) return false;
    this.rehang(loads, from, adopt(seat(node, repeater, at), []));
    this.timer.touch(parent);
    parent.children = [...parent.children, node];
    node.parent = parent;
    this.seated.push(node);
    return true;
  }

  /** Delays one load, or all. */
  private insert(node: TreeNode): boolean {
    const loads = this.random.next() < 0.5 ? [this.pick(node.children)] : [...node.children];
    const [goal, share] = [centreOf(loads), this.random.next()];
    const centre = { x: goal.x + share * (node.out.x - goal.x), y: goal.y + share * (node.out.y - goal.y) };
    return this.add(node, this.pick(this.timer.kit.repeaters), centre, node, loads);
  }

  private split(node: TreeNode, repeater: Repeater): boolean {
    if (node.children.length < 2 || !node.parent) return false;
    const [kept, given] = halves(node.children, ({ inputFF }) => inputFF);
    const size = this.random.next() < 0.5 ? repeater : this.otherSize(repeater);
    if (!this.add(node.parent, size, centreOf(given), node, given) || !this.reseat(node, size, centreOf(kept)))
      return false;
    // Neither knew of the other when it chose its sites, and a gap rule may hold between them.
    const [a, b] = this.seated.map(middleOf);
    return a.y !== b.y || Math.abs(a.x - b.x) > size.master.width + 2 * size.master.height;
  }

  /** Its loads go to its parent, or each to the nearest of its neighbours. */
  private remove(node: TreeNode): boolean {
    const { parent } = node;
    const others = (this.neighbours.get(node) ?? []).filter((own) => own.children.length > 0 && !isUnder(own, node));
    const heirs = others.length > 0 && parent?.children.length !== 1 && this.random.next() < 0.6 ? others : [parent];
    if (!parent || [node, ...node.children].some(({ isPinned }) => isPinned)) return false;
    for (const load of node.children) {
      const away = (heir: TreeNode | null): number => distance(load, (heir ?? parent).out);
      this.rehang([load], node, heirs.reduce((a, b) => (away(b) < away(a) ? b : a)) ?? parent);
    }
    this.timer.touch(parent);
    parent.children = parent.children.filter((child) => child !== node);
    return true;
  }
}
