import { readFileSync } from 'node:fs';
import { expect } from '@playwright/test';
import { PALETTES } from '../renderer/layout/palette.ts';
import { countOf, expectAccessible, figure, needChromium, pixelsOf, test } from './fixtures.ts';
import { cellPlace, chip, dragOver, find, inspector, numberIn, openSmallExample, press } from './steps.ts';
import { rowsOf, screenPoint, showTab, stages } from './steps.ts';

needChromium();

const { dark } = PALETTES;

test('the layout is panned, zoomed, coloured, measured, picked from and saved', async ({ page, open }) => {
  await open();
  await openSmallExample(page);
  const legend = page.getByRole('group', { name: 'Legend' });
  await expect.poll(() => countOf(page, dark.slack[0])).toBeGreaterThan(0);
  const fitted = await pixelsOf(page, dark.slack[0]);
  const { width } = (await chip(page).boundingBox())!;
  await dragOver(page, chip(page), [0.1, 0.5], [0.1 + 60 / width, 0.5]);
  await expect
    .poll(async () => (await pixelsOf(page, dark.slack[0]))[0])
    .toEqual({ x: fitted[0].x + 60, y: fitted[0].y });
  await page.mouse.wheel(0, -600);
  const seen = await screenPoint(page, 0, 0);
  await page.getByLabel('Minimap').click({ position: { x: 100, y: 20 } });
  expect((await screenPoint(page, 0, 0)).x).toBeLessThan(seen.x - 100);
  await page.keyboard.press('f');
  await expect(page.getByLabel('Minimap')).toBeHidden();

  for (const colouring of ['Slew', 'Density']) {
    await press(page, colouring);
    await expect(legend).toContainText(colouring);
    await expect.poll(() => countOf(page, dark.amount[4])).toBeGreaterThan(10);
  }
  await press(page, 'Congestion');
  await expect(legend).toContainText('Tracks wanted');
  await expect.poll(() => countOf(page, dark.amount[1])).toBeGreaterThan(10);
  await press(page, 'Slack');
  await press(page, 'Layers');
  await page.getByLabel('Cells', { exact: true }).uncheck();
  await expect.poll(() => countOf(page, dark.slack[0])).toBe(0);
  await page.getByLabel('All routes in view').check();
  await expect.poll(() => countOf(page, dark.route)).toBeGreaterThan(500);
  await expectAccessible(page);
  await page.getByLabel('All routes in view').uncheck();
  await page.getByLabel('Cells', { exact: true }).check();
  await page.keyboard.press('Escape');

  const [from, to] = [await screenPoint(page, 10, 10), await screenPoint(page, 40, 50)];
  await press(page, 'Measure');
  await page.mouse.move(from.x, from.y);
  await page.mouse.down();
  await page.mouse.move(to.x, to.y, { steps: 2 });
  await page.mouse.up();
  expect(numberIn(await page.getByRole('note', { name: 'Ruler' }).locator('strong').innerText())).toBeCloseTo(50, 0);
  await page.keyboard.press('Escape');

  const name = await find(page, 'cell', 'product*reg[3]');
  const [x, y] = await cellPlace(page);
  await press(page, 'Congestion');
  await expect(inspector(page)).toContainText(/Tracks\s*[1-9]\d?% wanted/);
  await press(page, 'Slack');
  await page.keyboard.press('Escape');
  await expect(inspector(page)).toContainText('Nothing is selected');
  const point = await screenPoint(page, x + 0.5, y + 0.5);
  await page.mouse.move(point.x, point.y);
  await expect(page.getByRole('tooltip')).toContainText(name);
  await page.mouse.click(point.x, point.y);
  await expect(inspector(page).getByRole('article', { name: 'Cell' })).toContainText(name);
  await expect(rowsOf(page, 'Endpoints').and(page.locator('[aria-selected=true]')).first()).toContainText(name);
  await expectAccessible(page);
  await press(inspector(page), 'D');
  await expect(inspector(page).getByRole('article', { name: 'Pin' })).toContainText(/Setup.*Hold.*Slew/s);

  await page.keyboard.press('f');
  await page.keyboard.down('Shift');
  await dragOver(page, chip(page), [0.01, 0.01], [0.99, 0.99]);
  await page.keyboard.up('Shift');
  const cells = (await page.getByRole('contentinfo').innerText()).match(/[\d,]+ cells/)![0];
  await expect(inspector(page).getByRole('heading', { name: cells })).toBeVisible();

  const downloading = page.waitForEvent('download');
  await press(page, 'Save the layout as PNG');
  const png = readFileSync(await (await downloading).path());
  expect([png.toString('latin1', 1, 4), png.readUInt32BE(16)]).toEqual(['PNG', Math.round(width)]);
  expect(png.length).toBeGreaterThan(10_000);
});

test('endpoints sort, filter and scroll, and a path and a violation show in the layout', async ({ page, open }) => {
  await open();
  await openSmallExample(page);
  const rows = rowsOf(page, 'Endpoints');
  const slackOf = async (row = rows.first()) => numberIn(await row.getByRole('gridcell').nth(1).innerText());
  const worst = await slackOf();
  expect(worst).toBeCloseTo(await figure(page, 'WNS'), 0);
  const grid = page.getByRole('grid', { name: 'Endpoints' });
  const all = await grid.getAttribute('aria-rowcount');
  expect(await rows.count()).toBeLessThan(30);
  await grid.hover();
  await page.mouse.wheel(0, 1e5);
  await expect(rows.last()).toHaveAttribute('aria-rowindex', all!);
  const best = await slackOf(rows.last());
  await page.mouse.wheel(0, -1e5);
  await press(page, /^Slack, ps/);
  await expect.poll(() => slackOf()).toBe(best);
  await press(page, /^Slack, ps/);

  await page.getByLabel('Filter endpoints').fill('PRODUCT*[3]/D');
  await expect(rows).toHaveText([/product_reg\[3\]\/D/]);
  await page.getByLabel('Filter endpoints').fill('nothing like this');
  await press(page, 'Clear the filters');
  await page.getByLabel('Clock', { exact: true }).selectOption('clk');
  await dragOver(page, page.getByRole('img', { name: 'Slack histogram' }), [0.6, 0.4], [0.85, 0.4]);
  const [least] = (await page.getByRole('button', { name: 'Show every slack' }).innerText()).split('…').map(numberIn);
  expect(least).toBeGreaterThan(worst);
  await expect.poll(() => slackOf()).toBeGreaterThanOrEqual(least);
  await press(page, 'Show every slack');
  await expect.poll(() => slackOf()).toBe(worst);

  await rows.nth(2).click();
  await page.keyboard.press('ArrowDown');
  await expect(rows.nth(3)).toHaveAttribute('aria-selected', 'true');
  await expect(stages(page).last()).toContainText(await rows.nth(3).locator('bdi').innerText());
  await expect.poll(() => countOf(page, dark.path)).toBeGreaterThan(50);
  const parts = await page.getByRole('list', { name: 'Delay in ps' }).getByRole('listitem').allInnerTexts();
  const arrival = numberIn(await stages(page).last().getByRole('cell').nth(4).innerText());
  expect(Math.abs(parts.reduce((sum, part) => sum + numberIn(part), 0) - arrival)).toBeLessThan(1);
  await stages(page).nth(1).click();
  await expect(stages(page).nth(1)).toHaveAttribute('aria-current', 'true');
  await expect(inspector(page)).toContainText('Drives net');
  await press(page, 'Hold');
  // Long enough for the table to have jumped to the selected register, which it must not.
  await page.waitForTimeout(600);
  await expect.poll(() => slackOf()).toBeCloseTo(await figure(page, 'WNS'), 0);

  await showTab(page, 'Violations');
  const violation = rowsOf(page, 'Violations').first();
  await violation.click();
  await expect(inspector(page).getByRole('article', { name: 'Pin' })).toContainText(
    await violation.locator('bdi').innerText(),
  );
  await expectAccessible(page);
});
