/**
 * Times a planned tree with the timer's own wire and gate models. A node keeps a summary of its subtree, so a change
 * costs only the nets that it touches and the way to the root, and it can be taken back.
 */
import { doubleColumn, grown, NONE } from '../../common/columns.ts';
import type { Design } from '../../design/design.ts';
import { StageModel } from '../../timing/models/stage-model.ts';
import { Moments } from '../../wires/moments.ts';
import { RcTree } from '../../wires/rc-tree.ts';
import { SteinerBuilder } from '../../wires/steiner.ts';
import type { Kit } from './kit.ts';
import { driversUnder, type Subtree, type TreeNode, type Wire } from './tree.ts';

/** A driver's slew that has moved by less than this share of the limit is not followed into its subtree. */
const SLEW_TOLERANCE = 0.01;
/** How much of the difference between two routers' wires counts as skew. */
const DOUBT_WEIGHT = 0.5;

/** A term this many softnesses below the greatest adds nothing that matters. */
const FAINT = 12;

/** `softness` × log Σ exp(value / `softness`): a maximum that also feels the values near it. */
function softMax(values: Float64Array, start: number, end: number, softness: number): number {
  let most = -Infinity;
  for (let at = start; at < end; at++) if (values[at] > most) most = values[at];
  if (softness === 0 || most === -Infinity || end - start === 1) return most;
  let sum = 0;
  for (let at = start; at < end; at++) {
    const below = (values[at] - most) / softness;
    if (below > -FAINT) sum += Math.exp(below);
  }
  return most + softness * Math.log(sum);
}

const over = (share: number): number => Math.max(share - 1, 0);

/** What a change may alter of a node, but for its times. */
type Seating = Pick<
  TreeNode,
  'x' | 'y' | 'out' | 'parent' | 'children' | 'inputFF' | 'maxSlew' | 'gate' | 'repeater' | 'at' | 'wire'
>;

export class TreeTimer {
  readonly design: Design;
  readonly kit: Kit;
  /** What the tree aims at: the limit, less a margin. */
  readonly maxSlew: number;
  /** How many pins it has wired, as a measure of work that is the same in every run. */
  work = 0;
  private softness = 0;
  private readonly stage: StageModel;
  private readonly steiner = new SteinerBuilder();
  private readonly rc = new RcTree();
  private readonly moments = new Moments();
  private journal: [TreeNode, Seating][] | null = null;
  private times: (Pick<TreeNode, 'inputSlew' | 'delay' | 'below'> & { node: TreeNode })[] = [];
  // The children's latest times, and their earliest negated: a stack, on which each net that is being timed has a range.
  private lates = doubleColumn(0);
  private earlies = doubleColumn(0);
  private stacked = 0;
  private readonly xs: number[] = [];
  private readonly ys: number[] = [];

  constructor(design: Design, kit: Kit, maxSlew: number) {
    this.design = design;
    this.kit = kit;
    this.maxSlew = maxSlew;
    this.stage = new StageModel(design.library.slewSpan);
  }

  /** Forgets all times. With a softness of 0, `late` and `early` are the extremes themselves. */
  restart(roots: readonly TreeNode[], softness: number): void {
    this.softness = softness;
    for (const node of driversUnder(roots)) node.below = null;
  }

  /** Starts a change that `takeBack` can undo, if each node is given to `touch` before it is altered. */
  begin(): void {
    this.journal = [];
    this.times = [];
  }

  /** The node's net is about to change. */
  touch(node: TreeNode): void {
    this.note(node);
    node.wire = null;
    for (let above: TreeNode | null = node; above?.below; above = above.parent) {
      this.times.push({ node: above, inputSlew: above.inputSlew, delay: above.delay, below: above.below });
      above.below = null;
    }
  }

  /** The node is about to get another parent. */
  note(node: TreeNode): void {
    const { x, y, out, parent, children, inputFF, maxSlew, gate, repeater, at, wire } = node;
    this.journal?.push([node, { x, y, out, parent, children, inputFF, maxSlew, gate, repeater, at, wire }]);
  }

  keep(): void {
    this.journal = null;
  }

  takeBack(): void {
    for (const [node, before] of this.journal?.reverse() ?? []) {
      ({ x: node.x, y: node.y, out: node.out, parent: node.parent, children: node.children } = before);
      ({ inputFF: node.inputFF, maxSlew: node.maxSlew, gate: node.gate, repeater: node.repeater } = before);
      ({ at: node.at, wire: node.wire } = before);
    }
    for (const { node, inputSlew, delay, below } of this.times.reverse()) {
      node.inputSlew = inputSlew;
      node.delay = delay;
      node.below = below;
    }
    this.journal = null;
  }

  /** Brings the node's `delay` and `below` up to date. */
  time(node: TreeNode, inputSlew: number): Subtree {
    const { below } = node;
    if (below && inputSlew === node.inputSlew) return below;
    if (this.journal) this.times.push({ node, inputSlew: node.inputSlew, delay: node.delay, below });
    const wire = (node.wire ??= this.wireOf(node));
    node.inputSlew = inputSlew;
    const { delay, slew } = this.drive(node, wire, node.edge);
    node.delay = delay;
    if (below && Math.abs(slew - below.slew) < SLEW_TOLERANCE * this.maxSlew) return below;
    return (node.below = this.timeChildren(node, wire, slew));
  }

  private drive({ gate, inputSlew }: TreeNode, wire: Wire, edge: number): StageModel {
    const { stage } = this;
    stage.delay = stage.slew = 0;
    stage.inputSlew = inputSlew;
    stage.load = wire.load;
    stage.farShare = wire.farShare;
    stage.farTime = wire.farTime;
    if (gate && gate.table[edge] !== NONE) stage.drive(gate.tables, gate.table[edge]);
    return stage;
  }

  private timeChildren(node: TreeNode, wire: Wire, slew: number): Subtree {
    const { stage, kit } = this;
    const { children, gate } = node;
    // How much slower the other edge is, in squares, as slews add.
    const slower = Math.max(this.drive(node, wire, 1 - node.edge).slew ** 2 - slew ** 2, 0);
    const start = this.stacked;
    this.stacked += children.length;
    this.lates = grown(this.lates, this.stacked);
    this.earlies = grown(this.earlies, this.stacked);
    let end = start;
    let [worstSquare, excess, fF] = [0, 0, wire.load + (node.repeater?.innerFF ?? 0)];
    for (let index = 0; index < children.length; index++) {
      const child = children[index];
      stage.driverSlew = slew;
      stage.elmore = wire.elmore[index];
      stage.spread = wire.spread[index];
      stage.travel();
      const { wireDelay, pinSlew } = stage;
      const limit = Math.min(this.maxSlew, child.maxSlew);
      worstSquare = Math.max(worstSquare, (pinSlew * pinSlew + slower) / (limit * limit));
      const doubt = DOUBT_WEIGHT * wire.doubt[index];
      let late = wireDelay + Math.max(doubt, 0);
      let early = wireDelay + Math.min(doubt, 0);
      if (child.domain) {
        const below = this.time(child, pinSlew);
        late += child.delay + below.late;
        early += child.delay + below.early;
        excess += below.excess;
        fF += below.fF;
      } else if (!child.isSink) continue;
      this.lates[end] = late;
      this.earlies[end++] = -early;
    }
    this.stacked = start;
    const ownExcess =
      over(Math.sqrt(worstSquare)) +
      over(wire.load / Math.min(gate?.maxFF ?? Infinity, kit.maxFF)) +
      over(children.length / Math.min(gate?.maxFanout ?? Infinity, kit.maxFanout));
    const late = softMax(this.lates, start, end, this.softness);
    const early = -softMax(this.earlies, start, end, this.softness);
    return { slew, late, early, fF, ownExcess, excess: excess + ownExcess };
  }

  private wireOf({ children, out }: TreeNode): Wire {
    const { rc, moments, xs, ys } = this;
    const [elmore, spread, doubt]: number[][] = [[], [], []];
    xs[0] = out.x;
    ys[0] = out.y;
    let pinFF = 0;
    for (let index = 0; index < children.length; index++) {
      const { x, y, inputFF } = children[index];
      xs[index + 1] = x;
      ys[index + 1] = y;
      pinFF += inputFF;
      elmore[index] = spread[index] = doubt[index] = 0;
    }
    this.work += children.length + 1;
    const fF = this.route(children);
    const { farShare, farTime } = moments;
    for (let at = 1; at < rc.count; at++) {
      if (rc.pin[at] <= 0) continue;
      elmore[rc.pin[at] - 1] = moments.elmore[at];
      spread[rc.pin[at] - 1] = moments.spread[at];
    }
    // The long wires between repeaters are those that routers differ on.
    if (children.length > 1 && children.some(({ domain }) => domain)) {
      this.route(children, 0);
      for (let at = 1; at < rc.count; at++)
        if (rc.pin[at] > 0) doubt[rc.pin[at] - 1] = moments.elmore[at] - elmore[rc.pin[at] - 1];
    }
    return { fF, load: fF + pinFF, farShare, farTime, elmore, spread, doubt };
  }

  /** Joins the points in `xs` and `ys`, and returns the wire's capacitance. */
  private route(children: readonly TreeNode[], pathWeight?: number): number {
    const { rc } = this;
    rc.loadSteiner(this.design, this.steiner.build(this.xs, this.ys, children.length + 1, pathWeight));
    const fF = rc.totalCapacitance();
    for (let at = 1; at < rc.count; at++) {
      if (rc.pin[at] <= 0) continue;
      rc.capacitance[at] += children[rc.pin[at] - 1].inputFF;
    }
    this.moments.match(rc);
    return fF;
  }
}
