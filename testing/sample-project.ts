import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import type { Design } from '../app/design/design.ts';
import type { Edit } from '../app/design/edits.ts';
import { nameOf } from '../app/design/names.ts';
import { cellCount, masterOf } from '../app/design/queries.ts';
import { UNWATCHED } from '../main/jobs/control.ts';
import { importProject } from '../main/operations/import.ts';
import { withWorkspace } from '../main/project/workspace.ts';
import { scratchFolder } from './environment.ts';
import { writeSampleFiles } from './sample-files.ts';

/** A small imported project, in a folder that goes when the test ends. */
export async function sampleProject(options?: Parameters<typeof writeSampleFiles>[1]) {
  const folder = scratchFolder();
  const files = writeSampleFiles(folder, options);
  const imported = await importProject({ ...files, threads: 1 }, UNWATCHED);
  return { folder, ...files, imported };
}

/** Doubles the first register that still has the least strength. */
export function upsizing(design: Design): Edit {
  const cell = [...Array(cellCount(design)).keys()].find((id) => masterOf(design, id).name === 'DFF_X1')!;
  return { kind: 'resize', cell: nameOf(design.cells.names, cell), from: 'DFF_X1', to: 'DFF_X2' };
}

/** Adds a revision of one edit on top of the current one. */
export const commitUpsizing = (project: string) =>
  withWorkspace({ project, threads: 1 }, (workspace) => {
    const edit = upsizing(workspace.design);
    workspace.timer.apply([edit]);
    return { edit, ...workspace.commit('Upsized', { command: 'test' }, [edit]) };
  });

/** As on a machine that has never seen the project. */
export function useEmptyCache(): void {
  vi.stubEnv('SLACKLINE_HOME', scratchFolder());
  onTestFinished(() => void vi.unstubAllEnvs());
}

/** A copy of the project that was stored when a format was the latest. */
export function storedProject(version: number): string {
  const project = join(scratchFolder(), 'old.slackline');
  copyFileSync(join(import.meta.dirname, `projects/format-${version}.slackline`), project);
  return project;
}
