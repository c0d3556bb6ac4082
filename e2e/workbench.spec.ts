import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { COLOURS, SLACK_COLOURS } from '../renderer/layout/palette.ts';
import { countOf, needChromium, pixelsOf, setupTns, test } from './fixtures.ts';

needChromium();

test('the example is optimised, reopened, and its ECO list exported', async ({ page, open, folder }) => {
  const first = await open('--example');
  const before = await setupTns(page);
  expect(before).toBeLessThan(0);
  await expect.poll(() => countOf(page, SLACK_COLOURS[0])).toBeGreaterThan(100);
  expect(await countOf(page, COLOURS.added)).toBe(0);

  await page.getByRole('button', { name: 'Optimise' }).click();
  await expect(page.getByRole('status')).toContainText('Revision 1');
  const after = await setupTns(page);
  expect(after).toBeGreaterThan(before / 2);
  await expect.poll(() => countOf(page, COLOURS.added)).toBeGreaterThan(50);

  await first.stop();
  await open(join(folder, 'examples/multipliers.slackline'));
  expect(await setupTns(page)).toBe(after);
  const marks = page.getByRole('checkbox', { name: /New buffers/ });
  await marks.uncheck();
  await expect.poll(() => countOf(page, COLOURS.added)).toBe(0);
  await marks.check();

  await page.getByRole('button', { name: 'Export…' }).click();
  const downloading = page.waitForEvent('download');
  await page.getByRole('button', { name: 'Export', exact: true }).click();
  const download = await downloading;
  expect(download.suggestedFilename()).toBe('multipliers-eco-r0-r1.csv');
  const rows = readFileSync(await download.path(), 'utf8').split('\n');
  const inserted = rows.filter((row) => row.includes(',insert_'));
  await expect(page.getByRole('group', { name: 'Legend' })).toContainText(`(${inserted.length.toLocaleString('en')})`);

  const name = inserted[0].split(',')[2];
  await page.getByRole('combobox', { name: /Find/ }).fill(name);
  await page.keyboard.press('Enter');
  await expect(page.getByRole('region', { name: 'Selection' })).toContainText('New cell');

  await page.getByRole('button', { name: 'Check out revision 0' }).click();
  await expect.poll(() => setupTns(page)).toBe(before);
  await expect.poll(() => countOf(page, COLOURS.added)).toBe(0);
  await page.reload();
  expect(await setupTns(page)).toBe(before);
});

test('the layout pans, zooms and fits, and shows what is selected', async ({ page, open }) => {
  await open();
  await page.getByRole('button', { name: /One multiplier/ }).click();
  const canvas = page.locator('canvas');
  const selection = page.getByRole('region', { name: 'Selection' });
  await expect.poll(() => countOf(page, SLACK_COLOURS[0])).toBeGreaterThan(0);
  const fitted = await pixelsOf(page, SLACK_COLOURS[0]);
  const spot = fitted[0];

  await canvas.hover({ position: spot });
  const corner = (await canvas.boundingBox())!;
  await page.mouse.down();
  await page.mouse.move(corner.x + spot.x + 60, corner.y + spot.y, { steps: 3 });
  await page.mouse.up();
  await expect.poll(async () => (await pixelsOf(page, SLACK_COLOURS[0]))[0]).toEqual({ x: spot.x + 60, y: spot.y });
  await expect(selection).toContainText('Click a cell');
  await page.mouse.wheel(0, -600);
  await expect.poll(() => countOf(page, SLACK_COLOURS[0])).not.toBe(fitted.length);
  await page.keyboard.press('f');
  await expect.poll(() => pixelsOf(page, SLACK_COLOURS[0])).toEqual(fitted);

  const unselected = await countOf(page, COLOURS.selection);
  await canvas.click({ position: { x: spot.x + 1, y: spot.y + 1 } });
  await expect(selection).toContainText(/Slack\s*−\d/);
  await expect(selection).toContainText('Driver');
  await expect.poll(() => countOf(page, COLOURS.selection)).toBeGreaterThan(unselected + 40);
  await page.keyboard.press('Escape');

  await page.getByRole('combobox', { name: /Find/ }).fill('clk');
  await page.getByRole('option', { name: 'net clk' }).click();
  await expect(selection.getByRole('heading', { name: 'clk' })).toBeVisible();
  await expect.poll(() => countOf(page, COLOURS.selection)).toBeGreaterThan(unselected + 1000);

  const path = page.getByRole('table', { name: 'Worst paths' }).getByRole('row').nth(3);
  await path.click();
  const endpoint = await path.getByRole('cell').last().innerText();
  await expect(page.getByRole('table', { name: 'Stages' }).getByRole('row').last()).toContainText(endpoint);
  await expect.poll(() => countOf(page, COLOURS.path)).toBeGreaterThan(50);
});

test('a job survives a reload, and cancelling it leaves no revision', async ({ page, open }) => {
  await open();
  await page.getByRole('button', { name: /Large multiplier array/ }).click();
  const before = await setupTns(page);
  await page.getByLabel('Effort').selectOption('thorough');
  await page.getByRole('button', { name: 'Optimise' }).click();
  await expect(page.getByRole('progressbar')).toBeVisible();
  await page.reload();
  await page.getByRole('region', { name: 'Optimiser' }).getByRole('button', { name: 'Cancel' }).click();
  await expect(page.getByRole('status')).toContainText('Cancelled');
  await page.reload();
  await expect(page.getByRole('region', { name: 'Revisions' }).getByRole('listitem')).toHaveCount(1);
  expect(await setupTns(page)).toBe(before);
});
