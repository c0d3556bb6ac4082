import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, type Page } from '@playwright/test';
import { put, writeCornerFiles } from '../testing/corner-files.ts';
import { PVTS, writeRunParts } from '../testing/run-folders.ts';
import { expectAccessible, figure, needChromium, test } from './fixtures.ts';
import { find, inspector, numberIn, press, ready, revisions, rowsOf, runFromMenu, showTab } from './steps.ts';

needChromium();

async function drop(page: Page, ...files: string[]) {
  // Only a drag that comes from outside the page can carry a folder.
  const chromium = await page.context().newCDPSession(page);
  for (const type of ['dragEnter', 'dragOver', 'drop'] as const) {
    await chromium.send('Input.dispatchDragEvent', {
      type,
      x: 300,
      y: 300,
      data: { items: [], files, dragOperationsMask: 1 },
    });
  }
}

const scenarios = (page: Page) => page.getByRole('group', { name: 'Scenarios' }).getByRole('rowheader');

test('corners are named, an ECO comes back routed, and the forecast stands beside it', async ({
  page,
  open,
  folder,
}) => {
  const { lef, def, sdc, corners, extract } = writeCornerFiles(folder);
  await open();
  await page.getByText('Drop files or a folder here').waitFor();
  await drop(page, ...lef, def, ...sdc, ...corners.flatMap(({ lib, spef }) => [...lib, ...spef]));
  await expect(page.getByRole('dialog')).toContainText('The libraries look like corners: tt, ss, ff.');
  await press(page, 'Import');
  await page.getByRole('button', { name: 'Name the corners…' }).first().click();
  await expect(page.getByRole('group', { name: 'The corner ss' })).toContainText(/cells_ss\.lib.*chip\.max\.spef/s);
  await expectAccessible(page);
  await press(page, 'Update');
  await expect(scenarios(page)).toHaveText(['All', 'tt', 'ss', 'ff']);
  await showTab(page, 'Endpoints');
  await ready(page);
  await expect(rowsOf(page, 'Endpoints').first().getByRole('gridcell').last()).toHaveText('ss');
  await press(page, 'Hold');
  await expect(rowsOf(page, 'Endpoints').first().getByRole('gridcell').last()).toHaveText('ff');
  await press(page, 'Setup');

  await find(page, 'cell', 'partial_reg');
  await page.getByRole('group', { name: 'Size' }).getByRole('button').first().click();
  await expect(revisions(page)).toHaveCount(3);
  const forecast = await figure(page, 'WNS');
  await press(page, 'Export…');
  await page.getByRole('radio', { name: /^DEF/ }).check();
  await page.getByRole('radio', { name: 'On the server' }).check();
  await press(page, 'Export');
  await expect(page.getByRole('status')).toContainText('Exported');

  const routed = put(join(folder, 'routed.def'), readFileSync(join(folder, 'chip-r2.def')));
  await drop(
    page,
    routed,
    ...Object.entries({ nom: 0.3, max: 0.4, min: 0.2 }).map(([rc, fF]) => extract(routed, `routed.${rc}.spef`, fF)),
  );
  await expect(page.getByRole('group', { name: 'The corner ff' })).toContainText(
    /Keeps cells_ff\.lib.*routed\.min\.spef/s,
  );
  await press(page, 'Update');
  await expect(page.getByRole('list', { name: 'Other differences' })).toContainText('Design: chip.def → routed.def');
  await expect(inspector(page).getByRole('group', { name: 'Size' })).toHaveCount(0);
  const result = await figure(page, 'WNS');
  expect(result).toBeLessThan(forecast - 1);
  await press(page.getByRole('group', { name: 'Compare by' }), 'Setup');
  const cells = rowsOf(page, 'Endpoints of both revisions').first().getByRole('gridcell');
  await expect.poll(async () => numberIn(await cells.nth(2).innerText())).toBeCloseTo(result, 0);
  await expectAccessible(page);
  await press(page.getByRole('group', { name: 'Compare by' }), 'Scenarios');

  await runFromMenu(page, 'Edit', 'Undo');
  await expect.poll(() => figure(page, 'WNS')).toBe(forecast);
  await runFromMenu(page, 'File', 'Import a design…');
  await page.getByLabel('Replace').check();
  await expect(page.getByRole('dialog')).toContainText('This replaces 4 revisions');
});

test("a flow's run is dropped, and its PDK is asked for", async ({ page, open, folder }) => {
  const { writePdk, writeLibreLaneRun } = writeRunParts(folder);
  const names = [`max_${PVTS.ss}`, `min_${PVTS.ff}`];
  const [pdkRoot, run] = [writePdk(), writeLibreLaneRun('runs/first', names)];
  await open();
  await page.getByText('Drop files or a folder here').waitFor();
  await drop(page, run);
  await expect(page.getByRole('region', { name: 'The run' })).toContainText('Not found: the LEF of the cells');
  await press(page, 'PDK folder…');
  const picker = page.getByRole('dialog', { name: 'Choose the PDK folder' });
  await press(picker, `${basename(pdkRoot)}/`);
  await picker.getByRole('button', { name: 'demoA' }).waitFor();
  await press(picker, 'Choose this folder');
  await expect(page.getByRole('region', { name: 'The run' })).toContainText('2 corners, 1 excluded cell');
  await press(page, 'Import');
  await expect(scenarios(page)).toHaveText(['All', ...names]);
});
