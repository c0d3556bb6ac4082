import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { generatedDesign } from '../testing/generated-design.ts';
import { writeSampleFiles } from '../testing/sample-files.ts';
import { saifOf, simulate } from '../testing/simulation.ts';
import { Timer } from '../app/timing/timer.ts';
import { needChromium, test } from './fixtures.ts';
import { press } from './steps.ts';

needChromium();

test('a SAIF is imported, and power is shown, weighed and compared', async ({ page, open, folder }) => {
  const files = writeSampleFiles(folder);
  const { design, constraints } = generatedDesign(300);
  const timer = new Timer(design, constraints);
  writeFileSync(join(folder, 'run.saif'), saifOf(timer, simulate(timer, 2)));
  await open();
  await page.getByRole('button', { name: /Import a design/ }).click();
  const inputs = { LEF: files.lef, Liberty: files.lib, DEF: files.def, SDC: files.sdc, SAIF: join(folder, 'run.saif') };
  for (const [kind, path] of Object.entries(inputs)) {
    const choosing = page.waitForEvent('filechooser');
    await page.getByRole('group', { name: kind, exact: true }).getByRole('button', { name: 'Upload…' }).click();
    await (await choosing).setFiles(path);
    await expect(page.getByRole('button', { name: 'Import', exact: true })).toBeEnabled();
  }
  await page.getByLabel('SAIF scope').fill('tb/dut');
  await page.getByRole('button', { name: 'Import', exact: true }).click();

  await page.getByRole('button', { name: 'All figures' }).click();
  await expect(page.getByRole('group', { name: 'Figures', exact: true })).toContainText(/Total power.*from the SAIF/s);
  await page.keyboard.press('Escape');

  await press(page, 'Optimise…');
  await page.getByRole('form', { name: 'Optimiser' }).getByText('Power', { exact: true }).click();
  await page.getByLabel('Dynamic weight').fill('2');
  await press(page, 'Optimise revision 0');
  await page.getByRole('tab', { name: 'Compare' }).click();
  const total = page.getByRole('group', { name: 'Compared figures' }).getByRole('row', { name: /Total power/ });
  await expect(total.getByRole('cell')).toHaveText([/\d/, /\d/, /\d/]);
});
