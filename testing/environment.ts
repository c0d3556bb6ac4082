import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import { expect, onTestFinished, type TestContext } from 'vitest';
import { SHARED } from './shared-data.ts';

const IS_WINDOWS = process.platform === 'win32';

/** Skips the test with a reason on a user's machine, and fails it in CI, unless that is a machine known to lack things. */
export function need(context: TestContext, isPresent: boolean, what: string): void {
  if (isPresent) return;
  if (process.env.CI && !process.env.SLACKLINE_MAY_SKIP)
    throw new Error(`${what} is missing, and CI must run every test`);
  context.skip(`${what} is missing`);
}

export const needShared = (context: TestContext): void =>
  need(context, existsSync(resolve(SHARED, 'designs')), 'The folder ../shared');

export function needProgram(context: TestContext, program: string): void {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const isOnPath = folders.some((folder) => existsSync(join(folder, IS_WINDOWS ? `${program}.exe` : program)));
  need(context, isOnPath, `The program ${program}`);
  if (program !== 'tclsh') return;
  // The one that our interpreter follows. macOS brings 8.5, and newer Linux systems 9.
  const { stdout } = spawnSync(program, { input: 'puts [info tclversion]\n', encoding: 'utf8' });
  need(context, stdout.trim() === '8.6', 'Version 8.6 of tclsh');
}

/** For behaviour that other systems do not have. */
export function needSystem(context: TestContext, systems: NodeJS.Platform[], reason: string): void {
  if (!systems.includes(process.platform)) context.skip(reason);
}

/** For a process that has sent itself SIGKILL. Windows has no signals, and reports a silent exit with status 1. */
export function expectKilled({ signal, status, stderr }: ReturnType<typeof spawnSync>): void {
  expect([signal, status, String(stderr)]).toEqual(IS_WINDOWS ? [null, 1, ''] : ['SIGKILL', null, expect.anything()]);
}

/** A folder that is deleted when the running test ends. It goes by its real path: on macOS, `tmpdir` is behind a link. */
export function scratchFolder(): string {
  const folder = realpathSync.native(mkdtempSync(join(tmpdir(), 'slackline-test-')));
  onTestFinished(() => {
    try {
      rmSync(folder, { recursive: true, force: true });
    } catch (error) {
      // Windows cannot delete a project that a host, shared by several tests, still has open.
      if (!IS_WINDOWS) throw error;
    }
  });
  return folder;
}
