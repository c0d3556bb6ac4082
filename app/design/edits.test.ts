import { expect, test } from 'vitest';
import { contentsOf, liveCells } from '../../testing/design-checks.ts';
import { generatedDesign } from '../../testing/generated-design.ts';
import { randomEdits } from '../../testing/random-edits.ts';
import { Random } from '../common/random.ts';
import { diffDesigns } from './diff.ts';
import { CellStatus, cloneDesign } from './design.ts';
import { applyEdits, cellRecord, invertEdits } from './edits.ts';
import { ORIENTATIONS } from './floorplan.ts';
import { masterOf, outlineOf, pinX, pinY } from './queries.ts';

const { design: imported } = generatedDesign(300);

function edited(seed, count) {
  const [design, random] = [cloneDesign(imported), new Random(seed)];
  const edits = Array.from({ length: count }).flatMap(() => {
    const change = randomEdits(design, random);
    applyEdits(design, change);
    return change;
  });
  return { design, edits };
}

test.for([1, 2, 3])('edits replay from JSON, and their inverses restore the design (seed %i)', (seed) => {
  const { design, edits } = edited(seed, 150);
  const replayed = cloneDesign(imported);
  applyEdits(replayed, JSON.parse(JSON.stringify(edits)));
  expect(contentsOf(replayed)).toEqual(contentsOf(design));
  expect(contentsOf(design)).not.toEqual(contentsOf(imported));
  applyEdits(design, invertEdits(edits));
  expect(contentsOf(design)).toEqual(contentsOf(imported));
  expect(diffDesigns(imported, design)).toEqual([]);
});

test.for([1, 2, 3])('the difference turns one branch into another (seed %i)', (seed) => {
  const [{ design: from }, { design: to }] = [edited(seed, 120), edited(seed + 10, 120)];
  const before = contentsOf(from);
  const difference = diffDesigns(from, to);
  applyEdits(from, difference);
  expect(contentsOf(from)).toEqual(contentsOf(to));
  applyEdits(from, invertEdits(difference));
  expect(contentsOf(from)).toEqual(before);
});

test('a list with an edit that does not fit changes nothing', () => {
  const design = cloneDesign(imported);
  const fixed = cellRecord(
    design,
    liveCells(design).find((cell) => design.cells.status[cell] === CellStatus.fixed),
  );
  const misfits = [
    [{ kind: 'resize', cell: 'nowhere', from: 'INV_X1', to: 'INV_X2' }, 'there is no cell nowhere'],
    [{ kind: 'move', cell: fixed.cell, from: fixed.at, to: { ...fixed.at, x: 0 } }, 'is fixed'],
    [{ kind: 'removeNet', net: 'clk' }, 'still has pins'],
  ];
  for (const [misfit, message] of misfits) {
    expect(() => applyEdits(design, [...edited(4, 20).edits, misfit])).toThrow(message);
    expect(contentsOf(design)).toEqual(contentsOf(imported));
  }
});

test('pins turn and mirror with their cell', () => {
  const design = cloneDesign(imported);
  const cell =
    liveCells(design).find((id) => masterOf(design, id).kind === 'block') ??
    liveCells(design).find((id) => masterOf(design, id).pins.length > 2);
  const { width, height, pins } = masterOf(design, cell);
  ORIENTATIONS.forEach((name, orientation) => {
    design.cells.orientation[cell] = orientation;
    // About the centre: quarter turns to the left, and then for F a mirror in the vertical axis.
    let [x, y] = [pins[0].x - width / 2, pins[0].y - height / 2];
    for (let turn = 0; turn < 'NWSE'.indexOf(name.at(-1)); turn++) [x, y] = [-y, x];
    const { left, bottom, right, top } = outlineOf(design, cell);
    const pin = design.cells.firstPin[cell];
    expect([pinX(design, pin), pinY(design, pin)], name).toEqual([
      (left + right) / 2 + (name[0] === 'F' ? -x : x),
      (bottom + top) / 2 + y,
    ]);
  });
});
