/** What can be checked of the desktop app without the Electron binary. */
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { build, type Configuration, Platform } from 'electron-builder';
import { expect, test } from 'vitest';
import config from '../../electron.config.ts';
import { scratchFolder } from '../../testing/environment.ts';

const ROOT = resolve(import.meta.dirname, '../..');
const fromBuilder = createRequire(import.meta.resolve('app-builder-lib'));

test("the configuration fits electron-builder's schema", async () => {
  const { validateConfiguration } = fromBuilder('./util/config/config.js');
  const validate = (settings: Configuration) => validateConfiguration(structuredClone(settings), { isEnabled: false });
  await validate(config);
  await expect(validate({ ...config, nsis: { oneKlick: true } as never })).rejects.toThrow('nsis');
  expect(existsSync(join(ROOT, config.icon!))).toBe(true);
});

test('the files that electron-builder packs are enough to run the shell, optimise and use the WebAssembly', async () => {
  const folder = scratchFolder();
  // electron-builder itself packs the app, around an empty file in the place of Electron, which has no fuses to set.
  const electronDist = join(folder, 'electron');
  mkdirSync(join(electronDist, 'resources'), { recursive: true });
  writeFileSync(join(electronDist, 'electron'), '');
  const directories = { ...config.directories, output: join(folder, 'release') };
  const settings = join(folder, 'settings.json');
  writeFileSync(settings, JSON.stringify({ ...config, electronDist, directories, electronFuses: null }));
  await build({ projectDir: ROOT, config: settings, targets: Platform.LINUX.createTarget('dir'), publish: 'never' });

  const unpacked = readdirSync(directories.output).find((name) => name.endsWith('-unpacked'))!;
  const resources = join(directories.output, unpacked, 'resources');
  const modules = readdirSync(join(resources, 'app.asar.unpacked/node_modules'));
  expect(modules).toContain('better-sqlite3');
  expect(modules.filter((name) => ['node', 'electron', 'vite', 'svelte'].includes(name))).toEqual([]);

  // Node cannot read the archive, so a folder stands in for it, with only the entry point: all else must be unpacked.
  const archive = join(folder, 'app.asar');
  renameSync(join(resources, 'app.asar'), archive);
  const { extractFile } = fromBuilder('@electron/asar');
  const { main } = JSON.parse(extractFile(archive, 'package.json'));
  mkdirSync(join(resources, 'app.asar/bin'), { recursive: true });
  for (const name of ['package.json', main])
    writeFileSync(join(resources, 'app.asar', name), extractFile(archive, name));

  const args = [join(import.meta.dirname, 'desktop-session.js'), join(resources, 'app.asar', main), 'chip.slackline'];
  const env = { PATH: process.env.PATH, SLACKLINE_HOME: folder };
  expect(execFileSync(process.execPath, args, { cwd: folder, env, encoding: 'utf8' })).toBe('done\n');
  expect(readFileSync(join(folder, 'chip.slackline'), 'latin1')).toMatch(/^SQLite/);
});
