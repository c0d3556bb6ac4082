import { NONE } from '../../common/columns.ts';
import { EARLY } from '../../common/lanes.ts';
import { remembered } from '../../common/maps.ts';
import { invertEdits } from '../../design/edits.ts';
import { driverOf, loadsOf, pinX, pinY } from '../../design/queries.ts';
import { Adjacency } from '../../timing/structure/adjacency.ts';
import { slackSummary } from '../../timing/reports/summary.ts';
import { ArcRole } from '../../timing/state.ts';
import { nearestFree } from '../../wires/free-area.ts';
import type { Campaign } from './campaign.ts';
import { fitRepeater, type RepeaterCell } from '../library/repeaters.ts';
import { isFrozen } from '../rules/permissions.ts';
import { mayBufferBefore } from '../rules/together.ts';
import { ROOT, type TreePlan } from '../plans/tree-plan.ts';

const MOST_ROUNDS = 40;
/** A buffer goes in only where the setup slack is this many times its delay. */
const SETUP_SAFETY = 1.5;
/** A round adds no more than this share of the delay that is needed, since another endpoint's buffers may add to it. */
const BOLDNESS = 0.6;
const LONGEST_CHAIN = 8;

/** The delay of a buffer in a chain of its like. */
const delayOf = ({ intrinsicDelay, resistance, inputLoad }: RepeaterCell): number =>
  intrinsicDelay + 2 * resistance * inputLoad;

/** Adds buffers on the early paths of endpoints, round by round. The placement must be legal. */
class HoldMender {
  private readonly campaign: Campaign;
  private readonly buffers: RepeaterCell[];
  private readonly adjacent: Adjacency;
  /** By net, for the round at hand. */
  private readonly plans = new Map<number, TreePlan>();
  /** 0 lets buffers go where there is no setup slack for them. */
  private safety: number;

  constructor(campaign: Campaign, safety: number) {
    const { design, kit, timer } = campaign;
    this.campaign = campaign;
    this.safety = safety;
    this.adjacent = new Adjacency(timer.state);
    this.buffers = kit.permissions.repeaters
      .map((master) => fitRepeater(design, master, kit.repeaters.typicalSlew))
      .filter(({ inverting }) => !inverting);
  }

  /** `aimOf` gives the hold slack that an endpoint is to have. */
  mend(aimOf: (endpoint: number) => number): void {
    const { campaign, plans } = this;
    const { timer, design } = campaign;
    for (let round = 0; round < MOST_ROUNDS && this.buffers.length > 0 && design.floorplan.rows.length > 0; round++) {
      plans.clear();
      timer.forEachEndpoint('hold', (endpoint, slack) => {
        if (slack < aimOf(endpoint)) this.planDelay(endpoint, aimOf(endpoint), aimOf(endpoint) - slack);
      });
      if (plans.size === 0) return;
      // If the rows fill up, only this round is lost.
      campaign.keep();
      const before = slackSummary(timer, 'setup').tnsPs;
      const edits = [...plans.values()].flatMap((plan) => campaign.applyPlan(plan));
      const moves = campaign.legalize();
      if (!moves) return;
      // Pushing neighbours along disturbs their wires a little.
      if (this.safety === 0 || slackSummary(timer, 'setup').tnsPs >= before * 1.002) continue;
      campaign.undo(invertEdits([...edits, ...moves]));
      this.safety *= 2;
    }
  }

  /** At the last pin of the earliest path that can take a buffer. */
  private planDelay(endpoint: number, aim: number, needed: number): void {
    const { timer, kit, design, margin } = this.campaign;
    const { safety } = this;
    const worth = (buffer: RepeaterCell): number => Math.min(delayOf(buffer), needed) / buffer.cost;
    for (const pin of this.earlyPath(endpoint, aim)) {
      const allowed = safety === 0 ? Infinity : (timer.pinSlack(pin) - margin) / safety;
      const [buffer] = this.buffers.filter((cell) => delayOf(cell) <= allowed).sort((a, b) => worth(b) - worth(a));
      const place = buffer && nearestFree(kit.freeArea, pinX(design, pin), pinY(design, pin), Infinity);
      if (!place) continue;
      const count = Math.floor((BOLDNESS * Math.min(needed, allowed)) / delayOf(buffer));
      return this.addChain(pin, buffer.master, Math.min(Math.max(count, 1), LONGEST_CHAIN), place);
    }
  }

  /** From the endpoint back, the loads on its earliest path that a buffer may be put before. */
  private earlyPath(endpoint: number, aim: number): number[] {
    const { adjacent } = this;
    const { timer, design, kit } = this.campaign;
    timer.update();
    const { slack } = timer.state.pins;
    const holdSlack = (pin: number): number => Math.min(slack[pin * 4 + EARLY], slack[pin * 4 + EARLY + 1]);
    const pins: number[] = [];
    for (let pin = endpoint; pin !== NONE && holdSlack(pin) < aim;) {
      const net = design.pins.net[pin];
      const isLoad = !isFrozen(kit.permissions, net) && pin !== driverOf(design, net);
      if (isLoad && mayBufferBefore(design, kit.permissions, pin)) pins.push(pin);
      adjacent.listFanin(net, ArcRole.through);
      pin = NONE;
      for (const input of adjacent.inputs.subarray(0, adjacent.count))
        if (pin === NONE || holdSlack(input) < holdSlack(pin)) pin = input;
    }
    return pins;
  }

  private addChain(pin: number, master: number, count: number, [x, y]: [number, number]): void {
    const { design } = this.campaign;
    const net = design.pins.net[pin];
    const { sinks, feeds, repeaters } = remembered(this.plans, net, (): TreePlan => {
      const loads = loadsOf(design, net);
      return { net, driverMaster: NONE, oldCells: [], repeaters: [], sinks: loads, feeds: loads.map(() => ROOT) };
    });
    const sink = sinks.indexOf(pin);
    if (feeds[sink] !== ROOT) return;
    while (count-- > 0) feeds[sink] = repeaters.push({ master, x, y, parent: feeds[sink], cell: NONE }) - 1;
  }
}

/**
 * Delays the endpoints that `isWanted` until their hold slack is 0, or what `aimOf` says, at pins that have setup slack
 * to spare. A round that costs setup time is taken back.
 */
export function repairHold(
  campaign: Campaign,
  isWanted: (endpoint: number) => boolean,
  aimOf: (endpoint: number) => number = () => 0,
): void {
  new HoldMender(campaign, SETUP_SAFETY).mend((endpoint) => (isWanted(endpoint) ? aimOf(endpoint) : -Infinity));
}

/** Makes the hold checks pass at the endpoints that `isWanted`, whatever that costs in setup time. */
export function forceHold(campaign: Campaign, isWanted: (endpoint: number) => boolean): void {
  new HoldMender(campaign, 0).mend((endpoint) => (isWanted(endpoint) ? 0 : -Infinity));
}
