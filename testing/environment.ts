import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { onTestFinished, type TestContext } from 'vitest';
import { SHARED } from './shared-data.ts';

/** Skips the test with a reason on a user's machine, and fails it in CI, where nothing may be missing. */
function need(context: TestContext, isPresent: boolean, what: string): void {
  if (isPresent) return;
  if (process.env.CI) throw new Error(`${what} is missing, and CI must run every test`);
  context.skip(`${what} is missing`);
}

export const needShared = (context: TestContext): void =>
  need(context, existsSync(resolve(SHARED, 'designs')), 'The folder ../shared');

export const needProgram = (context: TestContext, program: string): void =>
  need(context, spawnSync('which', [program]).status === 0, `The program ${program}`);

/** A folder that is deleted when the running test ends. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'slackline-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
