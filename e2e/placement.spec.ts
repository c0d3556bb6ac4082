import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { ruledTexts } from '../testing/placement-rules.ts';
import { needChromium, test } from './fixtures.ts';
import { LAUNCHER } from './host.ts';
import { press, ready, revisions, runFromMenu, showTab } from './steps.ts';

needChromium();

test('a placement is legalised from its notice, and its decaps can be kept', async ({ page, open, folder }) => {
  const texts = ruledTexts(400);
  texts.def = texts.def.replace(/(NAND2_X1 \+ PLACED \( )(\d+)/g, (_, head, x) => `${head}${Number(x) + 70}`);
  const flags = Object.entries(texts).flatMap(([kind, text]) => {
    writeFileSync(join(folder, `top.${kind}`), text);
    return [`--${kind}`, `top.${kind}`];
  });
  const env = { ...process.env, SLACKLINE_HOME: folder };
  execFileSync(process.execPath, [LAUNCHER, 'import', 'top.slackline', ...flags], { cwd: folder, env, stdio: 'pipe' });
  await open('top.slackline');
  await ready(page);
  await showTab(page, 'Import');
  await press(page, 'Legalise the placement');
  await expect(page.getByRole('status')).toContainText(/Legalised the placement: \d+ cells moved/);
  await runFromMenu(page, 'Edit', 'Keep or release the decaps');
  await expect(revisions(page).first()).toContainText('Keep the decaps');
});
