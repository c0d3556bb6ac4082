import { expect, test } from 'vitest';
import { firstArray, limitsIn, spellIndexes } from './slurm.ts';
import { judge } from './status.ts';

test("an array keeps within the farm's limits on its tasks and its indexes", () => {
  const limits = limitsIn(
    'MaxArraySize            = 6\nMaxJobCount = 10000\nSchedulerParameters = bf_continue,max_array_tasks=4',
  );
  expect(limits).toEqual({ indexes: 6, tasks: 4 });
  expect(firstArray([11, 12, 13, 14, 15], limits)).toEqual([11, 12, 13, 14]);
  expect(firstArray([3, 8, 9], limits)).toEqual([3, 8]);
  expect(limitsIn('MaxArraySize = 4000001\nMaxJobCount = 600').tasks).toBe(300);
  expect(() => limitsIn('MaxArraySize = 0')).toThrow(/turned off/);
  expect(spellIndexes([0, 1, 2, 5, 7, 8])).toBe('0-2,5,7-8');
});

test.each([
  ['TIMEOUT', '', 'failed', /longer --time/],
  ['PREEMPTED', '', 'failed', /pre-empted/],
  ['OUT_OF_MEMORY', '', 'failed', /--mem/],
  ['FAILED', 'error: the disk is full\n', 'failed', /^the disk is full$/],
  ['FAILED', 'sh: 3: exec: /x/node: not found\n', 'failed', /not found$/],
  ['REQUEUED', '*** JOB 7 ON n CANCELLED AT 2026-01-01T00:00:00 DUE TO PREEMPTION ***', 'waiting', /^$/],
  ['A_STATE_OF_A_LATER_SLURM', '', 'waiting', /^$/],
  ['COMPLETED', '', 'lost', /without a result/],
  [
    undefined,
    'slurmstepd-n: error: *** JOB 7 ON n CANCELLED AT 2026-01-01T00:00:00 DUE TO TIME LIMIT ***',
    'failed',
    /--time/,
  ],
  [undefined, '', 'lost', /without a result/],
])('a task without a result, in the state %s with the log %j, is %s', (state, log, expected, reason) => {
  expect(judge(state, log)).toEqual({ state: expected, reason: expect.stringMatching(reason) });
});
