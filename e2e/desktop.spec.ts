import { join } from 'node:path';
import { _electron, expect } from '@playwright/test';
import { DESKTOP_ENTRY, electronBinary, hasDisplay } from '../main/hosts/launch-desktop.ts';
import { folderTest as test, setupTns, skipIf } from './fixtures.ts';
import { startHost } from './host.ts';

test('the desktop app opens the example in a sandbox, and optimises it', async ({ folder }) => {
  const executablePath = electronBinary();
  // The workflow that is there to run this test must not pass by skipping it.
  if (!process.env.SLACKLINE_NEEDS_ELECTRON) {
    skipIf(!executablePath, 'the Electron binary is absent. To download it, run: npx install-electron');
    skipIf(!hasDisplay(), 'Electron needs a display. Without one, use xvfb-run');
  }
  const app = await _electron.launch({
    executablePath: executablePath!,
    args: [DESKTOP_ENTRY, '--example', `--user-data-dir=${join(folder, 'profile')}`],
    env: { ...(process.env as Record<string, string>), SLACKLINE_HOME: folder },
  });
  try {
    const window = await app.firstWindow();
    const before = await setupTns(window);
    expect(window.url()).toMatch(/^slackline:\/\/app\//);
    expect(await window.evaluate(() => [typeof require, typeof process])).toEqual(['undefined', 'undefined']);
    expect(await window.evaluate(`slacklineDesktop.pathOf(new File([], 'not-on-disk'))`)).toBe('');
    await window.getByRole('button', { name: 'Optimise' }).click();
    await expect(window.getByRole('status')).toContainText('Revision 1');
    expect(await setupTns(window)).toBeGreaterThan(before);
  } finally {
    await app.close();
  }
});

if (process.platform === 'linux') {
  test('without a display, slackline says so and serves the workbench', async ({ folder }) => {
    const host = await startHost(folder, []);
    try {
      expect(host.output).toContain('there is no display');
      expect(await (await fetch(host.url)).text()).toContain('<title>Slackline</title>');
    } finally {
      await host.stop();
    }
  });
}
