import { readFileSync } from 'node:fs';
import { expect } from '@playwright/test';
import { UNWATCHED } from '../main/jobs/control.ts';
import { importProject } from '../main/operations/import.ts';
import { writeSampleFiles } from '../testing/sample-files.ts';
import { needChromium, test } from './fixtures.ts';

needChromium();

test('each format has a file name of its own, and the Verilog can keep its supplies', async ({
  page,
  open,
  folder,
}) => {
  const files = writeSampleFiles(folder);
  await importProject({ ...files, threads: 1 }, UNWATCHED);
  await open(files.project);
  await page.getByRole('button', { name: 'Export…' }).click();
  const formats = await page.getByRole('radiogroup', { name: 'Format' }).getByRole('radio').all();
  const names = new Set<string>();
  for (const format of formats) {
    await format.check();
    names.add(await page.getByLabel('Path on the server').inputValue());
  }
  expect(formats.length).toBeGreaterThan(10);
  expect(names.size).toBe(formats.length);

  await page.getByRole('radio', { name: /^Verilog/ }).check();
  await page.getByRole('checkbox', { name: /supply pins/ }).check();
  const downloading = page.waitForEvent('download');
  await page.getByRole('button', { name: 'Export', exact: true }).click();
  const download = await downloading;
  expect(download.suggestedFilename()).toMatch(/-r0-lvs\.v$/);
  expect(readFileSync(await download.path(), 'utf8')).toContain('.VDD(VDD)');
});
