import { NONE } from '../../common/columns.ts';
import { pinsOfNet } from '../../design/queries.ts';
import type { Effort } from '../optimizer.ts';
import { Chooser } from './chooser.ts';
import type { View } from './forecast/view.ts';
import { clockMovesOf, clockNetsOf } from './moves/clock-moves.ts';
import { keyOf, type Move, netsOfCell } from './moves/move.ts';
import { takeBacksOf } from './moves/take-backs.ts';
import type { Proposer } from './proposer.ts';
import type { Repair } from './repair.ts';

/** In stages' delay: how softly the forecasts take a maximum while moves are made, and while they are taken back. */
const SOFT = 0.3;
const SHARP = 0.05;
/** In stages' delay: what a net to be rerouted must win, and what while closure is out of sight. */
const NEAR_PRICE = 0.03;
const FAR_PRICE = 0.12;
/** It is out of sight while this share of the negative slack is left, and the mean endpoint lacks this many stages. */
const FAR_SHARE = 0.25;
const FAR_STAGES = 3;
/** It must also win the lesser of these shares: of all the negative slack, and of the mean failing endpoint's. */
const TOTAL_PRICE = 0.0003;
const MEAN_PRICE = 0.03;
/** A change is taken back at a lower price than it is made at, so that it does not come and go. */
const RETREAT_PRICE = 0.8;
/** A clock net is dearer than a data net, since its new route shifts many checks. */
const CLOCK_PRICE = 4;
/** Each round goes at least this far below the yield at which the last one stopped. */
const DESCENT = 0.5;
/** Speeding up one of two equal paths shows no gain yet, so a batch may lose this share of a stage's delay. */
const PLATEAU = 0.1;
const MOST_ROUNDS = 200;
const MOST_CLOCK_ROUNDS = 8;

/** At the lowest yield, a round that adds less than the share `trickle` to the changes is the last of its pass. */
const EFFORTS: Record<Effort, { passes: number; trickle: number; retreats: number }> = {
  quick: { passes: 1, trickle: 0.1, retreats: 2 },
  normal: { passes: 2, trickle: 0.05, retreats: 4 },
  thorough: { passes: 6, trickle: 0, retreats: 8 },
};

/** The order of the work: rounds of ever lower yield, and then the taking back of what they have made needless. */
export class Rounds {
  private readonly repair: Repair;
  private readonly proposer: Proposer;
  private readonly chooser: Chooser;
  private readonly netPrice: number;
  private readonly startShortfall: number;
  private readonly effort: (typeof EFFORTS)[Effort];

  /** `netPrice` scales what a net to be rerouted must win. */
  constructor(repair: Repair, proposer: Proposer, netPrice: number, effort: Effort) {
    this.repair = repair;
    this.proposer = proposer;
    this.chooser = new Chooser(repair, proposer);
    this.netPrice = netPrice;
    this.startShortfall = repair.outlook.shortfall.total;
    this.effort = EFFORTS[effort];
  }

  run(): void {
    const { repair } = this;
    const { views } = repair.outlook;
    // A failing hold check may not get worse, so until it is mended it bars every change that speeds up its paths.
    this.advance(
      'Repairing hold checks',
      views.filter(({ check }) => check === 'hold'),
      0,
    );
    const { passes, retreats } = this.effort;
    this.advance('Repairing', views, Infinity);
    for (let pass = 1; pass < passes; pass++) {
      this.retreat(1);
      if (this.advance('Repairing', views, 0) === 0) break;
    }
    if (this.adjustClocks() > 0) this.advance('Repairing', views, 0);
    this.retreat(retreats);
  }

  private get price(): number {
    const { shortfall, stageDelay } = this.repair.outlook;
    const mean = shortfall.total / Math.max(shortfall.count, 1);
    const isFar = shortfall.total > FAR_SHARE * this.startShortfall && mean > FAR_STAGES * stageDelay;
    const bySlack = Math.min(TOTAL_PRICE * shortfall.total, MEAN_PRICE * mean);
    return Math.max(this.netPrice, 1e-3) * Math.max((isFar ? FAR_PRICE : NEAR_PRICE) * stageDelay, bySlack);
  }

  /** Starts at the yield `bar` or below. Returns how many moves it has made. */
  private advance(stage: string, views: View[], bar: number): number {
    const { repair, chooser } = this;
    const { batch, outlook, ledger } = repair;
    let [made, first] = [0, 0];
    chooser.forget();
    for (let round = 0; round < MOST_ROUNDS && views.some(({ isOpen }) => isOpen) && !repair.mustStop; round++) {
      const { price } = this;
      repair.begin(SOFT);
      bar = chooser.fill(views, price, DESCENT * bar);
      const count = batch.steps.length;
      if (count === 0) break;
      chooser.forget(this.around(repair.confirm(() => PLATEAU * outlook.stageDelay)));
      made += batch.steps.length;
      first ||= bar;
      const done = first > price ? Math.log(first / bar) / Math.log(first / price) : 0;
      repair.report(stage, 0.8 * done);
      if (bar <= price && count < this.effort.trickle * ledger.changed.size && !outlook.isNearlyClosed) break;
    }
    return made;
  }

  /** Takes back the changes that win less than their price. */
  private retreat(rounds: number): void {
    const { repair } = this;
    const { batch, ledger, kit } = repair;
    for (let round = 0; round < rounds && ledger.changed.size > 0 && !repair.mustStop; round++) {
      const price = RETREAT_PRICE * this.price;
      repair.begin(SHARP);
      const costs = this.makeBest(
        [...ledger.changed].flatMap((cell) => takeBacksOf(kit, ledger, cell)),
        price,
      );
      if (batch.steps.length === 0) return;
      repair.confirm((steps) => steps.reduce((sum, { move }) => sum - price * (costs.get(move) ?? 0), 0));
      repair.report('Taking back what is not needed', 0.9);
    }
  }

  /** Returns how many moves it has made. Without `skewsClocks` it only resizes, for limits, the buffers that may be. */
  private adjustClocks(): number {
    const { repair } = this;
    const { batch, outlook, kit } = repair;
    const { skewsClocks } = this.proposer.repertoire;
    let made = 0;
    for (
      let round = 0;
      round < MOST_CLOCK_ROUNDS && kit.mayResizeClocks && repair.cost > 0 && !repair.mustStop;
      round++
    ) {
      repair.begin(SOFT);
      const moves = outlook.views
        .filter(({ check, isOpen }) => check === 'setup' && isOpen)
        .flatMap((view) =>
          clockNetsOf(kit, view, skewsClocks).flatMap((net) => clockMovesOf(kit, view, net, skewsClocks)),
        );
      this.makeBest(moves, CLOCK_PRICE * this.price);
      if (batch.steps.length === 0) break;
      repair.confirm(() => 0);
      made += batch.steps.length;
      repair.report('Adjusting clock buffers', 0.95);
    }
    return made;
  }

  /** Makes those of the moves that are worth their cost at this price, the most profitable first. Returns their costs. */
  private makeBest(moves: Move[], price: number): Map<Move, number> {
    const { repair } = this;
    const { batch, outlook, ledger, placer } = repair;
    const first = outlook.views.filter(({ check, graph }) => check === 'setup' && graph.nets.length > 0);
    const profitOf = (move: Move, cost = ledger.costOf(move)): number =>
      outlook.gainOf(move, first, price * cost) - price * cost;
    const offers = moves
      .filter((move) => !repair.taboo.has(keyOf(move)))
      .map((move) => ({ move, profit: repair.mustStop ? 0 : profitOf(move) }))
      .filter(({ profit }) => profit > 0)
      .sort((a, b) => b.profit - a.profit);
    const costs = new Map<Move, number>();
    for (const offer of offers) {
      const placed = batch.admits(offer.move) ? placer.place(offer.move) : [];
      const move = placed.find((own) => batch.admits(own) && repair.affords(own) && profitOf(own) > 0);
      if (!move) continue;
      costs.set(move, ledger.costOf(move));
      repair.make(move);
    }
    return costs;
  }

  /** These nets, and the others of the cells on them. */
  private around(nets: Set<number>): Set<number> {
    const { design } = this.repair.kit;
    const found = new Set(nets);
    for (const net of nets) {
      for (const pin of pinsOfNet(design, net)) {
        if (design.pins.cell[pin] !== NONE)
          for (const other of netsOfCell(design, design.pins.cell[pin])) found.add(other);
      }
    }
    return found;
  }
}
