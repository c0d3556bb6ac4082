import { expect, test } from 'vitest';
import { loadDesign } from '../../testing/load-design.ts';
import { cloneDesign } from '../design/design.ts';
import { cellRecord, placementOf } from '../design/edits.ts';
import { findName, nameOf } from '../design/names.ts';
import { cellCount, findCell, masterOf, outlineOf, pinName } from '../design/queries.ts';
import { generateDesign } from '../examples/generate.ts';
import { sampleLibrary } from '../examples/sample-library.ts';
import { cellSlacks } from '../timing/reports/summary.ts';
import { Timer } from '../timing/timer.ts';
import { inspect } from './inspect.ts';
import { Change, type Layout, layoutOf, Shape } from './layout.ts';
import { packColumns, unpackColumns } from './packing.ts';
import { findReportedPin, searchNames } from './search.ts';

const { lef, lib } = sampleLibrary();
const { def, sdc } = generateDesign({ cells: 300 });
const { design: imported, constraints } = loadDesign({ lef: [lef], lib: [lib], def, sdc: [sdc] });
const cellsOf = (master: string) =>
  [...Array(cellCount(imported)).keys()].filter((id) => masterOf(imported, id).name === master);
const [resized, moved, removed, untouched] = cellsOf('DFF_X1');
const named = (cell: number) => nameOf(imported.cells.names, cell);

const timer = new Timer(cloneDesign(imported), constraints);
const { design } = timer;
timer.apply([
  { kind: 'resize', cell: named(resized), from: 'DFF_X1', to: 'DFF_X2' },
  { kind: 'move', cell: named(moved), from: placementOf(design, moved), to: { x: 10, y: 20, orientation: 'E' } },
  { kind: 'removeCell', ...cellRecord(design, removed) },
  { kind: 'addCell', cell: 'spare', master: 'BUF_X1', at: { x: 0, y: 0, orientation: 'N' }, connections: [] },
]);
const added = findCell(design, 'spare');

test('a layout crosses the API whole, and says what has changed', () => {
  const sent = layoutOf(imported, design, cellSlacks(timer));
  const layout = unpackColumns<Layout>(packColumns(sent));
  expect(layout).toEqual(sent);
  expect([resized, moved, added, untouched].map((cell) => layout.change[cell])).toEqual([
    Change.resized,
    Change.moved,
    Change.added,
    Change.none,
  ]);
  expect([removed, added, cellsOf('RAM64X16')[0]].map((cell) => layout.shape[cell])).toEqual([
    Shape.hidden,
    Shape.cell,
    Shape.macro,
  ]);
  const { right, top } = outlineOf(design, moved);
  expect([10 + layout.width[moved], 20 + layout.height[moved]]).toEqual([right, top]);
});

test('a cell is inspected with the net that it drives, whose route reaches every pin', () => {
  const { cell, net } = inspect(imported, timer, { kind: 'cell', id: resized });
  expect(cell).toMatchObject({ master: 'DFF_X2', oldMaster: 'DFF_X1', isNew: false });
  expect(net?.pins[0]).toMatchObject({ name: `${cell?.name}/Q`, drives: true, owner: { kind: 'cell', id: resized } });
  expect(net?.route.filter(({ isPin }) => isPin)).toHaveLength(net!.pinCount);
  expect(inspect(imported, timer, { kind: 'cell', id: added })).toMatchObject({
    cell: { isNew: true, slackPs: null },
    net: null,
  });
  expect(() => inspect(imported, timer, { kind: 'cell', id: removed })).toThrow('no such cell');
});

test('names are found without escapes, in any case, by wildcard, and exact ones first', () => {
  const first = (text: string) => searchNames(design, text, 5)[0];
  const plain = named(untouched).replaceAll('\\', '');
  for (const text of [named(untouched), plain.toUpperCase(), `${plain}/Q`, `*${plain.slice(2, 5)}*${plain.slice(7)}`]) {
    expect(first(text)).toEqual({ kind: 'cell', id: untouched, name: plain });
  }
  expect(first(named(removed))).toBeUndefined();
  expect(searchNames(design, 'clk', 2).map(({ kind }) => kind)).toEqual(['net', 'port']);
});

test('every pin is found again by the name that reports give it', () => {
  for (let pin = 0; pin < imported.pins.count; pin++)
    expect(findReportedPin(imported, pinName(imported, pin))).toBe(pin);
  expect(findReportedPin(imported, 'clk')).toBe(findName(imported.ports.names, 'clk'));
  expect(findReportedPin(design, `${named(removed)}/Q`)).toBe(-1);
});
