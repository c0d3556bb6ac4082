import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { Random } from '../app/common/random.ts';
import { Workspace } from '../main/project/workspace.ts';

export const BUSY_WRITER = join(import.meta.dirname, 'busy-writer.ts');
const LATEST_KILL_MS = 120;

/** Throws unless every revision is whole, and the last is current and applies. Returns its number. */
export async function checkWhole(project: string): Promise<number> {
  const workspace = await Workspace.open(project);
  try {
    const { file, revision } = workspace;
    const revisions = file.revisions();
    for (const { id, editCount } of revisions) assert.equal(file.edits(id).length, editCount);
    assert.equal(revisions.length, revision + 1);
    workspace.designAt(revision);
    return revision;
  } finally {
    workspace.close();
  }
}

/** Kills a process at a seeded moment while it saves revisions, and throws if any saved work is lost or half there. */
export async function killWhileSaving(
  project: string,
  seed: number,
): Promise<{ saved: number; wasMidChange: boolean }> {
  const child = spawn(process.execPath, [BUSY_WRITER, project, String(seed)], { stdio: ['ignore', 'pipe', 'inherit'] });
  const closed = once(child, 'close');
  let printed = '';
  child.stdout.on('data', (data) => (printed += data));
  await Promise.race([once(child.stdout, 'data'), closed]);
  await setTimeout(new Random(seed).below(LATEST_KILL_MS));
  child.kill('SIGKILL');
  assert.equal((await closed)[1], 'SIGKILL');

  const saved = printed.trim().split('\n').map(Number);
  const wasMidChange = existsSync(`${project}-journal`);
  // The kill may fall between a commit and its report.
  const unreported = (await checkWhole(project)) - saved[saved.length - 1];
  assert.ok(unreported === 0 || unreported === 1, `the project is ${unreported} revisions from the last one saved`);
  if (existsSync(`${project}.txt`)) assert.ok(readFileSync(`${project}.txt`, 'latin1').endsWith('xend'));
  if (existsSync(`${project}.second`)) await checkWhole(`${project}.second`);
  return { saved: saved.length - 1, wasMidChange };
}
