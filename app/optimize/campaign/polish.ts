// The last picoseconds: each size and each order of inputs on and beside the worst paths is tried on the timer itself.
import { NONE } from '../../common/columns.ts';
import { type Edit, invertEdits } from '../../design/edits.ts';
import { loadsOf, masterOf, netCount, pinsOfCell, pinsOfNet } from '../../design/queries.ts';
import { Adjacency } from '../../timing/structure/adjacency.ts';
import { LimitChecker } from '../../timing/reports/limits.ts';
import { ArcRole } from '../../timing/state.ts';
import { cellDynamic } from '../power/dynamic.ts';
import type { Campaign } from './campaign.ts';
import { Ban, isBanned, isFrozen } from '../rules/permissions.ts';
import { BROKEN_WEIGHT, violationOf } from './score.ts';
import { sizesOf } from '../library/toolkit.ts';
import { resizeEdit, swapEdits } from '../plans/tree-plan.ts';
import type { Regression } from './baseline.ts';
import { DRIVES } from '../../design/design.ts';

/** Endpoints with more slack than this many stages' delay are taken to be safe from one change. */
const WATCHED_STAGES = 3;
/** Of a net with more loads, no single one matters. */
const MOST_SIDE_LOADS = 8;
/** It goes on for as long as this many trials win this share of the negative slack that is left. */
const TRIALS_A_SPELL = 120;
const LEAST_YIELD = 0.01;
/** A pass runs on one thread. It may retime as many nets as the design has, or this many. */
const LEAST_BUDGET = 160_000;

class Polisher {
  private readonly campaign: Campaign;
  private readonly limits: LimitChecker[];
  private readonly adjacent: Adjacency;
  private readonly watched: number[] = [];
  private readonly brokenWeight: number;
  trials = 0;

  constructor(campaign: Campaign, brokenWeight = BROKEN_WEIGHT) {
    this.brokenWeight = brokenWeight * campaign.rates.dearness;
    const { timer, kit, margin } = campaign;
    this.campaign = campaign;
    this.limits = timer.scenarios.map(({ state }) => new LimitChecker(state, kit.limits));
    this.adjacent = new Adjacency(campaign.envelope.base.state);
    const safe = margin + WATCHED_STAGES * kit.repeaters.stageDelay;
    timer.forEachEndpoint('setup', (pin, slack) => slack < safe && this.watched.push(pin));
  }

  /** The endpoints that fail, the worst first. */
  failing(): number[] {
    this.campaign.timer.updateArrivals();
    const failing = this.watched.filter((pin) => this.shortfallAt(pin) > 0);
    return failing.sort((a, b) => this.shortfallAt(b) - this.shortfallAt(a));
  }

  /** The part of the score's cost that negative slack makes. */
  timingCost(): number {
    this.campaign.timer.updateArrivals();
    let [total, worst] = [0, 0];
    for (const pin of this.watched) {
      const shortfall = this.shortfallAt(pin);
      total += shortfall > 0 ? shortfall + this.brokenWeight * this.brokenAt(pin) : 0;
      worst = Math.max(worst, shortfall);
    }
    return total + this.campaign.rates.worstSlack * worst;
  }

  /** The cells on the worst path into an endpoint, and those that load it. None once the endpoint passes. */
  cellsBefore(endpoint: number): number[] {
    const { adjacent } = this;
    const { timer, design } = this.campaign;
    const cells: number[] = [];
    timer.updateArrivals();
    this.campaign.envelope.base.updateArrivals();
    for (let pin = this.shortfallAt(endpoint) > 0 ? endpoint : NONE; pin !== NONE;) {
      const net = design.pins.net[pin];
      const loads = design.nets.pinCount[net] <= MOST_SIDE_LOADS ? loadsOf(design, net) : [pin];
      for (const own of [design.nets.firstPin[net], ...loads]) cells.push(design.pins.cell[own]);
      adjacent.listFanin(net, ArcRole.through);
      pin = NONE;
      for (const input of adjacent.inputs.subarray(0, adjacent.count))
        if (pin === NONE || timer.pinSlack(input) < timer.pinSlack(pin)) pin = input;
    }
    return cells.filter((cell) => cell !== NONE);
  }

  /** Makes each change to the cell that lowers the cost. */
  improve(cell: number): void {
    const { envelope, design, kit } = this.campaign;
    envelope.base.updateArrivals();
    const sizes = sizesOf(envelope.base.state, kit, cell);
    const own = sizes.findIndex(({ master }) => master === design.cells.master[cell]);
    const choices = [1, -1, 2, -2].map((step) => sizes[own + step]);
    // Where leakage is dear, the faster threshold voltages of a size are far up the list.
    const { width } = masterOf(design, cell);
    if (this.campaign.rates.dearness > 1)
      choices.push(...sizes.slice(own + 3).filter(({ master }) => design.library.masters[master].width === width));
    for (const size of choices) {
      if (size && this.attempt([cell], [resizeEdit(design, cell, size.master)])) break;
    }
    if (isBanned(kit.permissions, cell, Ban.rewire)) return;
    const firstPin = design.cells.firstPin[cell];
    for (const pairs of kit.swaps[design.cells.master[cell]] ?? []) {
      const nets = pairs.flat().map((index) => design.pins.net[firstPin + index]);
      if (new Set(nets).size < nets.length || nets.some((net) => net === NONE || isFrozen(kit.permissions, net)))
        continue;
      this.attempt(
        [cell],
        pairs.flatMap(([a, b]) => swapEdits(design, firstPin + a, firstPin + b)),
      );
    }
  }

  isAtFault(net: number): boolean {
    const { timer, design, margin } = this.campaign;
    return (
      timer.pinSlack(design.nets.firstPin[net]) < margin || this.limits.some((limits) => violationOf(limits, net) > 0)
    );
  }

  /** The slowest driver of a bus sets its timing, so none gains by growing alone. Returns whether they grew. */
  growTogether(drivers: number[]): boolean {
    const { envelope, design, kit } = this.campaign;
    envelope.base.updateArrivals();
    const ladders = drivers.map((cell) => {
      const sizes = sizesOf(envelope.base.state, kit, cell);
      return sizes.slice(sizes.findIndex(({ master }) => master === design.cells.master[cell]) + 1);
    });
    return [0, 1].some((step) => {
      const edits = drivers.flatMap((cell, at) =>
        ladders[at][step] ? resizeEdit(design, cell, ladders[at][step].master) : [],
      );
      return edits.length > 0 && this.attempt(drivers, edits);
    });
  }

  private attempt(cells: number[], edits: Edit[]): boolean {
    const { campaign } = this;
    const before = this.costAround(cells);
    this.trials++;
    campaign.timer.apply(edits);
    const isBetter = this.costAround(cells) < before - 0.02 * campaign.kit.repeaters.stageDelay;
    campaign.timer.apply(invertEdits(edits));
    // Through the campaign, which then knows to legalise the cell.
    if (isBetter) campaign.apply(edits);
    return isBetter;
  }

  private costAround(cells: number[]): number {
    const { design, kit, rates } = this.campaign;
    let cost = this.timingCost();
    for (const cell of cells) {
      const master = design.cells.master[cell];
      cost += rates.perUm2 * (kit.bulk[master] + (kit.dynamic ? cellDynamic(design, kit.dynamic, cell, master) : 0));
    }
    for (const pin of cells.flatMap((cell) => pinsOfCell(design, cell))) {
      if (design.pins.net[pin] === NONE) continue;
      for (const limits of this.limits) cost += rates.perViolation * violationOf(limits, design.pins.net[pin]);
    }
    return cost;
  }

  private shortfallAt(pin: number): number {
    const { timer, margin } = this.campaign;
    let shortfall = 0;
    for (const scenario of timer.scenarios)
      shortfall = Math.max(shortfall, margin - scenario.checkedSlack(pin, 'setup'));
    return shortfall;
  }

  private brokenAt(pin: number): number {
    const { timer, baseline } = this.campaign;
    let broken = 0;
    for (const scenario of timer.scenarios)
      broken = Math.max(broken, baseline.floorOf(scenario, 'setup', pin) - scenario.checkedSlack(pin, 'setup'));
    return broken;
  }
}

/** One pass over the failing endpoints. Returns whether it was still gaining when it ended. */
export function polishOnce(campaign: Campaign): boolean {
  const polisher = new Polisher(campaign);
  const tried = new Set<number>();
  const atStart = polisher.timingCost();
  const { timer, design } = campaign;
  const lastWork = timer.work + Math.max(netCount(design), LEAST_BUDGET);
  let spell = { end: TRIALS_A_SPELL, cost: atStart };
  for (const endpoint of polisher.failing()) {
    for (const cell of polisher.cellsBefore(endpoint)) {
      if (tried.has(cell)) continue;
      tried.add(cell);
      polisher.improve(cell);
      if (timer.work > lastWork || campaign.mustStop) return false;
      if (polisher.trials < spell.end) continue;
      const cost = polisher.timingCost();
      if (cost > (1 - LEAST_YIELD) * spell.cost) return false;
      spell = { end: polisher.trials + TRIALS_A_SPELL, cost };
    }
  }
  return polisher.timingCost() < (1 - LEAST_YIELD) * atStart;
}

/** Sizes the three-state drivers of the nets that fail, which no algorithm's model of one driver a net can do. */
export function polishBuses(campaign: Campaign): void {
  const { design, bestScore } = campaign;
  const { pins, nets } = design;
  const drives = (pin: number): boolean => pin !== NONE && (pins.role[pin] & DRIVES) !== 0 && pins.cell[pin] !== NONE;
  if (bestScore.shortfallPs === 0 && bestScore.violation === 0) return;
  campaign.returnToBest();
  let polisher: Polisher | undefined;
  for (let net = 0; net < netCount(design) && !campaign.mustStop; net++) {
    if (nets.pinCount[net] < 2 || !(pins.role[pins.next[nets.firstPin[net]]] & DRIVES)) continue;
    const drivers = [
      ...new Set(
        pinsOfNet(design, net)
          .filter(drives)
          .map((pin) => pins.cell[pin]),
      ),
    ];
    polisher ??= new Polisher(campaign);
    while (polisher.isAtFault(net) && polisher.growTogether(drivers));
  }
  if (polisher) campaign.checkpoint();
}

/** Works on these alone, at almost any cost to the endpoints that failed anyway. */
export function polishAt(campaign: Campaign, regressions: Regression[]): void {
  if (regressions.length === 0) return;
  const { design, timer } = campaign;
  const polisher = new Polisher(campaign, BROKEN_WEIGHT ** 3);
  const tried = new Set([NONE]);
  const lastWork = timer.work + Math.max(netCount(design), LEAST_BUDGET);
  for (const { kind, pin, scenario } of regressions) {
    const ofNet = (): number[] => pinsOfNet(design, design.pins.net[pin]).map((own) => design.pins.cell[own]);
    for (const cell of kind === 'setup' ? polisher.cellsBefore(pin) : ofNet().slice(0, MOST_SIDE_LOADS)) {
      scenario.updateArrivals();
      if (kind === 'setup' && scenario.checkedSlack(pin, 'setup') >= 0) break;
      if (!tried.has(cell)) polisher.improve(cell);
      tried.add(cell);
      if (timer.work > lastWork || campaign.mustStop) return;
    }
  }
}

/** Starts from the campaign's best state, and checks in what each pass makes of it. */
export function polish(campaign: Campaign, mostPasses: number): void {
  let isGaining = true;
  for (
    let pass = 0;
    pass < mostPasses && isGaining && campaign.bestScore.shortfallPs > 0 && !campaign.mustStop;
    pass++
  ) {
    campaign.returnToBest();
    campaign.report('Polishing the worst paths', 1, campaign.bestScore);
    isGaining = polishOnce(campaign);
    campaign.checkpoint();
  }
}
