import { describe, expect, test } from 'vitest';
import { connectivity, defWith, importSample, messagesOf, SAMPLE_DEF } from '../../../testing/format-samples.ts';
import { Random } from '../../common/random.ts';
import { CellStatus, DRIVES, LOADS, NetUse } from '../../design/design.ts';
import { findName } from '../../design/names.ts';
import { findCell, findNet, pinsOfNet, pinX, pinY } from '../../design/queries.ts';
import { coverPolygon } from './geometry.ts';

const read = (sections) => importSample({ def: defWith(sections) });
const COMPONENTS = `COMPONENTS 4 ; - a BUF + PLACED ( 0 0 ) N ; - b BUF + PLACED ( 0 0 ) N ;
  - t1 TBUF + PLACED ( 0 0 ) N ; - t2 TBUF + PLACED ( 0 0 ) N ; END COMPONENTS`;
const withNets = (nets, more = '') => read(`${COMPONENTS}\n${more}\nNETS 1 ;\n${nets}\nEND NETS`);

test('reads the sample', () => {
  const { design, notices } = importSample();
  expect(connectivity(design)).toEqual({
    clk: ['clk', 'core/r[0]/CK', 'ram/CK'],
    'in[0]': ['g1/A', 'in[0]'],
    'in[1]': ['g1/B', 'in[1]', 'ram/D[0]'],
    n1: ['b1/A', 'g1/Y'],
    n2: ['b1/Y', 'core/r[0]/D'],
    'core/n3': ['core/r[0]/Q', 'ram/D[1]'],
    q: ['out', 'ram/Q[1]'],
  });
  expect(pinsOfNet(design, findNet(design, 'n2')).map((pin) => [pinX(design, pin), pinY(design, pin)])).toEqual([
    [3150, 500],
    [5150, 1500],
  ]);
  expect(design.nets.use[findNet(design, 'clk')]).toBe(NetUse.clock);
  expect(design.cells.status[findCell(design, 'tap')]).toBe(CellStatus.fixed);
  expect(design.floorplan.rows[1]).toEqual({
    site: 'core',
    x: 0,
    y: 1000,
    orientation: 3,
    siteCount: 100,
    step: 200,
    height: 1000,
  });
  expect(notices.filter(({ severity }) => severity === 'warning')).toEqual([]);
});

test.each([
  [
    'no spaces around punctuation',
    (def) =>
      def
        .replace(/\( /g, '(')
        .replace(/ \)/g, ')')
        .replace(/ ;$/gm, ';')
        .replace(/\+ (?=[A-Z])/g, '+'),
  ],
  ['tabs and broken lines', (def) => def.replace(/ \+ (?=[A-Z])/g, '\n\t+\t')],
  ['lower-case keywords', (def) => def.replace(/PLACED|COMPONENTS|NETS|END|USE CLOCK/g, (word) => word.toLowerCase())],
  ['escaped bus pins', (def) => def.replace(/ram (\w)\[(\d)\]/g, 'ram $1\\[$2\\]')],
  [
    'other delimiters',
    (def) => `DIVIDERCHAR "|" ; BUSBITCHARS "<>" ;\n${def.replaceAll('/', '|').replace(/\[(\d)\]/g, '<$1>')}`,
  ],
  ['round bus brackets', (def) => `BUSBITCHARS "()" ;\n${def.replace(/\[(\d)\]/g, '($1)')}`],
  ['the nets first', (def) => def.replace(/(COMPONENTS 6[^]*END SPECIALNETS\n)([^]*END NETS\n)/, '$2$1')],
  ['free text', (def) => `HISTORY 5" wide # sic ;\nBEGINEXT "x" NETS 1 ; ENDEXT\n${def}`],
  ['a port named only by + NET', (def) => def.replace('( PIN out )', '')],
  ['a wildcard', (def) => def.replace('( core/r\\[0\\] CK ) ( ram CK )', '( * CK )')],
  ['a net listed twice', (def) => def.replace('( g1 B )', '( g1 B ) ( g1 B ) ; - MUSTJOIN ( g1 A ) ; - in[1]')],
  [
    'a signal in SPECIALNETS',
    (def) => def.replace('( b1 A )', '').replace('- VSS', '- n1 ( b1 A + SYNTHESIZED ) ; - VSS'),
  ],
])('gives the same netlist with %s', (_, change) => {
  const def = change(SAMPLE_DEF);
  expect(def).not.toBe(SAMPLE_DEF);
  expect(connectivity(importSample({ def }).design)).toEqual(connectivity(importSample().design));
});

describe('the floorplan', () => {
  test('rows may lack DO or STEP, or repeat upwards', () => {
    const { rows } = read(`ROW a core 0 0 N ; ROW b core 0 0 N DO 5 BY 1 + PROPERTY p 1 ;
      ROW c core 7 0 N DO 1 BY 2 STEP 0 2000 ;`).design.floorplan;
    expect(rows.slice(2).map(({ y, siteCount, step }) => [y, siteCount, step])).toEqual([
      [0, 1, 200],
      [0, 5, 200],
      [0, 1, 200],
      [2000, 1, 200],
    ]);
  });

  test('halos turn with their macro, and only placement blockages count', () => {
    const { design } = read(`COMPONENTS 2 ; - m RAM + HALO 1 2 3 4 + COVER ( 100 100 ) W ;
      - n RAM + FIXED ( 0 0 ) N + HALO SOFT 1 2 3 4 ; END COMPONENTS
      BLOCKAGES 4 ; - LAYER m1 RECT ( 0 0 ) ( 9 9 ) ; - PLACEMENT + PARTIAL 40 RECT ( 5 5 ) ( 1 1 ) ;
      - PLACEMENT + SOFT RECT ( 0 0 ) ( 1 1 ) RECT ( 2 2 ) ( 3 3 ) ;
      - PLACEMENT + COMPONENT m + PUSHDOWN POLYGON ( 0 0 ) ( 4 * ) ( * 1 ) ( 1 * ) ( * 3 ) ( 0 * ) ; END BLOCKAGES`);
    expect(design.floorplan.blockages.map((blockage) => Object.values(blockage).join(' '))).toEqual([
      '96 99 2102 4103 true',
      '-1 -2 4003 2004 false',
      '1 1 5 5 false true',
      '0 0 1 1 false',
      '2 2 3 3 false',
      '0 0 4 1 true',
      '0 1 1 3 true',
    ]);
  });

  test('what a polygonal die cuts out is blocked', () => {
    const { floorplan } = read('DIEAREA ( 0 0 ) ( 9 0 ) ( 9 4 ) ( 5 4 ) ( 5 8 ) ( 0 8 ) ;').design;
    expect(floorplan.die).toEqual({ left: 0, bottom: 0, right: 9, top: 8 });
    expect(floorplan.blockages).toEqual([{ left: 5, bottom: 4, right: 9, top: 8, isHard: true }]);
  });

  test('the two covers of a skyline polygon tile its bounding box', () => {
    const random = new Random(1);
    for (let round = 0; round < 50; round++) {
      const heights = Array.from({ length: 8 }, () => 1 + random.below(6));
      const points = [8, 0, 0, 0, ...heights.flatMap((height, x) => [x, height, x + 1, height])];
      const count = (side, x, y) =>
        coverPolygon(points, side).filter((r) => r.left <= x && x < r.right && r.bottom <= y && y < r.top).length;
      heights.forEach((height, x) => {
        for (let y = 0; y < Math.max(...heights); y++) {
          expect([count('inside', x, y), count('outside', x, y)]).toEqual(y < height ? [1, 0] : [0, 1]);
        }
      });
    }
  });
});

describe('pins and nets', () => {
  test('a pin stands at the centre of its first port, and takes a missing direction from its net', () => {
    const imported = withNets(
      '- i ( a A ) ( PIN i.extra1 ) ; - o ( a Y ) ;',
      `PINS 3 ; - o + NET o + PORT + LAYER m1 MASK 1 SPACING 5 ( -10 0 ) ( 10 40 ) + FIXED ( 100 100 ) E
         + PORT + LAYER m1 ( 0 0 ) ( 2 2 ) + FIXED ( 900 900 ) N ;
       - i + NET i ; - i.extra1 + NET i + DIRECTION INPUT ; END PINS`,
    );
    const { ports, pins } = imported.design;
    expect([ports.names.count, ports.x[0], ports.y[0], ports.isPlaced[1]]).toEqual([2, 120, 100, 0]);
    expect([pins.role[0], pins.role[1]]).toEqual([LOADS, DRIVES]);
    expect(messagesOf(imported)).toMatch(/Pins without a DIRECTION.*: o, i\./);
  });

  test('a supply net in NETS ties its signal pins, with or without a USE', () => {
    const { design } = withNets('- up ( a VDD ) ( a A ) + USE POWER ; - down ( * VSS ) ( b A ) ;');
    expect(connectivity(design)).toEqual({ up: ['a/A'], down: ['b/A'] });
    expect([...design.nets.use.subarray(0, 2)]).toEqual([NetUse.power, NetUse.ground]);
  });

  test('three-state outputs and inouts may share a net, and a named pin overrides a wildcard', () => {
    const pins = 'PINS 1 ; - io + NET bus + DIRECTION INOUT ; END PINS';
    const { design } = withNets('- bus ( t* Y ) ( * A ) ; - own ( b Y ) ( a A ) ;', pins);
    expect(connectivity(design).bus).toEqual(['b/A', 'io', 't1/A', 't1/Y', 't2/A', 't2/Y']);
  });

  test('names that differ only in their escapes stay apart', () => {
    const { design } = withNets('- n\\[0\\] ( a A ) ; - n[0] ( b A ) ;');
    expect(['n\\[0\\]', 'n[0]'].map((name) => findName(design.nets.names, name))).toEqual([0, 1]);
  });

  test('unplaced components and wrong counts are reported', () => {
    const messages = messagesOf(read('COMPONENTS 1000000000 ; - a BUF + UNPLACED ; - b BUF ; END COMPONENTS'));
    expect(messages).toMatch(/not placed.*: a, b\./);
    expect(messages).toContain('COMPONENTS announces 1000000000 entries, but has 2');
  });
});

test.each([
  ['( b1 Y ) (', '( b1 Y ) ( ram Q[0] ) (', 'test.def:36: the net n2 has two drivers, b1/Y and ram/Q[0]'],
  ['( g1 A )', '( g1 A ) ( ram Q[0] )', 'the net in[0] has two drivers, the input port in[0] and ram/Q[0]'],
  ['( g1 A )', '( g1 B )', 'test.def:32: the pin g1/B is on two nets, in[0] and in[1]'],
  ['( g1 A )', '( g2 A )', 'the net in[0] names g2, which is not in COMPONENTS'],
  ['( g1 A )', '( g1 C )', 'names the pin C, which g1 (NAND) does not have'],
  ['( PIN out )', '( PIN put )', 'names the pin put, which is not in PINS'],
  ['g1 NAND', 'g1 NOR', 'test.def:8: the component g1 uses the cell NOR, which is in no LEF or Liberty file'],
  ['- b1 BUF', '- g1 BUF', 'test.def:9: the component g1 is defined twice'],
  ['WEIGHT 2 ;', 'WEIGHT 2', 'test.def:10: the entry before this one lacks its ";"'],
  ['( 1000 0 ) N', '( 1000 0 ) R0', 'expected an orientation'],
  ['( 1000 0 )', '( 1e12 0 )', 'a coordinate within ±2,147,483,647'],
  ['DO 100 BY 1', 'DO 1 BY 2000001', 'more than 2,000,000 rows'],
])('refuses %s turned into %s', (from, to, message) => {
  expect(() => importSample({ def: SAMPLE_DEF.replace(from, to) })).toThrow(message);
});
