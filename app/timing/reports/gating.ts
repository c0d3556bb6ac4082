// Gating hold checks against the real end of the pulse, where OpenSTA checks a period earlier and so sees no failure.
import type { ScenarioTimer } from '../scenario.ts';
import type { Timer } from '../timer.ts';

/** By enable pin. */
export function strictGatingSlacks(timer: Timer | ScenarioTimer): Map<number, number> {
  timer.updateArrivals();
  const slacks = new Map<number, number>();
  for (const { graph, state, checks } of 'scenarios' in timer ? timer.scenarios : [timer]) {
    if (!graph.plans.list.some(({ items }) => items.some(({ pulseShift }) => pulseShift > 0))) continue;
    for (const pin of graph.plans.candidates) {
      for (const item of graph.plans.list[state.pins.plan[pin]].items) {
        if (item.pulseShift === 0) continue;
        checks.measure(pin, item);
        if (!Number.isFinite(checks.arrival)) continue;
        const shift = state.strictGates.includes(pin) ? 0 : item.pulseShift;
        const slack = checks.arrival - checks.requiredFor(item, checks.arrival, checks.creditOf(pin, item)) - shift;
        slacks.set(pin, Math.min(slacks.get(pin) ?? Infinity, slack));
      }
    }
  }
  return slacks;
}
