/** The workbench in Chromium under software GL: opening, panning, zooming, picking and editing. */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Browser, chromium, type Page } from '@playwright/test';
import { LAUNCH_OPTIONS } from '../e2e/chromium.ts';
import { LAUNCHER, startHost } from '../e2e/host.ts';
import { cellPlace, chip, press, ready, rowsOf, screenPoint, stages } from '../e2e/steps.ts';
import { ROUTED_BLOCKS, routedFlags } from '../testing/routed-blocks.ts';
import { writeSampleFiles } from '../testing/sample-files.ts';
import { sharedDesign } from '../testing/shared-data.ts';
import { median, printTable } from './table.ts';

const VIEWPORT = { width: 1280, height: 720 };
const FRAMES = 90;
const TRIALS = 7;
/** Long enough for the previews and tables that follow a click to have come. */
const REST_MS = 500;

const flags = (name: string, values: string[]): string[] => values.flatMap((value) => [`--${name}`, value]);

function inputsOf(name: string, folder: string): string[] {
  if (ROUTED_BLOCKS.includes(name)) return routedFlags(name);
  if (name === 'million') {
    const { lef, lib, def, sdc } = writeSampleFiles(folder, { cells: 1_000_000 });
    return [...flags('lef', lef), ...flags('lib', lib), '--def', def, ...flags('sdc', sdc)];
  }
  const { lef, lib, def, sdc, wire } = sharedDesign(name);
  const wires = ['--wire-r', `${wire.ohmPerUm}`, '--wire-c', `${wire.fFPerUm}`];
  return [...flags('lef', lef), ...flags('lib', lib), '--def', def, '--sdc', sdc, ...wires];
}

/** The mean time from frame to frame of a WebGL canvas that is only cleared, on a page of its own. */
async function emptyFrame(browser: Browser, size: { width: number; height: number }): Promise<number> {
  const page = await browser.newPage({ viewport: VIEWPORT });
  const ms = await page.evaluate(
    async ([{ width, height }, frames]) => {
      const canvas = document.body.appendChild(Object.assign(document.createElement('canvas'), { width, height }));
      const gl = canvas.getContext('webgl2', { antialias: false }) as WebGL2RenderingContext;
      let start = 0;
      for (let frame = -10; frame < frames; frame++) {
        if (frame === 0) start = performance.now();
        gl.clearColor(0, 0, (frame & 7) / 8, 1);
        gl.clear(gl.COLOR_BUFFER_BIT);
        await new Promise(requestAnimationFrame);
      }
      return (performance.now() - start) / frames;
    },
    [size, FRAMES] as const,
  );
  await page.close();
  return ms;
}

/** The same for the layout, which gets a move of the pointer or of the wheel in every frame. */
async function movingFrame(page: Page, gesture: 'pan' | 'zoom'): Promise<number> {
  await chip(page).hover();
  await page.waitForTimeout(2 * REST_MS);
  if (gesture === 'pan') await page.mouse.down();
  const ms = await chip(page).evaluate(
    async (canvas, [isPan, frames]) => {
      const { x, y, width, height } = canvas.getBoundingClientRect();
      const start = performance.now();
      for (let frame = 1; frame <= frames; frame++) {
        const turn = (2 * Math.PI * frame) / frames;
        const reach = isPan ? 120 : 0;
        const at = { clientX: x + width / 2 + reach * Math.sin(turn), clientY: y + height / 2, bubbles: true };
        const deltaY = frame <= frames / 2 ? -20 : 20;
        canvas.dispatchEvent(isPan ? new PointerEvent('pointermove', at) : new WheelEvent('wheel', { ...at, deltaY }));
        await new Promise(requestAnimationFrame);
      }
      return (performance.now() - start) / frames;
    },
    [gesture === 'pan', FRAMES] as const,
  );
  if (gesture === 'pan') await page.mouse.up();
  return ms;
}

/** From the release of the button in `click` to the end of the frame in which the text at `selector` has changed. */
async function responseTo(page: Page, selector: string, click: () => Promise<void>): Promise<number> {
  const watch = await page.evaluateHandle((watched) => {
    const read = (): unknown => document.querySelector(watched)?.textContent;
    const before = read();
    let start = 0;
    addEventListener('pointerup', (event) => (start = event.timeStamp), { once: true, capture: true });
    const done = new Promise<number>((resolve) => {
      const observer = new MutationObserver(() => {
        if (read() === before || read() === undefined) return;
        observer.disconnect();
        requestAnimationFrame(() =>
          scheduler.postTask(() => resolve(performance.now() - start), { priority: 'user-blocking' }),
        );
      });
      observer.observe(document.body, { subtree: true, childList: true, characterData: true, attributes: true });
      setTimeout(resolve, 60_000, NaN);
    });
    return { done };
  }, selector);
  await click();
  return watch.evaluate(({ done }) => done);
}

async function atRest(page: Page): Promise<void> {
  await page.waitForTimeout(REST_MS);
  await page.waitForFunction(() => !document.querySelector('[aria-busy=true], .stale'), null, { polling: 100 });
  await page.waitForTimeout(REST_MS);
}

async function framesWithWires(page: Page): Promise<[step: string, ms: number, target: number][]> {
  const toggle = (): Promise<void> => page.keyboard.type('fwg');
  await toggle();
  await page.getByRole('group', { name: 'Legend' }).locator('.line').first().waitFor({ state: 'attached' });
  await atRest(page);
  const [pan, zoom] = [await movingFrame(page, 'pan'), await movingFrame(page, 'zoom')];
  await toggle();
  return [
    ['Frame while panning, with wires and power grid', pan, 2],
    ['Frame while zooming, with wires and power grid', zoom, 2],
  ];
}

type Responses = Record<'picks' | 'hastyPicks' | 'resizes' | 'moves' | 'hastyMoves', number[]>;

/** Drags the selected cell a little, and lets go at once or after its forecast has come. */
async function moveSelected(page: Page, waits: boolean): Promise<number> {
  const [left, bottom] = await cellPlace(page);
  await page.keyboard.press('z');
  await atRest(page);
  const { x, y } = await screenPoint(page, left + 0.05, bottom + 0.1);
  await page.keyboard.press('m');
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x + 10, y + 30);
  await atRest(page);
  const lastMove = (): Promise<void> => page.mouse.move(x + 20, y + 50);
  if (waits) await lastMove().then(() => atRest(page));
  const ms = await responseTo(page, '[role=status]', async () => {
    if (!waits) await lastMove();
    await page.mouse.up();
  });
  await page.keyboard.press('v');
  await atRest(page);
  return ms;
}

/** On cells of seven failing paths: the time to select each in the layout, and to see an edit of it retimed. */
async function pickAndEdit(page: Page): Promise<Responses> {
  const { picks, hastyPicks, resizes, moves, hastyMoves }: Responses = {
    picks: [],
    hastyPicks: [],
    resizes: [],
    moves: [],
    hastyMoves: [],
  };
  for (let trial = 0; trial < TRIALS; trial++) {
    await rowsOf(page, 'Endpoints').nth(trial).click();
    await page.waitForTimeout(REST_MS);
    await stages(page)
      .nth(Math.max((await stages(page).count()) - 2 - 2 * trial, 1))
      .click();
    await atRest(page);
    const sizes = page.getByRole('group', { name: 'Size' }).getByRole('button');
    if ((await sizes.count()) > 0) {
      resizes.push(await responseTo(page, '[role=status]', () => sizes.last().click()));
      await atRest(page);
      moves.push(await moveSelected(page, true));
      hastyMoves.push(await moveSelected(page, false));
    }
    const position = { x: 300 + 10 * trial, y: 150 };
    await chip(page).hover({ position });
    const isOnCell = await page
      .getByRole('tooltip')
      .waitFor({ timeout: 1500 })
      .then(
        () => true,
        () => false,
      );
    const click = (): Promise<void> => page.mouse.down().then(() => page.mouse.up());
    if (!isOnCell) continue;
    picks.push(await responseTo(page, '[aria-label=Selection] h3', click));
    await page.mouse.move(0, 0);
    await page.keyboard.press('Escape');
    await atRest(page);
    const { x, y } = (await chip(page).boundingBox()) ?? position;
    const hastyClick = (): Promise<void> => page.mouse.click(x + position.x, y + position.y);
    hastyPicks.push(await responseTo(page, '[aria-label=Selection] h3', hastyClick));
  }
  return { picks, hastyPicks, resizes, moves, hastyMoves };
}

async function scrollToEnd(page: Page): Promise<[rows: number, ms: number]> {
  const grid = page.getByRole('grid', { name: 'Endpoints' });
  const last = Number(await grid.getAttribute('aria-rowcount'));
  const ms = await grid.evaluate(async (table, row) => {
    const start = performance.now();
    table.scrollTop = table.scrollHeight;
    while (!table.querySelector(`[aria-rowindex="${row}"]`)) await new Promise(requestAnimationFrame);
    return performance.now() - start;
  }, last);
  return [last - 1, ms];
}

/** Opens the project from the start screen of a host that has just started. */
async function opened<T>(
  browser: Browser,
  folder: string,
  work: (page: Page) => Promise<T>,
): Promise<[number, number, T]> {
  const host = await startHost(folder, ['--browser']);
  const page = await browser.newPage({ viewport: VIEWPORT });
  page.setDefaultTimeout(180_000);
  try {
    await page.goto(host.url);
    await page.waitForTimeout(2 * REST_MS);
    const started = performance.now();
    const drawn = '[aria-label=Layout][aria-busy=false]';
    const shownMs = await responseTo(page, drawn, () => press(page, /chip\.slackline/));
    await ready(page);
    const timedMs = performance.now() - started;
    await page.keyboard.press('b');
    await page.getByLabel('Buffer to insert').getByRole('option').nth(1).waitFor({ state: 'attached' });
    await page.keyboard.press('Escape');
    return [shownMs, timedMs, await work(page)];
  } finally {
    await page.close();
    await host.stop();
  }
}

async function measure(browser: Browser, name: string, folder: string): Promise<void> {
  const project = join(folder, 'chip.slackline');
  const command = [LAUNCHER, 'import', project, ...inputsOf(name, folder)];
  const started = performance.now();
  execFileSync(process.execPath, command, { env: { ...process.env, SLACKLINE_HOME: folder }, stdio: 'ignore' });
  const importMs = performance.now() - started;
  writeFileSync(
    join(folder, 'workbench.json'),
    JSON.stringify({ recent: [{ path: project, design: name, opened: '' }] }),
  );

  const [firstMs, , size] = await opened(browser, folder, (page) => chip(page).boundingBox());
  const frameMs = await emptyFrame(browser, size ?? VIEWPORT);
  const [againMs, timedMs, rows] = await opened(browser, folder, async (page) => {
    const [pan, zoom] = [await movingFrame(page, 'pan'), await movingFrame(page, 'zoom')];
    const wired = ROUTED_BLOCKS.includes(name) ? await framesWithWires(page) : [];
    const { picks, hastyPicks, resizes, moves, hastyMoves } = await pickAndEdit(page);
    const closePan = await movingFrame(page, 'pan');
    const [rowCount, scrollMs] = await scrollToEnd(page);
    return [
      ['Frame while panning the whole die', pan, 2],
      ['Frame while zooming', zoom, 2],
      ...wired,
      ['Frame while panning a selection', closePan, 2],
      [`Click to inspector, after its tooltip, median of ${picks.length}`, median(picks), 3],
      ['Click to inspector, without a pause', median(hastyPicks), 3],
      [`Resize to new slack, median of ${resizes.length}`, median(resizes), 3],
      ['Move to new slack, after its forecast', median(moves), 3],
      ['Move to new slack, let go before its forecast', median(hastyMoves), 3],
      [`Scroll to the last of ${rowCount} endpoints`, scrollMs, null],
    ] as const;
  });
  const ofImport = (ms: number): string => `${(ms / importMs).toFixed(2)} × import`;
  printTable(
    `The workbench on ${name}, at ${VIEWPORT.width} × ${VIEWPORT.height}`,
    ['Step', 'ms', 'Ratio', 'Target'],
    [
      ['Import', importMs.toFixed(0), '', ''],
      ['First opening, in a new browser', firstMs.toFixed(0), ofImport(firstMs), '0.33'],
      ['Later openings', againMs.toFixed(0), ofImport(againMs), '0.33'],
      ['Timed, with tables and paths', timedMs.toFixed(0), ofImport(timedMs), ''],
      ['Frame of an empty canvas', frameMs.toFixed(1), '', ''],
      ...rows.map(([step, ms, target]) => [step, ms.toFixed(1), `${(ms / frameMs).toFixed(1)} frames`, target ?? '']),
    ],
  );
}

/** A section is `million`, or the name of a shared design or routed block. */
export async function run(sections = ['ariane136', 'sky_xmas', 'million']): Promise<void> {
  const browser = await chromium.launch(LAUNCH_OPTIONS);
  try {
    for (const name of sections) {
      const folder = mkdtempSync(join(tmpdir(), 'slackline-bench-'));
      await measure(browser, name, folder).finally(() => rmSync(folder, { recursive: true, force: true }));
    }
  } finally {
    await browser.close();
  }
}
