import { expect, test } from 'vitest';
import { randomSinks } from '../../../testing/clocks.ts';
import { Random } from '../../common/random.ts';
import { cloneDesign, type Design } from '../../design/design.ts';
import { applyEdits, type Edit, invertEdits } from '../../design/edits.ts';
import { writeEcoCsv } from '../../eco/csv.ts';
import { diffDesigns } from '../../design/diff.ts';
import { nodeNames, wireFinder, WireKind } from '../../design/clock/network.ts';
import { networkOf, recordOf } from '../../design/clock/record.ts';
import { designWithoutCells } from '../sinks/no-design.ts';
import { buildNetwork } from '../topology/build.ts';
import { editsByHand, type HandChange } from './by-hand.ts';
import { diffNetwork } from '../../design/clock/diff.ts';

const set = randomSinks(12, 1);
const stateOf = (design: Design) => (design.clockNetworks ?? []).map(recordOf);
const asStored = (edits: Edit[]) => JSON.parse(JSON.stringify(edits));

function designWith(topology: 'tree' | 'links') {
  const design = designWithoutCells('test');
  applyEdits(design, diffNetwork(null, buildNetwork(set, topology, topology === 'links' ? { links: 3 } : {})));
  return design;
}

function randomEdits(design: Design, random: Random): Edit[] {
  const name = random.pick(['clk', 'other']);
  const network = design.clockNetworks?.find((candidate) => candidate.name === name) ?? null;
  if (!network || random.next() < 0.08) {
    return diffNetwork(network, buildNetwork({ ...set, name }, random.pick(['tree', 'links', 'mesh'] as const)));
  }
  const [names, { wires, sinks }] = [nodeNames(network), network];
  const wire = random.next() < 0.5 ? wires.from.length - 1 : random.below(wires.from.length);
  const ends = { from: names[wires.to[wire]], to: names[wires.from[wire]] };
  if (random.next() < 0.4) return editsByHand(network, { action: 'setWidth', ...ends, width: 1 + random.below(3) });
  if (wires.kind[wire] === WireKind.link) return editsByHand(network, { action: 'removeLink', ...ends });
  const [a, b] = [sinks.node[random.below(4)], sinks.node[4 + random.below(2)]];
  if (wireFinder(network)(a, b) >= 0) return [];
  return editsByHand(network, {
    action: 'addLink',
    from: names[a],
    to: names[b],
    layer: random.pick(['thin', 'thick']),
  });
}

test('random edits can be stored, undone, and replaced by the difference between any two states', () => {
  const random = new Random(3);
  const design = designWithoutCells('test');
  const history = [cloneDesign(design)];
  const all: Edit[] = [];
  for (let step = 0; step < 150; step++) {
    const edits = asStored(randomEdits(design, random));
    applyEdits(design, edits);
    all.push(...edits);
    const earlier = cloneDesign(random.pick(history.slice(-12)));
    const [difference, start] = [asStored(diffDesigns(earlier, design)), stateOf(earlier)];
    applyEdits(earlier, difference);
    expect(stateOf(earlier)).toEqual(stateOf(design));
    applyEdits(earlier, invertEdits(difference));
    expect(stateOf(earlier)).toEqual(start);
    history.push(cloneDesign(design));
  }
  expect(new Set(all.map(({ kind }) => kind)).size).toBe(3);
  applyEdits(design, invertEdits(all));
  expect(stateOf(design)).toEqual([]);
});

test('the ECO list has the net change, with places, layers and widths', () => {
  const before = designWith('tree');
  const after = cloneDesign(before);
  const changes: HandChange[] = [
    { action: 'addLink', from: 's1', to: 's5' },
    { action: 'addLink', from: 's0', to: 's2', layer: 'thick' },
    { action: 'setWidth', from: 's0', to: 's2', width: 2 },
    { action: 'removeLink', from: 's5', to: 's1' },
    { action: 'setWidth', from: '@source', to: '@1', width: 5 },
    { action: 'setWidth', from: '@1', to: '@source', width: 3 },
  ];
  for (const change of changes) applyEdits(after, editsByHand(after.clockNetworks[0], change));
  const rowsOf = (from: Design, to: Design) =>
    writeEcoCsv(to, diffDesigns(from, to))
      .trim()
      .split('\n')
      .slice(1)
      .map((row) => row.split(','));
  const [link, width, ...rest] = rowsOf(before, after);
  const [a, , b] = set.sinks;
  expect(rest).toEqual([]);
  expect([link[1], link[4], link[6]]).toEqual(['add_clock_link', 'clk', '2']);
  expect([`${link[7]} ${link[8]}`, `${link[10]} ${link[11]}`].sort()).toEqual(
    [a, b].map(({ x, y }) => `${x} ${y}`).sort(),
  );
  expect(link[13]).toContain(`layer=thick length_um=${Math.abs(a.x - b.x) + Math.abs(a.y - b.y)}`);
  expect([width[1], width[5], width[6]]).toEqual(['clock_wire_width', '1', '3']);
  expect(rowsOf(after, before).map((row) => row[1])).toEqual(['remove_clock_link', 'clock_wire_width']);
  const rebuilt = rowsOf(before, designWith('links')).map((row) => row[1]);
  expect([...new Set(rebuilt)]).toEqual(['remove_clock_network', 'add_clock_wire', 'add_clock_link']);
});

test('an edit that does not fit is refused, and those before it are undone', () => {
  const design = designWith('links');
  const state = stateOf(design);
  const widen = editsByHand(design.clockNetworks[0], { action: 'setWidth', from: '@source', to: '@1', width: 2 });
  expect(() => applyEdits(design, [...widen, ...widen])).toThrow(/has no wire of width 1/);
  expect(() => applyEdits(design, diffNetwork(null, design.clockNetworks[0]))).toThrow(/is another one/);
  expect(stateOf(design)).toEqual(state);
});

test.each([
  [{ action: 'addLink', from: 's1', to: 'nobody' }, /no sink or node nobody/],
  [{ action: 'addLink', from: 's1', to: '@999' }, /no sink or node @999/],
  [{ action: 'addLink', from: 's1', to: 's1' }, /at the same place/],
  [{ action: 'addLink', from: '@source', to: '@1' }, /already joins/],
  [{ action: 'removeLink', from: '@source', to: '@1' }, /not a link.*never disconnected/],
  [{ action: 'setWidth', from: 's1', to: 's2', width: 2 }, /No wire joins s1 and s2/],
  [{ action: 'setWidth', from: '@source', to: '@1', width: 0 }, /positive number, not 0/],
] as const)('%j is refused', (change, message) => {
  expect(() => editsByHand(buildNetwork(set, 'tree'), change)).toThrow(message);
});

test.each([
  [
    ({ wires }) => Object.values<number[]>(wires).forEach((column) => column.pop()),
    /disconnected: no wire leads to s\d+\./,
  ],
  [({ wires }) => (wires.resistance[2] = 0), /wire resistance of 0/],
  [({ wires }) => (wires.to[2] = 1e6), /wire end of 1000000/],
  [({ wires }) => wires.width.pop(), /lacks a wire width/],
  [({ sinks }) => (sinks.load[0] = -1), /sink load of -1/],
  [({ x }) => (x[0] = null), /coordinate of null/],
])('a spoilt record is refused: %#', (spoil, message) => {
  const record = recordOf(buildNetwork(set, 'tree'));
  spoil(record);
  expect(() => networkOf(record)).toThrow(message);
});
