import { pinsOfNet } from '../../design/queries.ts';
import { NONE } from '../../common/columns.ts';
import type { Effort } from '../optimizer.ts';
import type { Step } from './batch.ts';
import { Chooser } from './chooser.ts';
import { keyOf, netsOfCell } from './moves/move.ts';
import { takeBacksOf } from './moves/take-backs.ts';
import type { Proposer } from './proposer.ts';
import type { Repair } from './repair.ts';

/** In stages' delay: how softly the forecasts take a maximum while moves are made, and while they are taken back. */
const SOFT = 0.3;
const SHARP = 0.05;
/** A net to be rerouted must win this share of a stage's delay, and this share of all the negative slack that is left. */
const STAGE_PRICE = 0.03;
const SHARE_PRICE = 0.0005;
/** Each round goes at least this far below the yield at which the last one stopped. */
const DESCENT = 0.7;
const MOST_ROUNDS = 200;
/** At the lowest yield, a round that adds less than this share to the moves is the last. */
const TRICKLE = 0.01;
const MOST_RETREATS = 4;
/** A change is taken back at a lower price than it is made at, so that it does not come and go. */
const RETREAT_PRICE = 0.8;

const EFFORTS: Record<Effort, { passes: number }> = {
  quick: { passes: 1 },
  normal: { passes: 2 },
  thorough: { passes: 6 },
};

/** The order of the work: rounds of ever lower yield, and then the taking back of what they have made needless. */
export class Rounds {
  private readonly repair: Repair;
  private readonly chooser: Chooser;
  private readonly netPrice: number;

  /** `netPrice` scales what a net to be rerouted must win. */
  constructor(repair: Repair, proposer: Proposer, netPrice: number) {
    this.repair = repair;
    this.chooser = new Chooser(repair, proposer);
    this.netPrice = netPrice;
  }

  run(effort: Effort): void {
    const { repair } = this;
    const { passes } = EFFORTS[effort];
    for (let pass = 0; pass < passes && repair.cost > 0 && !repair.mustStop; pass++) {
      this.chooser.forget();
      if (this.advance(pass === 0 ? Infinity : 0) === 0) break;
      this.retreat();
    }
  }

  private get price(): number {
    const { outlook } = this.repair;
    return this.netPrice * Math.max(STAGE_PRICE * outlook.stageDelay, SHARE_PRICE * outlook.shortfall);
  }

  /** Returns how many moves it has made. */
  private advance(bar: number): number {
    const { repair, chooser } = this;
    const { batch, outlook } = repair;
    let [made, first] = [0, 0];
    for (let round = 0; round < MOST_ROUNDS && repair.cost > 0 && !repair.mustStop; round++) {
      const { price } = this;
      repair.begin(SOFT);
      bar = chooser.fill(price, DESCENT * bar, Infinity);
      const count = batch.steps.length;
      if (count === 0) break;
      // Speeding up one of two equal paths shows no gain yet.
      const touched = repair.confirm(() => 0.1 * outlook.stageDelay);
      chooser.forget(this.around(touched));
      made += batch.steps.length;
      first ||= bar;
      repair.report('Repairing', first > price ? (0.8 * Math.log(first / bar)) / Math.log(first / price) : 0.8);
      if (bar <= price && count < TRICKLE * made) break;
    }
    return made;
  }

  /** Takes back the changes that win less than their price, the most needless first. */
  private retreat(): void {
    const { repair } = this;
    const { batch, outlook, ledger, placer, kit } = repair;
    for (let round = 0; round < MOST_RETREATS && !repair.mustStop; round++) {
      const price = RETREAT_PRICE * this.price;
      repair.begin(SHARP);
      const views = outlook.views.filter(({ graph, check }) => check === 'setup' && graph.nets.length > 0);
      const offers = [...ledger.changed]
        .flatMap((cell) => takeBacksOf(kit, ledger, cell))
        .filter((move) => !repair.taboo.has(keyOf(move)))
        .map((move) => ({ move, cost: ledger.costOf(move) }))
        .map(({ move, cost }) => ({ move, cost, profit: outlook.gainOf(move, views, price * cost) - price * cost }))
        .filter(({ profit }) => profit > 0)
        .sort((a, b) => b.profit - a.profit);
      const worth = new Map(offers.map(({ move, cost }) => [move, -price * cost]));
      for (const { move, cost } of offers) {
        if (
          batch.admits(move) &&
          placer.place(move).length > 0 &&
          outlook.gainOf(move, views, price * cost) > price * cost
        )
          repair.make(move);
      }
      if (batch.steps.length === 0) return;
      repair.confirm((steps: Step[]) => steps.reduce((sum, { move }) => sum + (worth.get(move) ?? 0), 0));
      repair.report('Taking back what is not needed', 0.9);
    }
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
