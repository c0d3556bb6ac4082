import { expect, test } from 'vitest';
import { defaultThreads } from './default-threads.ts';

test('a laptop gets a thread a core, and a compute server no more than eight', () => {
  expect([1, 4, 8, 192].map((cores) => defaultThreads(cores))).toEqual([1, 4, 8, 8]);
});
