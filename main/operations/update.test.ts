import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import type { Edit } from '../../app/design/edits.ts';
import { findCell } from '../../app/design/queries.ts';
import { endpointSlacks } from '../../app/timing/reports/summary.ts';
import { Editor } from '../../app/view/editor.ts';
import { json, slackline } from '../../testing/command-line.ts';
import { put, writeCornerFiles } from '../../testing/corner-files.ts';
import { scratchFolder } from '../../testing/environment.ts';
import { commitUpsizing, useEmptyCache } from '../../testing/sample-project.ts';
import { buildClock } from '../clock/build.ts';
import { UNWATCHED } from '../jobs/control.ts';
import { ProjectFile } from '../project/project-file.ts';
import { openDatabase, valueOf } from '../project/sqlite.ts';
import { withWorkspace } from '../project/workspace.ts';
import { Viewer } from '../session/views.ts';
import { exportProject } from './export.ts';
import { importProject, type ImportRequest } from './import.ts';
import { timingSummary } from '../../app/timing/reports/summary.ts';
import { commitWithSdc, updateProject, type UpdateRequest } from './update.ts';

const slacksOf = (project: string, revision?: number) =>
  withWorkspace({ project, revision, threads: 1 }, ({ timer }) =>
    timer.scenarios.map(({ name }) => [name, endpointSlacks(timer.only(name), 'setup')] as const),
  );

async function routedProject() {
  const folder = scratchFolder();
  const files = writeCornerFiles(folder);
  const { project, lef, def, sdc, corners } = files;
  await importProject({ project, lef, def, sdc, corners, threads: 1 }, UNWATCHED);
  return {
    ...files,
    folder,
    update: (request: Partial<UpdateRequest>) => updateProject({ project, threads: 1, ...request }, UNWATCHED),
    exportDef: async () =>
      (await exportProject({ project, format: 'def', out: join(folder, 'eco.def') }, UNWATCHED)).out,
    /** The slacks of a project that was imported from these files in the first place. */
    async asImported(request: Partial<ImportRequest>) {
      const fresh = join(scratchFolder(), 'fresh.slackline');
      await importProject({ project: fresh, lef, def, sdc, corners, threads: 1, ...request }, UNWATCHED);
      return slacksOf(fresh);
    },
  };
}

/** Puts a buffer on the output of the first register, and returns its name. */
const commitBuffer = (project: string) =>
  withWorkspace({ project, threads: 1 }, (workspace) => {
    const { design, timer } = workspace;
    const cell = design.cells.master.findIndex((master) => design.library.masters[master].name === 'DFF_X1');
    const output = design.library.masters[design.cells.master[cell]].pins.findIndex(({ name }) => name === 'Q');
    const net = design.pins.net[design.cells.firstPin[cell] + output];
    const place = { x: design.cells.x[cell], y: design.cells.y[cell] };
    const { edits } = new Editor(timer).apply({ action: 'insertBuffer', net, ...place, master: 'BUF_X1' });
    workspace.commit('Buffered', { command: 'test' }, edits);
    return edits.flatMap((edit) => (edit.kind === 'addCell' && edit.master === 'BUF_X1' ? edit.cell : []))[0];
  });

test('new constraints keep the edits and the parasitics, and earlier revisions keep theirs', async () => {
  const { project, update, withPeriod } = await routedProject();
  const { figures, edit } = await commitUpsizing(project);
  const before = await slacksOf(project);
  const period = await withWorkspace({ project, threads: 1 }, ({ constraints }) => constraints.clocks[0].period);
  const { after, revision, changes } = await update({ sdc: [withPeriod('slow.sdc', period + 100)] });

  expect([revision, changes]).toEqual([2, [{ what: 'constraints', detail: 'chip.sdc → slow.sdc' }]]);
  expect(after.setup.worstSlackPs).toBeCloseTo(figures.setup.worstSlackPs! + 100, 2);
  expect([after.areaUm2, after.wires]).toEqual([figures.areaUm2, figures.wires]);
  const cached = await slacksOf(project);
  useEmptyCache();
  expect(await slacksOf(project)).toEqual(cached);
  expect(await slacksOf(project, 1)).toEqual(before);
  expect((await commitUpsizing(project)).edit).not.toEqual(edit);

  const database = openDatabase(project);
  expect(['input_files', 'inputs'].map((table) => valueOf(database, `SELECT count(*) FROM ${table}`))).toEqual([
    10, 18,
  ]);
  database.close();
});

test('a new SPEF describes the edited netlist, as it would in an import of that netlist', async () => {
  const { project, update, corners, extract, exportDef, asImported } = await routedProject();
  await commitBuffer(project);
  await commitUpsizing(project);
  const forecast = await slacksOf(project);
  const def = await exportDef();
  const spef = [extract(def, 'eco.spef', 0.4)];
  const { report } = await update({ corners: [{ name: 'ss', spef }] });

  expect(report.notices).toEqual([]);
  useEmptyCache();
  const [tt, [, ss], ff] = await slacksOf(project);
  expect([tt, ff]).toEqual([forecast[0], forecast[2]]);
  const [[, expected]] = await asImported({ def, corners: [{ ...corners[1], spef }] });
  expect(ss).not.toEqual(forecast[1][1]);
  for (const [name, slack] of Object.entries(expected)) expect(ss[name], name).toBeCloseTo(slack, 2);
});

test('SDC may name a new cell, and a kept SDC is not read again against later edits', async () => {
  const { project, folder, sdc, update, extract, exportDef } = await routedProject();
  const first = await commitBuffer(project);
  const protect = put(
    join(folder, 'protect.sdc'),
    'set_dont_touch [get_cells -hierarchical -filter {ref_name == BUF_X1} *]\n',
  );
  await update({ sdc: [...sdc, protect] });
  const second = await commitBuffer(project);
  await update({ spef: [extract(await exportDef(), 'eco.spef', 0.2)] });
  useEmptyCache();
  await withWorkspace({ project, threads: 1 }, ({ design, constraints }) => {
    const isProtected = (name: string) => constraints.dontTouchCells.includes(findCell(design, name));
    expect([isProtected(first), isProtected(second)]).toEqual([true, false]);
  });
});

test('a new DEF never gets the old parasitics, and keeps the libraries, constraints and clock networks', async () => {
  const { project, update, corners, exportDef, asImported } = await routedProject();
  await commitBuffer(project);
  await buildClock({ project, net: 'clk', topology: 'tree' }, UNWATCHED);
  const networks = () => withWorkspace({ project, threads: 1 }, ({ design }) => design.clockNetworks);
  const built = await networks();
  const def = await exportDef();
  const { report, revision } = await update({ def });

  expect(report.notices[0].message).toContain('The SPEF was of the earlier design');
  expect(await slacksOf(project)).toEqual(
    await asImported({ def, corners: corners.map(({ name, lib }) => ({ name, lib })) }),
  );
  expect(await networks()).toEqual(built);
  const again = await update({ def, corners, revision: 0 });
  expect(again.report.notices[0].message).toContain('is the very SPEF of the earlier design');
  const file = ProjectFile.open(project);
  expect([2, revision!].map((id) => file.baseOf(id))).toEqual([0, revision]);
  file.close();
});

test("the project's own files change nothing, and leave the edits alone", async () => {
  const { project, update, lef, def, sdc, corners, withPeriod, extract, asImported } = await routedProject();
  const { figures } = await commitUpsizing(project);
  const packed = put(`${def}.gz`, gzipSync(readFileSync(def), { level: 9 }));
  expect(await update({ lef, def: packed, sdc, corners })).toMatchObject({ revision: null, after: figures });
  const { after } = await update({ lef, def, corners, sdc: [withPeriod('other.sdc', 900)] });
  expect([after.areaUm2, after.wires]).toEqual([figures.areaUm2, figures.wires]);

  // But a new SPEF that comes with that DEF is of that DEF.
  const spef = [extract(def, 'again.spef', 0.3)];
  await update({ def, spef, sdc });
  expect(await slacksOf(project)).toEqual(
    await asImported({ spef, corners: corners.map(({ name, lib }) => ({ name, lib })) }),
  );
});

test('a changed sourced file is taken in, and a kept script needs no file', async () => {
  const { project, folder, update, withPeriod, corners } = await routedProject();
  const top = put(join(folder, 'top.sdc'), 'source clocks.sdc\n');
  const periods = () =>
    withWorkspace({ project, threads: 1 }, ({ modes }) => modes.map((mode) => mode.constraints.clocks[0].period));
  for (const period of [700, 800]) {
    withPeriod('clocks.sdc', period);
    await update({ sdc: [top] });
    expect(await periods()).toEqual([period]);
  }
  withPeriod('clocks.sdc', 900);
  await update({ modes: [{ name: 'test', sdc: [put(join(folder, 'test.sdc'), 'source clocks.sdc\n# test\n')] }] });
  rmSync(join(folder, 'clocks.sdc'));
  await update({ removeCorners: [corners[0].name] });
  useEmptyCache();
  expect(await periods()).toEqual([800, 900]);
});

test('inputs that do not fit leave the project as it was', async () => {
  const { project, folder, update, lef, corners } = await routedProject();
  await commitUpsizing(project);
  const bytes = readFileSync(project);
  const without = (path: string) => put(`${path}.less`, readFileSync(path, 'utf8').replaceAll('DFF_X2', 'DFF_Y2'));
  const fewer = { lef: lef.map(without), corners: corners.map(({ name, lib }) => ({ name, lib: lib.map(without) })) };
  await expect(update(fewer)).rejects.toThrow(/edits of revision 1 cannot be made.*DFF_X2/);
  await expect(update({ sdc: [put(join(folder, 'bad.sdc'), 'create_clock {')] })).rejects.toThrow('bad.sdc:1');
  await expect(update({ corners: [{ name: 'sss', spef: corners[0].spef }] })).rejects.toThrow(
    'sss needs at least one Liberty',
  );
  expect(readFileSync(project).equals(bytes)).toBe(true);
});

test('edits and more constraints can be one revision', async () => {
  const { project } = await routedProject();
  const saved = await withWorkspace({ project, threads: 1 }, async (workspace) => {
    const edits: Edit[] = [{ kind: 'addNet', net: 'spare' }];
    workspace.timer.apply(edits);
    const sdc = [
      { name: 'more.sdc', text: 'set_dont_touch [get_nets spare]\nset_clock_uncertainty 500 [all_clocks]\n' },
    ];
    const { id, figures } = await commitWithSdc(workspace, { label: 'Both', origin: { command: 'test' }, edits, sdc });
    return { id, figures, modes: workspace.modes };
  });
  useEmptyCache();
  await withWorkspace({ project, threads: 1 }, ({ constraints, design, revision, modes, timer }) => {
    expect([modes, timingSummary(timer)]).toEqual([saved.modes, saved.figures]);
    expect([revision, constraints.clocks[0].uncertainty.setup]).toEqual([saved.id, 500]);
    expect(constraints.dontTouchNets).toEqual([design.nets.names.count - 1]);
  });
});

test('across a new DEF, revisions compare by name, and changes can be exported, picked and undone', async () => {
  const { project, folder, update, exportDef, extract } = await routedProject();
  const buffer = await commitBuffer(project);
  const def = await exportDef();
  await commitUpsizing(project);
  // Another tool writes the cells in an order of its own, so no id stays.
  const reversed = readFileSync(def, 'utf8').replace(/(?<=^COMPONENTS.*\n)[^]*?(?=^END COMPONENTS)/m, (all) =>
    all
      .split(/(?<=;\n)/)
      .reverse()
      .join(''),
  );
  await update({ def: put(def, reversed), spef: [extract(def, 'routed.spef', 0.3)], revision: 1 });

  const compared = await json('compare', project, '--threads', '1', '--scenario', 'ss', '--endpoints', '1');
  expect(compared).toMatchObject({
    from: 1,
    to: 3,
    changes: [],
    otherChanges: [],
    setup: { onlyBefore: 0, onlyAfter: 0 },
  });
  const [[, [, before]], [, [, after]]] = [await slacksOf(project, 1), await slacksOf(project, 3)];
  const [{ name, beforePs, afterPs }] = compared.setup.endpoints;
  expect([beforePs, afterPs]).toEqual([before[name], after[name]]);
  expect(Math.min(beforePs, afterPs)).toBe(Math.min(...Object.values(before), ...Object.values(after)));

  const listFrom = async (from?: number, to?: number) => {
    const { out } = await exportProject(
      { project, format: 'json', out: join(folder, 'list.json'), from, to },
      UNWATCHED,
    );
    return JSON.parse(readFileSync(out, 'utf8'))
      .edits.map((edit) => JSON.stringify({ ...edit, reason: null }))
      .sort();
  };
  expect(await listFrom()).toEqual([]);
  expect(await listFrom(0)).toEqual(await listFrom(0, 1));
  expect((await listFrom(0)).join()).toContain(buffer);

  const viewer = new Viewer();
  const ask = (view: string, revision: number, request = {}) =>
    viewer.answer(view as never, { project, revision, ...request });
  const worst = async (revision: number) =>
    ((await ask('path', revision, { check: 'setup' })) as { slackPs: number }).slackPs;
  await ask('carryChanges', 3, { from: 1, to: 2, rows: [0], isRevert: false });
  const revisions = await json('revisions', project);
  expect(revisions[4].figures.areaUm2).toBeCloseTo(revisions[2].figures.areaUm2, 6);
  expect(revisions.map(({ inputs }) => inputs)).toEqual([0, 0, 0, 3, 3]);
  for (const id of [4, 3, 1, 4, 0]) expect(await worst(id)).toBeCloseTo(revisions[id].figures.setup.worstSlackPs, 2);
  viewer.release();
});

test('no list of changes is written between designs with other ports', async () => {
  const { project, folder, def, update } = await routedProject();
  const port = /^PINS \d+ ;\n\s*- (\S+)/m.exec(readFileSync(def, 'utf8'))![1];
  const renamed = readFileSync(def, 'utf8')
    .replace(`- ${port} + NET`, '- other + NET')
    .replace(`( PIN ${port} )`, '( PIN other )');
  await update({ def: put(join(folder, 'renamed.def'), renamed) });
  expect((await json('compare', project, '--threads', '1')).otherChanges).toContain('ports were added (other)');
  const { status, stderr } = await slackline(
    'export',
    project,
    '--format',
    'csv',
    '--from',
    '0',
    '--out',
    join(folder, 'x.csv'),
  );
  expect([status, stderr]).toEqual([1, expect.stringContaining('ports were removed')]);
  await exportProject({ project, format: 'html', out: join(folder, 'report.html') }, UNWATCHED);
});

test('a forced import says what the project held, and keeps a backup of anything that would be lost', async () => {
  const { project, folder, lef, def, sdc, corners } = await routedProject();
  const replace = (force = true) => importProject({ project, lef, def, sdc, corners, force, threads: 1 }, UNWATCHED);
  expect((await replace()).replaced).toMatchObject({ backup: null });
  for (const name of ['chip.backup.slackline', 'chip.backup.2.slackline']) {
    await commitUpsizing(project);
    const bytes = readFileSync(project);
    await expect(replace(false)).rejects.toThrow(
      /already exists, with 2 revisions of \S+, up to "Upsized".*use update/,
    );
    expect((await replace()).replaced).toEqual({
      held: expect.stringContaining('2 revisions'),
      backup: join(folder, name),
    });
    await commitUpsizing(project);
    expect(readFileSync(join(folder, name)).equals(bytes)).toBe(true);
    rmSync(project);
    await replace();
  }
  expect(readdirSync(folder).filter((name) => name.includes('slackline'))).toHaveLength(3);
});
