import { describe, expect, test } from 'vitest';
import { contentsOf } from '../../../testing/design-checks.ts';
import { designFromText } from '../../../testing/load-design.ts';
import {
  brokenRules,
  componentsOf,
  defOf,
  emptySites,
  ruledTexts,
  unruledTexts,
} from '../../../testing/placement-rules.ts';
import { Random } from '../../common/random.ts';
import { applyChanges } from '../../eco/apply.ts';
import { findOptimizer, OPTIMIZERS } from '../../optimize/registry.ts';
import { Timer } from '../../timing/timer.ts';
import { Editor } from '../../view/editor.ts';
import { UserError } from '../../common/errors.ts';
import { cloneDesign } from '../design.ts';
import { diffDesigns } from '../diff.ts';
import { applyEdits } from '../edits.ts';
import { equivalentsOf } from '../equivalents.ts';
import { cellCount, masterOf, netCount } from '../queries.ts';
import { decapAreaUm2, decapLoss } from './fillers.ts';
import { editable, isFillEdit } from './legal-edits.ts';
import { findMisplaced } from './misplaced.ts';

const CELLS = 700;
const TEXTS = ruledTexts(CELLS);
const { design: IMPORTED, constraints, notices } = designFromText(TEXTS);
const exported = (design) => ({ ...TEXTS, def: defOf(TEXTS, IMPORTED, design) });

function expectLegalAndFilled(design) {
  const texts = exported(design);
  expect(brokenRules(texts, TEXTS)).toEqual([]);
  expect(emptySites(texts)).toBeLessThanOrEqual(emptySites(TEXTS));
  return texts;
}

function optimize(algorithm, options = {}) {
  const timer = new Timer(cloneDesign(IMPORTED), constraints);
  const context = { timer, onProgress: () => {}, isCancelled: () => false };
  const edits = findOptimizer(algorithm).run({
    ...context,
    options: { effort: 'quick', timeLimitSeconds: Infinity, seed: 1, ...options },
  });
  const design = cloneDesign(IMPORTED);
  applyEdits(design, edits);
  expect(edits.length).toBeGreaterThan(0);
  return { design, edits, texts: expectLegalAndFilled(design) };
}

/** The components of one DEF that the other lacks, or has otherwise. */
function differing(texts, other) {
  const pose = ({ name, master, box }) => `${name} ${master} ${box}`;
  const same = new Set(componentsOf(other).map(pose));
  return componentsOf(texts).filter((cell) => !same.has(pose(cell)));
}

test('the import reports each rule that a placement breaks, and legalising it mends them all', () => {
  const texts = unruledTexts(CELLS);
  const [faults, messages] = [
    brokenRules(texts).join(),
    designFromText(texts)
      .notices.map(({ message }) => message)
      .join(),
  ];
  for (const fault of ['inside island', 'under a stripe', 'too close', 'gap of one site'])
    expect(faults).toContain(fault);
  for (const words of ['inside a fence', 'under a power stripe', 'no filler fits']) expect(messages).toContain(words);
  expect(brokenRules(TEXTS, texts)).toEqual([]);
  expect(notices.filter(({ message }) => message.includes('not legal'))).toEqual([]);
});

// `exact` takes only tiny circuits.
test.for(OPTIMIZERS.map(({ name }) => name).filter((name) => name !== 'exact'))(
  '%s keeps every rule, and fills the gaps',
  (algorithm) => {
    const { texts } = optimize(algorithm);
    expect(findMisplaced(designFromText(texts).design).size).toBe(0);
  },
);

describe('on request', () => {
  test('decaps stay', () => {
    const { texts, design } = optimize('auto', { keepDecaps: true });
    expect(differing(TEXTS, texts).filter(({ master }) => master.startsWith('DECAP'))).toEqual([]);
    expect(decapLoss(decapAreaUm2(IMPORTED), design).lostUm2).toBeLessThanOrEqual(0);
  });

  test('nothing changes outside a rectangle', () => {
    const { right, top } = IMPORTED.floorplan.die;
    const region = { left: 0.2 * right, bottom: 0.15 * top, right: 0.8 * right, top: 0.7 * top };
    const { texts } = optimize('auto', { region });
    const isOutside = ({ box }) =>
      box[0] < region.left || box[1] < region.bottom || box[2] > region.right || box[3] > region.top;
    expect([...differing(texts, TEXTS), ...differing(TEXTS, texts)].filter(isOutside)).toEqual([]);
  });
});

test('the decap lost is what the two files differ by', () => {
  const { design, texts } = optimize('auto');
  const area = (all) =>
    componentsOf(all).reduce(
      (sum, { master, box }) => sum + (master.startsWith('DECAP') ? ((box[2] - box[0]) * 1.6) / 1000 : 0),
      0,
    );
  expect(differing(TEXTS, texts).some(({ master }) => master.startsWith('DECAP'))).toBe(true);
  expect(decapLoss(decapAreaUm2(IMPORTED), design).lostUm2).toBeCloseTo(area(TEXTS) - area(texts), 3);
});

test.for([1, 2])('hand edits aimed anywhere keep every rule, and a trial leaves no trace (seed %i)', (seed) => {
  const random = new Random(seed);
  const timer = new Timer(cloneDesign(IMPORTED), constraints);
  const { design } = timer;
  const editor = new Editor(timer);
  const { right, top } = design.floorplan.die;
  let made = 0;
  for (let step = 0; step < 400; step++) {
    const [cell, x, y] = [random.below(cellCount(design)), random.below(right), random.below(top)];
    if (design.cells.master[cell] < 0 || masterOf(design, cell).kind !== 'core') continue;
    const size = design.library.masters[random.pick(equivalentsOf(design.library, design.cells.master[cell]))].name;
    const edit = random.pick([
      { action: 'move', cell, x, y },
      { action: 'resize', cells: [cell], master: size },
      { action: 'insertBuffer', net: random.below(netCount(design)), x, y, master: 'BUF_X4' },
      { action: 'removeBuffer', cell },
    ]);
    try {
      const before = step % 40 === 0 ? contentsOf(design) : null;
      editor.effectOf(edit);
      if (before) expect(contentsOf(design)).toEqual(before);
      editor.apply(edit);
      made++;
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
    }
  }
  expect(made).toBeGreaterThan(100);
  const { def } = expectLegalAndFilled(design);
  expect(def.match(/- switched[^;]*/)[0]).toContain('sl_buf');
});

describe('a list', () => {
  const { design: result } = optimize('auto');
  const list = diffDesigns(IMPORTED, result);

  test('gives its own result again, fill included', () => {
    const design = cloneDesign(IMPORTED);
    expect(applyChanges(editable(design), list).conflicts).toEqual([]);
    expect(contentsOf(design)).toEqual(contentsOf(result));
  });

  test.for([true, false])('that puts its cells anywhere is made legal (with its fill: %s)', (hasFill) => {
    const [random, design] = [new Random(3), cloneDesign(IMPORTED)];
    const anywhere = () => ({
      x: random.below(design.floorplan.die.right),
      y: random.below(design.floorplan.die.top),
      orientation: 'N',
    });
    const scattered = list.flatMap((edit) => {
      if (isFillEdit(design, edit)) return hasFill ? edit : [];
      return edit.kind === 'addCell'
        ? { ...edit, at: anywhere() }
        : edit.kind === 'move'
          ? { ...edit, to: anywhere() }
          : edit;
    });
    expect(applyChanges(editable(design), scattered).conflicts).toEqual([]);
    expectLegalAndFilled(design);
  });
});
