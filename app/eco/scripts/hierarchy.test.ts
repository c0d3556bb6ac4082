/** The PrimeTime script in a netlist with modules, to which that tool cannot add ports. */
import { beforeEach, expect, test } from 'vitest';
import { edited, listBetween } from '../../../testing/eco-lists.ts';
import { recordsOf, replay } from '../../../testing/eco-tools/replay.ts';
import { needProgram } from '../../../testing/environment.ts';
import { SAMPLE_LIB } from '../../../testing/format-samples.ts';
import { designFromText } from '../../../testing/load-design.ts';
import type { Design } from '../../design/design.ts';
import type { Edit } from '../../design/edits.ts';
import { PRIMETIME } from './primetime.ts';
import { writeEcoScript } from './write.ts';

const verilog = `module part (a, b, y); input a, b; output y;
  NAND g (.A(a), .B(b), .Y(n)); NAND h (.A(a), .B(n), .Y(y));
endmodule
module top (i, j, o); input i, j; output o;
  BUF first (.A(i), .Y(w)); part u (w, j, x); part v (w, x, y); NAND k (.A(w), .B(y), .Y(o));
endmodule`;
const { design } = designFromText({ lib: SAMPLE_LIB, verilog, sdc: '' });
const MODULES = ['modules\tu', 'modules\tv'];

const added = (cell: string, master: string, from: string, to: string): Edit[] => [
  { kind: 'addNet', net: to },
  { kind: 'addCell', cell, master, at: null, connections: [['A', from], ['Y', to]] }, // prettier-ignore
];
const moved = (cells: string[], to: string): Edit[] =>
  cells.map((cell) => ({ kind: 'reconnect', pin: [cell, 'A'], from: 'w', to }));
const buffered = (path: string, ...loads: string[]) =>
  edited(design, ...added(`${path}b`, 'BUF', 'w', `${path}new`), ...moved(loads, `${path}new`));
const inverted = (path: string, ...loads: string[]) =>
  edited(
    design,
    { kind: 'resize', cell: 'first', from: 'BUF', to: 'BUF2' },
    ...added(`${path}i1`, 'INV', 'w', `${path}m`),
    ...added(`${path}i2`, 'INV', `${path}m`, `${path}new`),
    ...moved(loads, `${path}new`),
  );

const run = (before: Design, after: Design, extra: string[]) =>
  replay('primetime', before, writeEcoScript(listBetween(before, after), PRIMETIME).chunks, { extra });

beforeEach((context) => needProgram(context, 'tclsh'));

test.for<[string, Design]>([
  ['a buffer inside a module', buffered('u/', 'u/g')],
  ['a buffer before whole modules and a cell', buffered('', 'u/g', 'u/h', 'v/g', 'v/h', 'k')],
  ['a buffer before one of two modules', buffered('', 'v/g', 'v/h', 'k')],
  ['inverters inside a module', inverted('u/', 'u/g', 'u/h')],
])('makes and takes back %s', ([, after]) => {
  for (const [from, to] of [
    [design, after],
    [after, design],
  ]) {
    const { log, records } = run(from, to, MODULES);
    expect(log).toEqual([expect.stringMatching(/^ECO applied/)]);
    expect(records).toEqual(recordsOf(to, 'primetime'));
  }
});

test.for<[string, Design]>([
  ['a buffer for a part of a module and a cell outside', buffered('', 'u/g', 'k')],
  ['inverters outside the module of their load', inverted('', 'u/g', 'k')],
  ['a load that moves to a net of another module', edited(design, ...moved(['k'], 'u/n'))],
])('refuses %s before any change, but makes it in a flat netlist', ([, after]) => {
  const { log, calls } = run(design, after, MODULES);
  expect(log[0]).toMatch(/would need a new port.*Nothing has been changed/);
  expect(calls).toEqual({});
  expect(run(design, after, []).records).toEqual(recordsOf(after, 'primetime'));
});

test('a backslash that is part of a name is kept', () => {
  const { design: before } = designFromText({ lib: SAMPLE_LIB, verilog: verilog.replace('first', '\\a\\b '), sdc: '' });
  const after = edited(before, { kind: 'resize', cell: 'a\\\\b', from: 'BUF', to: 'BUF2' });
  expect(run(before, after, MODULES).records).toContain('cell\ta\\b\tBUF2');
});

test('for any set of loads, the script finishes or changes nothing', () => {
  const loads = ['u/g', 'u/h', 'v/g', 'v/h', 'k'];
  const outcomes = new Set<boolean>();
  for (let set = 1; set < 2 ** loads.length; set++) {
    const chosen = loads.filter((_, bit) => set & (1 << bit));
    const path = ['u/', 'v/'].find((module) => chosen.every((load) => load.startsWith(module))) ?? '';
    const after = (set % 3 === 0 ? inverted : buffered)(path, ...chosen);
    const { log, records } = run(design, after, MODULES);
    const isApplied = log[0].startsWith('ECO applied');
    expect(records, chosen.join()).toEqual(recordsOf(isApplied ? after : design, 'primetime'));
    outcomes.add(isApplied);
  }
  expect(outcomes.size).toBe(2);
});
