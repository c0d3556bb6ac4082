/** Project files: kills during a save, a long history, and the ECO list of a real optimisation. */
import { copyFileSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Random } from '../app/common/random.ts';
import { CellStatus } from '../app/design/design.ts';
import { applyEdits, type Edit } from '../app/design/edits.ts';
import { cellCount } from '../app/design/queries.ts';
import { equivalentsOf } from '../app/design/equivalents.ts';
import { resizeEdit } from '../app/optimize/plans/tree-plan.ts';
import { timingSummary } from '../app/timing/reports/summary.ts';
import { UNWATCHED } from '../main/jobs/control.ts';
import { applyToProject } from '../main/operations/apply.ts';
import { EXPORT_FORMATS } from '../main/operations/export-formats.ts';
import { exportProject } from '../main/operations/export.ts';
import { importProject } from '../main/operations/import.ts';
import { optimizeProject } from '../main/operations/optimize.ts';
import { listRevisions } from '../main/operations/revisions.ts';
import { withWorkspace } from '../main/project/workspace.ts';
import { killWhileSaving } from '../testing/kills.ts';
import { writeSampleFiles } from '../testing/sample-files.ts';
import { sharedDesign } from '../testing/shared-data.ts';
import { median, printTable } from './table.ts';

const DESIGN = 'nvdla_m';
const KILLS = 100;
/** So that projects that have been killed before are killed again, and still stay small. */
const KILLS_PER_PROJECT = 5;
const REPEATS = 7;

/** Processor time, which other work on the machine disturbs far less than it does the clock. */
async function millisecondsOf(work: () => unknown): Promise<number> {
  const started = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(started);
  return (user + system) / 1000;
}

async function imported(folder: string): Promise<string> {
  const files = sharedDesign(DESIGN);
  const project = join(folder, `${DESIGN}.slackline`);
  await importProject({ ...files, sdc: [files.sdc], project, force: true }, UNWATCHED);
  return project;
}

async function kills(folder: string): Promise<void> {
  const files = writeSampleFiles(folder);
  let [saved, midChange] = [0, 0];
  for (let kill = 0; kill < KILLS; kill++) {
    if (kill % KILLS_PER_PROJECT === 0) await importProject({ ...files, force: true, threads: 1 }, UNWATCHED);
    const outcome = await killWhileSaving(files.project, kill + 1);
    saved += outcome.saved;
    midChange += Number(outcome.wasMidChange);
  }
  // A lost or partial revision has thrown by now.
  printTable(
    'Kills while saving',
    ['Kills survived', 'Inside a transaction', 'Revisions saved and found'],
    [[KILLS, midChange, saved]],
  );
}

/** One line of revisions, each of which resizes `size` cells. */
const extend = (project: string, revisions: number, size: number): Promise<void> =>
  withWorkspace({ project, threads: 1 }, ({ design, file }) => {
    const random = new Random(1);
    for (let parent = 0; parent < revisions; parent++) {
      const edits: Edit[] = [];
      while (edits.length < size) {
        const cell = random.below(cellCount(design));
        const master = random.pick(equivalentsOf(design.library, design.cells.master[cell]));
        if (master === design.cells.master[cell] || design.cells.status[cell] === CellStatus.fixed) continue;
        edits.push(resizeEdit(design, cell, master));
        applyEdits(design, edits.slice(-1));
      }
      file.addRevision({ ...file.revision(0), label: 'Resized', parent, edits });
    }
  });

/** Both as the workbench does them: the revisions are listed, and the design is timed. */
const open = (project: string): Promise<number> =>
  millisecondsOf(() =>
    withWorkspace({ project, threads: 1 }, ({ file, timer }) => [listRevisions(file), timingSummary(timer)]),
  );

const checkOut = (project: string, revision: number): Promise<number> =>
  withWorkspace({ project, revision: 0, threads: 1 }, (workspace) =>
    millisecondsOf(() => {
      workspace.file.checkOut(revision);
      workspace.goTo(revision);
      return [listRevisions(workspace.file), timingSummary(workspace.timer)];
    }),
  );

async function revisions(folder: string): Promise<void> {
  const base = await imported(folder);
  const cases = [
    [1, 1],
    [1000, 1],
    [1000, 100],
  ].map(([count, size]) => {
    const project = join(folder, `${count}-${size}.slackline`);
    return { count, size, project, opens: [] as number[], checkOuts: [] as number[] };
  });
  for (const { count, size, project } of cases) {
    copyFileSync(base, project);
    await extend(project, count, size);
  }
  for (let repeat = 0; repeat < REPEATS; repeat++) await open(base);
  for (let repeat = 0; repeat < REPEATS; repeat++)
    for (const { project, opens } of cases) opens.push(await open(project));
  // Each time a revision that has not been looked at before.
  const random = new Random(2);
  for (let repeat = 0; repeat < REPEATS; repeat++) {
    for (const { project, count, checkOuts } of cases) checkOuts.push(await checkOut(project, 1 + random.below(count)));
  }
  const against = (value: number, single: number[]): string =>
    `${value.toFixed(0)} (${(value / median(single)).toFixed(2)}×)`;
  printTable(
    `A long history on ${DESIGN}: medians of ${REPEATS} in CPU ms, and against one revision (target: 2×)`,
    ['Revisions', 'Edits in each', 'Open', 'First open', 'Check out', 'Slowest check-out', 'Growth (kB)'],
    cases.map(({ count, size, project, opens, checkOuts }) => [
      count,
      size,
      against(median(opens), cases[0].opens),
      against(opens[0], cases[0].opens),
      against(median(checkOuts), cases[0].checkOuts),
      against(Math.max(...checkOuts), cases[0].checkOuts),
      Math.round((statSync(project).size - statSync(base).size) / 1000),
    ]),
  );
}

async function eco(folder: string): Promise<void> {
  const project = await imported(folder);
  const { editCount } = await optimizeProject({ project, algorithm: 'auto', effort: 'quick', seed: 1 }, UNWATCHED);
  const rows: string[][] = [];
  for (const { name: format } of EXPORT_FORMATS.filter(({ isDifference }) => isDifference)) {
    const out = join(folder, `eco.${format}`);
    const time = await millisecondsOf(() => exportProject({ project, format, out }, UNWATCHED));
    rows.push([`export ${format}`, (time / 1000).toFixed(2), (statSync(out).size / 1e6).toFixed(1)]);
  }
  const time = await millisecondsOf(async () => {
    const { conflicts } = await applyToProject(
      { project, revision: 0, threads: 1, list: join(folder, 'eco.json') },
      UNWATCHED,
    );
    if (conflicts.length > 0) throw new Error(`The list does not apply: ${conflicts[0].message}`);
  });
  rows.push(['apply', (time / 1000).toFixed(2), '']);
  printTable(`The ${editCount} edits of auto on ${DESIGN}`, ['Operation', 'CPU seconds', 'MB'], rows);
}

const SECTIONS: Record<string, (folder: string) => Promise<void>> = { kills, revisions, eco };

export async function run(sections = Object.keys(SECTIONS)): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'slackline-bench-'));
  try {
    for (const section of sections) {
      if (!Object.hasOwn(SECTIONS, section)) throw new Error(`Choose from: ${Object.keys(SECTIONS).join(', ')}`);
      await SECTIONS[section](folder);
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
