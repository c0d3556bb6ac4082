// What passed before an optimiser ran, scenario by scenario, and so must pass afterwards.
import { NONE } from '../../common/columns.ts';
import { DEFAULT_NAME } from '../../design/design.ts';
import { pinName, pinsOfNet } from '../../design/queries.ts';
import type { Check } from '../../timing/report-types.ts';
import { type Excess, excessesIn, type LimitKind } from '../../timing/reports/limits.ts';
import type { ScenarioTimer } from '../../timing/scenario.ts';
import type { Timer } from '../../timing/timer.ts';

/** Slacks are single floats, so a hold check that loses less than this has not got worse. */
const ROUNDING_PS = 0.01;

export interface Regression {
  kind: Check | LimitKind;
  pin: number;
  scenario: ScenarioTimer;
}

interface Start extends Record<Check, Map<number, number>> {
  overLimit: Set<string>;
}

export class Baseline {
  /** Of all scenarios. */
  readonly excesses: Excess[];
  private readonly starts = new Map<ScenarioTimer, Start>();
  private readonly timer: Timer;
  /** By pin. A new cell may take the pins of one that was removed, which were on no net. */
  private readonly nets: Int32Array;

  constructor(timer: Timer) {
    timer.updateArrivals();
    this.timer = timer;
    this.nets = timer.design.pins.net.slice(0, timer.design.pins.count);
    this.excesses = timer.scenarios.flatMap(excessesIn);
    for (const scenario of timer.scenarios) {
      const own = this.excesses.filter((excess) => excess.scenario === scenario);
      const overLimit = new Set(own.map(({ kind, pin }) => `${kind} ${pin}`));
      const start: Start = { setup: new Map(), hold: new Map(), overLimit };
      for (const check of ['setup', 'hold'] as const)
        scenario.forEachEndpoint(check, (pin, slack) => start[check].set(pin, slack));
      this.starts.set(scenario, start);
    }
  }

  slackOf(scenario: ScenarioTimer, check: Check, pin: number): number {
    return this.starts.get(scenario)?.[check].get(pin) ?? Infinity;
  }

  /** The least slack that an endpoint may be left with. Only a setup check that already fails may get worse. */
  floorOf(scenario: ScenarioTimer, check: Check, pin: number): number {
    const slack = this.slackOf(scenario, check, pin);
    return slack >= 0 ? 0 : check === 'hold' ? slack - ROUNDING_PS : -Infinity;
  }

  /** `isUnreachable` excuses a new cell from a limit that no cell could meet. `excessesOf` may skip the old ones. */
  regressions(isUnreachable: (excess: Excess) => boolean = () => false, excessesOf = excessesIn): Regression[] {
    this.timer.updateArrivals();
    const found: Regression[] = [];
    for (const [scenario, { overLimit }] of this.starts) {
      const { design } = scenario;
      for (const kind of ['setup', 'hold'] as const) {
        scenario.forEachEndpoint(kind, (pin, slack) => {
          if (slack < 0 && slack < this.floorOf(scenario, kind, pin)) found.push({ kind, pin, scenario });
        });
      }
      for (const excess of excessesOf(scenario)) {
        const { kind, pin } = excess;
        const wasOver = (own: number): boolean => overLimit.has(`${kind} ${own}`);
        // A buffer that is put into a failing net takes a share of its failure, and makes none.
        const isExcused = (): boolean => isUnreachable(excess) || pinsOfNet(design, design.pins.net[pin]).some(wasOver);
        if (!wasOver(pin) && !((this.nets[pin] ?? NONE) === NONE && isExcused())) found.push({ kind, pin, scenario });
      }
    }
    return found;
  }
}

/** Undefined if there are none. */
export function describeRegressions(regressions: Regression[]): string | undefined {
  if (regressions.length === 0) return undefined;
  const [{ kind, pin, scenario }] = regressions;
  const where = scenario.name === DEFAULT_NAME ? '' : ` in ${scenario.name}`;
  const others = regressions.length > 1 ? `, and ${regressions.length - 1} more` : '';
  return `This breaks what passed before, or worsens hold: ${kind} at ${pinName(scenario.design, pin)}${where}${others}.`;
}
