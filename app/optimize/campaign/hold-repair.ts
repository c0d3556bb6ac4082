import { NONE } from '../../common/columns.ts';
import { remembered } from '../../common/maps.ts';
import { invertEdits } from '../../design/edits.ts';
import { driverOf, loadsOf, pinX, pinY } from '../../design/queries.ts';
import { Adjacency } from '../../timing/structure/adjacency.ts';
import { slackSummary } from '../../timing/reports/summary.ts';
import { ArcRole } from '../../timing/state.ts';
import { nearestFree } from '../../wires/free-area.ts';
import type { Campaign } from './campaign.ts';
import { chainStage, fitRepeater } from '../library/repeaters.ts';
import { isFrozen } from '../rules/permissions.ts';
import { mayBufferBefore } from '../rules/together.ts';
import { ROOT, type TreePlan } from '../plans/tree-plan.ts';
import type { Design } from '../../design/design.ts';
import type { ScenarioTimer } from '../../timing/scenario.ts';

const MOST_ROUNDS = 40;
/** A buffer goes in only where the setup slack is this many times its delay. */
const SETUP_SAFETY = 1.5;
/** A round adds no more than this share of the delay that is needed, since another endpoint's buffers may add to it. */
const BOLDNESS = 0.6;
const LONGEST_CHAIN = 8;

/** The hold slack that an endpoint is to have. */
export type HoldAim = (scenario: ScenarioTimer, endpoint: number) => number;

/** The delay of a buffer in a chain of its like. */
function chainDelay(design: Design, master: number): number {
  const { intrinsicDelay, resistance, inputLoad } = fitRepeater(design, master, chainStage(design).slew / 2);
  return intrinsicDelay + 2 * resistance * inputLoad;
}

/** Adds buffers on the early paths of endpoints, round by round. The placement must be legal. */
class HoldMender {
  private readonly campaign: Campaign;
  private readonly buffers: number[];
  /** By corner and master. */
  private readonly delays = new Map<string, number>();
  /** By net, for the round at hand. */
  private readonly plans = new Map<number, TreePlan>();
  /** 0 lets buffers go where there is no setup slack for them. */
  private safety: number;

  constructor(campaign: Campaign, safety: number) {
    const { permissions, repeaterPins } = campaign.kit;
    this.campaign = campaign;
    this.safety = safety;
    const buffers = permissions.repeaters.filter((master) => !repeaterPins[master]?.inverts);
    this.buffers = [...new Set([...buffers, ...permissions.delayCells])];
  }

  mend(aimOf: HoldAim): void {
    const { campaign, plans } = this;
    const { timer, design } = campaign;
    for (let round = 0; round < MOST_ROUNDS && this.buffers.length > 0 && design.floorplan.rows.length > 0; round++) {
      plans.clear();
      timer.updateArrivals();
      const wants: [scenario: ScenarioTimer, endpoint: number, aim: number, needed: number][] = [];
      for (const scenario of timer.scenarios) {
        scenario.forEachEndpoint('hold', (endpoint, slack) => {
          const aim = aimOf(scenario, endpoint);
          if (slack < aim) wants.push([scenario, endpoint, aim, aim - slack]);
        });
      }
      // A pin gets one chain a round, so the scenario that needs most comes first.
      const served = new Set<number>();
      for (const want of wants.sort((a, b) => b[3] - a[3])) {
        if (!served.has(want[1])) this.planDelay(...want);
        served.add(want[1]);
      }
      if (plans.size === 0) return;
      // If the rows fill up, only this round is lost.
      campaign.keep();
      const before = slackSummary(timer, 'setup').tnsPs;
      const edits = [...plans.values()].flatMap((plan) => campaign.applyPlan(plan));
      const moves = campaign.legalize();
      if (!moves) return;
      // Pushing neighbours along disturbs their wires a little.
      if (this.safety === 0 || slackSummary(timer, 'setup').tnsPs >= before * 1.002) continue;
      campaign.applyLegal(invertEdits([...edits, ...moves]));
      this.safety *= 2;
    }
  }

  /** At the last pin of the earliest path that can take a buffer. */
  private planDelay(scenario: ScenarioTimer, endpoint: number, aim: number, needed: number): void {
    const { timer, kit, design, margin } = this.campaign;
    const { safety } = this;
    const worth = (master: number): number => Math.min(this.delayOf(scenario, master), needed) / kit.bulk[master];
    const bestFirst = this.buffers.toSorted((a, b) => worth(b) - worth(a));
    for (const pin of this.earlyPath(scenario, endpoint, aim)) {
      // How many of a buffer the pin has setup slack for, in the scenario that has least.
      const room = (master: number): number =>
        safety === 0
          ? Infinity
          : Math.min(
              ...timer.scenarios.map((own) => (own.pinSlack(pin) - margin) / safety / this.delayOf(own, master)),
            );
      const master = bestFirst.find((buffer) => room(buffer) >= 1);
      const place = master !== undefined && nearestFree(kit.freeArea, pinX(design, pin), pinY(design, pin), Infinity);
      if (!place) continue;
      const count = Math.floor(BOLDNESS * Math.min(needed / this.delayOf(scenario, master), room(master)));
      return this.addChain(pin, master, Math.min(Math.max(count, 1), LONGEST_CHAIN), place);
    }
  }

  private delayOf({ corner, design }: ScenarioTimer, master: number): number {
    return remembered(this.delays, `${corner} ${master}`, () => chainDelay(design, master));
  }

  /** From the endpoint back, the loads on its earliest path that a buffer may be put before. */
  private earlyPath(scenario: ScenarioTimer, endpoint: number, aim: number): number[] {
    const { design, kit } = this.campaign;
    const adjacent = new Adjacency(scenario.state);
    const holdSlack = (pin: number): number => scenario.pinSlack(pin, 'hold');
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

/** Delays endpoints up to their aims, at pins that have setup slack to spare. A round that costs setup time is taken back. */
export const repairHold = (campaign: Campaign, aimOf: HoldAim): void =>
  new HoldMender(campaign, SETUP_SAFETY).mend(aimOf);

/** The same, whatever it costs in setup time. */
export const forceHold = (campaign: Campaign, aimOf: HoldAim): void => new HoldMender(campaign, 0).mend(aimOf);
