import { describe, expect, test } from 'vitest';
import { openTeam } from '../../../main/threads/team.ts';
import { checksOf, failuresIn, routedDesign, runEco } from '../../../testing/eco-runs.ts';
import { generatedDesign } from '../../../testing/generated-design.ts';
import { cloneDesign } from '../../design/design.ts';
import { applyEdits, invertEdits } from '../../design/edits.ts';
import { groupChanges } from '../../eco/groups.ts';
import { withReasons } from '../../eco/reasons.ts';
import { Timer } from '../../timing/timer.ts';

const ROUTED = routedDesign();
const closed = runEco(ROUTED);

describe('on the routed example', () => {
  test('it closes every corner with few nets to route, and keeps slack in hand', () => {
    const { before, after, was, checks } = closed;
    expect(failuresIn(before).every((count) => count > 0)).toBe(true);
    expect(failuresIn(after)).toEqual([0, 0, 0]);
    expect(after.wires.toRoute).toBeLessThan(0.08 * before.wires.extracted);
    const repaired = [...was].filter(([key, slack]) => slack < 0 && /^(setup|hold)/.test(key));
    expect(Math.min(...repaired.map(([key]) => checks.get(key)))).toBeGreaterThan(3);
  });

  test('a design that passes gets no edit, however thin its slack, unless a margin is asked for', () => {
    const { design, after } = closed;
    const sdc = `set_clock_uncertainty -setup ${15 + after.setup.worstSlackPs - 0.5} [get_clocks clk]`;
    const thin = { design, constraints: routedDesign({ sdc }).constraints };
    const { edits, before } = runEco(thin);
    expect([edits, before.setup.worstSlackPs.toFixed(1)]).toEqual([[], '0.5']);
    expect(runEco(thin, { slackMarginPs: 10 }).after.setup.worstSlackPs).toBeGreaterThanOrEqual(10);
  });

  test('no change can be taken back without a check failing or coming close', () => {
    const { design, edits } = closed;
    const groups = groupChanges(design.library, edits).filter(({ kind }) => kind !== 'fillers');
    expect(groups.length).toBeGreaterThan(5);
    for (const { subject, steps } of groups) {
      const without = cloneDesign(design);
      applyEdits(without, invertEdits(steps.map((step) => edits[step])));
      const slacks = [...checksOf(new Timer(without, ROUTED.constraints))];
      const isNeeded = slacks.some(([key, slack]) => slack < Math.min(closed.checks.get(key) ?? 0, 20) - 0.01);
      expect(isNeeded, subject).toBe(true);
    }
  });

  test('each change names a violation of the input, with its slack before and after', () => {
    const { edits, was, checks } = closed;
    const changes = edits.filter((edit) => !edit.cell?.startsWith('FILLER'));
    expect(changes.filter(({ reason }) => !reason)).toEqual([]);
    for (const { check, scenario, pin, won, before, after } of changes.map(({ reason }) => reason)) {
      const key = `${check} ${scenario} ${pin}`;
      expect(before).toBeCloseTo(was.get(key), 0);
      expect(won).toBeGreaterThan(0);
      if (checks.has(key)) expect(after).toBeCloseTo(checks.get(key), 0);
      else expect(after).toBeGreaterThan(0);
    }
    const bare = edits.map((edit) => ({ ...edit, reason: undefined }));
    expect(withReasons(bare, edits)).toEqual(edits);
    expect(withReasons(bare, [...edits, ...invertEdits(edits)]).filter(({ reason }) => reason)).toEqual([]);
  });

  test.for([
    ['setup', 0],
    ['hold', 1],
    ['limits', 2],
  ])('asked to fix only %s, it works for nothing else', ([kind, index]) => {
    const { after, edits } = runEco(ROUTED, { fix: [kind] });
    expect(failuresIn(after)[index]).toBe(0);
    const kinds = new Set(
      edits.flatMap(({ reason }) => reason?.check ?? []).map((check) => check.replace(/slew|capacitance/, 'limits')),
    );
    expect([...kinds]).toEqual([kind]);
  });

  test.for([0, 1, 6])('it changes at most %i cells when told so', (maxChanges) => {
    const { changed } = runEco(ROUTED, { maxChanges });
    expect(changed.size).toBeLessThanOrEqual(maxChanges);
    expect(changed.size > 0).toBe(maxChanges > 0);
  });

  test('with free sites only, no cell moves that has not changed', () => {
    const { edits, after } = runEco(ROUTED, { freeSitesOnly: true, settings: { 'move-cells': false } });
    const resized = new Set(edits.filter(({ kind }) => kind === 'resize').map(({ cell }) => cell));
    expect(edits.filter(({ kind, cell }) => kind === 'move' && !resized.has(cell))).toEqual([]);
    expect(failuresIn(after)).toEqual([0, 0, 0]);
  });

  test('cancelled, it keeps what it has confirmed', () => {
    const { changed } = runEco(ROUTED, { isCancelled: (reports) => reports.length > 0 });
    expect(changed.size).toBeGreaterThan(0);
    expect(changed.size).toBeLessThan(closed.changed.size);
  });

  test('it gives the same edits on two threads', async () => {
    const team = await openTeam(2);
    try {
      expect(runEco(ROUTED, { team }).edits).toEqual(closed.edits);
    } finally {
      await team.close();
    }
  });

  test('auto leaves it to eco and says so, unless it is set to optimise in full', () => {
    const { edits, notes } = runEco(ROUTED, { algorithm: 'auto' });
    expect(edits).toEqual(closed.edits);
    expect(notes).toEqual([expect.stringContaining('auto ran eco, because the design has extracted parasitics')]);
    const full = runEco(ROUTED, { algorithm: 'auto', effort: 'quick', settings: { routed: 'full' } });
    expect(full.notes).toEqual([]);
    expect(full.edits.some(({ reason }) => reason)).toBe(false);
  });

  test('a fanout limit that the routed design ignores is repaired only on request', () => {
    const loaded = routedDesign({ sdc: 'set_max_fanout 5 [current_design]' });
    const usual = runEco(loaded);
    expect(usual.notes).toEqual([expect.stringContaining('over their fanout limit')]);
    expect(usual.after.fanoutViolations).toBeGreaterThan(20);
    expect(runEco(loaded, { fix: ['limits'] }).after.fanoutViolations).toBe(0);
  });

  test('a limit that nothing can meet draws few cells, and stops no other repair', () => {
    const { after, changed } = runEco(routedDesign({ sdc: 'set_max_transition 0.5 [lindex [all_outputs] 0]' }));
    expect(failuresIn(after)).toEqual([0, 0, 1]);
    expect(changed.size).toBeLessThanOrEqual(closed.changed.size + 5);
  });
});

test.for([1, 2, 3, 4])('under constraints that it cannot meet it breaks nothing, with seed %i', (seed) => {
  const sdc = `set_clock_uncertainty -hold ${20 + 9 * seed} [get_clocks clk]\nset_max_transition ${260 - 30 * seed} [current_design]`;
  const { before, after } = runEco(routedDesign({ cells: 400, seed, periodPs: 360 - 20 * seed, sdc }));
  expect(before.hold.failing).toBeGreaterThan(3);
  expect(after.hold.tnsPs).toBeGreaterThan(0.25 * before.hold.tnsPs);
  expect(after.setup.failing).toBeGreaterThan(0);
});

test('before routing it repairs all three kinds of limit', () => {
  const sdc =
    'create_clock -name clk -period 9000 [get_ports clk]\nset_max_transition 90 [current_design]\nset_max_capacitance 25 [current_design]\nset_max_fanout 8 [current_design]';
  const { before, after } = runEco(generatedDesign(900, { sdc }));
  expect(Math.min(before.slewViolations, before.capViolations, before.fanoutViolations)).toBeGreaterThan(0);
  expect(failuresIn(after)).toEqual([0, 0, 0]);
});
