import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { sharedFiles } from '../../../testing/design-files.ts';
import { needProgram, needShared, scratchFolder } from '../../../testing/environment.ts';
import { connectivity, importSample, messagesOf, SAMPLE_DEF, textOfChunks } from '../../../testing/format-samples.ts';
import { SHARED } from '../../../testing/shared-data.ts';
import { NONE } from '../../common/columns.ts';
import { Random } from '../../common/random.ts';
import { CellStatus, cloneDesign, LOADS } from '../../design/design.ts';
import { applyEdits, cellRecord, invertEdits, placementOf } from '../../design/edits.ts';
import { nameOf } from '../../design/names.ts';
import { cellCount, findCell, masterOf, netCount, pinRef } from '../../design/queries.ts';
import { importDesign } from '../import.ts';
import { sourceFromText } from '../source.ts';
import { writeDef } from './write.ts';

/** Each step is a function from the design so far to edits. */
function edited(def, ...steps) {
  const { design } = importSample({ def });
  const current = cloneDesign(design);
  for (const step of steps) applyEdits(current, step(current));
  return { current, text: textOfChunks(writeDef(sourceFromText('test.def', def), design, current)) };
}

const AT = { x: 8000, y: 0, orientation: 'N' };
const remove = (name) => (design) => [{ kind: 'removeCell', ...cellRecord(design, findCell(design, name)) }];
const buffer =
  (pin, net, cell = 'new', driven = 'new_net', at = AT, master = 'BUF', output = 'Y') =>
  () => [
    { kind: 'addNet', net: driven },
    {
      kind: 'addCell',
      cell,
      master,
      at,
      connections: [
        ['A', net],
        [output, driven],
      ],
    },
    { kind: 'reconnect', pin, from: net, to: driven },
  ];
const replaced = (text, ...pairs) =>
  pairs.reduce((result, [from, to]) => (expect(result).toContain(from), result.replace(from, to)), text);
const cellsOf = (design) =>
  Array.from({ length: cellCount(design) }, (_, cell) => cell)
    .filter((cell) => design.cells.master[cell] !== NONE)
    .map((cell) => JSON.stringify(cellRecord(design, cell)))
    .sort();

test('nothing changes when the edits cancel', () => {
  const edits = buffer([null, 'out'], 'q')();
  expect(edited(SAMPLE_DEF, () => [...edits, ...invertEdits(edits)]).text).toBe(SAMPLE_DEF);
});

test('a resize drops the routing of the cell’s nets, and nothing else', () => {
  expect(edited(SAMPLE_DEF, () => [{ kind: 'resize', cell: 'b1', from: 'BUF', to: 'BUF2' }]).text).toBe(
    replaced(
      SAMPLE_DEF,
      ['b1 BUF', 'b1 BUF2'],
      [' # a comment; with ( brackets )\n    + ROUTED m2 ( 1250 500 ) ( 3050 * ) NEW m1 ( 3050 500 ) via1', ''],
      [' + ROUTED m2 ( 3150 500 ) ( 5150 * )', ''],
    ),
  );
});

test('a buffer before a port adds entries, moves + NET, and joins the supply that lists its cells', () => {
  expect(edited(SAMPLE_DEF, buffer([null, 'out'], 'q')).text).toBe(
    replaced(
      SAMPLE_DEF,
      ['COMPONENTS 6', 'COMPONENTS 7'],
      ['END COMPONENTS', '  - new BUF + SOURCE TIMING + PLACED ( 8000 0 ) N ;\nEND COMPONENTS'],
      ['+ NET q', '+ NET new_net'],
      ['( fill VSS )', '( fill VSS ) ( new VSS )'],
      ['\nNETS 7', '\nNETS 8'],
      ['( PIN out ) ;\n', '( new A ) ;\n  - new_net ( new Y ) ( PIN out ) + USE SIGNAL ;\n'],
    ),
  );
});

test('with two supplies, a new cell takes its driver’s', () => {
  const def = replaced(SAMPLE_DEF, ['( b1 VSS ) ( fill VSS )', '( fill VSS ) + USE GROUND ; - VSS2 ( b1 VSS )']);
  expect(edited(def, buffer(['core/r\\[0\\]', 'D'], 'n2')).text).toContain('- VSS2 ( b1 VSS ) ( new VSS ) + USE');
});

test('a removed cell and net leave no reference behind', () => {
  const def = replaced(
    SAMPLE_DEF,
    ['- PLACEMENT RECT', '- PLACEMENT + COMPONENT b1 RECT'],
    ['+ USE GROUND', '+ USE GROUND + SHIELD n2 m1 9 ( 0 0 ) ( 5 * )'],
    ['\nNETS 7 ;', '\nNETS 8 ;\n  - MUSTJOIN ( b1 A ) ;'],
    [
      'END DESIGN',
      `GROUPS 1 ; - g g1 b1 core/* + PROPERTY p 1 ; END GROUPS
PINPROPERTIES 2 ; - b1 A + PROPERTY p 1 ; - PIN out + PROPERTY p 1 ; END PINPROPERTIES
SCANCHAINS 2 ; - s + START PIN in[0] + FLOATING b1 ( IN A ) + ORDERED g1 ( IN A ) b1 ( IN A ) ( OUT Y ) + STOP ram ;
  - t + START g1 Y + ORDERED b1 + STOP b1 A ;
END SCANCHAINS
END DESIGN`,
    ],
  );
  const { text } = edited(def, remove('b1'), () => [
    { kind: 'reconnect', pin: ['core/r\\[0\\]', 'D'], from: 'n2', to: 'n1' },
    { kind: 'removeNet', net: 'n2' },
  ]);
  expect(text).not.toMatch(/\b(b1|n2)\b/);
  expect(text).toContain('SCANCHAINS 1 ; - s + START PIN in[0] + ORDERED g1 ( IN A ) + STOP ram ;\nEND SCANCHAINS');
  expect(text).toContain('- g g1 core/* + PROPERTY');
  expect(text).toContain('PINPROPERTIES 1 ;');
  expect(text).toContain('+ ROUTED m1 9 ( 0 0 )');
  expect(messagesOf(importSample({ def: text }))).not.toContain('announces');
});

function randomEdits(design, random, serial) {
  const cell = random.below(cellCount(design));
  const net = random.below(netCount(design));
  const pin = random.below(design.pins.count);
  const netName = (id) => (id === NONE ? null : nameOf(design.nets.names, id));
  const isMovable = design.cells.master[cell] !== NONE && design.cells.status[cell] !== CellStatus.fixed;
  const owner = design.pins.cell[pin];
  const isLoad = design.pins.role[pin] === LOADS && (owner === NONE || design.cells.master[owner] !== NONE);
  const name = nameOf(design.cells.names, cell);
  const choice = random.below(6);
  if (choice === 0 && isMovable) return remove(name)(design);
  if (choice === 1 && isMovable) {
    return [
      { kind: 'move', cell: name, from: placementOf(design, cell), to: random.pick([null, { ...AT, x: serial }]) },
    ];
  }
  if (choice === 2 && isMovable && masterOf(design, cell).name === 'BUF') {
    return [{ kind: 'resize', cell: name, from: 'BUF', to: 'BUF2' }];
  }
  if (choice === 3 && isLoad && !design.nets.isRemoved[net]) {
    const to = owner !== NONE && random.below(4) === 0 ? null : netName(net);
    return [{ kind: 'reconnect', pin: pinRef(design, pin), from: netName(design.pins.net[pin]), to }];
  }
  if (choice === 4 && isLoad && design.pins.net[pin] !== NONE) {
    return buffer(pinRef(design, pin), netName(design.pins.net[pin]), `eco/b\\[${serial}\\]`, `eco/n[${serial}]`)();
  }
  const isSpare = !design.nets.isRemoved[net] && design.nets.pinCount[net] === 0 && design.nets.use[net] === 0;
  return isSpare ? [{ kind: 'removeNet', net: netName(net) }] : [];
}

test.each([
  ['the sample', SAMPLE_DEF],
  ['wildcards', replaced(SAMPLE_DEF, ['( core/r\\[0\\] CK ) ( ram CK )', '( * CK )'], ['( g1 A )', '( * A )'])],
  [
    'split nets',
    replaced(
      SAMPLE_DEF,
      ['( b1 A )', ''],
      ['- VSS', '- n1 ( b1 A ) + RECT m1 ( 0 0 ) ( 1 1 ) ; - VSS'],
      ['( PIN out )', ''],
    ),
  ],
  [
    'other delimiters',
    `DIVIDERCHAR "|" ; BUSBITCHARS "<>" ;\n${SAMPLE_DEF.replaceAll('/', '|').replace(/\[(\d)\]/g, '<$1>')}`,
  ],
  ['one line', SAMPLE_DEF.replace(/#.*/, '').replace(/\s+/g, ' ')],
])('after random edits, a DEF with %s reads back as the edited design', (_, def) => {
  for (let seed = 0; seed < 60; seed++) {
    const random = new Random(seed);
    const steps = Array.from({ length: 1 + seed }, (_, serial) => (design) => randomEdits(design, random, serial));
    const { current, text } = edited(def, ...steps);
    const { design } = importSample({ def: text });
    expect(connectivity(design), text).toEqual(connectivity(current));
    expect(cellsOf(design)).toEqual(cellsOf(current));
  }
});

test('the referee finds no fault in a routed design whose fillers gave way to buffers', (context) => {
  needShared(context);
  needProgram(context, 'sta');
  const files = sharedFiles('gcd');
  const { design } = importDesign(files);
  const current = cloneDesign(design);
  const random = new Random(3);
  for (let cell = 0; cell < cellCount(design); cell++) {
    const { kind, width } = masterOf(design, cell);
    const pin = cell % 5 === 0 ? random.below(54) : random.below(design.pins.count);
    if (kind !== 'filler' || width < 1140 || design.pins.role[pin] !== LOADS || design.pins.net[pin] === NONE) continue;
    const net = nameOf(current.nets.names, current.pins.net[pin]);
    applyEdits(current, remove(nameOf(design.cells.names, cell))(current));
    applyEdits(
      current,
      buffer(pinRef(design, pin), net, `b${cell}`, `n${cell}`, placementOf(design, cell), 'BUF_X1', 'Z')(),
    );
  }
  const added = cellCount(current) - cellCount(design);
  expect(added).toBeGreaterThan(20);
  const path = join(scratchFolder(), 'result.def');
  writeFileSync(path, Buffer.concat(writeDef(files.def, design, current)));
  const score = execFileSync(process.execPath, [join(SHARED, 'tools/referee/referee.mjs'), 'gcd', path]);
  expect(JSON.parse(String(score))).toMatchObject({ faults: 0, cells: 426 + added });
});
