/** Takes the pictures of the README and of docs/guide/tour.md, by going through the tour on the example. */
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromium, type Page } from '@playwright/test';
import { LAUNCH_OPTIONS } from '../e2e/chromium.ts';
import { startHost } from '../e2e/host.ts';
import { press, ready, revisions, rowsOf, showTab, stages } from '../e2e/steps.ts';

const IMAGES = join(import.meta.dirname, '../docs/images');
const SETTLE_MS = 700;
const MAX_BYTES = 400_000;

async function shoot(
  page: Page,
  name: string,
  clip?: { x: number; y: number; width: number; height: number } | null,
): Promise<void> {
  const path = join(IMAGES, `${name}.png`);
  await page.waitForTimeout(SETTLE_MS);
  await page.waitForFunction(() => !document.querySelector('[aria-busy=true], .spinner, .stale'));
  await page.waitForTimeout(SETTLE_MS);
  await page.screenshot({ path, clip: clip ?? undefined });
  if (statSync(path).size > MAX_BYTES) throw new Error(`${path} is over ${MAX_BYTES} bytes`);
}

async function tour(page: Page): Promise<void> {
  await shoot(page, 'tour-start', await page.locator('.page').boundingBox());
  await press(page, /^Multiplier array/);
  await ready(page);
  await rowsOf(page, 'Endpoints').first().click();
  await stages(page).nth(1).click();
  await shoot(page, 'tour-path');

  await page.getByRole('group', { name: 'Size' }).getByRole('button').first().click();
  await revisions(page).nth(1).waitFor();
  await showTab(page, 'Net lab');
  await page.getByRole('list', { name: 'Solutions' }).getByRole('button').nth(6).hover();
  await shoot(page, 'tour-net-lab');

  for (const key of ['Escape', 'f', 't', 'o']) await page.keyboard.press(key);
  await press(page, /^Optimise revision/);
  await page.getByText('Revision 2:').waitFor();
  await shoot(page, 'tour-optimise');
  await showTab(page, 'Compare');
  await shoot(page, 'tour-compare');
  await press(page, 'Export ECO…');
  await page.getByRole('radio', { name: /^OpenROAD(?! route)/ }).check();
  await page.getByRole('radio', { name: 'On the server' }).check();
  await page.getByLabel('Path on the server').fill('eco/fix-setup.tcl');
  await shoot(page, 'tour-export', await page.getByRole('dialog').boundingBox());
  await press(page, 'Close');

  await page.setViewportSize({ width: 1600, height: 1000 });
  await page.keyboard.press('t');
  await press(page, /^Check out revision 1/);
  await page.getByText('Checked out').waitFor();
  await showTab(page, 'Endpoints');
  await rowsOf(page, 'Endpoints').first().click();
  await stages(page).nth(1).click();
  await page.waitForTimeout(SETTLE_MS);
  await press(page, 'Fit the die');
  await page.mouse.move(0, 0);
  await shoot(page, 'workbench');
}

async function routedLoop(page: Page): Promise<void> {
  await page.setViewportSize({ width: 1280, height: 720 });
  await press(page, 'Start screen');
  await press(page, /^Routed block/);
  await ready(page);
  await page.keyboard.press('o');
  await press(page, /^Optimise revision/);
  await page.getByText('auto ran eco').first().waitFor();
  await showTab(page, 'Compare');
  await shoot(page, 'tour-routed');
}

const folder = mkdtempSync(join(tmpdir(), 'slackline-picture-'));
const browser = await chromium.launch(LAUNCH_OPTIONS);
const host = await startHost(folder, ['--browser']);
try {
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 }, colorScheme: 'dark' });
  page.setDefaultTimeout(120_000);
  await page.goto(host.url);
  await tour(page);
  await routedLoop(page);
} finally {
  await Promise.all([browser.close(), host.stop()]);
  rmSync(folder, { recursive: true });
}
