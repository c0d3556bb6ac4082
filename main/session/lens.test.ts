import { appendFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { Random } from '../../app/common/random.ts';
import { Baseline } from '../../app/optimize/campaign/baseline.ts';
import { cellSlacks } from '../../app/timing/reports/summary.ts';
import type { Effect } from '../../app/view/forecast.ts';
import { patched } from '../../app/view/layout-patch.ts';
import { unpackColumns } from '../../app/view/packing.ts';
import { figuresIn, overLimits } from '../../app/view/scenarios.ts';
import { writeCornerFiles } from '../../testing/corner-files.ts';
import { scratchFolder } from '../../testing/environment.ts';
import { UNWATCHED } from '../jobs/control.ts';
import { importProject } from '../operations/import.ts';
import { optimizeProject } from '../operations/optimize.ts';
import { withWorkspace } from '../project/workspace.ts';
import type { EditResult } from './editing.ts';
import type { LayoutView } from './glance.ts';
import { Viewer, type ViewName, type ViewResult } from './views.ts';

async function opened(moreSdc = '') {
  const { project, lef, def, sdc, corners } = writeCornerFiles(scratchFolder());
  appendFileSync(sdc[0], `\n${moreSdc}\n`);
  await importProject({ project, lef, def, sdc, corners, threads: 1 }, UNWATCHED);
  const viewer = new Viewer();
  onTestFinished(() => viewer.release());
  const ask = <Name extends ViewName>(name: Name, request: object) =>
    viewer.answer(name, { project, ...request }) as Promise<ViewResult<Name>>;
  const query = { check: 'setup', text: '', clock: null, range: null, order: 'slack', isDescending: false };
  const { stages } = (await ask('path', { revision: 0, check: 'setup' }))!;
  const { net } = (await ask('inspect', { revision: 0, target: stages[1].owner }))!;
  return { project, ask, query, criticalNet: net! };
}

test('tables and paths are those of the chosen scenario', async () => {
  const { ask, query } = await opened();
  const [{ figures }] = (await ask('openProject', {})).revisions;
  for (const scenario of ['ss', 'ff', undefined]) {
    const own = figuresIn(figures, scenario);
    const at = { revision: 0, scenario, offset: 0, limit: 1 };
    for (const check of ['setup', 'hold'] as const) {
      const [worst] = (await ask('endpoints', { ...at, query: { ...query, check } })).rows;
      expect(worst.slackPs).toBe(own[check].worstSlackPs);
      expect((await ask('path', { ...at, check }))!.slackPs).toBeCloseTo(worst.slackPs, 1);
    }
    expect((await ask('violations', { ...at, kind: null })).total).toBe(overLimits(own));
  }
});

test.each([{ check: 'setup' }, { scenario: 'ff', check: 'hold' }] as const)(
  'forecasts and patches through %o agree with timing everything anew',
  async (lens) => {
    const { project, ask } = await opened();
    const random = new Random(3);
    const scenario = 'scenario' in lens ? lens.scenario : undefined;
    let layout = unpackColumns<LayoutView>(await ask('layout', { revision: 0, ...lens }));
    const effects: Effect[] = [];
    let revision = 0;
    await withWorkspace({ project, threads: 1 }, async ({ timer, file }) => {
      while (effects.length < 16) {
        const id = random.below(layout.shape.length);
        const [family] = await ask('sizes', { revision, cells: [id] });
        if (!family) continue;
        const edit =
          effects.length % 2
            ? { action: 'resize', cells: [id], master: family.sizes.at(-1)!.master }
            : { action: 'move', cell: id, x: layout.core.right - layout.left[id], y: layout.core.top };
        const effect = (await ask('tryEdit', { revision, edit, ...lens })) as Effect;
        const result = unpackColumns<EditResult>(await ask('edit', { revision, edit, selected: null, ...lens }));
        if (result.label === null) continue;
        const { current, revisions } = await ask('savedProject', {});
        const [before, after] = [revision, current].map((one) => figuresIn(revisions[one].figures, scenario));
        expect(effect.tnsPs).toBeCloseTo(after.setup.tnsPs - before.setup.tnsPs, 1);
        expect(effect.hold.worstSlackPs).toBeCloseTo(after.hold.worstSlackPs! - before.hold.worstSlackPs!, 1);
        expect(effect.limits).toBe(overLimits(after) - overLimits(before));
        expect(effect.worst!.slackPs).toBeCloseTo(revisions[current].figures[lens.check].worstSlackPs!, 1);

        const baseline = new Baseline(timer);
        timer.apply(file.edits(current));
        timer.invalidate();
        const broken = new Set(baseline.regressions().map(({ kind, pin }) => `${kind} ${pin}`));
        expect(effect.breaks.reduce((sum, { count }) => sum + count, 0)).toBe(broken.size);
        const old = { left: layout.left.slice(), bottom: layout.bottom.slice() };
        layout = patched(layout, result);
        const hasMoved = (cell: number) =>
          old.left[cell] !== layout.left[cell] || old.bottom[cell] !== layout.bottom[cell];
        const moved = [...old.left.keys()].filter((cell) => cell !== id && layout.shape[cell] && hasMoved(cell));
        expect(effect.pushed.toSorted((a, b) => a - b)).toEqual(moved);
        const fresh = cellSlacks(scenario ? timer.only(scenario) : timer, lens.check);
        expect(fresh.filter((slack, cell) => Math.abs(slack - layout.slack[cell]) > 0.05)).toHaveLength(0);
        effects.push(effect);
        revision = current;
      }
    });
    expect(effects.some(({ breaks }) => breaks.length > 0)).toBe(true);
    expect(effects.some(({ pushed }) => pushed.length > 0)).toBe(true);
  },
);

test('a point of the net lab gives what the timer said of it, after others were tried', async () => {
  const { ask, criticalNet } = await opened();
  const question = { net: criticalNet.name, algorithm: 'min-cost', driverSizing: 'penalty' };
  const point = (await ask('solveNet', { revision: 0, ...question })).curve.length - 1;
  expect(point).toBeGreaterThan(0);
  const effect = (await ask('tryNetPoint', { revision: 0, question, point })) as Effect;
  for (let other = 0; other < point; other++) await ask('tryNetPoint', { revision: 0, question, point: other });
  const { before, after } = (await ask('solveNet', { revision: 0, ...question, apply: point })).applied!;
  expect(effect.tnsPs).not.toBe(0);
  expect(effect.tnsPs).toBeCloseTo(after.setup.tnsPs - before.setup.tnsPs, 1);
  expect(effect.areaUm2).toBeCloseTo(after.areaUm2 - before.areaUm2, 3);
});

test('a buffer without a size takes the best of those that break nothing', async () => {
  const { ask, criticalNet } = await opened();
  const { x, y } = criticalNet.route.at(-1)!;
  const edit = { action: 'insertBuffer', net: criticalNet.id, x, y };
  const all: Effect[] = [];
  for (const master of await ask('prepare', { revision: 0 }))
    all.push((await ask('tryEdit', { revision: 0, edit: { ...edit, master } })) as Effect);
  const harmless = all.filter(({ breaks }) => breaks.length === 0);
  const gains = (harmless.length > 0 ? harmless : all).map(({ tnsPs }) => tnsPs);
  expect(new Set(all.map(({ tnsPs }) => tnsPs)).size).toBeGreaterThan(1);
  expect(((await ask('tryEdit', { revision: 0, edit })) as Effect).tnsPs).toBeCloseTo(Math.max(...gains), 1);
});

test('a revision keeps what its optimiser left, under a name of its own', async () => {
  const { project, ask } = await opened();
  const request = {
    project,
    revision: 0,
    algorithm: 'eco',
    effort: 'quick',
    maxChanges: 2,
    seed: 1,
    threads: 1,
  } as const;
  const { remaining, before } = await optimizeProject(request, UNWATCHED);
  await optimizeProject(request, UNWATCHED);
  const [, first, second] = (await ask('openProject', {})).revisions;
  expect(remaining.length).toBeGreaterThan(0);
  expect(first.origin).toMatchObject({ outcome: { remaining } });
  expect(first.origin).toHaveProperty('outcome.curve.0.tnsPs', before.setup.tnsPs);
  expect([first.label, second.label]).toEqual(['Optimised (eco, quick)', 'Optimised (eco, quick) #2']);
});

test('a net that no path crosses shows its slowest scenario', async () => {
  const { ask } = await opened('set_propagated_clock [all_clocks]; set_driving_cell -lib_cell BUF_X4 [all_inputs]');
  const { stages } = (await ask('path', { revision: 0, check: 'setup' }))!;
  const { cell } = (await ask('inspect', { revision: 0, target: stages[1].owner }))!;
  const target = { kind: 'net', id: cell!.pins.find(({ name }) => name === 'CK')!.net!.id };
  const netIn = async (scenario?: string) => (await ask('inspect', { revision: 0, target, scenario }))!.net!;
  const [worst, slow, typical] = [await netIn(), await netIn('ss'), await netIn('tt')];
  expect(worst).toMatchObject({ slackPs: null, scenario: 'ss', slewPs: slow.slewPs });
  expect(slow.slewPs).toBeGreaterThan(typical.slewPs);
});
