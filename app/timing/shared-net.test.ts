import { expect, test } from 'vitest';
import { DERATED, ringEdits, sampleClock } from '../../testing/buffered-clock.ts';
import { randomEdits } from '../../testing/random-edits.ts';
import { Random } from '../common/random.ts';
import { cloneDesign } from '../design/design.ts';
import { diffDesigns } from '../design/diff.ts';
import { applyEdits, invertEdits, resizeEdit } from '../design/edits.ts';
import { findMaster } from '../design/library.ts';
import { driverOf, pinsOfCell } from '../design/queries.ts';
import { worstPaths } from './reports/paths.ts';
import { forEachViolation } from './reports/limits.ts';
import { NetFlag } from './state.ts';
import { Timer } from './timer.ts';

function slacks(timer: Timer): number[] {
  const found: number[] = [];
  for (const check of ['setup', 'hold'] as const) {
    for (const scenario of timer.scenarios) {
      scenario.forEachEndpoint(check, (pin, slack) => found.push(slack, scenario.pinSlack(pin, check)));
    }
  }
  return found;
}

const furthest = (a: number[], b: number[]): number => Math.max(...a.map((value, at) => Math.abs(value - b[at])));

test('a link that conducts nothing leaves every slack as it was', () => {
  const { design, constraints, leaves } = sampleClock({ wire: { ohmPerUm: 20, fFPerUm: 1e-6 } });
  const timer = new Timer(design, constraints);
  const before = slacks(timer);
  timer.apply(ringEdits(design, leaves, 1e-6));
  expect(furthest(slacks(timer), before)).toBeLessThan(0.02);
  expect(timer.state.nets.flags[leaves[0]] & NetFlag.shared).not.toBe(0);
});

test('links are ordinary edits: they move slacks, can be compared, and are undone exactly', () => {
  const { design, constraints, leaves } = sampleClock({ hasCorners: true });
  const plain = cloneDesign(design);
  const timer = new Timer(design, constraints);
  const before = slacks(timer);
  const edits = ringEdits(design, leaves);
  timer.apply(JSON.parse(JSON.stringify(edits)));
  const linked = slacks(timer);
  expect(furthest(linked, before)).toBeGreaterThan(0.5);
  applyEdits(plain, diffDesigns(plain, design));
  expect(furthest(slacks(new Timer(plain, constraints)), linked)).toBeLessThan(1e-3);
  timer.apply(invertEdits(edits));
  expect(furthest(slacks(timer), before)).toBeLessThan(1e-3);
});

test('incremental updates equal full ones, in corners that fall behind', () => {
  const { design, constraints, leaves } = sampleClock({ sdc: DERATED, hasCorners: true });
  const feeders = leaves.map((net) => design.pins.net[pinsOfCell(design, design.pins.cell[driverOf(design, net)])[0]]);
  const buffers = [...leaves, ...feeders].map((net) => design.pins.cell[driverOf(design, net)]);
  const timer = new Timer(design, constraints);
  timer.apply(ringEdits(design, leaves));
  const random = new Random(1);
  for (let round = 0; round < 24; round++) {
    const master = findMaster(design.library, random.pick(['BUF_X1', 'BUF_X2', 'BUF_X8']));
    timer.apply(
      round < 12 || round % 2 ? [resizeEdit(design, random.pick(buffers), master)] : randomEdits(design, random),
    );
    timer.among([random.pick(timer.scenarios)]).updateArrivals();
    if (round % 2) continue;
    expect(furthest(slacks(timer), slacks(new Timer(cloneDesign(design), constraints)))).toBeLessThan(0.02);
  }
});

test('two sinks of a shared net get no credit for its drivers, and each driver answers for its own load', () => {
  const { design, constraints, leaves } = sampleClock({ sdc: `${DERATED}; set_max_capacitance 25 [current_design]` });
  const timer = new Timer(design, constraints);
  const credits = (): number =>
    worstPaths(timer, { check: 'setup', count: 1000 }).reduce((sum, { pessimismPs }) => sum + pessimismPs, 0);
  const before = credits();
  timer.apply(ringEdits(design, leaves));
  expect(credits()).toBeLessThan(before);
  expect(timer.state.nets.load[leaves[0] * 4]).toBeGreaterThan(25);
  forEachViolation(timer, (kind, pin) =>
    expect(kind === 'capacitance' && design.pins.net[pin] === leaves[0]).toBe(false),
  );
});
