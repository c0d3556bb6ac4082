import { expect, test } from 'vitest';
import { addName, copyOfNames, createNameTable, findLoosely, findName, nameOf, plainName } from './names.ts';

test('finds every name as the table grows', () => {
  const table = createNameTable();
  const names = Array.from({ length: 5000 }, (_, id) => `ü${id}/${'x'.repeat(id % 400)}`);
  names.forEach((name, id) => expect(addName(table, name)).toBe(id));
  expect(names.map((name) => findName(table, name))).toEqual([...names.keys()]);
  expect(names.map((_, id) => nameOf(table, id))).toEqual(names);
  expect(findName(table, 'ü0')).toBe(-1);
});

test.for(['u', 'ü'])('names that start with %s stay right when many are asked for, and more are added', (start) => {
  const table = createNameTable();
  for (let id = 0; id < 9000; id++) {
    addName(table, `${start}${id}`);
    expect([nameOf(table, id), nameOf(table, id >> 1)].join()).toBe(`${start}${id},${start}${id >> 1}`);
  }
});

test('keeps an escaped name apart from a bus bit, and finds it without its escapes', () => {
  const table = createNameTable();
  const [escaped, bit, alone] = ['a\\[0\\]', 'a[0]', 'b\\[1\\]'].map((name) => addName(table, name));
  expect([findName(table, 'a\\[0\\]'), findLoosely(table, 'a[0]')]).toEqual([escaped, bit]);
  expect([findName(table, 'b[1]'), findLoosely(table, 'b[1]'), plainName(table, alone)]).toEqual([-1, alone, 'b[1]']);
});

test('keeps a copy of a table and its source apart, whichever is added to', () => {
  const source = createNameTable();
  addName(source, 'both');
  const [first, second] = [copyOfNames(source), copyOfNames(source)];
  addName(source, 'ours');
  addName(first, 'theirs');
  const found = (table: typeof source) => ['both', 'ours', 'theirs'].map((name) => findName(table, name));
  expect([source, first, second].map(found)).toEqual([
    [0, 1, -1],
    [0, -1, 1],
    [0, -1, -1],
  ]);
});
