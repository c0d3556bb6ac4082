/** Whatever is done to a project, the answer is a result or a clear error. */
import Database from 'better-sqlite3';
import { readFileSync, writeFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { expect, test } from 'vitest';
import { UserError } from '../../app/common/errors.ts';
import { Random } from '../../app/common/random.ts';
import { timingSummary } from '../../app/timing/reports/summary.ts';
import { storedProject } from '../../testing/sample-project.ts';
import { withWorkspace } from './workspace.ts';

const JUNK = [null, -1, 0, 2 ** 31 - 1, 1e308, 0.5, '', 'clk', '__proto__', [], {}, [null], true];

/** Returns whether the project was refused. */
async function isRefused(project: string, seed: number): Promise<boolean> {
  const bytes = readFileSync(project);
  try {
    await withWorkspace({ project, revision: 8, threads: 1 }, ({ file, timer }) => {
      return [file.report(), file.revisions(), file.clockRuns.trials(1), timingSummary(timer)];
    });
    return false;
  } catch (error) {
    expect(error, `seed ${seed}: ${(error as Error).stack}`).toBeInstanceOf(UserError);
    return true;
  } finally {
    expect(readFileSync(project).equals(bytes), `seed ${seed}`).toBe(true);
  }
}

test('a project with changed bytes', async () => {
  const project = storedProject(2);
  const whole = readFileSync(project);
  let refusals = 0;
  for (let seed = 1; seed <= 150; seed++) {
    const [random, bytes] = [new Random(seed), Buffer.from(whole)];
    // The header and the schema are small, and deserve half of the attention.
    for (let flip = 0; flip < 3; flip++) bytes[random.below(seed % 2 ? 4096 : bytes.length)] ^= 1 << random.below(8);
    writeFileSync(project, bytes);
    refusals += Number(await isRefused(project, seed));
  }
  expect(refusals).toBeGreaterThan(50);
});

function spoil(value: object, random: Random): void {
  const key = random.pick(Object.keys(value));
  const child = value[key];
  if (child && typeof child === 'object' && Object.keys(child).length > 0 && random.next() < 0.85) spoil(child, random);
  else value[key] = random.pick(JUNK);
}

test('a project with changed edits, and checksums to match', async () => {
  const project = storedProject(2);
  const whole = readFileSync(project);
  let refusals = 0;
  for (let seed = 1; seed <= 100; seed++) {
    writeFileSync(project, whole);
    const [random, database] = [new Random(seed), new Database(project)];
    const id = random.pick([2, 3, 3, 5, 5, 6, 7, 8]);
    const edits = JSON.parse(database.prepare('SELECT edits FROM revisions WHERE id = ?').pluck().get(id) as string);
    spoil(edits, random);
    const text = JSON.stringify(edits);
    database.pragma('synchronous = OFF');
    database.prepare('UPDATE revisions SET edits = ?, checksum = ? WHERE id = ?').run(text, crc32(text), id);
    database.close();
    refusals += Number(await isRefused(project, seed));
  }
  expect(refusals).toBeGreaterThan(60);
});
