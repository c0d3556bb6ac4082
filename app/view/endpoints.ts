/** The endpoint table and its histogram. The table is sorted and filtered here, and travels a page at a time. */
import { NONE } from '../common/columns.ts';
import { pinName } from '../design/queries.ts';
import type { CheckItem } from '../timing/structure/check-items.ts';
import type { Check } from '../timing/report-types.ts';
import { type ScenarioTimer, sideOf } from '../timing/scenario.ts';
import type { Timer } from '../timing/timer.ts';
import { ownerOfPin, type Target } from './targets.ts';
import { holdsInOrder } from './search.ts';

export const ENDPOINT_ORDERS = ['slack', 'name', 'clock'] as const;

export interface EndpointQuery {
  check: Check;
  /** Part of the name, in any case. `*` stands for anything. */
  text: string;
  clock: string | null;
  /** From the first slack up to, but not including, the second. */
  range: [number, number] | null;
  order: (typeof ENDPOINT_ORDERS)[number];
  isDescending: boolean;
}

export interface Endpoint {
  pin: number;
  name: string;
  clock: string;
  slackPs: number;
  /** The worst, which the clock and the slack are of. */
  scenario: string;
  owner: Target;
}

/** The check that sets an endpoint's slack. */
export function worstItem({ graph, state, checks }: ScenarioTimer, pin: number, check: Check): CheckItem {
  const items = graph.plans.list[state.pins.plan[pin]].items.filter(({ capture }) => capture.side === sideOf(check));
  if (items.every(({ capture }) => capture.tag.clock === items[0].capture.tag.clock)) return items[0];
  const slacks = items.map((item) => {
    checks.measure(pin, item);
    const slack = checks.requiredFor(item, checks.arrival, item.fixedCredit) - checks.arrival;
    return Number.isFinite(slack) ? (check === 'setup' ? slack : -slack) : Infinity;
  });
  return items[slacks.indexOf(Math.min(...slacks))];
}

export function listEndpoints(timer: Timer, check: Check): Endpoint[] {
  const { design } = timer;
  const endpoints: Endpoint[] = [];
  timer.forEachEndpoint(check, (pin, slackPs, own) => {
    const clock = own.constraints.clocks[worstItem(own, pin, check)?.capture.tag.clock ?? NONE]?.name ?? 'no clock';
    endpoints.push({
      pin,
      name: pinName(design, pin),
      clock,
      slackPs,
      scenario: own.name,
      owner: ownerOfPin(design, pin),
    });
  });
  return endpoints;
}

const compareText = new Intl.Collator('en', { numeric: true }).compare;

export function queryEndpoints(endpoints: Endpoint[], query: EndpointQuery): Endpoint[] {
  const { clock, range, order, isDescending } = query;
  const parts = query.text.trim().toLowerCase().split('*').filter(Boolean);
  const kept = endpoints.filter(
    (one) =>
      (clock === null || one.clock === clock) &&
      (range === null || (one.slackPs >= range[0] && one.slackPs < range[1])) &&
      (parts.length === 0 || holdsInOrder(one.name.toLowerCase(), parts)),
  );
  const sign = isDescending ? -1 : 1;
  const byOrder = (a: Endpoint, b: Endpoint): number =>
    order === 'slack' || a[order] === b[order] ? 0 : compareText(a[order], b[order]);
  return kept.sort((a, b) => sign * (byOrder(a, b) || a.slackPs - b.slackPs));
}
