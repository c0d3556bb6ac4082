import { expect, test } from 'vitest';
import { defWith, importSample, messagesOf } from '../../../testing/format-samples.ts';
import { findNet } from '../../design/queries.ts';
import { wasRouted, Wiring, wiringOf } from '../../design/routing.ts';

function read(nets, specialNets = '') {
  const section = (name, text) => `${name} ${text.split(';').length - 1} ; ${text} END ${name}`;
  const components = section('COMPONENTS', '- a BUF + PLACED ( 0 0 ) N ; - b BUF + PLACED ( 0 0 ) N ;');
  const def = defWith(`${components}\n${section('SPECIALNETS', specialNets)}\n${section('NETS', nets)}`);
  const imported = importSample({ def });
  const { design } = imported;
  const { segments, specialShapes: shapes } = design.routing;
  const net = findNet(design, 'n');
  const rows = (from, to, columns) =>
    Array.from({ length: to - from }, (_, index) => columns.map((column) => column[from + index]));
  const { first, layer, fromX, fromY, toX, toY } = segments;
  return {
    imported,
    design,
    net,
    segments: rows(first[net], first[net + 1], [layer, fromX, fromY, toX, toY]),
    shapes: rows(0, shapes.count, [shapes.layer, shapes.left, shapes.bottom, shapes.right, shapes.top]),
  };
}

const [M1, M2] = importSample().design.library.layers.map(({ name }) => name);

test('reads the segments and vias of regular wiring', () => {
  const { segments, design, net } = read(`- n ( a Y ) ( b A )
    + ROUTED ${M1} TAPERRULE thin STYLE 1 ( 0 10 5 ) MASK 2 ( 100 * ) via12 FS ( * 50 )
    NEW ${M2} ( 100 50 ) RECT ( -5 -5 5 5 ) VIRTUAL ( 110 50 ) + USE SIGNAL
    + SUBNET s ( a Y ) ( b A ) NONDEFAULTRULE wide ROUTED ${M2} ( 1 2 ) ( 3 * ) ;`);
  expect(segments).toEqual([
    [0, 0, 10, 100, 10],
    [0, 100, 10, 100, 10],
    [-1, 100, 10, 100, 50],
    [1, 100, 50, 110, 50],
    [1, 1, 2, 3, 2],
  ]);
  expect([wiringOf(design, net), wasRouted(design, net)]).toEqual([0, true]);
});

test('reads special wiring as rectangles, without vias and patches', () => {
  const { shapes } = read(
    '- n ( a Y ) ( b A ) ;',
    `- VDD ( * VDD ) + USE POWER + ROUTED ${M1} 40 + SHAPE FOLLOWPIN ( 0 100 ) ( 900 * 7 )
      NEW ${M2} 0 + SHAPE STRIPE ( 50 100 ) via12 DO 2 BY 1 STEP 10 0
      NEW ${M2} 20 + SHAPE STRIPE ( 50 800 ) ( * 0 ) NEW ${M2} 20 + SHAPE DRCFILL ( 0 0 ) ( 5 0 )
      + FIXED + SHAPE RING + RECT ${M2} + MASK 1 ( 1 2 ) ( 3 4 ) + POLYGON ${M1} ( 0 0 ) ( 8 0 ) ( 8 9 ) ( 0 9 ) ;`,
  );
  expect(shapes).toEqual([
    [0, 0, 80, 907, 120],
    [1, 40, 0, 60, 800],
    [1, 1, 2, 3, 4],
    [0, 0, 0, 8, 9],
  ]);
});

test.each([
  ['- n ( a Y ) ( b A ) + USE ANALOG ;', '', Wiring.analog],
  [`- n ( a Y ) ( b A ) + COVER ${M1} ( 0 0 ) ( 9 0 ) ;`, '', Wiring.fixed],
  [`- n ( a Y ) ( b A ) + ROUTED ${M1} ( 0 0 ) ( 9 0 ) + FIXED ${M1} ( 9 0 ) via12 ;`, '', Wiring.fixed],
  ['', '- n ( a Y ) ( b A ) ;', Wiring.special],
  ['- n ( a Y ) ( b A ) ;', `- n + ROUTED ${M1} 40 ( 0 0 ) ( 9 0 ) ;`, Wiring.special],
  ['- n ( a Y ) ( b A ) ;', `- n + ROUTED + SHAPE DRCFILL + RECT ${M1} ( 0 0 ) ( 9 9 ) ;`, 0],
])('knows what must stay of %s %s', (nets, specialNets, bits) => {
  const { design, net } = read(nets, specialNets);
  expect(wiringOf(design, net)).toBe(bits);
});

test('reads rules and shields, from either section', () => {
  const { design, net } = read(
    '- n ( a Y ) ( b A ) + SHIELDNET VDD + NONDEFAULTRULE wide ;',
    `- VSS + USE GROUND + SHIELD n ${M1} 40 ( 0 0 ) ( 9 0 ) ;`,
  );
  expect(design.routing.rules).toEqual({ [net]: { nonDefault: 'wide', shields: ['VDD', 'VSS'] } });
});

test('a point that cannot be read costs its wires and a warning', () => {
  const { segments, imported } = read(`- n ( a Y ) ( b A ) + ROUTED ${M1} ( 0 0 ) ( 9 x ) NEW ${M1} ( 1 1 ) ( 2 1 ) ;`);
  expect(segments).toEqual([[0, 1, 1, 2, 1]]);
  expect(messagesOf(imported)).toContain('Wires with a point that cannot be read are left out: n.');
});
