import { expect, test } from 'vitest';
import { loadDesign } from '../../testing/load-design.ts';
import type { Edit } from '../design/edits.ts';
import { generateDesign } from '../examples/generate.ts';
import { sampleLibrary } from '../examples/sample-library.ts';
import { writeEcoCsv } from './csv.ts';

const { lef, lib } = sampleLibrary();
const { design } = loadDesign({ lef: [lef], lib: [lib], def: generateDesign({ cells: 300 }).def, sdc: [] });
const rowsOf = (...edits: Edit[]) => writeEcoCsv(design, edits).split('\n').slice(1, -1);

test('each edit reads as an action, in microns', () => {
  const at = { x: 1200, y: -50, orientation: 'FS' } as const;
  const node = (x: number, parent: number, width: number) => ({ x, y: 500, parent, width, pin: null });
  const route = { nodes: [node(0, -1, 1), node(1000, 0, 2), node(2500, 1, 1)] };
  const edits: Edit[] = [
    { kind: 'removeCell', cell: 'f', master: 'FILL2', at, connections: [] },
    { kind: 'addNet', net: 'b' },
    {
      kind: 'addCell',
      cell: 'u',
      master: 'BUF_X2',
      at,
      connections: [
        ['A', 'a'],
        ['Y', 'b'],
      ],
    },
    { kind: 'addCell', cell: 'v', master: 'INV_X1', at: null, connections: [] },
    { kind: 'addCell', cell: 'w', master: 'NAND2_X1', at: null, connections: [] },
    { kind: 'reconnect', pin: ['g', 'A'], from: 'a', to: 'b' },
    { kind: 'reconnect', pin: [null, 'out'], from: 'a', to: null },
    { kind: 'resize', cell: 'g\\[0\\]', from: 'INV_X1', to: 'INV_X4' },
    { kind: 'move', cell: 'g', from: at, to: { x: 1, y: 3200, orientation: 'N' } },
    { kind: 'removeCell', cell: 'old', master: 'BUF_X1', at: null, connections: [] },
    { kind: 'removeNet', net: 'c' },
    { kind: 'route', net: 'a', from: null, to: route },
    { kind: 'route', net: 'd', from: route, to: null },
  ];
  expect(writeEcoCsv(design, edits)).toBe(
    `step,action,instance,pin,net,from,to,x_um,y_um,orientation,from_x_um,from_y_um,from_orientation,connections
1,remove_filler,f,,,FILL2,,,,,1.2,-0.05,FS,
2,add_net,,,b,,,,,,,,,
3,insert_buffer,u,,,,BUF_X2,1.2,-0.05,FS,,,,A=a Y=b
4,insert_inverter,v,,,,INV_X1,,,,,,,
5,insert_cell,w,,,,NAND2_X1,,,,,,,
6,reconnect,g,A,,a,b,,,,,,,
7,reconnect,,out,,a,,,,,,,,
8,resize,g\\[0\\],,,INV_X1,INV_X4,,,,,,,
9,move,g,,,,,0.001,3.2,N,1.2,-0.05,FS,
10,remove_buffer,old,,,BUF_X1,,,,,,,,
11,remove_net,,,c,,,,,,,,,
12,wire_width,,,a,,2,1,0.5,,0,0.5,,
13,wire_width,,,a,,1,2.5,0.5,,1,0.5,,
14,reset_wire,,,d,,,,,,,,,
`,
  );
});

test('a list with reasons has columns for them', () => {
  const reason = { check: 'hold', pin: '=r/D', scenario: 'ff', won: 31.5, others: 2, before: -20, after: 12 } as const;
  const edits: Edit[] = [
    { kind: 'resize', cell: 'g', from: 'INV_X4', to: 'INV_X1', reason },
    { kind: 'addNet', net: 'b' },
  ];
  const [head, ...rows] = writeEcoCsv(design, edits).trim().split('\n');
  expect(head).toMatch(/,connections,check,check_pin,scenario,won,other_pins,slack_before,slack_after$/);
  expect(rows).toEqual([
    "1,resize,g,,,INV_X4,INV_X1,,,,,,,,hold,'=r/D,ff,31.5,2,-20,12",
    '2,add_net,,,b,,,,,,,,,,,,,,,,',
  ]);
});

test.for([
  ['=1+1', "'=1+1"],
  ['+a', "'+a"],
  ['-a', "'-a"],
  ['@sum', "'@sum"],
  ['0012', "'0012"],
  ['1e5', "'1e5"],
  ['dec1', "'dec1"],
  ['TRUE', "'TRUE"],
  ["'a", "''a"],
  ['=f("a",b)', `"'=f(""a"",b)"`],
  ['a;=1', '"a;=1"'],
  ['decoder1', 'decoder1'],
  ['_12_', '_12_'],
])('the name %s stays text in a spreadsheet', ([net, written]) => {
  expect(rowsOf({ kind: 'addNet', net })).toEqual([`1,add_net,,,${written},,,,,,,,,`]);
});
