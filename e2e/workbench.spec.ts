import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { PALETTES } from '../renderer/layout/palette.ts';
import { countOf, expectAccessible, needChromium, setupTns, test } from './fixtures.ts';
import { LAUNCHER } from './host.ts';
import {
  chip,
  dragOver,
  find,
  inspector,
  openSmallExample,
  press,
  ready,
  revisions,
  rowsOf,
  runFromMenu,
} from './steps.ts';

needChromium();

const { dark, light } = PALETTES;

test('the example is optimised, reopened, and its ECO list exported', async ({ page, open, folder }) => {
  const first = await open('--example');
  const before = await setupTns(page);
  expect(before).toBeLessThan(0);
  await expect.poll(() => countOf(page, dark.slack[0])).toBeGreaterThan(100);
  expect(await countOf(page, dark.added)).toBe(0);

  await press(page, 'Optimise…');
  await press(page, 'Quick');
  await press(page, 'Optimise revision 0');
  await expect(page.getByRole('status')).toContainText('Revision 1');
  await expect(page.getByRole('img', { name: /over time$/ })).toHaveCount(3);
  const after = await setupTns(page);
  expect(after).toBeGreaterThan(before / 2);
  await expect.poll(() => countOf(page, dark.added)).toBeGreaterThan(50);

  await page.goto('about:blank');
  await first.stop();
  await open(join(folder, 'examples/multipliers.slackline'));
  expect(await setupTns(page)).toBe(after);
  await press(page, 'Export…');
  const downloading = page.waitForEvent('download');
  await press(page, 'Export');
  const download = await downloading;
  expect(download.suggestedFilename()).toBe('multipliers-eco-r0-r1.csv');
  const rows = readFileSync(await download.path(), 'utf8').split('\n');
  const inserted = rows.filter((row) => row.includes(',insert_'));
  await expect(page.getByRole('group', { name: 'Legend' })).toContainText(`(${inserted.length.toLocaleString('en')})`);
  if (await page.getByRole('dialog').isVisible()) await press(page, 'Close');

  await find(page, 'cell', inserted[0].split(',')[2]);
  await expect(inspector(page)).toContainText('New cell');
  await press(page, /^Check out revision 0/);
  await expect.poll(() => setupTns(page)).toBe(before);
  await expect(inspector(page)).toContainText('Nothing is selected');
  await page.reload();
  expect(await setupTns(page)).toBe(before);
});

test('jobs queue and survive a reload; a cancelled one leaves nothing, and a stopped one its best', async ({
  page,
  open,
}) => {
  await open('--example');
  await ready(page);
  const before = await setupTns(page);
  await press(page, 'Optimise…');
  await press(page, 'Thorough');
  await press(page, 'Optimise revision 0');
  await press(page, 'Add to the queue');
  const jobs = page.getByRole('list', { name: 'Jobs' }).getByRole('listitem');
  await expect(jobs.first()).toContainText('Queued');
  await page.reload();
  await expect(jobs.first()).toContainText('auto, thorough, from revision 0');
  await press(jobs.last(), 'Cancel');
  await expect(jobs.last()).toContainText('Cancelled');
  await expect(revisions(page)).toHaveCount(1);

  await find(page, 'cell', 'product_reg');
  const tns = page.getByRole('tabpanel', { name: 'Jobs' }).getByText(/^TNS.*→/);
  await expect(tns).not.toHaveText(/^TNS\s*(\S+ \S+) →\s*\1\s*$/);
  await press(jobs.first(), 'Stop and keep');
  await expect(jobs.first()).toContainText('Made revision 1');
  await expect(revisions(page)).toHaveCount(2);
  expect(await setupTns(page)).toBeGreaterThan(before);
  await expectAccessible(page);
});

test('a region or ticked paths are optimised, with the algorithm and settings that were chosen', async ({
  page,
  open,
  folder,
}) => {
  await open();
  await openSmallExample(page);
  const before = await setupTns(page);
  await press(page, 'Select a box');
  await dragOver(page, chip(page), [0.3, 0.05], [0.55, 0.95]);
  await press(page, 'Optimise here…');
  await page.getByText('Settings of auto').click();
  await page.getByLabel('Area weight').fill('2');
  await page.getByText('Restrictions').click();
  await page.getByLabel('Don’t use').fill('*_X8, *_X16');
  await page.getByLabel('Area growth').fill('5');
  await press(page, 'Quick');
  await expectAccessible(page);
  await press(page, 'Optimise revision 0');
  await expect(page.getByRole('status')).toContainText('Revision 1');
  expect(await setupTns(page)).toBeGreaterThan(before);

  await press(page, 'Undo');
  await page.keyboard.press('Escape');
  await page.keyboard.press('Escape');
  await page.keyboard.press('e');
  const worst = rowsOf(page, 'Endpoints').first();
  await expect(page.getByRole('status')).toContainText('Undid');
  await worst.getByRole('checkbox').check();
  await page.getByLabel('Algorithm').selectOption('net-based');
  await press(page, 'Optimise revision 0');
  await expect(page.getByRole('status')).toContainText('Revision 2');

  const listing = execFileSync(process.execPath, [
    LAUNCHER,
    'revisions',
    join(folder, 'examples/multiplier-small.slackline'),
    '--json',
  ]);
  const [, region, paths] = [Object.values(JSON.parse(String(listing)))].flat(2).filter((one) => one instanceof Object);
  expect(region).toMatchObject({
    origin: {
      settings: { 'area-weight': 2 },
      dontUse: ['*_X8', '*_X16'],
      areaLimitPercent: 5,
      regionUm: { left: expect.any(Number) },
    },
  });
  expect(paths).toMatchObject({ parent: 0, origin: { algorithm: 'net-based', endpoints: [expect.any(String)] } });
});

test('menus, the palette and keys run commands, and the theme and panels are remembered', async ({
  page,
  open,
  folder,
}) => {
  const first = await open();
  await openSmallExample(page);
  await page.keyboard.press('ControlOrMeta+k');
  await expectAccessible(page);
  await page.keyboard.type('light dark');
  await page.keyboard.press('Enter');
  await expect.poll(() => countOf(page, light.slack[0])).toBeGreaterThan(20);
  await expectAccessible(page);

  await runFromMenu(page, 'Help', 'Keyboard shortcuts');
  await expect(page.getByRole('dialog')).toContainText(/Undo\s*Ctrl\+Z/);
  await expectAccessible(page);
  await page.keyboard.press('Escape');
  await page.evaluate(() => dispatchEvent(new CustomEvent('slackline-command', { detail: 'violations' })));
  await expect(page.getByRole('grid', { name: 'Violations' })).toBeVisible();

  const reports = page.getByRole('region', { name: 'Reports' });
  const height = async () => Math.round((await reports.boundingBox())!.height);
  const usual = await height();
  const saving = page.waitForResponse((response) => response.url().endsWith('savePreferences'));
  await dragOver(page, page.getByRole('separator', { name: 'Resize the bottom panel' }), [0.5, 0.5], [0.5, -79.5]);
  await expect.poll(height).toBeGreaterThan(usual + 70);
  await saving;

  await page.goto('about:blank');
  await first.stop();
  await open(join(folder, 'examples/multiplier-small.slackline'));
  await ready(page);
  await expect(page.locator('html')).toHaveAttribute('data-theme', 'light');
  expect(await height()).toBeGreaterThan(usual + 20);
  await runFromMenu(page, 'View', 'Reset the panels');
  await expect.poll(height).toBe(usual);
});
