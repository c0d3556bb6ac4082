// Rebuilds each driver's tree of buffers and inverters at the present prices, on several topologies, and keeps the
// result if the real tables find it cheaper than the tree that is there.
import { NONE } from '../../common/columns.ts';
import { EARLY, FALL, RISE } from '../../common/lanes.ts';
import { driverOf } from '../../design/queries.ts';
import type { Kernel } from '../../parallel/team.ts';
import { fanoutLoadOf, limitAt } from '../../timing/reports/limits.ts';
import { StageModel } from '../../timing/models/stage-model.ts';
import { pinCapacitance } from '../../timing/state.ts';
import { wireOfNet } from '../../wires/inheritance.ts';
import { Detours } from '../../wires/detours.ts';
import { SiteTree } from '../../wires/site-tree.ts';
import { equivalentsOf } from '../../design/equivalents.ts';
import { POSITIONS_A_STAGE } from '../library/repeaters.ts';
import { keepTogether } from '../plans/mend-plan.ts';
import { LIMIT_MARGIN } from '../plans/net-problem.ts';
import { type Size, sizesOf } from '../library/toolkit.ts';
import { ROOT, type TreePlan } from '../plans/tree-plan.ts';
import { repeaterDynamic } from '../power/dynamic.ts';
import { GateCost, OutputLoad } from './gate-cost.ts';
import { fanoutCost, fanoutLimitOf, overLimitCost, overrunPrice, type TemperedState, unitPrice } from './prices.ts';
import { type RepeaterTree, reuseRepeaters, treeAt } from '../plans/repeater-tree.ts';
import { groupingsOf, Topologies } from './topologies.ts';
import { driveFromOutside, TreeCost } from './tree-cost.ts';
import { notableFlow, type TreeBatches } from './tree-survey.ts';
import { WeightedBuffering, type WeightedSinks } from './weighted-buffering.ts';
import { editCostOf } from './edit-cost.ts';

/** Trees along one path are rebuilt at once, so each may use only this share of a sink's headroom. */
const HEADROOM_SHARE = 0.5;
/** Beside the sink that overruns its headroom most, the others count this much. */
const OTHER_OVERRUNS = 0.3;
const RETRIES = 2;
/** An obstacle is worth going round if it is wider than this many stages, or its wire takes this much of the slew limit. */
const WIDE_IN_STAGES = 1.5;
const WIRE_SHARE_OF_SLEW = 0.7;
/** A new tree must save this share of the old one's cost, which is about the error in costing it. */
const LEAST_SAVING = 0.005;

export interface RebufferingJob extends TemperedState {
  /** Counts the calls, each of which tries another grouping of the sinks. */
  turn: number;
  batches: TreeBatches;
}

class Rebuilder {
  private readonly job: RebufferingJob;
  private readonly gate: GateCost;
  private readonly treeCost: TreeCost;
  private readonly sites: SiteTree;
  private readonly topologies: Topologies;
  private readonly programme: WeightedBuffering;
  private readonly stage: StageModel;
  private readonly repeaterSlewLimit: number;
  private readonly seen = new OutputLoad();
  private detours: Detours | null = null;
  // The tree at hand.
  private sizes: (Size | null)[] = [];
  private oldLateness = new Float64Array(64);
  private best: TreePlan | null = null;
  private leastCost = 0.5;
  private flow = 0.5;
  /** Whether a cheaper plan was found, even if it was then too risky. */
  private wasTempted = false;

  constructor(job: RebufferingJob) {
    this.job = job;
    this.gate = new GateCost(job);
    this.treeCost = new TreeCost(job, this.gate);
    this.sites = new SiteTree(job.kit.freeArea, job.kit.repeaters.spacing);
    this.topologies = new Topologies(job.design, this.sites);
    this.repeaterSlewLimit = Math.min(
      job.kit.limits.slew.design,
      ...job.kit.repeaters.cells.map(({ maxSlew }) => maxSlew),
    );
    this.stage = new StageModel(job.slewSpan);
    this.programme = new WeightedBuffering(job, this.stage.slewPerSpread);
  }

  rebuild(net: number): TreePlan | null {
    const { job, topologies } = this;
    const { nodeFlow, settledFlow } = job.prices;
    const driver = driverOf(job.design, net);
    this.flow = nodeFlow[net * 2] + nodeFlow[net * 2 + 1];
    const flow = notableFlow(job, net);
    const tree = treeAt(job, net);
    this.wasTempted = false;
    const own = this.lookAtDriver(net);
    const oldCost = this.treeCost.of(tree, own);
    this.leastCost = oldCost - job.threshold - LEAST_SAVING * oldCost;
    const { lateness } = this.treeCost;
    if (this.oldLateness.length < lateness.length) this.oldLateness = new Float64Array(lateness.length);
    for (let at = 0; at < tree.sinks.length * 2; at++) this.oldLateness[at] = lateness[at];
    this.best = null;
    const sinks = this.weigh(tree);
    const { dynamic, repeaters } = job.kit;
    for (let type = 0; dynamic && type < repeaters.cells.length; type++)
      this.programme.powerCosts[type] = job.rates.perUm2 * repeaterDynamic(dynamic, net, repeaters.cells[type].master);

    // For so few sinks, a new topology is much like the old.
    if (tree.repeaters.length > 0 && tree.sinks.length > 2)
      this.attemptOn(() => topologies.existing(tree), tree, sinks);
    const groupings = groupingsOf(tree, sinks.flow, this.flow * job.kit.repeaters.stageDelay > 2 * unitPrice(job));
    this.attemptOn(() => topologies.grouped(tree, groupings[job.turn % groupings.length]), tree, sinks);
    const isDone = !this.wasTempted || (this.best !== null && this.flow < flow / 2);
    settledFlow[driver] = isDone && job.turn + 1 >= groupings.length ? flow : 0;
    return this.best;
  }

  /** Sets `sizes` to the driver's choices, and returns its own. A driver with several outputs keeps its size. */
  private lookAtDriver(net: number): Size | null {
    const { job } = this;
    const { design } = job;
    const cell = design.pins.cell[driverOf(design, net)];
    this.sizes = [null];
    if (cell === NONE || !this.gate.look(cell, false)) return null;
    const own = { master: design.cells.master[cell], model: job.cells.model[cell] };
    const outputs = design.library.masters[own.master].pins.filter(({ direction }) => direction !== 'input').length;
    this.sizes = outputs === 1 ? sizesOf(job, job.kit, cell) : [own];
    return own;
  }

  private weigh({ net, sinks, inverted }: RepeaterTree): WeightedSinks {
    const { job } = this;
    const { pinFlow, pinSlewPrice } = job.prices;
    return {
      load: sinks.map((pin) => (pinCapacitance(job, pin, RISE) + pinCapacitance(job, pin, FALL)) / 2),
      flow: sinks.map((pin) => pinFlow[pin * 2] + pinFlow[pin * 2 + 1]),
      slewPrice: sinks.map((pin) => pinSlewPrice[pin * 2] + pinSlewPrice[pin * 2 + 1]),
      inverted,
      fanout: sinks.map((pin) => fanoutLoadOf(job.design, pin)),
      maxFanout: fanoutLimitOf(job, net),
      drivable: job.nets.load[net * 4] + job.prices.loadRoom[net],
      maxSlew:
        LIMIT_MARGIN *
        sinks.reduce(
          (least, pin) => Math.min(least, limitAt(job, job.kit.limits, 'slew', pin)),
          this.repeaterSlewLimit,
        ),
    };
  }

  /** Tries the topology that `lay` puts into `sites`, and again with detours if it crosses a wide obstacle. */
  private attemptOn(lay: () => void, tree: RepeaterTree, sinks: WeightedSinks): void {
    const { sites } = this;
    const { design, kit } = this.job;
    const { maxSlew } = sinks;
    lay();
    this.attempt(tree, sinks);
    const stageLength = POSITIONS_A_STAGE * kit.repeaters.spacing;
    const longestHop = this.programme.longestWire(WIRE_SHARE_OF_SLEW * maxSlew);
    if (sites.longestHop <= Math.min(WIDE_IN_STAGES * stageLength, longestHop)) return;
    sites.detours = this.detours ??= new Detours(
      kit.freeArea,
      design.floorplan.die,
      kit.repeaters.spacing,
      stageLength,
    );
    sites.detours.longestHop = longestHop;
    lay();
    sites.detours = null;
    sinks.maxSlew = maxSlew;
    this.attempt(tree, sinks);
  }

  /** Solves the tree that `sites` holds, and keeps the plan if it is the cheapest yet. A near miss is tried again. */
  private attempt(tree: RepeaterTree, sinks: WeightedSinks): void {
    const wire = wireOfNet(this.job.design, tree.net);
    for (let retries = RETRIES; retries >= 0; retries--) {
      const count = this.programme.solve(this.sites, sinks, wire);
      if (count === 0) return;
      const [candidate, size] = this.bestAtDriver(tree.net, count, sinks);
      const plan = keepTogether(this.job.design, this.job.kit.permissions, this.planOf(tree, candidate, size));
      let cost = this.treeCost.of(plan, size);
      if (cost < this.leastCost) {
        reuseRepeaters(this.job, tree, plan);
        cost += editCostOf(this.job, tree, plan);
      }
      const risk = cost < this.leastCost ? this.riskOf(tree, sinks) : 0;
      this.wasTempted ||= cost < this.leastCost;
      if (cost + risk < this.leastCost) {
        this.leastCost = cost + risk;
        this.best = plan;
      }
      // The linear models were too hopeful about slews, so they are given a tighter limit.
      const { overshoot } = this.treeCost;
      if (overshoot > 1.01) sinks.maxSlew /= Math.min(overshoot + 0.02, 1.3);
      else if (risk === 0 || retries < RETRIES) return;
    }
  }

  /** What the plan last costed may do to sinks that have little flow now, and to hold checks. Those sinks gain weight. */
  private riskOf({ sinks }: RepeaterTree, weights: WeightedSinks): number {
    const { job, oldLateness } = this;
    const { slack } = job.pins;
    const { lateness } = this.treeCost;
    const { stageDelay } = job.kit.repeaters;
    let worst = 0;
    let total = 0;
    let breaksHold = false;
    sinks.forEach((pin, sink) => {
      let excess = 0;
      for (let edge = RISE; edge <= FALL; edge++) {
        const change = lateness[sink * 2 + edge] - oldLateness[sink * 2 + edge];
        const holdSlack = slack[pin * 4 + EARLY + edge];
        excess = Math.max(excess, change - HEADROOM_SHARE * job.prices.pinHeadroom[pin * 2 + edge]);
        breaksHold ||= holdSlack >= 0 && -change > holdSlack + stageDelay;
      }
      if (excess <= 0) return;
      worst = Math.max(worst, excess);
      total += excess;
      const extra =
        Math.min(job.wariness, (unitPrice(job) * excess) / (stageDelay * stageDelay)) + 0.5 * weights.flow[sink];
      weights.flow[sink] += extra;
      weights.slewPrice[sink] += 0.25 * extra;
    });
    return (
      overrunPrice(job, this.flow) * (worst + OTHER_OVERRUNS * (total - worst) + this.treeCost.harm) +
      (breaksHold ? 2 * unitPrice(job) : 0)
    );
  }

  private bestAtDriver(net: number, count: number, sinks: WeightedSinks): [number, Size | null] {
    const { job, gate, seen, stage, programme } = this;
    const driver = driverOf(job.design, net);
    let best: [number, Size | null] = [0, this.sizes[0]];
    let least = Infinity;
    seen.farShare = seen.farTime = stage.farShare = stage.farTime = 0;
    seen.slewPrice[RISE] = seen.slewPrice[FALL] = 0;
    seen.slewRoom = Infinity;
    for (const size of this.sizes) {
      const body = size ? gate.bodyCost(size) : 0;
      for (let candidate = 0; candidate < count; candidate++) {
        let cost = body + programme.cost[candidate];
        if (cost >= least) continue;
        seen.load[RISE] = seen.load[FALL] = stage.load = programme.load[candidate];
        if (size) cost += gate.outputCost(size, driver - job.design.cells.firstPin[gate.cell], seen);
        else
          cost += overLimitCost(
            stage.load / (LIMIT_MARGIN * limitAt(job, job.kit.limits, 'capacitance', driver)),
            job.rates,
          );
        let slowest = 0;
        for (let edge = RISE; edge <= FALL; edge++) {
          if (!size) driveFromOutside(job, stage, driver, edge);
          if (!size) cost += job.prices.nodeFlow[net * 2 + edge] * stage.delay;
          const slew = Math.sqrt((size ? gate.slew[edge] : stage.slew) ** 2 + programme.wireSlew(candidate) ** 2);
          cost += (programme.slewPrice[candidate] * slew) / 2;
          slowest = Math.max(slowest, slew);
        }
        cost +=
          overLimitCost(slowest / sinks.maxSlew, job.rates) +
          fanoutCost(programme.fanout[candidate] / sinks.maxFanout, job.rates);
        if (cost >= least) continue;
        least = cost;
        best = [candidate, size];
      }
    }
    return best;
  }

  private planOf(tree: RepeaterTree, candidate: number, size: Size | null): TreePlan {
    const { sites, topologies } = this;
    const { design } = this.job;
    const masters = new Map<number, number>();
    this.programme.retrace(candidate, (node, { master }) => masters.set(node, master));
    const { net, oldCells, sinks } = tree;
    const plan: TreePlan = {
      net,
      driverMaster: size?.master ?? NONE,
      oldCells,
      repeaters: [],
      sinks,
      feeds: sinks.map(() => ROOT),
    };
    const feeding = [ROOT];
    for (let node = 1; node < sites.count; node++) {
      const parent = feeding[sites.parent[node]];
      const master = masters.get(node);
      if (sites.sink[node] !== NONE) plan.feeds[sites.sink[node]] = parent;
      feeding.push(master === undefined ? parent : plan.repeaters.length);
      if (master === undefined) continue;
      const old = topologies.standing.get(node);
      const stays = old !== undefined && equivalentsOf(design.library, design.cells.master[old]).includes(master);
      plan.repeaters.push({
        master,
        x: sites.x[node],
        y: sites.y[node],
        parent,
        cell: stays ? old : NONE,
        isMoved: false,
      });
    }
    return plan;
  }
}

/** Its items are batches. */
export const rebufferingKernel: Kernel<RebufferingJob, TreePlan[] | undefined> = {
  name: 'rebuffering',
  grain: 1,
  prepare(job) {
    const rebuilder = new Rebuilder(job);
    return (from, to) => {
      const plans: TreePlan[] = [];
      const { roots, starts } = job.batches;
      for (let index = starts[from]; index < starts[to]; index++) {
        const plan = rebuilder.rebuild(roots[index]);
        if (plan) plans.push(plan);
      }
      return plans.length > 0 ? plans : undefined;
    };
  },
};
