/**
 * Snapshots of designs, in a folder of the user's own. They are not in the project, because a snapshot is believed
 * without a check and a project may be anyone's. Nothing here can fail: without the cache, opening is only slower.
 */
import { randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { decodeSnapshot } from './snapshot.ts';

const MOST_BYTES = 2 ** 30;
const MOST_FILES = 200;
const OUR_FILE = /\.snapshot(\.[\w-]+)?$/;

export function cacheFolder(): string {
  const { SLACKLINE_HOME, LOCALAPPDATA, XDG_CACHE_HOME } = process.env;
  if (SLACKLINE_HOME) return resolve(SLACKLINE_HOME, 'cache');
  if (process.platform === 'win32') return join(LOCALAPPDATA || homedir(), 'Slackline', 'cache');
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Caches', 'Slackline');
  return join(XDG_CACHE_HOME || join(homedir(), '.cache'), 'slackline');
}

const pathOf = (key: string): string => join(cacheFolder(), `${key}.snapshot`);

function attempt<T>(work: () => T): T | null {
  try {
    return work();
  } catch {
    return null;
  }
}

export const cachedKeys = (): string[] =>
  (attempt(() => readdirSync(cacheFolder())) ?? []).map((name) => name.replace(/\.snapshot$/, ''));

export function readCached(key: string): unknown {
  return attempt(() => {
    const value = decodeSnapshot(readFileSync(pathOf(key)));
    attempt(() => utimesSync(pathOf(key), new Date(), new Date()));
    return value;
  });
}

/** Those that were used longest ago go first. */
function makeRoom(): void {
  const paths = readdirSync(cacheFolder()).flatMap((name) => (OUR_FILE.test(name) ? join(cacheFolder(), name) : []));
  const files = paths.flatMap((path) => attempt(() => ({ path, ...statSync(path) })) ?? []);
  let bytes = 0;
  for (const [index, { path, size }] of files.sort((a, b) => b.mtimeMs - a.mtimeMs).entries()) {
    bytes += size;
    if (index > 0 && (bytes > MOST_BYTES || index >= MOST_FILES)) rmSync(path, { force: true });
  }
}

/** Not flushed to disk: a snapshot has a checksum, so a torn one is only a miss. */
export function writeCached(key: string, snapshot: Uint8Array): void {
  const temporary = `${pathOf(key)}.${randomUUID()}`;
  attempt(() => {
    mkdirSync(cacheFolder(), { recursive: true, mode: 0o700 });
    writeFileSync(temporary, snapshot, { mode: 0o600 });
    renameSync(temporary, pathOf(key));
    makeRoom();
  });
  attempt(() => rmSync(temporary, { force: true }));
}
