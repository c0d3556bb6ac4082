import { doubleColumn, grown, NONE } from '../../common/columns.ts';
import { DRIVES } from '../../design/design.ts';
import { ORIENTATIONS } from '../../design/floorplan.ts';
import { cellCount, masterOf, netCount, pinsOfCell } from '../../design/queries.ts';
import type { Campaign } from '../campaign/campaign.ts';
import { areaFactor, type Score, timingPrice } from '../campaign/score.ts';
import { cloningKernel } from './cloning.ts';
import { CrowdingMeter } from './crowding.ts';
import { type MovingJob, movingKernel } from './moving.ts';
import { fitPrices, PREFERENCES_A_PIN, type PricedState, type Prices, swapPreferences } from './prices.ts';
import { type PricingJob, pricingKernel } from './pricing.ts';
import { type RebufferingJob, rebufferingKernel } from './rebuffering.ts';
import { sizingKernel } from './sizing.ts';
import { batchTrees, type SurveyJob, treeSurveyKernel } from './tree-survey.ts';
import type { Kernel } from '../../parallel/team.ts';
import type { ClonePlan } from '../plans/clone-plan.ts';

/** A slack of a whole period would change the logarithm of a multiplier by this much. */
const PACE = 10;
const LEAST_FIRST_MULTIPLIER = 0.1;
/** With up to this many failing endpoints, each can start at the full price. */
const FAILING_A_CELL = 0.012;
/** The share of the period left for legalisation, and for the difference between wire estimates. */
const SPARE = 0.01;

/** Most paths fail at first for a few gross faults. Swapping pins or moving cells on them all would only lengthen the ECO list. */
const SETTLING_ROUNDS = 2;

/** How boldly a round changes the design. */
export interface Temper {
  /** In units of the price of the smallest repeater. */
  threshold: number;
  wariness: number;
}

/** What holds for a whole run. */
export interface Bounds {
  /** How many row heights a gate may move. */
  reach: number;
  /** In units of the price of the smallest repeater. */
  editPrice: number;
  mostLoads: number;
}

/** The steps of the Lagrangian relaxation, on a campaign's design. */
export class Relaxation {
  /** The scale against which a slack is small or large. */
  readonly period: number;
  private readonly margin: number;
  private readonly campaign: Campaign;
  private readonly meter: CrowdingMeter;
  private readonly bounds: Bounds;
  private prices: Prices;
  /** By cell, those that were asked for since the last pricing, and otherwise 0. */
  private reluctances = doubleColumn(0);
  private rounds = 0;
  private turn = 0;

  constructor(campaign: Campaign, bounds: Bounds) {
    this.bounds = bounds;
    this.campaign = campaign;
    const periods = campaign.timer.scenarios.flatMap(({ constraints }) =>
      constraints.clocks.map(({ period }) => period),
    );
    this.period = periods.length > 0 ? Math.min(...periods) : 40 * campaign.kit.repeaters.stageDelay;
    this.margin = campaign.margin + SPARE * this.period;
    this.meter = new CrowdingMeter(campaign.design, campaign.kit.freeArea, {
      isPinned: campaign.legalizerRules.isPinned,
    });
    this.prices = fitPrices(campaign.envelope.base.state);
    const { timer, baseline } = campaign;
    timer.forEachEndpoint('setup', (pin) => {
      this.prices.mustPass[pin] = Number(timer.scenarios.every((one) => baseline.slackOf(one, 'setup', pin) >= 0));
    });
    campaign.weightOf = (cell) => {
      if (cell >= this.reluctances.length) this.reluctances = grown(this.reluctances, cellCount(campaign.design));
      return (this.reluctances[cell] ||= this.reluctance(cell));
    };
  }

  /** With the timer, and the order of its nets, brought up to date. */
  pricedState(): PricedState {
    const { envelope, kit, rates } = this.campaign;
    envelope.base.updateArrivals();
    envelope.base.graph.sortedStages();
    this.campaign.dynamicGoal?.refresh();
    const state = envelope.state();
    this.prices = fitPrices(state, this.prices);
    return { ...state, kit, rates, prices: this.prices, crowding: this.meter.crowding };
  }

  /** Moves the multipliers, by a step that `vigour` scales, and works out every price. */
  reprice(vigour: number, score: Score): void {
    const { worstSlackPs, worstShortfallPs, areaUm2 } = score;
    const { timer, design } = this.campaign;
    const job = this.job({ threshold: 0.5, wariness: 0.5 });
    job.pace = (vigour * PACE) / (this.period + worstShortfallPs);
    job.urgency = timingPrice(score, this.campaign.rates);
    job.firstMultiplier = this.firstMultiplier(score);
    job.worstSlack = worstSlackPs ?? 0;
    const stages = this.campaign.envelope.base.graph.sortedStages().map((start) => netCount(design) - start);
    timer.team.run(pricingKernel, job, stages.reverse(), () =>
      this.meter.update(areaUm2 / this.campaign.areaLimitUm2, areaFactor(score, this.campaign.rates)),
    );
    this.reluctances.fill(0);
    this.rounds++;
  }

  /** Sizes, and may also move and clone, all at the same prices. */
  size(temper: Temper, { moves = false, clones = false } = {}): void {
    const { campaign } = this;
    const { timer, design } = campaign;
    const job = this.job(temper);
    const proposals = <Proposal>(kernel: Kernel<typeof job, Proposal[] | undefined>, stages: number[]): Proposal[] =>
      timer.team.run(kernel, job, stages).flatMap((part) => part ?? []);
    const changes = proposals(sizingKernel, campaign.envelope.base.graph.sortedStages());
    // Each gain assumes that the cell's nets stay, so only one cell on a net, or for a move on a small net, goes.
    const shifts = moves && job.reach > 0 ? this.apart(proposals(movingKernel, [0, cellCount(design)]), 5) : [];
    const twins = clones ? this.apart(proposals(cloningKernel, [0, netCount(design)]), Infinity) : [];
    const cloned = new Set(twins.map(({ cell }) => cell));
    for (const plan of twins) this.clone(plan);
    for (const { cell, x, y } of shifts) {
      if (cloned.has(cell)) continue;
      campaign.direct.move(cell, { x, y, orientation: ORIENTATIONS[design.cells.orientation[cell]] });
    }
    for (let at = 0; at < changes.length; at += 3)
      if (!cloned.has(changes[at])) this.change(changes[at], changes[at + 1], changes[at + 2]);
  }

  rebuffer(temper: Temper, isUrgentOnly = false): void {
    const { campaign } = this;
    if (campaign.kit.repeaters.cells.length === 0) return;
    const { team } = campaign.timer;
    const job = this.job(temper);
    job.isUrgentOnly = isUrgentOnly;
    team.run(treeSurveyKernel, job, [0, netCount(campaign.design)]);
    job.batches = batchTrees(job.prices.treeSinks, netCount(campaign.design));
    const plans = team.run(rebufferingKernel, job, [0, job.batches.starts.length - 1]).flatMap((part) => part ?? []);
    this.turn++;
    for (const plan of plans) campaign.editor.carryOut(plan, campaign.direct);
  }

  private change(cell: number, master: number, swap: number): void {
    const { design, direct, kit } = this.campaign;
    if (master !== design.cells.master[cell]) direct.resize(cell, master);
    if (swap === NONE) return;
    const firstPin = design.cells.firstPin[cell];
    for (const [a, b] of kit.swaps[master][swap]) {
      const net = design.pins.net[firstPin + a];
      direct.connect(firstPin + a, design.pins.net[firstPin + b]);
      direct.connect(firstPin + b, net);
      swapPreferences(this.prices, firstPin + a, firstPin + b);
    }
  }

  private clone(plan: ClonePlan): void {
    const { campaign, prices } = this;
    const { design } = campaign;
    const [from, to] = [plan.cell, campaign.applyClone(plan)].map(
      (own) => design.cells.firstPin[own] * PREFERENCES_A_PIN,
    );
    const count = masterOf(design, plan.cell).pins.length * PREFERENCES_A_PIN;
    prices.preference = grown(prices.preference, to + count).copyWithin(to, from, from + count);
  }

  /** A gentle start changes far less. It suits a design that is near its goal, or that fails all over for a few gross faults. */
  private firstMultiplier({ shortfallPs, worstShortfallPs }: Score): number {
    if (shortfallPs === 0) return LEAST_FIRST_MULTIPLIER;
    const depth = (0.7 * worstShortfallPs) / this.period;
    const narrowness = (FAILING_A_CELL * this.campaign.size * worstShortfallPs) / shortfallPs;
    return Math.max(Math.min(depth, narrowness, 1), LEAST_FIRST_MULTIPLIER);
  }

  /** The proposals that gain most, such that no two of their cells share a net of up to `mostPins` pins. */
  private apart<Proposal extends { cell: number; gain: number }>(proposals: Proposal[], mostPins: number): Proposal[] {
    const { design } = this.campaign;
    const isTaken = new Uint8Array(netCount(design));
    return proposals
      .sort((a, b) => b.gain - a.gain)
      .filter(({ cell }) => {
        const nets = pinsOfCell(design, cell)
          .map((pin) => design.pins.net[pin])
          .filter((net) => net !== NONE && design.nets.pinCount[net] <= mostPins);
        if (nets.some((net) => isTaken[net])) return false;
        for (const net of nets) isTaken[net] = 1;
        return true;
      });
  }

  /** Every kernel gets the same shape, so that what they share is compiled once. */
  private job({ threshold, wariness }: Temper): PricingJob & SurveyJob & RebufferingJob & MovingJob {
    const { rates, kit, original } = this.campaign;
    const unit = rates.perUm2 * kit.repeaters.smallestArea;
    return {
      ...this.pricedState(),
      threshold: threshold * unit,
      wariness,
      pace: 0.5,
      margin: this.margin,
      worstSlack: 0.5,
      firstMultiplier: 0.5,
      urgency: 0.5,
      isFirst: this.rounds === 0,
      turn: this.turn,
      isUrgentOnly: false,
      batches: batchTrees(this.prices.treeSinks, 0),
      editPrice: this.bounds.editPrice * unit,
      original: {
        master: original.cells.master.subarray(0, cellCount(original)),
        x: original.cells.x,
        y: original.cells.y,
        net: original.pins.net.subarray(0, original.pins.count),
      },
      mostLoads: this.bounds.mostLoads,
      reach: this.bounds.reach * kit.freeArea.rowHeight,
      criticalBelow: this.rounds > SETTLING_ROUNDS ? this.margin + kit.repeaters.stageDelay : -Infinity,
    };
  }

  /** From 1 for a cell on no critical path, up slowly with the flow through it. */
  private reluctance(cell: number): number {
    const { design, rates, kit } = this.campaign;
    const { nodeFlow } = this.prices;
    const firstPin = design.cells.firstPin[cell];
    let flow = 0;
    for (let pin = firstPin + masterOf(design, cell).pins.length - 1; pin >= firstPin; pin--) {
      const node = design.pins.net[pin] * 2;
      // A net that was added since the last pricing has no flow yet.
      if (design.pins.role[pin] & DRIVES) flow += (nodeFlow[node] ?? 0) + (nodeFlow[node + 1] ?? 0);
    }
    return Math.sqrt(1 + (flow * kit.repeaters.stageDelay) / (10 * rates.perUm2 * kit.repeaters.smallestArea));
  }
}
