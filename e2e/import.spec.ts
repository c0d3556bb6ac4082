import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, type Page } from '@playwright/test';
import { writeSampleFiles } from '../testing/sample-files.ts';
import { expectAccessible, needChromium, setupTns, test } from './fixtures.ts';
import { press, runFromMenu } from './steps.ts';

needChromium();

const filesOf = (page: Page, kind: string) => page.getByRole('group', { name: kind, exact: true });

async function upload(page: Page, kind: string, path: string) {
  const choosing = page.waitForEvent('filechooser');
  await filesOf(page, kind).getByRole('button', { name: 'Upload…' }).click();
  await (await choosing).setFiles(path);
  await expect(page.getByRole('button', { name: 'Import', exact: true })).toBeEnabled();
}

async function browse(page: Page, kind: string, name: string) {
  await filesOf(page, kind).getByRole('button', { name: 'Browse…' }).click();
  const picker = page.getByRole('dialog', { name: `Choose ${kind}` });
  await picker.getByRole('button', { name }).click();
  await picker.getByRole('button', { name: 'Choose' }).click();
}

test('a bad file is named with its line, nothing typed is lost, and the mended one imports', async ({
  page,
  open,
  folder,
}) => {
  const files = writeSampleFiles(folder);
  const good = readFileSync(files.def, 'utf8');
  writeFileSync(files.def, good.replace(' DFF_X1 ', ' NO_SUCH_CELL '));
  const badLine = good.slice(0, good.indexOf(' DFF_X1 ')).split('\n').length;
  writeFileSync(join(folder, 'top.sdc'), 'source constraints/chip.sdc\nset_load $load [get_ports nowhere]\n');
  writeFileSync(join(folder, 'values.sdc'), 'set load 1\n');
  await open();
  await page.getByRole('button', { name: /Import a design/ }).click();
  const submit = page.getByRole('button', { name: 'Import', exact: true });
  await submit.click();
  await expect(page.getByRole('alert')).toContainText('Add the design');

  await browse(page, 'LEF', 'cells.lef');
  await browse(page, 'Liberty', 'cells.lib');
  await upload(page, 'DEF', files.def);
  await upload(page, 'SDC', join(folder, 'top.sdc'));
  await upload(page, 'SDC', join(folder, 'values.sdc'));
  await press(page, 'Read values.sdc earlier');
  await upload(page, 'Sourced files', files.sdc[0]);
  await page.getByLabel('Wire resistance').fill('12.5');
  await page.getByLabel('Wire capacitance').fill('0.25');
  await submit.click();
  await expect(page.getByRole('alert')).toContainText(new RegExp(`chip\\.def:${badLine} .*NO_SUCH_CELL`));
  expect(existsSync(files.project)).toBe(false);
  await expectAccessible(page);

  await page.keyboard.press('Escape');
  await page.getByRole('button', { name: /Import a design/ }).click();
  writeFileSync(files.def, good);
  await upload(page, 'DEF', files.def);
  await submit.click();
  const report = page.getByRole('tabpanel', { name: 'Import report' });
  await expect(report).toContainText('12.5 Ω/µm and 0.25 fF/µm');
  await expect(report).toContainText(/top\.sdc:2 .*nowhere/);
  expect(await setupTns(page)).toBeLessThan(0);

  await runFromMenu(page, 'File', 'Import a design…');
  await submit.click();
  await expect(page.getByRole('alert')).toContainText('chip.slackline already exists');
  await page.getByRole('button', { name: 'Close' }).click();

  await page.getByRole('button', { name: 'Start screen' }).click();
  await page.getByRole('button', { name: /Open a project/ }).click();
  await page.getByRole('dialog').getByRole('button', { name: 'chip.slackline' }).dblclick();
  await page.getByRole('button', { name: 'Export…' }).click();
  await page.getByRole('radio', { name: /^DEF/ }).check();
  await page.getByRole('radio', { name: 'On the server' }).check();
  await page.getByRole('button', { name: 'Export', exact: true }).click();
  await expect(page.getByRole('status')).toContainText('Exported');
  expect(readFileSync(join(folder, 'chip-r0.def'), 'utf8')).toBe(good);
});

test('dropped files are told apart, and a name that looks like markup stays text', async ({ page, open, folder }) => {
  const hostile = '<img/src=x/onerror=document.title=1><b>x';
  const editDef = (def: string) =>
    def.replaceAll('tile0_0/', `${hostile}/`).replace(/DESIGN \S+ ;/, `DESIGN ${hostile} ;`);
  const files = writeSampleFiles(folder, { editDef });
  writeFileSync(files.sdc[0], `set_load 1 [get_ports {${hostile}}]\n`, { flag: 'a' });
  await open();
  // The names give nothing away, so the kinds must come from what is in the files.
  const texts = [files.sdc[0], files.def, files.lib[0], files.lef[0]].map((path) => readFileSync(path, 'utf8'));
  const dataTransfer = await page.evaluateHandle((dropped) => {
    const transfer = new DataTransfer();
    dropped.forEach((text, index) => transfer.items.add(new File([text], index === 1 ? 'chip' : `file${index}`)));
    return transfer;
  }, texts);
  await page.getByText('Drop files or a folder here').dispatchEvent('drop', { dataTransfer });
  await expect(filesOf(page, 'Liberty')).toContainText('file2');
  await page.getByRole('button', { name: 'Import', exact: true }).click();
  await expect(page.getByRole('heading', { level: 1, name: hostile })).toBeVisible();
  await expect(page.getByRole('tabpanel', { name: 'Import report' })).toContainText(hostile);
  await page.getByRole('tab', { name: /Endpoints/ }).click();
  await expect(page.getByRole('table', { name: 'Stages' })).toContainText(hostile);
  await page.getByRole('combobox', { name: /Find/ }).fill('<img');
  await page.getByRole('option', { name: hostile }).first().click();
  await expect(page.getByRole('region', { name: 'Selection' })).toContainText(hostile);
  await page.getByRole('group', { name: 'Size' }).getByRole('button').first().click();
  await expect(page.getByRole('region', { name: 'Revisions' })).toContainText(hostile);
  await page.getByRole('tab', { name: 'Compare' }).click();
  await expect(page.getByRole('grid', { name: 'Changes' })).toContainText(hostile);
  await expect(page.locator('b, img[src^=x]')).toHaveCount(0);
  await expect(page).toHaveTitle('chip.slackline – Slackline');
});

test('a folder is imported, and the project is then among the recent ones', async ({ page, open, folder }) => {
  writeSampleFiles(folder);
  writeFileSync(join(folder, 'notes.txt'), 'Ask about the reset.');
  await open();
  await expect(page.getByRole('region', { name: 'Recent projects' })).toContainText('are listed here');
  await expectAccessible(page);
  await press(page, 'Choose a folder…');
  await expect(page.getByRole('button', { name: 'chip.def' })).toBeVisible();
  await press(page, 'Choose this folder');
  await expect(page.getByRole('dialog')).toContainText('Sorted 4 files. Left out: notes.txt.');
  await press(page, 'Import');
  const imported = await setupTns(page);
  await expectAccessible(page);
  await press(page, 'Start screen');
  await page.getByRole('region', { name: 'Recent projects' }).getByRole('button', { name: 'chip.slackline' }).click();
  expect(await setupTns(page)).toBe(imported);
});
