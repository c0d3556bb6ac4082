import { readFileSync } from 'node:fs';
import { expect, type Page } from '@playwright/test';
import { UNWATCHED } from '../main/jobs/control.ts';
import { importProject } from '../main/operations/import.ts';
import { optimizeProject } from '../main/operations/optimize.ts';
import { writeCornerFiles } from '../testing/corner-files.ts';
import { writeSampleFiles } from '../testing/sample-files.ts';
import { expectAccessible, expectRefusal, figure, needChromium, test } from './fixtures.ts';
import { inspector, numberIn, press, ready, revisions, rowsOf, runFromMenu, showTab } from './steps.ts';

needChromium();

const status = (page: Page) => page.getByRole('contentinfo').getByRole('status');

test('paths are searched, reported in each scenario, copied and drawn', async ({ page, open, folder, context }) => {
  const { project, lef, def, sdc, corners } = writeCornerFiles(folder);
  await importProject({ project, lef, def, sdc, corners, threads: 1 }, UNWATCHED);
  await open(project);
  await ready(page);
  await expect(page.getByRole('columnheader', { name: 'Load, fF' })).toBeInViewport({ ratio: 1 });
  await press(page, 'Full report');
  const report = page.getByRole('region', { name: 'Path report' });
  const slack = async () => numberIn(await report.locator('strong').innerText());
  await expect(report).toContainText(/Required .* = edge .* − setup/);
  await expect(report.getByRole('columnheader', { name: 'Load, fF' })).toBeInViewport({ ratio: 1 });
  const worst = await slack();
  expect(worst).toBeCloseTo(await figure(page, 'WNS'), 0);

  const paths = rowsOf(page, 'Paths');
  await page.getByLabel('To', { exact: true }).fill('nowhere');
  await expect(page.getByText('Nothing is called nowhere')).toBeVisible();
  await page.getByLabel('To', { exact: true }).fill('*product_reg[9]/D');
  await page.getByLabel('Paths for each endpoint').selectOption('5');
  await expect(page.getByText('5 paths')).toBeVisible();
  await paths.nth(3).click();
  await expect(paths.nth(3)).toHaveAttribute('aria-selected', 'true');
  await expect.poll(slack).toBe(numberIn(await paths.nth(3).getByRole('gridcell').first().innerText()));
  const fast = report.getByRole('button', { name: /^ff / });
  await fast.click();
  await expect.poll(slack).toBe(numberIn(await fast.innerText()));
  await expectAccessible(page);

  await context.grantPermissions(['clipboard-read']);
  await press(page, 'Copy as text');
  expect(await page.evaluate(() => navigator.clipboard.readText())).toMatch(
    /^Startpoint: .*Corner: ff.*\(net\).*slack/s,
  );

  await press(report, 'Schematic');
  const gates = page.getByRole('group', { name: 'Schematic', exact: true }).getByRole('button', { name: /\)$/ });
  const [name] = (await gates.nth(2).getAttribute('aria-label'))!.split(' ');
  await gates.nth(2).click();
  await expect(inspector(page).getByRole('heading', { name, exact: true }).first()).toBeVisible();
  await expect(gates.nth(2)).toHaveAttribute('aria-pressed', 'true');
  await press(page, 'Fan-out');
  await expect(gates.first()).toHaveAttribute('aria-pressed', 'true');
  await press(page, 'Enlarge or shrink the bottom panel');
  await press(page, 'Fit the schematic');
  await expect(gates.last()).toBeInViewport();
  await expectAccessible(page);
});

test('changes are triaged, exported in part and picked', async ({ page, open, folder }) => {
  const files = writeSampleFiles(folder);
  const { project } = files;
  await importProject({ ...files, threads: 1 }, UNWATCHED);
  await optimizeProject({ project, algorithm: 'eco', effort: 'quick', seed: 1, threads: 1 }, UNWATCHED);
  await open(project);
  await showTab(page, 'Compare');
  await press(page, /^Triage: \d+ changes/);
  const rows = rowsOf(page, 'Changes');
  await page.getByLabel('Kind of change').selectOption('resize');
  await expect(page.getByText(/^\d+ of \d+ changes$/)).toBeVisible();
  await page.getByLabel('Tick every listed change').check();
  await expect(page.getByText(/^(\d+) of \d+ changes, \1 ticked$/)).toBeVisible();
  await press(page, 'Untick all');
  await press(page, 'Worth');
  const worth = async (row: number) => numberIn(await rows.nth(row).getByRole('gridcell').nth(5).innerText());
  await expect
    .poll(async () =>
      (await Promise.all([0, 1, 2, 3].map(worth))).every((ps, at, all) => at === 0 || ps <= all[at - 1]),
    )
    .toBe(true);
  await rows.nth(0).getByRole('checkbox').click();
  await rows
    .nth(2)
    .getByRole('checkbox')
    .click({ modifiers: ['Shift'] });
  await expect(page.getByText(/, 3 ticked$/)).toBeVisible();
  await expectAccessible(page);

  const exported = async (button: string) => {
    await press(page, button);
    const downloading = page.waitForEvent('download');
    await press(page, 'Export');
    // Up to the reasons, which a neighbour that is pushed anew does not have.
    return readFileSync(await (await downloading).path(), 'utf8').replace(/^((?:[^,\n]*,){14}).*/gm, '$1');
  };
  const part = await exported('Export ECO…');
  expect(part.match(/\bresize\b/g)).toHaveLength(3);
  await expect(status(page)).toContainText('With these changes alone');

  expectRefusal(page);
  await press(page, 'Pick');
  await expect(page.getByRole('alert')).toContainText('revision 1 already has the ticked changes');
  await press(page, /^Check out revision 0/);
  await press(page, 'Pick');
  await expect(status(page)).toContainText('Pick 3 changes');
  expect(await exported('Export…')).toBe(part);
});

test('constraints are edited, checked and saved, and the manual is read', async ({ page, open, folder }) => {
  const files = writeSampleFiles(folder);
  await importProject({ ...files, threads: 1 }, UNWATCHED);
  await open(files.project);
  await ready(page);
  const before = await figure(page, 'WNS');
  await runFromMenu(page, 'Timing', 'Constraints…');
  const editor = page.getByRole('textbox', { name: 'chip.sdc' });
  const problems = page.getByRole('region', { name: 'Problems' });
  await editor.click();
  await page.keyboard.press('ControlOrMeta+Home');
  await page.keyboard.type('\nset margin $none\n');
  await expect(problems.getByRole('button')).toHaveText(/^chip.sdc:2 .*none/);
  await expectAccessible(page);
  await press(page, 'Close');
  await runFromMenu(page, 'Timing', 'Constraints…');
  await problems.getByRole('button').click();
  await page.keyboard.press('Shift+End');
  await page.keyboard.type('set margin 40');
  await page.keyboard.press('ControlOrMeta+End');
  await page.keyboard.type('\nset_clock_uncertainty $margin [all_clocks]');
  await expect(problems).toContainText('No problems');
  await page.getByLabel('C, fF/µm').fill('0.5');
  await press(page, 'Save as a revision');
  await expect(revisions(page).first()).toContainText('New constraints and settings');
  expect(await figure(page, 'WNS')).toBeLessThan(before - 40);

  await runFromMenu(page, 'Help', 'Manual');
  const article = page.getByRole('article');
  const title = article.getByRole('heading', { level: 1 });
  const first = await title.innerText();
  await article.locator('a[data-anchor=""]').first().click();
  await expect(title).not.toHaveText(first);
  await expectAccessible(page);
  await press(page, 'Back');
  await expect(title).toHaveText(first);
  await page.getByLabel('Search the manual').fill('![ .png');
  await page.getByRole('navigation', { name: 'Pages' }).getByRole('button').first().click();
  await expect
    .poll(() =>
      article
        .getByRole('img')
        .first()
        .evaluate((image: HTMLImageElement) => image.naturalWidth),
    )
    .toBeGreaterThan(0);
});
