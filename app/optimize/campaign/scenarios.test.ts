import { describe, expect, test } from 'vitest';
import { threeCorners } from '../../../testing/corners.ts';
import { placementFaults } from '../../../testing/design-checks.ts';
import { loadDesign } from '../../../testing/load-design.ts';
import { cloneDesign } from '../../design/design.ts';
import { generateDesign } from '../../examples/generate.ts';
import { sampleLibrary } from '../../examples/sample-library.ts';
import { sourceFromText } from '../../formats/source.ts';
import { endpointSlacks, limitViolations, timingSummary } from '../../timing/reports/summary.ts';
import { Timer } from '../../timing/timer.ts';
import { findOptimizer, OPTIMIZERS } from '../registry.ts';
import { Envelope } from './envelope.ts';

const { lef, lib } = sampleLibrary();
const generated = generateDesign({ cells: 300, seed: 5 });
const PERIOD = loadDesign({ lef: [lef], lib: [lib], def: generated.def, sdc: [generated.sdc] }).constraints.clocks[0]
  .period;
const clock = (share) => `create_clock -name clk -period ${share * PERIOD} clk`;

/** `modes` maps each name to what it adds to the constraints. The fast corner comes last, and the typical one first. */
function timerOf(modes, corners = threeCorners(lib)) {
  const load = (sdc) =>
    loadDesign({
      lef: [lef],
      lib: [],
      corners,
      def: generated.def,
      sdc: [generated.sdc, sourceFromText('m.sdc', `#\n${sdc}`)],
    });
  const loaded = Object.entries(modes).map(([name, sdc]) => ({ name, ...load(sdc) }));
  return new Timer(loaded[0].design, loaded);
}

/** By a timer of its own. */
function checksOf(timer) {
  const modes = [...Map.groupBy(timer.scenarios, ({ mode }) => mode)].map(([name, [{ constraints }]]) => ({
    name,
    constraints,
  }));
  const fresh = new Timer(cloneDesign(timer.design), modes);
  const checks = new Map();
  for (const { name } of fresh.scenarios) {
    for (const check of ['setup', 'hold'])
      for (const [pin, slack] of Object.entries(endpointSlacks(fresh.only(name), check)))
        checks.set(`${check} ${pin} ${name}`, slack);
    for (const { kind, pin } of limitViolations(fresh.only(name))) checks.set(`${kind} ${pin} ${name}`, -1);
  }
  return checks;
}

function optimise(timer, algorithm = 'auto', options = {}) {
  const [original, old, before] = [cloneDesign(timer.design), checksOf(timer), timingSummary(timer)];
  const full = { effort: 'quick', timeLimitSeconds: Infinity, seed: 1, ...options };
  const edits = findOptimizer(algorithm).run({ timer, options: full, onProgress() {}, isCancelled: () => false });
  const broken = [...checksOf(timer)].filter(([key, slack]) => {
    const was = old.get(key) ?? 0;
    return slack < 0 && (was >= 0 || (key.startsWith('hold') && slack < was - 0.02));
  });
  expect(broken).toEqual([]);
  expect(placementFaults(original, timer.design)).toEqual([]);
  return { edits, old, before, after: timingSummary(timer) };
}

// The fast corner's hold checks pass by a hair or fail, and each mode has paths that the other shuts.
const hairOf = (timer) => timingSummary(timer).hold.worstSlackPs;
const TIGHT_HOLD = `set_clock_uncertainty -hold ${hairOf(timerOf({ one: 'set_clock_uncertainty -hold 0 [get_clocks clk]' })) + 12} [get_clocks clk]`;
const MODES = {
  loading: `${clock(1.45)}; ${TIGHT_HOLD}; set_case_analysis 1 [get_pins */load_reg/Q]`,
  running: `${clock(1.35)}; ${TIGHT_HOLD}; set_case_analysis 0 [get_pins */load_reg/Q]`,
};

describe('in three corners and two modes', () => {
  const names = OPTIMIZERS.map(({ name }) => name).filter((name) => name !== 'exact');
  test.for(names)('%s gains in the slow corner, and breaks nothing anywhere', (name) => {
    const { before, after } = optimise(timerOf(MODES), name);
    expect(before.hold.failing).toBeGreaterThan(0);
    expect(before.scenarios['running/ss'].setup.tnsPs).toBeLessThan(0);
    expect(after.setup.tnsPs).toBeGreaterThan(0.8 * before.setup.tnsPs);
  });

  test('auto works on the paths of every mode', () => {
    const slowInput = 'set_max_delay 330 -from in0_load';
    const modes = { ...MODES, loading: `${clock(3)}; set_max_delay 330 -from [get_cells */load_reg]; ${slowInput}` };
    const { before, after } = optimise(timerOf(modes));
    for (const name of ['loading/ss', 'running/ss'])
      expect(after.scenarios[name].setup.tnsPs, name).toBeGreaterThan(0.6 * before.scenarios[name].setup.tnsPs);
  });

  test('corners that cannot matter are left out', () => {
    const { timer, base } = new Envelope(timerOf(MODES));
    expect(timer.scenarios.map(({ name }) => name).sort()).toEqual(['loading/ss', 'running/ss']);
    expect([base.corner, base.constraints.constants]).toEqual(['ss', []]);
  });
});

test('a hold margin is kept where there was as much, and reached on request', () => {
  const relaxed = { one: `${clock(3)}; ${TIGHT_HOLD}` };
  const timer = timerOf(relaxed);
  const { old } = optimise(timer, 'auto', { holdMarginPs: 40 });
  const short = [...checksOf(timer)].filter(
    ([key, slack]) => key.startsWith('hold') && slack < Math.min(old.get(key), 40) - 0.02,
  );
  expect(short).toEqual([]);
  const { after } = optimise(timerOf(relaxed), 'auto', { holdMarginPs: 40, repairHold: true });
  expect(after.hold.worstSlackPs).toBeGreaterThanOrEqual(40);
});

test('a slew limit on one pin is met beside that pin', () => {
  const corners = [{ name: 'tt', lib: [lib] }];
  const plain = optimise(timerOf({ one: clock(3) }, corners)).after;
  const timer = timerOf({ one: `${clock(3)}; set_max_transition 22 [lindex [get_pins */*/RN] 3]` }, corners);
  const { before, after } = optimise(timer);
  expect([before.slewViolations > 0, after.slewViolations]).toEqual([true, 0]);
  expect(after.cells - plain.cells).toBeLessThanOrEqual(3);
});
