import { expect, test } from 'vitest';
import { contentsOf, liveCells, placementFaults } from '../../../testing/design-checks.ts';
import { generatedDesign, generatedTexts } from '../../../testing/generated-design.ts';
import { designFromText } from '../../../testing/load-design.ts';
import { Random } from '../../common/random.ts';
import { cloneDesign } from '../design.ts';
import { findCell } from '../queries.ts';
import { applyLegally, editable } from './legal-edits.ts';
import { NoRoomError } from './legalizer.ts';

const { lef, lib } = generatedTexts(100);
const { masters, sites } = generatedDesign(100).design.library;
const [SITE] = sites;
const WIDTH = masters.find(({ name }) => name === 'INV_X1').width;
const FILLER = masters.filter(({ kind }) => kind === 'filler').sort((a, b) => a.width - b.width)[0];

const buffer = (cell, x, y, master = 'INV_X1') => ({
  kind: 'addCell',
  cell,
  master,
  at: { x, y, orientation: 'N' },
  connections: [],
});

/** One row, `slots` inverters long, and components as [name, master, x, status]. */
function oneRow(slots, components) {
  const lines = components.map(
    ([name, master, x, status = 'PLACED']) => `- ${name} ${master} + ${status} ( ${x} 0 ) FS ;`,
  );
  const def = `VERSION 5.8 ; DESIGN row ; UNITS DISTANCE MICRONS 1000 ; DIEAREA ( 0 0 ) ( 100000 100000 ) ;
ROW r ${SITE.name} 0 0 FS DO ${(slots * WIDTH) / SITE.width} BY 1 STEP ${SITE.width} 0 ;
COMPONENTS ${lines.length} ;\n${lines.join('\n')}\nEND COMPONENTS\nEND DESIGN`;
  return designFromText({ lef, lib, def }).design;
}
const inverters = (...slots) => slots.map((slot) => [`u${slot}`, 'INV_X1', slot * WIDTH]);
const slotOf = (design, name) => design.cells.x[findCell(design, name)] / WIDTH;

test('takes a gap close by and pushes nobody', () => {
  const design = oneRow(8, inverters(0, 1, 2, 4, 5));
  const edits = applyLegally(editable(design), [buffer('new', 2.7 * WIDTH, 300)]);
  expect(edits.map(({ kind, cell }) => `${kind} ${cell}`)).toEqual(['addCell new', 'move new']);
  expect(edits[1].to).toEqual({ x: 3 * WIDTH, y: 0, orientation: 'FS' });
});

test('pushes neighbours to join two half gaps, but no fixed cell', () => {
  const design = oneRow(4, [
    ['a', 'INV_X1', SITE.width],
    ['b', 'INV_X1', WIDTH + SITE.width],
    ['f', 'INV_X1', 3 * WIDTH, 'FIXED'],
  ]);
  applyLegally(editable(design), [buffer('new', 3 * WIDTH, 0)]);
  expect(['a', 'b', 'new', 'f'].map((name) => slotOf(design, name))).toEqual([0, 1, 2, 3]);
});

test('removes only the fillers that are covered', () => {
  const fillers = Array.from({ length: (3 * WIDTH) / FILLER.width }, (_, at) => [
    `fill${at}`,
    FILLER.name,
    at * FILLER.width,
  ]);
  const design = oneRow(3, fillers);
  const removed = applyLegally(editable(design), [buffer('new', WIDTH, 0)]).filter(({ kind }) => kind === 'removeCell');
  expect(removed.map(({ at }) => at.x)).toEqual(fillers.map(([, , x]) => x).filter((x) => x >= WIDTH && x < 2 * WIDTH));
});

test('says so when the rows are full, and changes nothing', () => {
  const design = oneRow(3, inverters(0, 1, 2));
  const before = contentsOf(design);
  expect(() => applyLegally(editable(design), [buffer('new', 0, 0)])).toThrow(NoRoomError);
  expect(contentsOf(design)).toEqual(before);
});

const scatter = (random) => (def) =>
  def.replace(
    /PLACED \( (\d+) (\d+) \)/g,
    (_, x, y) => `PLACED ( ${+x + random.below(900)} ${+y + random.below(900)} )`,
  );

test.for([
  ['a legal placement', 1, () => (def) => def],
  ['a legal placement', 2, () => (def) => def],
  ['a global placement that overlaps', 3, scatter],
])('makes cells dropped anywhere legal in %s (seed %i)', ([, seed, editDef]) => {
  const random = new Random(seed);
  const { design } = generatedDesign(1500, { editDef: editDef(random) });
  const before = cloneDesign(design);
  const { die } = design.floorplan;
  const anywhere = (_, index) =>
    buffer(`new${index}`, random.below(die.right), random.below(die.top), random.pick(['INV_X1', 'BUF_X4']));
  applyLegally(editable(design), Array.from({ length: 120 }, anywhere));
  expect(liveCells(design).length).toBe(liveCells(before).length + 120);
  expect(placementFaults(before, design)).toEqual([]);
});
