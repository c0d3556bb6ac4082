// What still fails after an optimiser has run, and why.
import { remembered } from '../../common/maps.ts';
import { pinName } from '../../design/queries.ts';
import { forEachViolation } from '../../timing/reports/limits.ts';
import type { Timer } from '../../timing/timer.ts';
import type { Fix, Restrictions } from '../optimizer.ts';
import { Diagnosis, type Finding } from './diagnosis.ts';

const CAUSES = {
  decaps: 'decaps that are to be kept hold the sites that a repair needs',
  'no-free-sites': 'no free sites for a larger cell or a buffer',
  scope: 'the repair lies outside the chosen region or paths',
  preset: 'the repair needs a buffer, and the preset allows only sizes',
  'fixed-driver': 'a cell or net that may not change, such as a fixed, dont_touch or clock one',
  'dont-use': 'the cells that would mend it may not be used',
  'outside-delay': 'input, output or clock delays that take more time than the path itself',
  'wire-length': 'the distance that the path must travel',
  'logic-depth': 'the depth of the logic: it fails with the best sizes and buffers, and no wires',
  'tight-limit': 'a limit that no usable cell can meet',
  'setup-conflict': 'no pin on the path has the setup slack for the delay that hold needs',
  'not-asked': 'this kind of failure was not among those to repair',
  'area-limit': 'the area limit was reached, and nothing else is in the way',
  'change-limit': 'the limit on changes was reached, and nothing else is in the way',
  stopped: 'the run was stopped early, and nothing else is in the way',
  unknown: 'unknown: no single obstacle was found',
  unexamined: 'unknown: only the worst failures are examined',
};
type Cause = keyof typeof CAUSES;

/** Of each kind. A trial takes a few milliseconds. */
const MOST_EXAMINED = 100;

export interface Remaining {
  kind: 'setup' | 'hold' | 'limit';
  cause: Cause;
  explanation: string;
  /** Endpoints, or pins over a limit. */
  count: number;
  /** The worst of them. */
  example: string;
}

export interface Run extends Restrictions {
  /** What it worked on. By default, everything. */
  fix?: readonly Fix[];
  /** The budget that it used up, if any. */
  exhausted?: 'area-limit' | 'change-limit' | 'stopped';
}

interface Failure {
  pin: number;
  badness: number;
  diagnose(diagnosis: Diagnosis): Finding;
}

/** Groups the failing endpoints and the limit violations by cause, the largest group first. */
export function whatRemains(timer: Timer, run: Run = {}): Remaining[] {
  const failures: Record<Remaining['kind'], Failure[]> = { setup: [], hold: [], limit: [] };
  timer.forEachEndpoint('setup', (pin, slack, scenario) => {
    if (slack < 0) failures.setup.push({ pin, badness: -slack, diagnose: (own) => own.ofSetup(scenario, pin) });
  });
  timer.forEachEndpoint('hold', (pin, slack, scenario) => {
    if (slack < 0) failures.hold.push({ pin, badness: -slack, diagnose: (own) => own.ofHold(timer, scenario, pin) });
  });
  forEachViolation(timer, (kind, pin, value, limit, scenario) =>
    failures.limit.push({
      pin,
      badness: value / limit,
      diagnose: (own) => own.ofLimit({ kind, pin, value, limit, scenario }),
    }),
  );
  let diagnosis: Diagnosis | undefined;
  const causeOf = (kind: Remaining['kind'], failure: Failure, rank: number): Cause => {
    if (run.fix?.includes(kind === 'limit' ? 'limits' : kind) === false) return 'not-asked';
    if (rank >= MOST_EXAMINED) return 'unexamined';
    const finding = failure.diagnose((diagnosis ??= new Diagnosis(timer, run)));
    return finding === 'mendable' ? (run.exhausted ?? 'unknown') : finding;
  };
  const groups = new Map<string, Remaining>();
  for (const kind of ['setup', 'hold', 'limit'] as const) {
    failures[kind]
      .sort((a, b) => b.badness - a.badness)
      .forEach((failure, rank) => {
        const cause = causeOf(kind, failure, rank);
        const make = (): Remaining => ({
          kind,
          cause,
          explanation: CAUSES[cause],
          count: 0,
          example: pinName(timer.design, failure.pin),
        });
        remembered(groups, kind + cause, make).count++;
      });
  }
  return [...groups.values()].sort((a, b) => b.count - a.count);
}
