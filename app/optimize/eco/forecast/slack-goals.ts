import { NONE } from '../../../common/columns.ts';
import type { Check } from '../../../timing/report-types.ts';
import { type ScenarioTimer, sideOf } from '../../../timing/scenario.ts';

export interface SlackTarget {
  /** Whether checks that fail are to be repaired, and not only kept from getting worse. */
  repairs: boolean;
  /** If given, only these are. */
  endpoints?: ReadonlySet<number>;
  marginPs: number;
  /** The user asked for the margin, so a check that passes without it counts as failing. */
  isMarginRequired: boolean;
  /** What a ps of shortfall costs. */
  weight: number;
}

/** Closing an endpoint is worth this many stages' delay besides, so that the last picoseconds are not left. */
const CLOSING_WORTH = 1;
/** More than anything can win. */
const BREACH_COST = 1e9;
/** What each ps below the input's worst slack costs besides. */
const WORST_WEIGHT = 10;
/** Arrivals are single floats. */
const NOISE_PS = 0.01;

/** For each endpoint of one check in one scenario: the slack that it aims for, and the least that it may be left with. */
export class SlackGoals {
  readonly pins: number[] = [];
  readonly start: number[] = [];
  readonly aim: number[] = [];
  readonly floor: number[] = [];
  readonly target: SlackTarget;
  readonly side: number;
  private readonly scenario: ScenarioTimer;
  readonly stageDelay: number;
  private readonly startWorst: number;
  /** The slacks at the last `mark`. */
  private marked: number[] = [];

  constructor(scenario: ScenarioTimer, check: Check, target: SlackTarget, stageDelay: number) {
    this.scenario = scenario;
    this.target = target;
    this.side = sideOf(check);
    this.stageDelay = stageDelay;
    const { marginPs, repairs, isMarginRequired } = target;
    scenario.forEachEndpoint(check, (pin, slack) => {
      const isRepaired = repairs && slack < (isMarginRequired ? marginPs : 0) && (target.endpoints?.has(pin) ?? true);
      this.pins.push(pin);
      this.start.push(slack);
      this.aim.push(isRepaired ? marginPs : Math.min(slack, Math.max(marginPs, 0)));
      if (slack >= 0) this.floor.push(Math.min(slack, Math.max(marginPs, 0)) / 2);
      else this.floor.push(check === 'hold' ? slack - NOISE_PS : -Infinity);
    });
    this.startWorst = this.start.reduce((worst, slack) => Math.min(worst, slack), 0);
  }

  /** The timer's present slack at an endpoint, by its index. */
  slackAt(index: number): number {
    const { checkSlack } = this.scenario.state.pins;
    const at = this.pins[index] * 4 + this.side;
    return Math.min(checkSlack[at], checkSlack[at + 1]);
  }

  costAt(index: number, slack: number): number {
    const short = this.aim[index] - slack;
    if (!(short > 0)) return 0;
    const closing = (CLOSING_WORTH * this.stageDelay * short) / (short + this.stageDelay);
    const beyondWorst = Math.max(this.startWorst - slack, 0);
    return (
      this.target.weight * (short + closing + WORST_WEIGHT * beyondWorst) +
      (slack < this.floor[index] ? BREACH_COST : 0)
    );
  }

  /** What one more ps of slack is worth there. */
  slopeAt(index: number, slack: number): number {
    const short = this.aim[index] - slack;
    if (!(short > 0)) return 0;
    return this.target.weight * (1 + CLOSING_WORTH * (this.stageDelay / (short + this.stageDelay)) ** 2);
  }

  mark(): void {
    this.marked = this.pins.map((_, index) => this.slackAt(index));
  }

  /** The endpoint whose cost has risen most since `mark`. */
  worstSetback(): { at: number; rise: number } {
    const worst = { at: NONE, rise: 0 };
    this.marked.forEach((slack, index) => {
      const rise = this.costAt(index, this.slackAt(index)) - this.costAt(index, slack);
      if (rise > worst.rise) Object.assign(worst, { at: this.pins[index], rise });
    });
    return worst;
  }

  /** The endpoints that are under their floors. */
  breaches(): number[] {
    return this.pins.filter((_, index) => this.slackAt(index) < this.floor[index]);
  }
}
