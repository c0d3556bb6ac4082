import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../testing/environment.ts';
import { writeSampleFiles } from '../../testing/sample-files.ts';
import { commitUpsizing } from '../../testing/sample-project.ts';
import { viewerOf } from '../../testing/viewer.ts';
import { UNWATCHED } from '../jobs/control.ts';
import { importProject } from '../operations/import.ts';
import { updateProject } from '../operations/update.ts';

const MARGIN = '# Spielraum für 𝜏\r\nset_clock_uncertainty 0 [all_clocks]\r\n';

test('an edit of a sourced file is checked by line, and saved on top of the edits', async () => {
  const folder = scratchFolder();
  const files = writeSampleFiles(folder);
  const { project, sdc } = files;
  writeFileSync(join(folder, 'margin.tcl'), MARGIN);
  writeFileSync(sdc[0], `${readFileSync(sdc[0], 'utf8')}\nsource margin.tcl\n`);
  await importProject({ ...files, threads: 1 }, UNWATCHED);
  await commitUpsizing(project);
  const ask = viewerOf(project);
  const stored = await ask('constraintFiles', { revision: 1 });
  expect(stored.files.map(({ isSourced }) => isSourced)).toEqual([false, true]);
  const { name: file, text } = stored.files[1];
  const from = text.indexOf('0');
  const editing = (insert: string, to = from + 1) => ({ sdcEdits: [{ file, splices: [{ from, to, insert }] }] });

  expect(await ask('checkConstraints', editing('25'))).toEqual([]);
  expect(await ask('checkConstraints', editing('$unset'))).toMatchObject([{ severity: 'error', file, line: 2 }]);
  expect(await ask('checkConstraints', editing('1 clk\nfrobnicate'))).toMatchObject([{ severity: 'warning', line: 3 }]);
  const update = (more: object) => updateProject({ project, threads: 1, ...more }, UNWATCHED);
  await expect(update(editing('$unset'))).rejects.toThrow('margin.tcl:2');
  await expect(update(editing('', 999))).rejects.toThrow('do not fit');

  const { revision, before, after } = await update(editing('25'));
  expect(revision).toBe(2);
  expect(after.setup.worstSlackPs).toBeCloseTo(before.setup.worstSlackPs! - 25, 2);
  expect(after.areaUm2).toBe(before.areaUm2);
  expect((await ask('constraintFiles', { revision })).files[1].text).toBe(text.replace('0', '25'));
  expect(await ask('constraintFiles', { revision: 1 })).toEqual(stored);
  expect(readFileSync(file, 'utf8')).toBe(MARGIN);
});
