import { MinHeap } from '../../common/heap.ts';
import { driverOf } from '../../design/queries.ts';
import type { View } from './forecast/view.ts';
import { keyOf, type Move } from './moves/move.ts';
import type { Proposer } from './proposer.ts';
import type { Repair } from './repair.ts';

/** A round takes the moves down to this share of its best one's yield. */
const SPREAD = 0.3;
/** A move is made without a look at the next net if it yields this share of what that promises. */
const GOOD_ENOUGH = 0.7;
/** Among a net's moves, a net to be rerouted is priced at this share of the present yield. */
const PRICE_SHARE = 0.7;
const SHORTLIST = 3;

interface Offer {
  move: Move;
  gain: number;
  cost: number;
}

/** What is known of a net in the round at hand. */
interface Site {
  views: View[];
  offers: Offer[];
}

/**
 * Fills a batch with the moves of the highest yield: the gain for each net to be rerouted. Nets wait in a heap by what
 * they promise. The first has its moves ranked to first order, and the best of those are then placed and tried on the
 * graphs. What a net has yielded is remembered until something near it changes, so a round looks at few.
 */
export class Chooser {
  private readonly repair: Repair;
  private readonly proposer: Proposer;
  /** By net: its best yield, for each unit of flow through it. */
  private readonly yields = new Map<number, number>();

  constructor(repair: Repair, proposer: Proposer) {
    this.repair = repair;
    this.proposer = proposer;
  }

  forget(nets?: Iterable<number>): void {
    if (!nets) this.yields.clear();
    for (const net of nets ?? []) this.yields.delete(net);
  }

  /**
   * For the nets that fail in `views`. It takes no move that yields less than `least`, and goes down to `most` at any rate.
   * Returns the yield at which it stopped.
   */
  fill(views: readonly View[], least: number, most: number): number {
    const { repair, yields } = this;
    const { batch } = repair;
    const heap = new MinHeap();
    const sites = new Map<number, Site>();
    const wait = (net: number): void => {
      if (!views.some((view) => view.failsOn(net))) return;
      const promise = this.promiseOf(net);
      if (promise >= least) heap.push(-promise, net);
    };
    for (const net of new Set(views.flatMap(({ graph, limits }) => [...graph.nets, ...(limits?.open.keys() ?? [])])))
      wait(net);
    let bar = least;
    while (heap.size > 0 && -heap.leastKey >= bar && !repair.mustStop) {
      const net = heap.pop();
      if (batch.hasRebuilt(net)) continue;
      const [flow, next] = [this.flowThrough(net), heap.size > 0 ? -heap.leastKey : 0];
      const wanted = Math.max(bar, GOOD_ENOUGH * next);
      let site = sites.get(net);
      if (!site && this.promiseOf(net) >= wanted) {
        sites.set(net, (site = this.survey(net)));
        yields.set(net, bestYield(site.offers) / flow);
      }
      if (site && this.promiseOf(net) >= wanted) {
        const offers = this.tryOut(site, wanted, least);
        if (!offers) continue;
        yields.set(net, bestYield(offers) / flow);
        const [best] = byProfit(
          offers.filter(({ gain, cost }) => gain >= wanted * cost),
          wanted,
        );
        if (best) {
          if (batch.steps.length === 0) bar = Math.max(least, Math.min(most, (SPREAD * best.gain) / best.cost));
          repair.make(best.move);
          continue;
        }
      }
      // Rounding must not bring the same net straight back.
      const promise = Math.min(this.promiseOf(net), wanted * 0.999);
      if (promise >= bar) heap.push(-promise, net);
    }
    return bar;
  }

  private flowThrough(net: number): number {
    let flow = 0;
    for (const { graph, limits, stageDelay } of this.repair.outlook.views)
      flow += graph.flowThrough(net) + (limits?.open.get(net) ?? 0) / stageDelay;
    return flow;
  }

  /** The yield that a net had, at its present flow, or a generous guess. */
  private promiseOf(net: number): number {
    const flow = this.flowThrough(net);
    if (!(flow > 0)) return 0;
    const known = this.yields.get(net);
    if (known !== undefined) return flow * known;
    let promise = 0;
    for (const view of this.repair.outlook.views) {
      const own = view.graph.flowThrough(net);
      promise += (own > 0 ? own * view.scopeOn(net) : 0) + (view.limits?.open.get(net) ?? 0);
    }
    return promise / (this.repair.ledger.disturbed.has(net) ? 1 : 2);
  }

  /** Ranks a net's moves to first order, in the views that it fails in and the one with least setup slack there. */
  private survey(net: number): Site {
    const { repair, proposer } = this;
    const { outlook, ledger, kit } = repair;
    const failing = outlook.views.filter((view) => view.failsOn(net));
    const driver = driverOf(kit.design, net);
    const tightest = outlook.views
      .filter(({ check }) => check === 'setup')
      .reduce((a, b) => (b.slackAt(driver) < a.slackAt(driver) ? b : a));
    const views = [...new Set([...failing, tightest])];
    const offers: Offer[] = [];
    const rank = (move: Move): void => {
      if (repair.taboo.size > 0 && repair.taboo.has(keyOf(move))) return;
      const gain = views.reduce((sum, view) => sum + view.roughGainOf(move), 0);
      if (gain > 0) offers.push({ move, gain, cost: ledger.costOf(move) });
    };
    const need = ({ graph, limits }: View): number => graph.flowThrough(net) + (limits?.open.get(net) ?? 0);
    for (const check of ['setup', 'hold']) {
      const [view] = failing.filter((own) => own.check === check).sort((a, b) => need(b) - need(a));
      if (view) proposer.movesFor(view, net).forEach(rank);
    }
    return { views, offers };
  }

  /** The best few offers with their places and their full forecasts, or null if they must wait for another round. */
  private tryOut(site: Site, wanted: number, least: number): Offer[] | null {
    const { batch, outlook, placer, ledger } = this.repair;
    const open = site.offers.filter(({ move }) => batch.admits(move));
    if (open.length < site.offers.length && bestYield(open) < GOOD_ENOUGH * bestYield(site.offers)) return null;
    const ranked = byProfit(open, wanted);
    // A first-order gain overrates what overshoots, so modest moves are tried too.
    const modest = open
      .filter(({ gain, cost }) => gain >= least * cost)
      .sort((a, b) => a.cost - b.cost || b.gain - a.gain);
    const richest = open.find(({ gain, cost }) => gain / cost === bestYield(open));
    const offers: Offer[] = [];
    let count = 0;
    for (const { move: wish, gain: rough, cost: roughCost } of new Set([
      ...(richest ? [richest] : []),
      ...ranked.slice(0, SHORTLIST - 1),
      ...modest.slice(0, 1),
      ...ranked,
    ])) {
      if (count >= SHORTLIST + 1 || rough < least * roughCost) continue;
      let isSound = false;
      for (const move of placer.place(wish)) {
        if (!batch.admits(move) || !this.repair.affords(move)) continue;
        const cost = ledger.costOf(move);
        const gain = outlook.gainOf(move, site.views, least * cost);
        if (gain > 0) offers.push({ move, gain, cost });
        isSound = true;
      }
      count += isSound ? (offers.length > 0 ? 1 : 0.5) : 0.25;
    }
    return offers;
  }
}

const bestYield = (offers: Offer[]): number => offers.reduce((best, { gain, cost }) => Math.max(best, gain / cost), 0);

const byProfit = (offers: Offer[], price: number): Offer[] =>
  offers.toSorted((a, b) => b.gain - a.gain - PRICE_SHARE * price * (b.cost - a.cost));
