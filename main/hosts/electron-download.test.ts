import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { scratchFolder } from '../../testing/environment.ts';
import { downloadElectron } from './electron-download.ts';

test('a failed download gives its cause, and is tried once for each version', async () => {
  const server = createServer((socket) => socket.once('data', () => socket.end())).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const host = `127.0.0.1:${(server.address() as { port: number }).port}`;
  const folder = scratchFolder();
  vi.stubEnv('SLACKLINE_HOME', join(folder, 'home'));
  const quiet = vi.spyOn(console, 'error').mockImplementation(() => {});
  onTestFinished(() => void (server.close(), vi.unstubAllEnvs(), quiet.mockRestore()));
  const setVersion = (version: string) => writeFileSync(join(folder, 'package.json'), JSON.stringify({ version }));
  const tries = () => readFileSync(join(folder, 'tries'), 'utf8').length;
  // It fails as Electron's own installer does.
  writeFileSync(
    join(folder, 'install.js'),
    `require('fs').appendFileSync(__dirname + '/tries', 'x');
    fetch('http://${host}/electron.zip').catch((error) => (console.error(error.stack), (process.exitCode = 1)));`,
  );

  setVersion('45.0.0');
  expect(await downloadElectron(folder)).toContain(`could not be downloaded (${host}: other side closed)`);
  expect(await downloadElectron(folder)).toMatch(/earlier \(.*other side closed\).*npx install-electron/);
  expect(tries()).toBe(1);
  setVersion('45.0.1');
  await downloadElectron(folder);
  expect(tries()).toBe(2);
});
