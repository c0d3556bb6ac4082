import { describe, expect, test } from 'vitest';
import { contentsOf, placementFaults } from '../../testing/design-checks.ts';
import { designFromText } from '../../testing/load-design.ts';
import { IO_SDC, sketch } from '../../testing/protected-designs.ts';
import { cloneDesign } from '../design/design.ts';
import { cellRecord, invertEdits } from '../design/edits.ts';
import { findCell, findNet, findPin } from '../design/queries.ts';
import { applyChanges } from '../eco/apply.ts';
import { Timer } from '../timing/timer.ts';
import { Editor } from './editor.ts';

const { design: imported, constraints } = designFromText(
  sketch({
    cells: [
      'g NAND2_X1 2 A=a B=a Y=n',
      'ant DIODE 99.6 A=n',
      'u/h NOR2_X1 100 A=n B=a Y=o',
      'b BUF_X1 120 A=o Y=p',
      'keep NOR2_X1 140 A=p B=p Y=q',
      'between BUF_X1 150 A=q Y=r',
      'kept INV_X1 160 A=r Y=s',
      'sensor INV_X1 170 A=s Y=sense',
      'amplifier INV_X1 180 A=sense Y=t',
      'nailed DIODE 189.6 A=t FIXED',
      'last DFF_X1 190 D=t CK=leaf Q=y',
      'root CLKBUF_X1 200 A=ck Y=leaf',
    ],
    inputs: { a: 0, ck: 210 },
    outputs: { y: 220 },
    extras: { sense: '+ USE ANALOG' },
    sdc: `${IO_SDC}create_clock -period 1000 ck; set_propagated_clock ck; set_dont_touch {keep kept}`,
  }),
);
const cell = (name) => findCell(imported, name);
const net = (name) => findNet(imported, name);

function open() {
  const timer = new Timer(cloneDesign(imported), constraints);
  const record = (name) => cellRecord(timer.design, findCell(timer.design, name));
  return { timer, design: timer.design, editor: new Editor(timer), record };
}

describe('by hand', () => {
  test('a buffer takes the diode along with its gate', () => {
    const { editor, record } = open();
    const loads = [findPin(imported, ['u/h', 'A'])];
    editor.apply({ action: 'insertBuffer', net: net('n'), x: 50_000, y: 800, master: 'BUF_X1', loads });
    expect(record('ant').connections[0][1]).toBe(record('u/h').connections[0][1]);
    expect(record('ant').connections[0][1]).not.toBe('n');
  });

  test('a diode follows its gate when that is moved, and again from there', () => {
    const { editor, design, record } = open();
    for (const x of [400_000, 30_000]) {
      editor.apply({ action: 'move', cell: cell('u/h'), x, y: 3200 });
      expect([record('u/h').at.x, record('ant').at.x, record('ant').at.y]).toEqual([x, x - 400, 3200]);
    }
    expect(placementFaults(imported, design)).toEqual([]);
  });

  test('a diode can be added, and from then on guards its gate', () => {
    const { editor, design, record, timer } = open();
    const { edits } = editor.apply({ action: 'addDiode', pin: findPin(design, ['b', 'A']) });
    expect(record('sl_diode_1')).toMatchObject({
      master: 'DIODE',
      at: { x: 119_600, y: 0 },
      connections: [['A', 'o']],
    });
    expect(() => editor.apply({ action: 'removeBuffer', cell: cell('b') })).toThrow('guarded by an antenna diode');
    timer.apply(invertEdits(edits));
    editor.follow(invertEdits(edits));
    editor.apply({ action: 'removeBuffer', cell: cell('b') });
    expect(record('keep')).toEqual(cellRecord(imported, cell('keep')));
  });

  test('a clock buffer is offered the other clock buffers, and a data buffer none of them', () => {
    const { editor, record } = open();
    const sizes = (name) => editor.families([cell(name)])[0].sizes.map(({ master }) => master);
    expect(sizes('root')).toEqual(['CLKBUF_X1', 'CLKBUF_X2', 'CLKBUF_X4']);
    expect(sizes('b').join()).not.toContain('CLK');
    editor.apply({ action: 'resize', cells: [cell('root')], master: 'CLKBUF_X4' });
    expect(record('root').master).toBe('CLKBUF_X4');
  });

  test.for([
    ['would have to leave its net', { action: 'removeBuffer', cell: cell('between') }],
    ['sensor is part of special, analog or fixed wiring', { action: 'move', cell: cell('sensor'), x: 0, y: 0 }],
    ['amplifier is part of special', { action: 'resize', cells: [cell('amplifier')], master: 'INV_X2' }],
    ['sense cannot be rebuffered', { action: 'insertBuffer', net: net('sense'), x: 175_000, y: 0, master: 'BUF_X1' }],
    ['the net sense is part of special', { action: 'addDiode', pin: findPin(imported, ['amplifier', 'A']) }],
    ['g/Y is no connected input', { action: 'addDiode', pin: findPin(imported, ['g', 'Y']) }],
    ['nailed would no longer be beside last', { action: 'move', cell: cell('last'), x: 500_000, y: 0 }],
    ['ant would no longer be beside u/h', { action: 'move', cell: cell('ant'), x: 500_000, y: 0 }],
    ['u/h is guarded by an antenna diode', { action: 'swapPins', cell: cell('u/h'), pins: [0, 1] }],
  ])('is refused: %s', ([message, edit]) => {
    const { editor, design } = open();
    expect(() => editor.apply(edit)).toThrow(message);
    expect(contentsOf(design)).toEqual(contentsOf(imported));
  });
});

describe('a list', () => {
  const at = (x) => ({ x, y: 0, orientation: 'N' });
  const move = (name, x) => ({ kind: 'move', cell: name, from: cellRecord(imported, cell(name)).at, to: at(x) });
  const diode = (connections) => ({ kind: 'addCell', cell: 'more', master: 'DIODE', at: at(140_000), connections });
  const buffer = (from, ...pins) => [
    { kind: 'addNet', net: 'x' },
    {
      kind: 'addCell',
      cell: 'extra',
      master: 'BUF_X1',
      at: at(50_000),
      connections: [
        ['A', from],
        ['Y', 'x'],
      ],
    },
    ...pins.map((pin) => ({ kind: 'reconnect', pin, from, to: 'x' })),
  ];

  test('may add a diode, which pushes no dont_touch cell, resize a clock buffer and buffer a clock', () => {
    const { timer, design, record } = open();
    const resize = { kind: 'resize', cell: 'root', from: 'CLKBUF_X1', to: 'CLKBUF_X2' };
    expect(applyChanges(timer, [diode([['A', 'p']]), resize, ...buffer('leaf', ['last', 'CK'])]).conflicts).toEqual([]);
    expect(placementFaults(imported, design)).toEqual([]);
    expect(record('keep')).toEqual(cellRecord(imported, cell('keep')));
  });

  test('that moves a gate takes its diode along', () => {
    const { timer, record } = open();
    expect(applyChanges(timer, [move('u/h', 300_000)]).conflicts).toEqual([]);
    expect(record('ant').at.x).toBe(299_600);
  });

  test.for([
    [
      'keep is marked dont_touch, so it cannot be resized',
      [{ kind: 'resize', cell: 'keep', from: 'NOR2_X1', to: 'NOR2_X2' }],
    ],
    ['keep is marked dont_touch, so it cannot be reconnected', buffer('p', ['keep', 'A'])],
    ['sensor is part of special, analog or fixed wiring, so it cannot be moved', [move('sensor', 0)]],
    ['the net sense is part of special', buffer('sense', ['amplifier', 'A'])],
    ['ant would be cut off from u/h', buffer('n', ['u/h', 'A'])],
    [
      'ant is an antenna diode, so it cannot be removed',
      [{ kind: 'removeCell', ...cellRecord(imported, cell('ant')) }],
    ],
    ['more would be on no net', [diode([])]],
  ])('is refused: %s', ([message, edits]) => {
    const { timer, design } = open();
    expect(applyChanges(timer, edits).conflicts[0].message).toContain(message);
    expect(contentsOf(design)).toEqual(contentsOf(imported));
  });
});
