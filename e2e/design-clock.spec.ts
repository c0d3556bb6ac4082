import { readFileSync } from 'node:fs';
import { expect, type Page } from '@playwright/test';
import { CLOCK_PALETTES } from '../renderer/clock/colours.ts';
import { countOf, expectAccessible, figure, needChromium, pixelsOf, test } from './fixtures.ts';
import { openSmallExample, press, showTab } from './steps.ts';

needChromium();

const COLOURS = CLOCK_PALETTES.dark;
const numberOf = (colour: string) => parseInt(colour.slice(1), 16);
const drawn = (page: Page, colour: string) => expect.poll(() => countOf(page, numberOf(colour)));

test('a placed design gets a clock, links, sizes and a yield, its slacks follow, and its DEF has it all', async ({
  page,
  open,
}) => {
  await open();
  await openSmallExample(page);
  await page.getByRole('tab', { name: 'Clock', exact: true }).click();
  const [status, panel] = [page.getByRole('status'), page.getByRole('region', { name: 'Clock', exact: true })];
  await expect(panel).toContainText('Unbuffered, ideal');
  const slacks = async () => [await figure(page, 'Worst setup'), await figure(page, 'Worst hold')];
  const ideal = await slacks();

  await page.getByLabel('Slew limit').fill('20');
  await press(page, 'Synthesise');
  await expect(status).toContainText('Revision 1');
  await press(page, 'Read all');
  await expect(page.getByRole('group', { name: 'Read all' })).toContainText('was ideal');
  await page.keyboard.press('Escape');
  await expect.poll(() => figure(page, 'Buffers')).toBeGreaterThan(3);
  await expect(panel).not.toContainText('ideal');
  const [ofTree, capacitance] = [await slacks(), await figure(page, 'Capacitance')];
  expect(ofTree).not.toEqual(ideal);

  const runTrials = async (run: number) => {
    await page.getByLabel('Trials', { exact: true }).fill('2000');
    await press(page, 'Run trials');
    await expect(status).toContainText(new RegExp(`Run ${run}: .*Timing passes in`));
  };
  await runTrials(1);
  await page.getByLabel('Link budget').fill('0.08');
  await press(page, 'Add links');
  await expect(status).toContainText('Revision 2');
  await drawn(page, COLOURS.link).toBeGreaterThan(10);
  await page.getByLabel('Widths').fill('1 2 4');
  await press(page, 'Size wires and buffers');
  await expect(status).toContainText('Revision 3');
  await expect.poll(slacks).not.toEqual(ofTree);
  expect(await figure(page, 'Capacitance')).toBeLessThan(1.2 * capacitance);
  await runTrials(2);
  const cells = page.getByRole('region', { name: 'Runs' }).getByRole('row', { name: 'Mean skew' }).getByRole('cell');
  await expect(cells).toHaveCount(2);
  const [plain, sized] = await cells.evaluateAll((all) => all.map((cell) => Number(cell.dataset.value)));
  expect(sized).toBeLessThan(plain);

  await showTab(page, 'Over time');
  await drawn(page, COLOURS.buffer).toBeGreaterThan(20);
  // The edges of letters have every hue, so it clicks where the colour fills a square.
  const pixels = await pixelsOf(page, numberOf(COLOURS.buffer));
  const filled = new Set(pixels.map(({ x, y }) => `${x} ${y}`));
  const corner = pixels.find(({ x, y }) => y > 60 && [1, 2, 3].every((step) => filled.has(`${x + step} ${y + step}`)));
  await page
    .locator('canvas')
    .first()
    .click({ position: { x: corner!.x + 4, y: corner!.y + 4 } });
  await expect(page.getByRole('region', { name: 'Selection' })).toContainText('Arrival');
  await showTab(page, 'By scenario');
  await expect(page.getByRole('table', { name: 'The clock by scenario' })).toContainText('Skew along a path');
  await showTab(page, 'Yield and risks');
  await expect(page.getByRole('table', { name: 'Endpoints most at risk' }).getByRole('row').nth(1)).toContainText('%');
  await expectAccessible(page);
  const cause = page.getByRole('table', { name: 'Causes of spread' }).getByRole('button').first();
  const buffer = await cause.innerText();
  await cause.click();
  await expect(page.getByRole('region', { name: 'Selection' })).toContainText(buffer);
  await expectAccessible(page);

  await press(page, 'Export…');
  const dialog = page.getByRole('dialog');
  await dialog.getByRole('radio', { name: /^DEF/ }).check();
  const downloading = page.waitForEvent('download');
  await press(dialog, 'Export');
  const def = readFileSync(await (await downloading).path(), 'utf8');
  expect(def).toContain(buffer);
  expect(def).toMatch(/SPECIALNETS[^]*\+ USE CLOCK\s+\+ ROUTED[^]*END SPECIALNETS/);
  // Linked buffers drive one net.
  expect(def).toMatch(/\( \S*_buf_\d+ [YZ] \)[^;]*\( \S*_buf_\d+ [YZ] \)/);
});
