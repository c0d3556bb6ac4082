import { spawn } from 'node:child_process';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import type { Api } from '../api/api.ts';

export interface OpeningPage {
  path: string;
  remove(): Promise<void>;
}

/**
 * Other users can read a command line, so a browser is sent to a private file that holds the address.
 * A browser in a snap has a temporary folder of its own, and of the home folder sees only what is not hidden.
 */
export async function writeOpeningPage(api: Api, url: string): Promise<OpeningPage> {
  const inHome = process.platform === 'linux' && (await mkdtemp(join(homedir(), 'slackline-opening-')).catch(() => ''));
  const path = inHome ? join(inHome, 'open.html') : await api.privatePath('open.html');
  const remove = (): Promise<void> => rm(dirname(path), { recursive: true, force: true }).catch(() => {});
  await writeFile(path, `<!doctype html><meta http-equiv="refresh" content="0;url=${url}">`).catch(async (error) => {
    await remove();
    throw error;
  });
  return { path, remove };
}

export function openInBrowser(path: string): void {
  const opener = process.platform === 'darwin' ? 'open' : process.platform === 'win32' ? 'explorer' : 'xdg-open';
  spawn(opener, [path], { stdio: 'ignore', detached: true })
    .on('error', () => {})
    .unref();
}
