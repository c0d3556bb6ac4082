import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { SHARED } from './shared-data.ts';

export type ClockVerdict = Record<'buffers' | 'capFF' | 'latencyPs' | 'skewPs' | 'slewPs', number>;

export interface Verdict {
  clock?: ClockVerdict;
  setup: { worstSlackPs: number; tnsPs: number };
  hold: { failing: number };
  slewViolations: number;
  capViolations: number;
  areaUm2: number;
  faults: number;
  firstFaults: string[];
}

/** Scores a design of `../shared/designs`, or a `design.json`. `keep` is a folder for every endpoint's slack. */
export function referee(
  design: string,
  { def, sdc, keep, clock }: { def?: string; sdc?: string; keep?: string; clock?: boolean } = {},
): Verdict {
  const flags = [...(def ? [def] : []), ...(sdc ? ['--sdc', sdc] : []), ...(keep ? ['--keep', keep] : [])];
  const { stdout, stderr } = spawnSync(
    process.execPath,
    [join(SHARED, 'tools/referee/referee.mjs'), design, ...flags, ...(clock ? ['--clock'] : [])],
    {
      encoding: 'utf8',
    },
  );
  if (!stdout) throw new Error(`The referee failed: ${stderr}`);
  return JSON.parse(stdout);
}

export const keptSlacks = (keep: string): Record<'setup' | 'hold', Record<string, number>> =>
  JSON.parse(readFileSync(join(keep, 'slacks.json'), 'utf8'));

/** How one set of endpoint slacks differs from another, as shares of the clock period. */
export function slackErrors(
  ours: Record<string, number>,
  theirs: Record<string, number>,
  period: number,
): { mean: number; worst: number; unmatched: number } {
  const shared = Object.keys(theirs).filter((name) => name in ours);
  const errors = shared.map((name) => Math.abs(ours[name] - theirs[name]) / period);
  return {
    mean: errors.reduce((a, b) => a + b, 0) / errors.length,
    worst: errors.reduce((a, b) => Math.max(a, b), 0),
    unmatched: Object.keys(ours).length + Object.keys(theirs).length - 2 * shared.length,
  };
}
