/** Things that a user does, for the tests, the benchmark and the tour's pictures. */
import type { Locator, Page } from '@playwright/test';

export const press = (page: Page | Locator, name: string | RegExp) =>
  page.getByRole('button', { name, exact: true }).click();
export const showTab = (page: Page, name: string) => page.getByRole('tab', { name }).click();
export const chip = (page: Page) => page.getByLabel(/^The chip/);
export const inspector = (page: Page) => page.getByRole('region', { name: 'Selection' });
export const revisions = (page: Page) => page.getByRole('region', { name: 'Revisions' }).getByRole('listitem');
export const rowsOf = (page: Page, name: string) =>
  page.getByRole('grid', { name }).getByRole('rowgroup').getByRole('row');
export const stages = (page: Page) => page.getByRole('table', { name: 'Stages' }).locator('tbody tr');

/** A number as the workbench writes it. */
export const numberIn = (text: string) => Number(text.replace('−', '-').replace(/[^\d.-]/g, ''));

export async function runFromMenu(page: Page, menu: string, item: string) {
  await press(page.getByRole('navigation'), menu);
  await page.getByRole('menuitem', { name: item }).click();
}

/** Waits until the project is timed and drawn. */
export async function ready(page: Page) {
  await stages(page).first().waitFor();
  await page.locator('[aria-label=Layout][aria-busy=false]').waitFor();
}

export async function openSmallExample(page: Page) {
  await press(page, /^One multiplier/);
  await ready(page);
}

export async function find(page: Page, kind: string, text: string) {
  await page.getByRole('combobox', { name: /^Find/ }).fill(text);
  const option = page.getByRole('option', { name: new RegExp(`^${kind} `) }).first();
  const name = await option.locator('bdi').innerText();
  await option.click();
  await inspector(page).getByRole('heading', { name, exact: true }).first().waitFor();
  return name;
}

/** Drags across an element, between two points that are given as shares of its width and height. */
export async function dragOver(page: Page, element: Locator, from: [number, number], to: [number, number]) {
  const { x, y, width, height } = (await element.boundingBox())!;
  await page.mouse.move(x + from[0] * width, y + from[1] * height);
  await page.mouse.down();
  await page.mouse.move(x + to[0] * width, y + to[1] * height, { steps: 3 });
  await page.mouse.up();
}

/** Where a point of the chip, in µm, is on the screen. It is worked out from the coordinates that the legend shows. */
export async function screenPoint(page: Page, xUm: number, yUm: number) {
  const { x, y } = (await chip(page).boundingBox())!;
  const readings: number[][] = [];
  for (const offset of [20, 220]) {
    await page.mouse.move(x + offset, y + offset);
    const text = await page
      .getByRole('group', { name: 'Legend' })
      .getByText(/\d µm$/)
      .innerText();
    readings.push(text.split(', ').map(numberIn));
  }
  const [[left, top], [right]] = readings;
  const pixelsPerUm = 200 / (right - left);
  return { x: x + 20 + (xUm - left) * pixelsPerUm, y: y + 20 + (top - yUm) * pixelsPerUm };
}

/** The selected cell's lower left corner, in µm. */
export async function cellPlace(page: Page) {
  const text = await inspector(page)
    .getByText(/^[\d.,]+, [\d.,]+ µm$/)
    .innerText();
  return text.split(', ').map(numberIn);
}
