import { expect, type Page } from '@playwright/test';
import { textOf } from '../app/formats/source.ts';
import { EXAMPLES } from '../projects/index.ts';
import { PALETTES } from '../renderer/layout/palette.ts';
import {
  countOf,
  expectAccessible,
  expectRefusal,
  figure,
  needChromium,
  pixelsOf,
  setupTns,
  test,
} from './fixtures.ts';
import { cellPlace, chip, find, inspector, numberIn, openSmallExample, press, revisions } from './steps.ts';
import { rowsOf, screenPoint, showTab, stages } from './steps.ts';

needChromium();

const { dark } = PALETTES;
const status = (page: Page) => page.getByRole('status');
const forecast = (page: Page) => page.getByRole('note', { name: 'Forecast' });
const choices = (page: Page, label: string) => page.getByRole('group', { name: label, exact: true });

/** Applies a choice, and checks that the TNS changes by as much as its row said. */
async function choose(page: Page, label: string) {
  const [before, count] = [await setupTns(page), await revisions(page).count()];
  await expect(choices(page, label)).toHaveAttribute('aria-busy', 'false');
  const choice = choices(page, label).getByRole('button').last();
  const promised = numberIn(await choice.locator('span').nth(2).innerText());
  await choice.click();
  await expect(revisions(page)).toHaveCount(count + 1);
  expect(Math.abs((await setupTns(page)) - before - promised)).toBeLessThan(0.6);
  return promised;
}

test('each kind of edit is previewed, applied, saved, undone and redone', async ({ page, open }) => {
  await open();
  await openSmallExample(page);
  const imported = await setupTns(page);
  await stages(page).nth(1).click();
  expect(await choose(page, 'Size')).not.toBe(0);
  const resized = await setupTns(page);
  await page.keyboard.press('ControlOrMeta+z');
  await expect.poll(() => setupTns(page)).toBe(imported);
  await page.keyboard.press('ControlOrMeta+Shift+z');
  await expect.poll(() => setupTns(page)).toBe(resized);

  await inspector(page).getByRole('list', { name: 'Pins of the cell' }).getByRole('button').last().click();
  await expect(inspector(page).getByRole('article', { name: 'Cell' })).toBeHidden();
  await press(page, 'Insert buffer');
  const unbuffered = await figure(page, 'Area');
  const route = await pixelsOf(page, dark.selection);
  await chip(page).hover({ position: route[route.length >> 1] });
  const foretold = numberIn(await forecast(page).locator('[data-forecast=setup]').innerText());
  await chip(page).click({ position: route[route.length >> 1] });
  await expect(inspector(page)).toContainText('New cell');
  await expect(revisions(page)).toHaveCount(3);
  expect(Math.abs((await setupTns(page)) - resized - foretold)).toBeLessThan(0.6);
  expect(await figure(page, 'Area')).toBeGreaterThan(unbuffered);
  await choose(page, 'Rewire');
  expect(await figure(page, 'Area')).toBeCloseTo(unbuffered);
  await expect(status(page)).toContainText(/Remove \S*sl_buf/);

  await page.keyboard.press('Escape');
  await page.keyboard.press('r');
  await page.getByRole('textbox', { name: 'Pattern' }).fill('NAND2_X1');
  await expect(page.getByRole('dialog')).toContainText(/\d+ cells like NAND2_X1/);
  await expectAccessible(page);
  const area = await figure(page, 'Area');
  await choose(page, 'Size');
  expect(await figure(page, 'Area')).toBeGreaterThan(area);

  const def = textOf(EXAMPLES.find(({ name }) => name === 'multiplier-small')!.build().def);
  const gate = def.match(/- (\S+) NAND2_X1 /)![1];
  await find(page, 'cell', gate);
  const nets = () => inspector(page).getByRole('list', { name: 'Pins of the cell' }).locator('bdi').allInnerTexts();
  const [a, b, y] = await nets();
  await choose(page, 'Rewire');
  await expect.poll(nets).toEqual([b, a, y]);

  const [left, bottom] = await cellPlace(page);
  const [from, to] = [
    await screenPoint(page, left + 0.4, bottom + 0.5),
    await screenPoint(page, left + 3.4, bottom + 3.7),
  ];
  await press(page, 'Move a cell');
  await page.mouse.move(from.x, from.y);
  await page.mouse.down();
  await page.mouse.move(to.x, to.y, { steps: 3 });
  await expect(forecast(page)).toContainText('Δ TNS');
  await page.mouse.up();
  await expect(status(page)).toContainText(`Move ${gate}`);
  expect((await cellPlace(page))[1]).toBeGreaterThan(bottom);

  await inspector(page).getByRole('article', { name: 'Cell' }).getByLabel('dont_touch').click();
  await expect(inspector(page)).toContainText('It is marked dont_touch');
  const edited = await setupTns(page);
  await page.reload();
  await find(page, 'cell', gate);
  await expect(inspector(page)).toContainText('It is marked dont_touch');
  expect(await setupTns(page)).toBe(edited);
  await press(page, 'Undo');
  await expect(choices(page, 'Size')).toBeVisible();

  await find(page, 'net', 'clk');
  await press(page, 'Insert buffer');
  const clock = await pixelsOf(page, dark.selection);
  await chip(page).hover({ position: clock[clock.length >> 1] });
  await expect(forecast(page)).toContainText('Net clk cannot be rebuffered');
  expectRefusal(page);
  await chip(page).click({ position: clock[clock.length >> 1] });
  await expect(page.getByRole('alert')).toContainText('Net clk cannot be rebuffered');
});

test('the net lab previews and applies; revisions are named, branched, compared and picked from', async ({
  page,
  open,
}) => {
  await open();
  await openSmallExample(page);
  const imported = await setupTns(page);
  await stages(page).nth(1).click();
  await press(page, 'Study in the net lab');
  const solutions = page.getByRole('list', { name: 'Solutions' }).getByRole('button');
  await solutions.nth(2).hover();
  await expect.poll(() => countOf(page, dark.added)).toBeGreaterThan(50);
  await expectAccessible(page);
  await page.getByLabel('Algorithm').first().selectOption('lillis');
  await expect(solutions).toHaveCount(1);
  await page.getByRole('img', { name: 'Cost against delay' }).click();
  await expect(status(page)).toContainText('Applied point 0');
  const buffered = await setupTns(page);
  expect(buffered).toBeGreaterThan(imported);

  await page.keyboard.press('F2');
  await page.getByLabel('Name', { exact: true }).fill('Buffered by hand');
  await page.getByLabel('Note').fill('The worst net only');
  await press(page, 'Save');
  await expect(revisions(page).first()).toContainText(/Buffered by hand.*The worst net only/s);

  await press(page, /^Check out revision 0/);
  await find(page, 'cell', 'product_reg[3]');
  await choose(page, 'Size');
  const branched = await setupTns(page);
  await showTab(page, 'Compare');
  await page.getByLabel('To revision').selectOption('1');
  await expect(page.getByRole('img', { name: 'Setup slacks of both revisions' })).toBeVisible();
  await expect(
    page
      .getByRole('row', { name: /^Setup TNS/ })
      .getByRole('cell')
      .last(),
  ).toContainText('+');
  await page.keyboard.press('Tab');
  await press(page, 'Fit the die');
  await expect.poll(() => countOf(page, dark.added)).toBeGreaterThan(10);
  await expectAccessible(page);

  const buffering = rowsOf(page, 'Changes').filter({ hasText: 'Buffering' }).getByRole('checkbox');
  await buffering.check();
  await press(page, 'Pick');
  await expect(status(page)).toContainText('Pick 1 change of 0 → 1');
  expect(await setupTns(page)).toBeGreaterThan(branched);
  await buffering.check();
  expectRefusal(page);
  await press(page, 'Pick');
  await expect(page.getByRole('alert')).toContainText('Nothing was changed');
  await press(page, 'Dismiss');
  await press(page, /^Check out revision 1/);
  await expect.poll(() => setupTns(page)).toBe(buffered);
  await press(page, 'Revert');
  await expect(status(page)).toContainText('Revert 1 change');
  expect(await setupTns(page)).toBeLessThan(buffered);

  await press(page, 'Export ECO…');
  await page.getByRole('radio', { name: /^OpenSTA/ }).check();
  await press(page, 'Export');
  await expect(page.getByRole('dialog').getByRole('alert')).toContainText(/place/i);
  await expectAccessible(page);
  await press(page, 'Close');

  await showTab(page, 'Trade-off');
  const plot = page.getByRole('img', { name: 'TNS against area' });
  const { width } = (await plot.boundingBox())!;
  await plot.click({ position: { x: width - 40, y: 20 } });
  await expect(status(page)).toContainText('Checked out revision 3');
});
