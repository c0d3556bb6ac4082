import { cloneDesign, type Design } from '../app/design/design.ts';
import { applyEdits, type Edit } from '../app/design/edits.ts';
import type { ChangeList } from '../app/eco/change-list.ts';
import { diffDesigns } from '../app/design/diff.ts';
import type { OptimizeOptions } from '../app/optimize/optimizer.ts';
import { findOptimizer } from '../app/optimize/registry.ts';
import { Timer } from '../app/timing/timer.ts';
import { designFromText, type LoadedDesign } from './load-design.ts';
import { generatedTexts } from './generated-design.ts';

export function edited(design: Design, ...edits: Edit[]): Design {
  const copy = cloneDesign(design);
  applyEdits(copy, edits);
  return copy;
}

export const listBetween = (before: Design, after: Design): ChangeList => ({
  from: 0,
  to: 1,
  before,
  after,
  edits: diffDesigns(before, after),
});

/** A copy of the design after a real run of `auto`. */
export function optimized({ design, constraints }: LoadedDesign, options: Partial<OptimizeOptions> = {}) {
  const edits = findOptimizer('auto').run({
    timer: new Timer(cloneDesign(design), constraints),
    options: { effort: 'quick', seed: 1, timeLimitSeconds: Infinity, ...options },
    onProgress: () => {},
    isCancelled: () => false,
  });
  return edited(design, ...edits);
}

/** An import and two branches from it, which give the same new names to different cells and nets. */
export function branches(editDef?: (text: string) => string) {
  const loaded = designFromText(generatedTexts(900, { editDef }));
  return { ...loaded, left: optimized(loaded), right: optimized(loaded, { bufferCells: ['BUF*'] }) };
}

/** Each of these means something to Tcl, to a pattern, to a spreadsheet or to HTML. */
export const AWKWARD = ['$x', '\\[exit\\]', '{', '}{', '=1+1', 'a*?', 'a"b', 'é', '<b>&', 'a;b', '\\/x'];

/** For `branches`: gives every cell and net of the multiplier's logic an awkward name. */
export function withAwkwardNames(def: string): string {
  const names = new Map<string, string>();
  return def.replace(/(?<= )tile0_0\/mul0\/(\w+)(?= )/g, (name, rest) => {
    if (!names.has(name)) names.set(name, `${AWKWARD[names.size % AWKWARD.length]}${rest}`);
    return names.get(name)!;
  });
}
