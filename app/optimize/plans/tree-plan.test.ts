import { expect, test } from 'vitest';
import { generatedDesign } from '../../../testing/generated-design.ts';
import { NONE } from '../../common/columns.ts';
import { Random } from '../../common/random.ts';
import { Changer } from '../../design/changer.ts';
import { cloneDesign } from '../../design/design.ts';
import { applyEdits } from '../../design/edits.ts';
import { cellsPlacedBy } from '../../design/legalize/fillers.ts';
import { netCount } from '../../design/queries.ts';
import { diffDesigns } from '../../design/diff.ts';
import { Timer } from '../../timing/timer.ts';
import { isRoot, reuseRepeaters, treeAt } from './repeater-tree.ts';
import { createToolkit } from '../library/toolkit.ts';
import { TreeEditor } from './tree-plan.ts';
import { DirectWriter } from './tree-writers.ts';

test('carrying plans out by id gives the design that their checked edits give', () => {
  const { design, constraints } = generatedDesign(330);
  const timer = new Timer(design, constraints);
  const kit = createToolkit(timer);
  const state = { ...timer.state, kit };
  const twin = cloneDesign(design);
  const [editor, twinEditor] = [new TreeEditor(design), new TreeEditor(twin)];
  const placed = new Set<number>();
  const direct = new DirectWriter(twin, new Changer(twin), placed);
  const roots = [...Array(netCount(design)).keys()].filter((net) => isRoot(state, net)).slice(0, 30);
  const random = new Random(4);
  const kinds = new Set();
  for (let trial = 0; trial < 300; trial++) {
    const net = roots[random.below(roots.length)];
    if (!isRoot(state, net)) continue;
    const tree = treeAt(state, net);
    const repeaters = Array.from({ length: random.below(4) }, (_, index) => ({
      master: kit.repeaters.cells[random.below(kit.repeaters.cells.length)].master,
      ...{ x: random.below(9000), y: random.below(9000), parent: random.below(index + 1) - 1, cell: NONE },
    }));
    const plan = { ...tree, repeaters, feeds: tree.sinks.map(() => random.below(repeaters.length + 1) - 1) };
    reuseRepeaters(state, tree, plan);
    const { edits } = editor.edits(plan);
    applyEdits(design, edits);
    editor.recycle(edits);
    placed.clear();
    twinEditor.carryOut(plan, direct);
    expect(diffDesigns(design, twin)).toEqual([]);
    expect([...placed].filter((cell) => twin.cells.master[cell] !== NONE)).toEqual(cellsPlacedBy(design, edits));
    for (const { kind } of edits) kinds.add(kind);
  }
  expect(kinds.size).toBe(7);
});
