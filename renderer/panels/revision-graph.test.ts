import { expect, test } from 'vitest';
import { graphOf } from './revision-graph.ts';

test('a branch gets a lane, which passes other revisions and ends at its parent', () => {
  const parents = [null, 0, 1, 0, 2];
  const rows = graphOf(parents.map((parent, id) => ({ id, parent })).reverse());
  expect(rows.map(({ lane, arriving, passing }) => [lane, arriving, passing])).toEqual([
    [0, [], []],
    [1, [], [0]],
    [0, [0], [1]],
    [0, [0], [1]],
    [0, [0, 1], []],
  ]);
});
