/** Runs `eco`, and judges what it did with a timer of its own. */
import { expect } from 'vitest';
import { cloneDesign } from '../app/design/design.ts';
import { applyEdits } from '../app/design/edits.ts';
import { pinName } from '../app/design/queries.ts';
import { logicFaults } from '../app/eco/logic-check.ts';
import { generateRoutedDesign } from '../app/examples/routed.ts';
import { sourceFromText, textOf } from '../app/formats/source.ts';
import type { OptimizeOptions } from '../app/optimize/optimizer.ts';
import { findOptimizer } from '../app/optimize/registry.ts';
import type { Team } from '../app/parallel/team.ts';
import type { TimingSummary } from '../app/timing/report-types.ts';
import { excessesIn } from '../app/timing/reports/limits.ts';
import { timingSummary } from '../app/timing/reports/summary.ts';
import { Timer } from '../app/timing/timer.ts';
import { contentsOf, placementFaults } from './design-checks.ts';
import { loadDesign, type LoadedDesign } from './load-design.ts';

/** The routed example's design, or one like it. `sdc` is appended to its constraints. */
export function routedDesign({ cells = 900, seed = 1, periodPs = 750, sdc = '' } = {}) {
  const files = generateRoutedDesign({ cells, seed }, periodPs);
  return loadDesign({ ...files, lib: [], sdc: [sourceFromText('test.sdc', `${textOf(files.sdc[0])}\n${sdc}\n`)] });
}

/** By "kind scenario pin": every endpoint's slack, and by how much each limit that fails is short. */
export function checksOf(timer: Timer): Map<string, number> {
  const slacks = new Map<string, number>();
  for (const scenario of timer.scenarios) {
    const note = (kind: string, pin: number, slack: number) =>
      slacks.set(`${kind} ${scenario.name} ${pinName(timer.design, pin)}`, slack);
    for (const check of ['setup', 'hold'] as const)
      scenario.forEachEndpoint(check, (pin, slack) => note(check, pin, slack));
    for (const { kind, pin, value, limit } of excessesIn(scenario)) note(kind, pin, limit - value);
  }
  return slacks;
}

interface Choices extends Partial<OptimizeOptions> {
  algorithm?: string;
  team?: Team;
  isCancelled?(progress: unknown[]): boolean;
}

/** It expects what every run promises: the same logic, a legal placement, and nothing broken that worked. */
export function runEco(
  { design: imported, constraints }: Pick<LoadedDesign, 'design' | 'constraints'>,
  given: Choices = {},
) {
  const { algorithm = 'eco', team, isCancelled = () => false, ...options } = given;
  const timer = new Timer(cloneDesign(imported), constraints, team);
  const [before, was] = [timingSummary(timer), checksOf(timer)];
  const [progress, notes] = [[] as unknown[], [] as string[]];
  const edits = findOptimizer(algorithm).run({
    timer,
    options: { effort: 'normal', timeLimitSeconds: Infinity, seed: 1, ...options },
    onProgress: (report) => progress.push(report),
    onNote: (note) => notes.push(note),
    isCancelled: () => isCancelled(progress),
  });
  const design = cloneDesign(imported);
  applyEdits(design, edits);
  expect(contentsOf(design)).toEqual(contentsOf(timer.design));
  expect(logicFaults(imported, design)).toEqual([]);
  if (imported.floorplan.rows.length > 0) expect(placementFaults(imported, design)).toEqual([]);
  const again = new Timer(design, constraints);
  const checks = checksOf(again);
  const leastFor = (key: string, old = 0) => (old >= 0 ? 0 : key.startsWith('hold') ? old - 0.02 : -Infinity);
  expect([...checks].filter(([key, slack]) => slack < leastFor(key, was.get(key)))).toEqual([]);
  const changed = new Set(
    edits.flatMap((edit) => ('cell' in edit && !edit.cell.startsWith('FILLER') ? edit.cell : [])),
  );
  return { design, edits, changed, notes, progress, before, after: timingSummary(again), was, checks };
}

export const failuresIn = ({ setup, hold, slewViolations, capViolations, fanoutViolations }: TimingSummary) => [
  setup.failing,
  hold.failing,
  slewViolations + capViolations + fanoutViolations,
];
