import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { dataFolder } from '../api/host-files.ts';

const TIME_LIMIT_MINUTES = 3;

/** Electron's installer prints an error without its cause, and for any network fault the error is "fetch failed". */
const SHOW_CAUSES = `const plain = fetch;
globalThis.fetch = (...args) => plain(...args).catch((error) => {
  throw new Error(new URL(args[0]).host + ': ' + (error.cause?.message || error.cause?.code || error.message));
});`;

/** Returns why it failed, or null. */
async function runInstaller(folder: string): Promise<string | null> {
  const args = ['--import', `data:text/javascript,${encodeURIComponent(SHOW_CAUSES)}`, join(folder, 'install.js')];
  const installer = spawn(process.execPath, args, {
    stdio: ['ignore', 'ignore', 'pipe'],
    timeout: TIME_LIMIT_MINUTES * 60_000,
  });
  const [log, [status]] = await Promise.all([text(installer.stderr), once(installer, 'close')]);
  if (status === 0) return null;
  if (installer.killed) return `it took more than ${TIME_LIMIT_MINUTES} minutes`;
  return /^\w*Error: (.*)/m.exec(log)?.[1].trim() ?? `its installer ended with status ${status}`;
}

/**
 * Downloads the binary of the Electron package in `folder`. Returns why it could not, or null. A failure is
 * remembered for that version, since a machine without a network would otherwise wait for it at every start.
 */
export async function downloadElectron(folder: string): Promise<string | null> {
  const { version } = JSON.parse(await readFile(join(folder, 'package.json'), 'utf8'));
  const note = join(dataFolder(), `electron-${version}-failed.txt`);
  const advice = 'To try again, run `npx install-electron` in the checkout';
  const earlier = await readFile(note, 'utf8').catch(() => null);
  if (earlier !== null) return `Electron could not be downloaded earlier (${earlier}). ${advice}`;
  console.error('Downloading Electron, once. To do without it, use --browser.');
  const cause = await runInstaller(folder);
  if (cause === null) return null;
  await mkdir(dataFolder(), { recursive: true })
    .then(() => writeFile(note, cause))
    .catch(() => {});
  return `Electron could not be downloaded (${cause}). ${advice}`;
}
