import { expect } from '@playwright/test';
import { expectAccessible, needChromium, setupTns, test } from './fixtures.ts';
import { openSmallExample, press, revisions, rowsOf, showTab } from './steps.ts';

needChromium();

test('the console runs and shows commands, and a sweep becomes revisions', async ({ page, open }) => {
  await open();
  await openSmallExample(page);
  const before = await setupTns(page);
  await page.keyboard.press('`');
  const [line, log] = [page.getByLabel('Tcl command'), page.getByRole('log')];
  await page.keyboard.type('report_che');
  await line.press('Tab');
  await expect(line).toHaveValue('report_check');
  await page.keyboard.type('s\n');
  await expect(log).toContainText('slack (VIOLATED)');

  await page.keyboard.type('replace_cell [get_cells -filter {ref_name == DFF_X1}] DFF_X2\nwhile 1 {}\n');
  await expect(log).toContainText('Saved as revision 1.');
  // An interrupt may overtake the command on its way to the host.
  await expect(async () => {
    await line.press('Control+c');
    await expect(log).toContainText('Interrupted.', { timeout: 1000 });
  }).toPass();
  expect(await setupTns(page)).not.toBe(before);
  await line.press('ArrowUp');
  await expect(line).toHaveValue('while 1 {}');
  await line.press('Escape');
  await page.keyboard.press('ControlOrMeta+z');
  await expect(log).toContainText('current_revision 0');
  await expectAccessible(page);

  await showTab(page, 'Sweep');
  await page.getByLabel('Values of area-limit').fill('1, 20');
  await press(page, 'Sweep from revision 0');
  await expect(rowsOf(page, 'Points')).toHaveCount(2);
  await expect(revisions(page)).toHaveCount(4);
  expect(await setupTns(page)).toBe(before);
  await rowsOf(page, 'Points').filter({ hasText: 'area-limit=20' }).click();
  await expect.poll(() => setupTns(page)).toBeGreaterThan(before);
  await expectAccessible(page);
});
