import { NONE } from '../common/columns.ts';
import { EARLY } from '../common/corners.ts';
import { invertEdits } from '../design/edits.ts';
import { driverOf, loadsOf, pinX, pinY } from '../design/queries.ts';
import { Adjacency } from '../timing/adjacency.ts';
import { slackSummary } from '../timing/reports.ts';
import { nearestFree } from '../wires/free-area.ts';
import type { Campaign } from './campaign.ts';
import { fitRepeater, type RepeaterCell } from './library/repeaters.ts';
import { isFrozen } from './permissions.ts';
import { ROOT, type TreePlan } from './tree-plan.ts';

const MOST_ROUNDS = 40;
/** A buffer goes in only where the setup slack is this many times its delay. */
const SETUP_SAFETY = 1.5;

/**
 * Delays the endpoints that fail their hold checks and that `isWanted`, with buffers on their early paths at pins
 * that have setup slack to spare. A round that costs setup time is taken back. The placement must be legal.
 */
export function repairHold(campaign: Campaign, isWanted: (endpoint: number) => boolean): void {
  const { timer, design, kit } = campaign;
  const buffers = kit.permissions.repeaters
    .map((master) => fitRepeater(design, master, kit.repeaters.typicalSlew))
    .filter(({ inverting }) => !inverting);
  let safety = SETUP_SAFETY;
  for (let round = 0; round < MOST_ROUNDS && buffers.length > 0 && design.floorplan.rows.length > 0; round++) {
    timer.update();
    const plans = new Map<number, TreePlan>();
    timer.forEachEndpoint('hold', (endpoint, slack) => {
      if (slack < 0 && isWanted(endpoint)) planDelay(campaign, endpoint, -slack, buffers, safety, plans);
    });
    if (plans.size === 0) return;
    const before = slackSummary(timer, 'setup').tnsPs;
    const edits = [...plans.values()].flatMap((plan) => campaign.applyPlan(plan));
    const moves = campaign.legalize();
    if (!moves) return;
    // Pushing neighbours along disturbs their wires a little.
    if (slackSummary(timer, 'setup').tnsPs >= before * 1.002) continue;
    campaign.undo(invertEdits([...edits, ...moves]));
    safety *= 2;
  }
}

/** Walks back along the earliest path to the first pin that can take a buffer, and adds it to its net's plan. */
function planDelay(
  campaign: Campaign,
  endpoint: number,
  needed: number,
  buffers: RepeaterCell[],
  safety: number,
  plans: Map<number, TreePlan>,
): void {
  const { timer, design, kit } = campaign;
  const adjacent = new Adjacency(timer.state);
  const delayOf = ({ intrinsicDelay, resistance, inputLoad }: RepeaterCell): number =>
    intrinsicDelay + 2 * resistance * inputLoad;
  const worth = (buffer: RepeaterCell): number => Math.min(delayOf(buffer), needed) / buffer.cost;
  const { slack } = timer.state.pins;
  const holdSlack = (pin: number): number => Math.min(slack[pin * 4 + EARLY], slack[pin * 4 + EARLY + 1]);
  for (let pin = endpoint; pin !== NONE && holdSlack(pin) < 0;) {
    const net = design.pins.net[pin];
    const room = timer.pinSlack(pin) - campaign.margin;
    const [buffer] = buffers.filter((cell) => safety * delayOf(cell) <= room).sort((a, b) => worth(b) - worth(a));
    const place =
      buffer &&
      !isFrozen(kit.permissions, net) &&
      nearestFree(kit.freeArea, pinX(design, pin), pinY(design, pin), Infinity);
    if (place && pin !== driverOf(design, net)) {
      const sinks = plans.get(net)?.sinks ?? loadsOf(design, net);
      const plan = plans.get(net) ?? {
        net,
        driverMaster: NONE,
        oldCells: [],
        repeaters: [],
        sinks,
        feeds: sinks.map(() => ROOT),
      };
      plans.set(net, plan);
      if (plan.feeds[sinks.indexOf(pin)] !== ROOT) return;
      plan.feeds[sinks.indexOf(pin)] =
        plan.repeaters.push({ master: buffer.master, x: place[0], y: place[1], parent: ROOT, cell: NONE }) - 1;
      return;
    }
    adjacent.listFanin(net);
    const inputs = [...adjacent.inputs.subarray(0, adjacent.count)];
    pin = inputs.sort((a, b) => holdSlack(a) - holdSlack(b))[0] ?? NONE;
  }
}
