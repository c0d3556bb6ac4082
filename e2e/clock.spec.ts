import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, type Page } from '@playwright/test';
import { CLOCK_PALETTES } from '../renderer/clock/colours.ts';
import { countOf, expectAccessible, figure, needChromium, pixelsOf, test } from './fixtures.ts';

needChromium();
test.use({ colorScheme: 'dark' });

const COLOURS = CLOCK_PALETTES.dark;
const numberOf = (colour: string) => parseInt(colour.slice(1), 16);
const drawn = (page: Page, colour: string) => expect.poll(() => countOf(page, numberOf(colour)));
const press = (page: Page, name: string | RegExp) => page.getByRole('button', { name, exact: true }).click();

async function statistic(page: Page, label: string): Promise<number[]> {
  const cells = page.getByRole('region', { name: 'Runs' }).getByRole('row', { name: label }).getByRole('cell');
  return cells.evaluateAll((all) => all.map((cell) => Number(cell.dataset.value)));
}

test('the clock example is sized, its trials fill a histogram, and its runs are compared', async ({ page, open }) => {
  await open();
  await page.getByRole('button', { name: /^Clock network/ }).click();
  await drawn(page, COLOURS.link).toBeGreaterThan(100);
  expect(await figure(page, 'Nominal skew')).toBeLessThan(1e-6);
  const capacitance = await figure(page, 'Wire capacitance');

  await page.getByLabel('Cap. budget').fill('0.5');
  await press(page, 'Size wires');
  await expect(page.getByRole('alert')).toContainText('A capacitance budget of 0.5 cannot be met');
  await page.getByLabel('Cap. budget').fill('1.15');
  await press(page, 'Size wires');
  await expect(page.getByRole('status')).toContainText('Revision 3');
  await expect.poll(async () => (await figure(page, 'Wire capacitance')) / capacitance).toBeCloseTo(1.15, 2);

  await page.getByLabel('Trials', { exact: true }).fill('10000000');
  await press(page, 'Run trials');
  const trialsSoFar = async () => Number(await page.locator('[data-series=Running]').getAttribute('data-trials'));
  const early = await trialsSoFar();
  await expect.poll(trialsSoFar).toBeGreaterThan(early);
  await press(page, 'Cancel');
  await expect(page.getByRole('status')).toContainText('Cancelled');

  await page.getByLabel('Trials', { exact: true }).fill('1000');
  await page.getByLabel('Limit ps').fill('3');
  await press(page, 'Run trials');
  await expect(page.getByRole('status')).toContainText('Run 3: over 1,000 trials');
  await drawn(page, COLOURS.sinks[COLOURS.sinks.length - 1]).toBeGreaterThan(0);
  const [tree, linked, sized] = await statistic(page, 'SD of skew');
  expect(linked).toBeLessThan(tree / 2);
  expect(sized).toBeLessThan(linked);
  const yields = await statistic(page, 'Yield at 3 ps');
  expect(yields[2]).toBeGreaterThan(yields[0] + 50);
  await press(page, 'More trials for run 3');
  await expect(page.locator('[data-series="Run 3"]')).toHaveAttribute('data-trials', '2000');
  await press(page, 'Hide run 1');
  await expect(page.locator('[data-series]')).toHaveCount(2);
  await page.getByLabel('Compare another run').selectOption('1');
  await expect(page.locator('[data-series]')).toHaveCount(3);

  await drawn(page, COLOURS.cut).toBe(0);
  await page.getByLabel('Decomposed tree').check();
  await expect(page.getByRole('group', { name: 'Legend' })).toContainText(`${await figure(page, 'Links')} cut`);
  await drawn(page, COLOURS.cut).toBeGreaterThan(50);

  await expectAccessible(page);

  await press(page, /^1 Clock tree/);
  await drawn(page, COLOURS.link).toBe(0);
  await page.getByRole('tab', { name: 'Timing' }).first().click();
  await expect(page.getByRole('region', { name: 'Runs' })).toBeHidden();
});

const HOSTILE = '<img/src=x/onerror=alert(1)>';
const sinkText = (load: number) => `0 0 900000 900000
source in 450000 0 none
num sink 4
${HOSTILE} 0 900000 ${load}
b 200000 500000 30
c 700000 400000 30
d 900000 100000 30
num wirelib 1
metal 0.0001 0.0002
`;

test('a project is made from a sink file, linked and widened by hand, and exported', async ({ page, open, folder }) => {
  await open();
  await page.getByRole('button', { name: /^Build a clock network/ }).click();
  const dialog = page.getByRole('dialog');
  const build = async (load: number) => {
    writeFileSync(join(folder, 'four'), sinkText(load));
    await dialog.locator('input[type=file]').setInputFiles(join(folder, 'four'));
    await expect(dialog.getByRole('button', { name: 'Remove four' })).toBeVisible();
    await expect(dialog.getByRole('alert')).toBeHidden();
    await expect(dialog.locator('.faulty')).toBeHidden();
    await press(page, 'Build');
  };
  await dialog.getByRole('radio', { name: /^Tree/ }).check();
  await expectAccessible(page);
  await build(-1);
  await expect(dialog.getByRole('alert')).toContainText(/four:4.*must be positive/s);
  await dialog.getByRole('button', { name: 'Remove four' }).click();
  await build(30);
  await expect(page.getByRole('status')).toContainText('Revision 1');

  const level = COLOURS.sinks[(COLOURS.sinks.length - 1) / 2];
  await drawn(page, level).toBeGreaterThan(100);
  const sinks = await pixelsOf(page, numberOf(level));
  const [top, bottom] = [sinks[0], sinks[sinks.length - 1]];
  const canvas = page.locator('canvas');
  const selection = page.getByRole('region', { name: 'Selection' });
  await canvas.click({ position: { x: top.x + 3, y: top.y + 3 } });
  await expect(selection).toContainText(HOSTILE);
  await press(page, 'Add a link…');
  await canvas.click({ position: { x: bottom.x - 3, y: bottom.y - 3 } });
  await expect.poll(() => figure(page, 'Links')).toBe(1);
  expect(await figure(page, 'Nominal skew')).toBeGreaterThan(0.1);
  await press(page, 'Retune');
  await expect.poll(() => figure(page, 'Nominal skew')).toBeLessThan(1e-6);

  const pickLink = async () => {
    await drawn(page, COLOURS.link).toBeGreaterThan(100);
    const pixels = await pixelsOf(page, numberOf(COLOURS.link));
    await canvas.click({ position: pixels[Math.floor(pixels.length * 0.6)] });
    await expect(selection).toContainText('1,700 µm on metal');
    return pixels.length;
  };
  const thin = await pickLink();
  await selection.getByLabel('Width').fill('2.5');
  await press(page, 'Set');
  await drawn(page, COLOURS.link).toBeGreaterThan(thin * 2);

  await press(page, 'Export…');
  await dialog.getByLabel('From revision').selectOption('3');
  const downloading = page.waitForEvent('download');
  await press(page, 'Export');
  expect(readFileSync(await (await downloading).path(), 'utf8')).toMatch(
    /\n1,clock_wire_width,,,four,1,2\.5,[^\n]*\n$/,
  );

  await pickLink();
  await press(page, 'Remove the link');
  await expect.poll(() => figure(page, 'Links')).toBe(0);
  await page.reload();
  await press(page, 'Build…');
  await dialog.getByRole('radio', { name: /^Mesh/ }).check();
  await press(page, 'Build');
  await expect(page.getByRole('group', { name: 'Legend' })).toContainText('Mesh');
});
