import { expect, test } from 'vitest';
import { Cancelled, controlOver, createFlag, requestCancel } from './control.ts';

test('a job that was cancelled cannot commit', () => {
  const flag = createFlag();
  const control = controlOver(flag, () => {});
  expect(requestCancel(flag)).toBe(true);
  expect(control.isCancelled()).toBe(true);
  expect(() => control.beginCommit()).toThrow(Cancelled);
});

test('a job that has begun to commit cannot be cancelled', () => {
  const flag = createFlag();
  const control = controlOver(flag, () => {});
  control.beginCommit();
  expect(requestCancel(flag)).toBe(false);
  expect(control.isCancelled()).toBe(false);
});
