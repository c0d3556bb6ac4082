import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { AxeBuilder } from '@axe-core/playwright';
import { test as base, expect, type Page } from '@playwright/test';
import { CHROMIUM, LAUNCH_OPTIONS } from './chromium.ts';
import { type RunningHost, startHost } from './host.ts';

export const folderTest = base.extend<{ folder: string }>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  async folder({}, use) {
    const folder = realpathSync.native(mkdtempSync(join(tmpdir(), 'slackline-e2e-')));
    await use(folder);
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  },
});

const expectedRefusals = new WeakMap<Page, number>();

/** Chromium logs an error for a refused request. This lets one pass. */
export const expectRefusal = (page: Page) => expectedRefusals.set(page, (expectedRefusals.get(page) ?? 0) + 1);

/** `open` starts slackline with some arguments and visits it. Any error in the page fails the test. */
export const test = folderTest.extend<{ open: (...args: string[]) => Promise<RunningHost> }>({
  launchOptions: [LAUNCH_OPTIONS, { scope: 'worker' }],
  async open({ page, folder }, use) {
    const errors: string[] = [];
    page.on('pageerror', (error) => errors.push(error.message));
    page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    // The console gives only a refusal's status.
    const refusals: string[] = [];
    page.on('response', async (response) => {
      if (response.status() !== 400) return;
      refusals.push(`${response.url()} ${response.request().postData()} ${await response.text().catch(() => '')}`);
    });
    const hosts: RunningHost[] = [];
    await use(async (...args) => {
      const host = await startHost(folder, ['--browser', ...args]);
      hosts.push(host);
      await page.goto(host.url);
      return host;
    });
    await page.close();
    await Promise.all(hosts.map((host) => host.stop()));
    expect(errors, refusals.join('\n')).toEqual(
      Array(expectedRefusals.get(page) ?? 0).fill(expect.stringContaining('status of 400')),
    );
  },
});

/** Playwright's own report does not show why a test was skipped. */
export function skipIf(condition: boolean, reason: string) {
  if (condition) console.log(`Skipped, because ${reason}`);
  base.skip(condition, reason);
}

/** Skips a file's tests with a reason on a user's machine. In CI they run, and fail. */
export const needChromium = () => skipIf(!CHROMIUM && !process.env.CI, 'Chromium is not on the PATH');

export const figure = async (page: Page, name: string) =>
  Number(await page.locator(`[data-figure="${name}"]`).getAttribute('data-value'));

export const setupTns = (page: Page) => figure(page, 'TNS');

/** No serious or critical finding by axe in what the page shows now. */
export async function expectAccessible(page: Page) {
  const { violations } = await new AxeBuilder({ page })
    .options({ resultTypes: ['violations'] })
    .setLegacyMode()
    .analyze();
  const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
  expect.soft(serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`))).toEqual([]);
}

/** Where the layout shows a colour, read from a screenshot. Small cells are drawn fainter, so only the hue must match. */
export async function pixelsOf(page: Page, colour: number): Promise<{ x: number; y: number }[]> {
  const png = await page.screenshot({ clip: (await page.locator('canvas').first().boundingBox())! });
  return page.evaluate(
    async ([base64, wanted]) => {
      const image = await createImageBitmap(new Blob([Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0))]));
      const context = new OffscreenCanvas(image.width, image.height).getContext('2d')!;
      context.drawImage(image, 0, 0);
      const { data } = context.getImageData(0, 0, image.width, image.height);
      const channels = [wanted >> 16, (wanted >> 8) & 255, wanted & 255];
      const found = [];
      for (let at = 0; at < data.length / 4; at++) {
        const strength = Math.max(data[at * 4], data[at * 4 + 1], data[at * 4 + 2]) / Math.max(...channels);
        const isSame = channels.every((value, channel) => Math.abs(data[at * 4 + channel] - value * strength) < 9);
        if (strength > 0.55 && isSame) found.push({ x: at % image.width, y: Math.floor(at / image.width) });
      }
      return found;
    },
    [png.toString('base64'), colour] as const,
  );
}

export const countOf = async (page: Page, colour: number) => (await pixelsOf(page, colour)).length;
