/** Takes the README's picture: the example after optimisation, with its worst path and a cell selected. */
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromium } from '@playwright/test';
import { LAUNCH_OPTIONS } from '../e2e/chromium.ts';
import { startHost } from '../e2e/host.ts';

const PICTURE = join(import.meta.dirname, '../docs/images/workbench.png');
const SETTLE_MS = 1000;
const MAX_BYTES = 500_000;

const folder = mkdtempSync(join(tmpdir(), 'slackline-picture-'));
const browser = await chromium.launch(LAUNCH_OPTIONS);
const host = await startHost(folder, ['--browser', '--example']);
try {
  const page = await browser.newPage({ viewport: { width: 1600, height: 1000 } });
  page.setDefaultTimeout(120_000);
  await page.goto(host.url);
  await page.getByRole('button', { name: 'Optimise' }).click();
  await page.getByText('Revision 1:').waitFor();
  const stages = page.getByRole('table', { name: 'Stages' }).getByRole('row');
  await stages.nth(Math.min(4, (await stages.count()) - 1)).click();
  await page.getByText('Driver').waitFor();
  await page.getByRole('table', { name: 'Worst paths' }).getByRole('row').nth(1).click();
  await page.getByRole('button', { name: 'Fit' }).click();
  await page.mouse.move(0, 0);
  await page.waitForTimeout(SETTLE_MS);
  await page.screenshot({ path: PICTURE });
} finally {
  await Promise.all([browser.close(), host.stop()]);
  rmSync(folder, { recursive: true });
}
if (statSync(PICTURE).size > MAX_BYTES) throw new Error(`${PICTURE} is over ${MAX_BYTES} bytes`);
