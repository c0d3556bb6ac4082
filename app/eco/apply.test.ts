import { describe, expect, test } from 'vitest';
import { branches, edited, listBetween, optimized, withAwkwardNames } from '../../testing/eco-lists.ts';
import { recordsOf } from '../../testing/eco-tools/replay.ts';
import { needShared } from '../../testing/environment.ts';
import { loadSharedDesign } from '../../testing/load-design.ts';
import { randomEdits } from '../../testing/random-edits.ts';
import { Random } from '../common/random.ts';
import { cloneDesign, type Design, LOADS } from '../design/design.ts';
import { applyEdits, cellRecord, type Edit, invertEdits } from '../design/edits.ts';
import { editable } from '../design/legalize/legal-edits.ts';
import { nameOf } from '../design/names.ts';
import { driverOf, findCell, findNet, loadsOf, masterOf, netCount, outlineOf, pinRef } from '../design/queries.ts';
import { applyChanges, applyList } from './apply.ts';
import { diffDesigns } from '../design/diff.ts';
import { groupChanges } from './groups.ts';
import { readEcoJson, writeEcoJson } from './json.ts';
import { logicFaults } from './logic-check.ts';

const { design, left, right } = branches(withAwkwardNames);
const jsonOf = (before: Design, after: Design) => Buffer.concat(writeEcoJson(listBetween(before, after))).toString();
const forks = [...Array(netCount(design)).keys()].filter((net) => loadsOf(design, net).length > 1);
const cellOf = (master: string) =>
  cellRecord(
    design,
    design.cells.master.findIndex((_, id) => masterOf(design, id).name === master),
  );

/** One repeater, with the first names that any branch hands out, before a net's first load. */
function repeater(net: number, master = 'BUF_X1'): Edit[] {
  const from = nameOf(design.nets.names, net);
  const { at } = cellOf('DFF_X1');
  return [
    { kind: 'addNet', net: 'sl_net_1' },
    {
      kind: 'addCell',
      cell: 'sl_buf_1',
      master,
      at,
      connections: [
        ['A', from],
        ['Y', 'sl_net_1'],
      ],
    },
    { kind: 'reconnect', pin: pinRef(design, loadsOf(design, net)[0]), from, to: 'sl_net_1' },
  ];
}

const forked = forks
  .map((net) => design.pins.cell[driverOf(design, net)])
  .find((cell) => cell >= 0 && masterOf(design, cell).name === 'NAND2_X1');

/** A copy of a two-input gate, with its inputs crossed, that takes over one load. */
function twinOf(cell: number, master: string, firstInput?: string): Edit[] {
  const { at, connections } = cellRecord(design, cell);
  const [a, b, from] = connections.map(([, net]) => net);
  const [load] = loadsOf(design, findNet(design, from)).filter((pin) => design.pins.cell[pin] >= 0);
  const wiring = Object.entries({ A: firstInput ?? b, B: a, Y: 'twin_out' });
  return [
    { kind: 'addNet', net: 'twin_out' },
    { kind: 'addCell', cell: 'twin', master, at, connections: wiring },
    { kind: 'reconnect', pin: pinRef(design, load), from, to: 'twin_out' },
  ];
}

test('a twin of a gate can be added, and taken out again', () => {
  const edits = twinOf(forked, 'NAND2_X2');
  const after = edited(design, ...edits);
  expect(logicFaults(design, after)).toEqual([]);
  expect(logicFaults(after, edited(after, ...invertEdits(edits)))).toEqual([]);
});

describe('the net difference', () => {
  test('leads from any revision to any other, across random branches', () => {
    const revisions = [design];
    for (let seed = 1; seed <= 30; seed++) {
      const random = new Random(seed);
      const child = cloneDesign(random.pick(revisions));
      for (let step = 0; step < 10; step++) applyEdits(child, randomEdits(child, random));
      const other = random.pick(revisions);
      const reached = edited(other, ...diffDesigns(other, child));
      expect(recordsOf(reached)).toEqual(recordsOf(child));
      expect(diffDesigns(reached, child)).toEqual([]);
      revisions.push(child);
    }
  });

  test('leaves out a buffer that came and went, and makes three resizes one', () => {
    const { cell } = cellOf('INV_X1');
    const sizes = ['INV_X1', 'INV_X2', 'INV_X8', 'INV_X4'];
    const resizes = sizes.slice(1).map((to, step): Edit => ({ kind: 'resize', cell, from: sizes[step], to }));
    const after = edited(design, ...repeater(forks[0]), ...resizes, ...invertEdits(repeater(forks[0])));
    expect(diffDesigns(design, after)).toEqual([{ kind: 'resize', cell, from: 'INV_X1', to: 'INV_X4' }]);
  });

  test.for([
    ['on another net', repeater(forks[1], 'BUF_X2')],
    ['with another function', repeater(forks[0], 'INV_X1')],
  ] as const)('replaces a namesake %s, and does not resize it', ([, edits]) => {
    const kinds = diffDesigns(edited(design, ...repeater(forks[0])), edited(design, ...edits)).map(({ kind }) => kind);
    expect(kinds.filter((kind) => kind !== 'reconnect')).toEqual(['removeCell', 'addCell']);
  });
});

describe('a JSON list', () => {
  test.for<[string, Design, Design]>([
    ['the import', design, left],
    ['another branch', right, left],
    ['its own result, backwards', left, design],
  ])('takes %s to exactly its target', ([, before, after]) => {
    const target = cloneDesign(before);
    expect(applyList(editable(target), readEcoJson('eco.json', jsonOf(before, after))).conflicts).toEqual([]);
    expect(recordsOf(target)).toEqual(recordsOf(after));
  });

  test('takes fillers out, and puts them back', (context) => {
    needShared(context);
    const loaded = loadSharedDesign('gcd');
    const [before, after] = [loaded.design, optimized(loaded)];
    expect(jsonOf(before, after)).toContain('FILLCELL');
    const target = cloneDesign(before);
    for (const [from, to] of [
      [before, after],
      [after, before],
    ]) {
      expect(applyList(editable(target), readEcoJson('', jsonOf(from, to))).conflicts).toEqual([]);
      expect(recordsOf(target)).toEqual(recordsOf(to));
    }
    const fillers = diffDesigns(after, before).filter((edit) => edit.kind === 'addCell' && /^FILL/.test(edit.master));
    expect(applyChanges(editable(after), fillers).edits.length).toBeLessThan(fillers.length / 2);
  });

  test('that does not fit reports every conflict, and changes nothing', () => {
    for (const base of [left, right]) {
      const target = cloneDesign(base);
      const { conflicts, edits } = applyList(editable(target), readEcoJson('eco.json', jsonOf(design, left)));
      expect(conflicts.length).toBeGreaterThan(20);
      expect(edits).toEqual([]);
      expect(recordsOf(target)).toEqual(recordsOf(base));
    }
  });

  test('gives its buffer a free name and a free place where another has taken both', () => {
    const target = cloneDesign(design);
    applyChanges(editable(target), repeater(forks[0]));
    const { conflicts, renamed } = applyChanges(editable(target), repeater(forks[1]));
    expect(conflicts).toEqual([]);
    expect(renamed.map(({ to }) => to)).toEqual(['sl_buf_2', 'sl_net_2']);
    const [a, b] = ['sl_buf_1', 'sl_buf_2'].map((name) => outlineOf(target, findCell(target, name)));
    expect(a.bottom !== b.bottom || a.right <= b.left || b.right <= a.left).toBe(true);
    expect(cellRecord(target, findCell(target, 'sl_buf_2')).connections).toEqual([
      ['A', nameOf(design.nets.names, forks[1])],
      ['Y', 'sl_net_2'],
    ]);
  });

  test('does not resize a namesake of its buffer', () => {
    const [here, there] = [forks[0], forks[1]].map((net) => edited(design, ...repeater(net)));
    const text = jsonOf(there, edited(there, { kind: 'resize', cell: 'sl_buf_1', from: 'BUF_X1', to: 'BUF_X2' }));
    expect(applyList(editable(here), readEcoJson('', text)).conflicts[0].message).toContain('is another cell here');
  });

  test('in other units is refused', () => {
    const list = { ...readEcoJson('', jsonOf(design, left)), dbuPerUm: 7 };
    expect(applyList(editable(cloneDesign(design)), list).conflicts[0].message).toContain('7 database units');
  });

  const sound = jsonOf(design, edited(design, ...repeater(forks[0])));
  test.for([
    ['step,action\n', 'not an ECO list'],
    ['{"name": "slackline"}', 'not an ECO list'],
    [sound.slice(0, -40), 'cut short'],
    [sound.replace('"kind":"addCell",', '"kind":"addCell"'), 'eco.json:6: the JSON is broken'],
    [sound.replace('"version":1', '"version":2'), 'of version 2'],
    [sound.replace('addNet', 'constructor'), 'edit 1 is of no known kind'],
    [sound.replace('"net":"sl_net_1"', '"net":"a ;\\n- b"'), 'edit 1 has no valid "net"'],
    [sound.replace(/"x":\d+/, '"x":1e12'), 'edit 2 has no valid "at"'],
    [sound.replace(/"pin":\[.*?\],"from"/, '"pin":"u/A","from"'), 'edit 3 has no valid "pin"'],
  ])('that is malformed is refused: %#', ([text, message]) => {
    expect(() => readEcoJson('eco.json', text)).toThrow(message);
  });
});

describe('changes that would alter the logic are refused:', () => {
  const { cell: gate, connections } = cellOf('NAND2_X1');
  const flop = cellOf('DFF_X1');
  const [[, clock], [, data]] = flop.connections;
  const port = design.pins.role.indexOf(LOADS);
  const move = (cell: string, pin: string, from: string, to: string | null): Edit => ({
    kind: 'reconnect',
    pin: [cell, pin],
    from,
    to,
  });
  test.for<[string, Edit[], string]>([
    ['one inverter', repeater(forks[0], 'INV_X1'), 'would get the inverse of'],
    ['another function', [{ kind: 'resize', cell: gate, from: 'NAND2_X1', to: 'NOR2_X1' }], 'another function'],
    ['half a pin swap', [move(gate, 'A', connections[0][1], connections[1][1])], 'would get'],
    ['a swap of unlike pins', [move(flop.cell, 'CK', clock, data), move(flop.cell, 'D', data, clock)], 'would get'],
    ['a second driver', [move(gate, 'Y', connections[2][1], clock)], 'a second driver'],
    ['a lost driver', [move(gate, 'Y', connections[2][1], null)], 'undriven'],
    ['a twin of another function', twinOf(forked, 'NOR2_X1'), 'would be added'],
    ['a twin on other inputs', twinOf(forked, 'NAND2_X1', clock), 'would be added'],
    ['a removed register', [{ kind: 'removeCell', ...flop }], 'would be removed'],
    [
      'an open port',
      [
        {
          kind: 'reconnect',
          pin: pinRef(design, port),
          from: nameOf(design.nets.names, design.pins.net[port]),
          to: null,
        },
      ],
      'an open pin',
    ],
  ])('%s', ([, edits, message]) => {
    const target = cloneDesign(design);
    expect(
      applyChanges(editable(target), edits)
        .conflicts.map(({ message }) => message)
        .join(),
    ).toContain(message);
    expect(recordsOf(target)).toEqual(recordsOf(design));
  });
});

test('each change of an optimisation can be picked alone, and reverted alone', () => {
  for (const after of [left, right]) {
    const edits = diffDesigns(design, after);
    const changes = groupChanges(design.library, edits);
    expect(changes.flatMap(({ steps }) => steps).sort((a, b) => a - b)).toEqual([...edits.keys()]);
    expect(changes.filter(({ kind }) => kind === 'buffering').length).toBeGreaterThan(2);
    for (const { steps } of changes.filter(({ kind }) => kind !== 'move')) {
      const own = steps.map((step) => edits[step]);
      expect(logicFaults(design, edited(design, ...own))).toEqual([]);
      expect(logicFaults(after, edited(after, ...invertEdits(own)))).toEqual([]);
    }
  }
});
