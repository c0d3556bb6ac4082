import { join } from 'node:path';
import { expect, type Page } from '@playwright/test';
import { PALETTES } from '../renderer/layout/palette.ts';
import { countOf, expectAccessible, figure, needChromium, pixelsOf, setupTns, test } from './fixtures.ts';
import { chip, inspector, numberIn, press, ready, revisions, rowsOf, showTab, stages } from './steps.ts';

needChromium();

const { dark } = PALETTES;
const forecast = (page: Page) => page.getByRole('note', { name: 'Forecast' });
const legend = (page: Page) => page.getByRole('group', { name: 'Legend' });

async function openRouted(page: Page) {
  await press(page, /^Routed block/);
  await ready(page);
}

test('every panel follows the scenario, and the layout shows the real wires', async ({ page, open }) => {
  await open();
  await openRouted(page);
  const worstRow = rowsOf(page, 'Endpoints').first();
  const holdInFast = page.getByRole('button', { name: /^fast, hold/ });
  const slack = numberIn(await holdInFast.innerText());
  await holdInFast.click();
  await expect(legend(page)).toContainText('Hold slack in fast');
  await expect(page.getByLabel('Scenario', { exact: true })).toHaveValue('fast');
  expect(await figure(page, 'WNS')).toBeCloseTo(slack, 0);
  await expect
    .poll(async () => numberIn(await worstRow.getByRole('gridcell').nth(1).innerText()))
    .toBeCloseTo(slack, 0);

  await rowsOf(page, 'Endpoints').nth(3).click({ button: 'right' });
  await expectAccessible(page);
  await page.getByRole('menuitem', { name: 'Inspect the pin' }).click();
  await expect(inspector(page).getByRole('article', { name: 'Pin' })).toBeVisible();
  await page.keyboard.press('p');
  await expect(worstRow).toHaveAttribute('aria-selected', 'true');
  await expect(rowsOf(page, 'Endpoints').and(page.locator('[aria-selected=true]'))).toHaveCount(1);

  await page.getByRole('tab', { name: 'Clock', exact: true }).click();
  await expect(page.getByLabel("The clock's scenario")).toHaveValue('fast');
  await page.getByRole('tab', { name: 'Timing', exact: true }).click();

  await page.getByLabel('Scenario', { exact: true }).selectOption('All scenarios');
  await press(page, 'Setup');
  await expect(legend(page)).toContainText('Setup slack, ps');
  await press(page, 'Fit the die');
  await press(page, 'Layers');
  await page.getByLabel('Cells', { exact: true }).uncheck();
  await page.getByLabel('All routes in view').check();
  const topLayer = page.getByRole('group', { name: 'Layers' }).getByRole('checkbox').last();
  const picture = () => chip(page).screenshot();
  await expect(legend(page)).toContainText(/M\d|met/i);
  const withTopLayer = await picture();
  await topLayer.uncheck();
  await expect.poll(async () => (await picture()).equals(withTopLayer)).toBe(false);
  expect(await countOf(page, dark.toRoute)).toBe(0);
  await page.keyboard.press('Escape');
  await chip(page).click({ button: 'right' });
  await page.getByRole('menuitem', { name: 'Show or hide all routes' }).click();
  await expect(legend(page)).not.toContainText(/M\d|met/i);
});

test('an ECO is forecast, made by hand and by a job, and is all there after reopening', async ({
  page,
  open,
  folder,
}) => {
  const first = await open();
  await openRouted(page);
  const imported = await setupTns(page);
  await stages(page).nth(1).click();
  await press(page, 'Study in the net lab');
  const point = page.getByRole('list', { name: 'Solutions' }).getByRole('button').last();
  await point.hover();
  await expect(forecast(page)).toContainText(/Hold.*Limits.*Pushes.*Worst\s*slow/s);
  const promised = numberIn(await point.locator('[data-timed]').innerText());
  await point.click();
  await expect(revisions(page)).toHaveCount(2);
  expect(await figure(page, 'WNS')).toBeLessThan(promised + 0.1);
  await press(page, 'Undo');
  await expect.poll(() => setupTns(page)).toBe(imported);

  await press(page, 'Insert buffer');
  await page.keyboard.press('z');
  const route = await pixelsOf(page, dark.selection);
  await chip(page).hover({ position: route[route.length >> 1] });
  const [, size] = (await forecast(page).innerText()).match(/Insert (\S+)/)!;
  await chip(page).click({ position: route[route.length >> 1] });
  await expect(revisions(page).first()).toContainText(`Insert ${size}`);
  await press(page.getByRole('region', { name: 'Timing' }), /^\d+ nets$/);
  await expect(rowsOf(page, 'Nets to route').filter({ hasText: 'New' })).toHaveCount(1);
  await expect(legend(page)).toContainText('To route');

  await press(page, 'Optimise…');
  await page.getByLabel('Most changes').fill('1');
  await page.getByLabel('Changes', { exact: true }).selectOption('Sizes and new buffers');
  await press(page, 'Quick');
  await press(page, 'Optimise revision 2');
  const jobs = page.getByRole('list', { name: 'Jobs' });
  await expect(jobs).toContainText(/size-and-buffer.*Made revision 3.*What is left/s);
  const left = (await jobs.innerText()).replace(/ in [\d.]+ s/, '');

  await page.goto('about:blank');
  await first.stop();
  const { url } = await open();
  await page.getByText('Drop files or a folder here').waitFor();
  await page.goto(`${url}#project=${encodeURIComponent(join(folder, 'examples/routed.slackline'))}`);
  await showTab(page, 'Jobs');
  await expect(page.getByRole('img', { name: /over time$/ })).toHaveCount(3);
  expect((await jobs.innerText()).replace(/ in [\d.]+ s/, '')).toBe(left);
  await expectAccessible(page);
});
