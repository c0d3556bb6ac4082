import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { DESKTOP_BRIDGE } from '../app/view/desktop-bridge.ts';
import { writeSampleFiles } from '../testing/sample-files.ts';
import { needChromium, setupTns, test } from './fixtures.ts';

needChromium();

test('with the desktop bridge, dropped files are read where they are', async ({ page, open, folder }) => {
  const { lef, lib, def, sdc } = writeSampleFiles(folder);
  mkdirSync(join(folder, 'parts'));
  renameSync(sdc[0], join(folder, 'parts/clocks.sdc'));
  writeFileSync(sdc[0], 'source parts/clocks.sdc\n');
  await page.addInitScript(`window.${DESKTOP_BRIDGE} = { pathOf: (file) => file.name }`);
  await open();
  // The files are empty, so an upload of them could not be imported.
  const dataTransfer = await page.evaluateHandle(
    (paths) => {
      const transfer = new DataTransfer();
      for (const path of paths) transfer.items.add(new File([], path));
      return transfer;
    },
    [...lef, ...lib, def, ...sdc],
  );
  await page.getByText('Drop files or a folder here').dispatchEvent('drop', { dataTransfer });
  await page.getByRole('button', { name: 'Import', exact: true }).click();
  expect(await setupTns(page)).toBeLessThan(0);
});
