import { expect, onTestFinished, test } from 'vitest';
import { Random } from '../../app/common/random.ts';
import { cellCount, findCell, masterOf, outlineOf } from '../../app/design/queries.ts';
import { diffDesigns } from '../../app/design/diff.ts';
import { timingSummary } from '../../app/timing/reports/summary.ts';
import type { HandEdit } from '../../app/view/hand-edits.ts';
import { patched } from '../../app/view/layout-patch.ts';
import { unpackColumns } from '../../app/view/packing.ts';
import { sampleProject } from '../../testing/sample-project.ts';
import { UNWATCHED } from '../jobs/control.ts';
import { optimizeProject } from '../operations/optimize.ts';
import { withWorkspace } from '../project/workspace.ts';
import type { EditResult } from './editing.ts';
import type { LayoutView } from './glance.ts';
import { Viewer, type ViewName, type ViewResult } from './views.ts';

async function opened() {
  const { project } = await sampleProject();
  const viewer = new Viewer();
  onTestFinished(() => viewer.release());
  const ask = <Name extends ViewName>(name: Name, request: object) =>
    viewer.answer(name, { project, ...request }) as Promise<ViewResult<Name>>;
  const layoutAt = async (revision: number) => unpackColumns<LayoutView>(await ask('layout', { revision }));
  return { project, ask, layoutAt };
}

test('random hand edits and undos stay legal, do as previewed, and match a fresh load', async () => {
  const { project, ask, layoutAt } = await opened();
  const random = new Random(5);
  const buffers = await ask('prepare', { revision: 0 });
  let [revision, layout] = [0, await layoutAt(0)];
  const done = new Set<string>();
  for (let step = 0; step < 80; step++) {
    const id = step % 4 === 3 ? layout.shape.length - 1 : random.below(layout.shape.length);
    const { cell, net } = (await ask('inspect', { revision, target: { kind: 'cell', id } })) ?? {};
    if (!cell?.outline || cell.lock || !net || net.route.length < 2) continue;
    const [{ sizes }] = await ask('sizes', { revision, cells: [id] });
    const { x, y } = net.route[random.below(net.route.length)];
    const edits: HandEdit[] = [
      { action: 'resize', cells: [id], master: sizes[random.below(sizes.length)].master },
      {
        action: 'move',
        cell: id,
        x: cell.outline.left + random.below(9000),
        y: cell.outline.bottom - random.below(9000),
      },
      { action: 'insertBuffer', net: net.id, x, y, master: buffers[random.below(buffers.length)] },
      ...cell.swaps.map(({ pins }): HandEdit => ({ action: 'swapPins', cell: id, pins })),
    ];
    const edit: HandEdit =
      cell.isNew && random.below(2) ? { action: 'removeBuffer', cell: id } : edits[random.below(edits.length)];
    const before = (await ask('checkOut', { revision })).revisions[revision].figures;
    const effect = await ask('tryEdit', { revision, edit });
    const selected = { kind: 'cell', id };
    const preview = await ask('previewEdit', { revision, edit, selected });
    const result = unpackColumns<EditResult>(await ask('edit', { revision, edit, selected }));
    expect(unpackColumns(preview)).toEqual({ ...result, effect });
    if (result.label === null) continue;
    done.add(edit.action);
    const saved = await ask('savedProject', {});
    const { figures } = saved.revisions[saved.current];
    expect(figures.setup.tnsPs - before.setup.tnsPs).toBeCloseTo(effect.tnsPs, 1);
    expect(figures.areaUm2 - before.areaUm2).toBeCloseTo(effect.areaUm2, 4);
    const { slack, shape } = patched(layout, result);
    layout = await layoutAt(saved.current);
    expect([slack, shape]).toEqual([layout.slack, layout.shape]);
    if (random.below(5) === 0) layout = await layoutAt(revision);
    else revision = saved.current;
  }
  expect(done.size).toBe(5);

  const stored = (await ask('checkOut', { revision })).revisions[revision].figures;
  await withWorkspace({ project, threads: 1 }, ({ timer, design }) => {
    expect(timingSummary(timer).setup.tnsPs).toBeCloseTo(stored.setup.tnsPs, 1);
    const live = [...Array(cellCount(design)).keys()].filter((cell) => masterOf(design, cell));
    const boxes = live.map((cell) => outlineOf(design, cell));
    const overlapping = boxes.filter((a, at) =>
      boxes.slice(0, at).some((b) => a.left < b.right && b.left < a.right && a.bottom < b.top && b.bottom < a.top),
    );
    expect(overlapping).toEqual([]);
    const offSites = live.filter((cell, at) => {
      const { left, bottom } = boxes[at];
      const isOnRow = design.floorplan.rows.some((row) => row.y === bottom && (left - row.x) % row.step === 0);
      return masterOf(design, cell).kind === 'core' && !isOnRow;
    });
    expect(offSites).toEqual([]);
  });
});

test('the optimiser and hand edits leave alone what was marked dont_touch, until the mark is cleared', async () => {
  const { project, ask } = await opened();
  const changedBy = async (revision: number) => {
    const request = { project, revision, threads: 1, algorithm: 'auto', effort: 'quick', seed: 1 } as const;
    const result = await optimizeProject(request, UNWATCHED);
    return withWorkspace({ project, revision: result.revision!, threads: 1 }, ({ imported, design }) =>
      diffDesigns(imported, design).flatMap((edit) =>
        edit.kind === 'resize' || edit.kind === 'move' ? [findCell(imported, edit.cell)] : [],
      ),
    );
  };
  const cells = await changedBy(0);
  expect(cells.length).toBeGreaterThan(0);
  await ask('setDontTouch', { revision: 0, cells, nets: [], isSet: true });
  expect((await changedBy(2)).filter((cell) => cells.includes(cell))).toEqual([]);
  const edit = { action: 'move', cell: cells[0], x: 0, y: 0 };
  await expect(ask('tryEdit', { revision: 2, edit })).resolves.toContain('is marked dont_touch');
  await ask('setDontTouch', { revision: 2, cells, nets: [], isSet: false });
  await expect(ask('tryEdit', { revision: (await ask('openProject', {})).current, edit })).resolves.toHaveProperty(
    'tnsPs',
  );
});

test('a revision is first shown with the slacks that it was imported or last seen with, or else untimed', async () => {
  const { project, ask, layoutAt } = await opened();
  const glance = async (revision) => unpackColumns<LayoutView>(await ask('glance', { revision }));
  expect(await glance(0)).toEqual(await layoutAt(0));
  await optimizeProject({ project, algorithm: 'auto', effort: 'quick', seed: 1, threads: 1 }, UNWATCHED);
  expect((await glance(1)).slack.some(Number.isFinite)).toBe(false);
  await ask('prepare', { revision: 1 });
  expect(await glance(1)).toEqual(await layoutAt(1));
});

test('the histogram counts what the table lists in each bin', async () => {
  const { ask } = await opened();
  const { firstPs, stepPs, series } = await ask('histogram', { revision: 0, check: 'setup' });
  for (const [bin, count] of series[0].counts.entries()) {
    const range = [firstPs + bin * stepPs, firstPs + (bin + 1) * stepPs];
    const query = { check: 'setup', text: '', clock: series[0].name, range, order: 'name', isDescending: false };
    expect((await ask('endpoints', { revision: 0, query, offset: 0, limit: 1 })).total).toBe(count);
  }
  const { revisions } = await ask('openProject', {});
  expect(series[0].counts.reduce((sum, count) => sum + count)).toBe(revisions[0].figures.setup.endpoints);
});
