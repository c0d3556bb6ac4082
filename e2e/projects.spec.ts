import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { writeSampleFiles } from '../testing/sample-files.ts';
import { expectAccessible, expectRefusal, needChromium, setupTns, test } from './fixtures.ts';
import { LAUNCHER } from './host.ts';
import { inspector, press, ready, revisions, runFromMenu, stages } from './steps.ts';

needChromium();

/** Imports a sample design, and gives the command line for its project. */
function imported(folder: string) {
  const files = writeSampleFiles(folder);
  const slackline = (command: string, ...flags: string[]) =>
    execFileSync(process.execPath, [LAUNCHER, command, files.project, ...flags], {
      env: { ...process.env, SLACKLINE_HOME: folder },
      stdio: 'pipe',
    }).toString();
  const libraryAndSdc = ['--lib', files.lib[0], '--sdc', files.sdc[0]];
  slackline('import', '--lef', files.lef[0], '--def', files.def, ...libraryAndSdc);
  return { project: files.project, slackline, libraryAndSdc };
}

test('an ECO list is applied from the menu, and refused where it does not fit', async ({ page, open, folder }) => {
  const { project, slackline } = imported(folder);
  const { after } = JSON.parse(slackline('optimize', '--json', '--threads', '1'));
  slackline('export', '--format', 'json', '--out', join(folder, 'fix.json'));
  slackline('revisions', '--checkout', '0');
  await open(project);
  await ready(page);
  const apply = async () => {
    await runFromMenu(page, 'File', 'Apply an ECO list…');
    await page.getByRole('dialog').getByRole('button', { name: 'fix.json' }).click();
    await press(page, 'Choose');
  };
  await apply();
  await expect(page.getByRole('status')).toContainText('Applied fix.json');
  expect(await setupTns(page)).toBeCloseTo(after.setup.tnsPs, 1);
  expectRefusal(page);
  await apply();
  await expect(page.getByRole('alert')).toContainText('Nothing was changed');
  await expect(revisions(page)).toHaveCount(3);
});

test('a design without placement is timed, inspected and sized', async ({ page, open, folder }) => {
  const { project, slackline, libraryAndSdc } = imported(folder);
  slackline('export', '--format', 'verilog', '--out', join(folder, 'chip.v'));
  slackline('import', '--force', '--verilog', join(folder, 'chip.v'), ...libraryAndSdc);
  await open(project);
  await expect(page.getByText('This design has no placement to draw')).toBeVisible();
  await stages(page).nth(1).click();
  await page.getByRole('group', { name: 'Size' }).getByRole('button').last().click();
  await expect(revisions(page)).toHaveCount(2);
  await expect(inspector(page)).toContainText('was ');
  await expectAccessible(page);
});

test('a read-only project shows what edits would do, and offers none', async ({ page, open, folder }) => {
  // Root may write any file, so the host's verdict is set here. How it comes to one is tested beside the project file.
  await page.route('**/openProject', async (route) =>
    route.fulfill({ json: { ...(await (await route.fetch()).json()), isReadOnly: true } }),
  );
  await open(imported(folder).project);
  await ready(page);
  await stages(page).nth(1).click();
  const size = page.getByRole('group', { name: 'Size' }).getByRole('button').last();
  await expect(size).toContainText(/[+−]\d/);
  await expect(page.getByText('read-only', { exact: true })).toBeVisible();
  for (const button of [size, ...['Optimise…', 'Move a cell'].map((name) => page.getByRole('button', { name }))])
    await expect(button).toBeDisabled();
});

test('a dropped folder is searched for its inputs', async ({ page, open, folder }) => {
  const inner = join(folder, 'block', 'results');
  mkdirSync(inner, { recursive: true });
  writeSampleFiles(inner);
  await open();
  await page.getByText('Drop files or a folder here').waitFor();
  // Only a drag that comes from outside the page can carry a folder.
  const chromium = await page.context().newCDPSession(page);
  const data = { items: [], files: [join(folder, 'block')], dragOperationsMask: 1 };
  for (const type of ['dragEnter', 'dragOver', 'drop'] as const)
    await chromium.send('Input.dispatchDragEvent', { type, x: 300, y: 300, data });
  await expect(page.getByRole('dialog')).toContainText('Sorted 4 files.');
  await press(page, 'Import');
  expect(await setupTns(page)).toBeLessThan(0);
});
