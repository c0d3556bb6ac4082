import { expect, onTestFinished, test } from 'vitest';
import { sampleProject } from '../../testing/sample-project.ts';
import { JobPool } from './job-pool.ts';

test('a queued job is cancelled at once, and the rest run after a cancel; a stopped one keeps its result', async () => {
  const { project } = await sampleProject();
  const pool = new JobPool();
  onTestFinished(() => pool.close());
  const request = { project, revision: 0, threads: 1, algorithm: 'auto', effort: 'thorough', seed: 1 } as const;
  const running = pool.start('optimize', request, () => running.cancel());
  const queued = pool.start('optimize', request, () => {});
  const last = pool.start('optimize', request, ({ fraction }) => fraction > 0.1 && last.stop());
  queued.cancel();
  expect(await Promise.race([queued.outcome, running.outcome.then(() => 'too late')])).toEqual({ state: 'cancelled' });
  expect(await running.outcome).toEqual({ state: 'cancelled' });
  expect(await last.outcome).toMatchObject({ state: 'done', result: { revision: 1 } });
});
