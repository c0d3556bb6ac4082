// What the algorithms on the linear circuit share on a real design. `optimizers.test.ts` has what all optimisers share.
import { describe, expect, test } from 'vitest';
import { placementFaults, simulate } from '../../../testing/design-checks.ts';
import { generatedDesign, generatedTexts } from '../../../testing/generated-design.ts';
import { designFromText } from '../../../testing/load-design.ts';
import { openTeam } from '../../../main/threads/team.ts';
import { cloneDesign } from '../../design/design.ts';
import { findNet } from '../../design/queries.ts';
import { writeVerilog } from '../../formats/verilog/write.ts';
import { endpointSlacks, timingSummary } from '../../timing/reports/summary.ts';
import { Timer } from '../../timing/timer.ts';
import { findOptimizer } from '../registry.ts';
import { cellsInScope } from '../rules/scope.ts';

function optimize(algorithm, { design, constraints }, { team, isCancelled = () => false, ...options } = {}) {
  const timer = new Timer(cloneDesign(design), constraints, team);
  const before = timingSummary(timer);
  const all = { effort: 'quick', timeLimitSeconds: Infinity, seed: 1, ...options };
  const edits = findOptimizer(algorithm).run({ timer, options: all, onProgress() {}, isCancelled });
  if (design.floorplan.rows.length > 0) expect(placementFaults(design, timer.design)).toEqual([]);
  expect(simulate(timer.design, 1)).toEqual(simulate(design, 1));
  return { edits, timer, before, after: timingSummary(timer) };
}

const SMALL = generatedDesign(1200);
const clockOf = (period) => `create_clock -name clk -period ${period} [get_ports clk]`;
const ofKind = (edits, wanted) => edits.filter(({ kind }) => kind === wanted);

describe.for(['net-based', 'pbbi', 'lab'])('%s', (algorithm) => {
  test('gives the same edits on two threads as on one', async () => {
    const team = await openTeam(2);
    try {
      expect(optimize(algorithm, SMALL, { team }).edits).toEqual(optimize(algorithm, SMALL).edits);
    } finally {
      await team.close();
    }
  });

  test('repairs limits where timing is met', () => {
    const { before, after } = optimize(
      algorithm,
      generatedDesign(1200, { sdc: `${clockOf(9000)}\nset_max_transition 120 [current_design]` }),
    );
    expect(before.slewViolations).toBeGreaterThan(20);
    expect(after.slewViolations).toBe(0);
  });

  test('keeps to an area limit, and still gains', () => {
    const options = {
      bufferCells: ['BUF_X4'],
      settings: algorithm === 'lab' ? {} : { [algorithm === 'pbbi' ? 'gate-sizing' : 'driver-sizing']: 'none' },
    };
    const free = optimize(algorithm, SMALL, options);
    const areaLimitPercent = (100 * (free.after.areaUm2 / free.before.areaUm2 - 1)) / 2;
    expect(areaLimitPercent).toBeGreaterThan(0);
    const { before, after, edits } = optimize(algorithm, SMALL, { ...options, areaLimitPercent });
    expect(after.areaUm2).toBeLessThanOrEqual(before.areaUm2 * (1 + areaLimitPercent / 100));
    expect(after.setup.tnsPs).toBeGreaterThan(0.9 * before.setup.tnsPs);
    expect(new Set(ofKind(edits, 'addCell').map(({ master }) => master))).toEqual(new Set(['BUF_X4']));
  });

  test('aims for a slack margin', () => {
    const loaded = generatedDesign(1200, { sdc: clockOf(9000) });
    const { after } = optimize(algorithm, loaded);
    const slackMarginPs = after.setup.worstSlackPs + 30;
    expect(optimize(algorithm, loaded, { slackMarginPs }).after.setup.worstSlackPs).toBeGreaterThanOrEqual(
      slackMarginPs,
    );
  });
});

test.for(['net-based', 'pbbi'])('%s sizes a design that has no placement', (algorithm) => {
  const { lib, sdc } = generatedTexts(1200);
  const verilog = Buffer.concat(writeVerilog(SMALL.design)).toString();
  const { before, after, edits } = optimize(
    algorithm,
    designFromText({ lib, verilog, sdc: `${sdc}\n${clockOf(300)}` }),
  );
  expect(after.setup.tnsPs).toBeGreaterThan(0.95 * before.setup.tnsPs);
  expect(ofKind(edits, 'resize')).toEqual(edits);
});

test('without a penalty drivers grow far more, and without sizing not at all', () => {
  const run = (mode) =>
    optimize('net-based', SMALL, {
      bufferCells: ['BUF_X2'],
      settings: { goal: 'min-delay', 'driver-sizing': mode, 'area-weight': 50 },
    });
  const [none, max, penalty, areaPenalty] = ['none', 'max', 'penalty', 'area-penalty'].map(run);
  expect(ofKind(none.edits, 'resize').filter(({ to }) => to !== 'BUF_X2')).toEqual([]);
  expect(max.after.areaUm2).toBeGreaterThan(penalty.after.areaUm2);
  expect(penalty.after.areaUm2).toBeGreaterThan(areaPenalty.after.areaUm2);
});

test("pbbi's slew limit holds on the nets that it adds", () => {
  const worstSlew = (settings) => {
    const { edits, timer } = optimize('pbbi', SMALL, { settings });
    const nets = ofKind(edits, 'addNet').map(({ net }) => findNet(timer.design, net));
    return Math.max(...nets.flatMap((net) => [...timer.state.nets.slew.subarray(net * 4, net * 4 + 2)]));
  };
  expect(worstSlew({})).toBeGreaterThan(90);
  // The linear model applies it, and is good to a few percent.
  expect(worstSlew({ 'slew-limit': 70 })).toBeLessThan(1.1 * 70);
});

describe('exact', () => {
  const timer = new Timer(SMALL.design, SMALL.constraints);
  const slacks = endpointSlacks(timer, 'setup');
  const gatesBefore = (endpoint) => cellsInScope(timer, { endpoints: [endpoint] }).reduce((a, b) => a + b);

  test('improves a selected cone', () => {
    const cones = Object.keys(slacks).filter((name) => slacks[name] < -20 && gatesBefore(name) <= 30);
    const [endpoint] = cones.sort((a, b) => slacks[a] - slacks[b]);
    const { timer: result } = optimize('exact', SMALL, { endpoints: [endpoint] });
    expect(endpointSlacks(result, 'setup')[endpoint]).toBeGreaterThan(slacks[endpoint] + 10);
  });

  test('refuses a large circuit, and says how large it is', () => {
    expect(() => optimize('exact', SMALL)).toThrow(
      /at most 32 gates, and \d{3} have failing nets\. Select a smaller part/,
    );
  });

  test('refuses a setting that it does not have', () => {
    expect(() => optimize('exact', SMALL, { settings: { level: 2 } })).toThrow('no setting level');
  });
});
