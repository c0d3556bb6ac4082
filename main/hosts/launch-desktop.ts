import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { BUILT_RENDERER } from '../api/assets.ts';
import type { Opening } from '../api/contract.ts';
import { downloadElectron } from './electron-download.ts';

export const DESKTOP_ENTRY = join(dirname(BUILT_RENDERER), 'desktop.js');

/** An app that fails sooner than this never showed a window: a library is missing, say, or the sandbox is barred. */
const START_UP_MS = 10_000;

export const hasDisplay = (): boolean =>
  process.platform === 'darwin' ||
  process.platform === 'win32' ||
  Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);

function electronPackage(): string | null {
  try {
    return dirname(createRequire(import.meta.url).resolve('electron/package.json'));
  } catch {
    return null;
  }
}

/** The Electron binary, if it has been downloaded. Importing the package to ask would start that download. */
export function electronBinary(): string | null {
  const folder = electronPackage();
  if (!folder || !existsSync(join(folder, 'path.txt'))) return null;
  const binary = join(folder, 'dist', readFileSync(join(folder, 'path.txt'), 'utf8'));
  return existsSync(binary) ? binary : null;
}

/** Runs the desktop app until it is closed. If it cannot run, returns why. */
export async function runDesktop({ project, example }: Opening): Promise<string | null> {
  if (!hasDisplay()) return 'there is no display';
  if (!existsSync(DESKTOP_ENTRY)) return 'it has not been built';
  const folder = electronPackage();
  if (!folder) return 'Electron is not installed';
  const failure = electronBinary() ? null : await downloadElectron(folder);
  const binary = electronBinary();
  if (!binary) return failure ?? 'the Electron binary is missing';
  const started = performance.now();
  const args = [DESKTOP_ENTRY, ...(project ? [project] : []), ...(example ? ['--example'] : [])];
  // Editors built on Electron leave this variable set in their terminals.
  const app = spawn(binary, args, { stdio: 'inherit', env: { ...process.env, ELECTRON_RUN_AS_NODE: undefined } });
  try {
    const [status, signal] = await once(app, 'exit');
    const hasFailedToStart = status !== 0 && performance.now() - started < START_UP_MS;
    return hasFailedToStart ? `Electron stopped at once (${signal ?? `status ${status}`})` : null;
  } catch (error) {
    return `Electron did not start (${(error as Error).message})`;
  }
}
