import { cloneDesign, type Design } from '../design/design.ts';
import type { Edit } from '../design/edits.ts';
import { cellsPlacedBy, displacedFillers } from '../design/legalize/fillers.ts';
import { Legalizer, type LegalizerRules, NoRoomError } from '../design/legalize/legalizer.ts';
import { findName } from '../design/names.ts';
import { diffDesigns } from '../eco/diff.ts';
import type { Timer } from '../timing/timer.ts';
import type { OptimizeContext } from './optimizer.ts';
import { Ban, isBanned } from './permissions.ts';
import { costOf, type Rates, ratesFor, type Score, scoreOf } from './score.ts';
import { createToolkit, type Toolkit, type ToolState } from './toolkit.ts';
import { TreeEditor, type TreePlan } from './tree-plan.ts';

/**
 * One run of an optimiser. It keeps the placement legal on request, remembers the best legal state, and ends by
 * going back to that, so that no optimiser can return a result that is illegal or worse than its input.
 */
export class Campaign {
  readonly timer: Timer;
  readonly design: Design;
  readonly kit: Toolkit;
  readonly rates: Rates;
  readonly editor: TreeEditor;
  readonly original: Design;
  readonly start: Score;
  /** How much each cell minds being moved by the legaliser. */
  weightOf: (cell: number) => number = () => 1;
  private readonly context: OptimizeContext;
  private readonly deadline: number;
  private best: { design: Design; score: Score };
  private legalizer: Legalizer | null = null;
  private readonly unsettled = new Set<number>();
  private fraction = 0;

  constructor(context: OptimizeContext, repeatersPerKind?: number) {
    this.context = context;
    this.deadline = Date.now() + 1000 * context.options.timeLimitSeconds;
    this.timer = context.timer;
    this.design = context.timer.design;
    this.kit = createToolkit(this.timer, context.options, repeatersPerKind);
    this.rates = ratesFor(this.kit);
    this.editor = new TreeEditor(this.design);
    this.original = cloneDesign(this.design);
    this.start = this.score();
    this.best = { design: this.original, score: this.start };
  }

  /** The timer's state, brought up to date, for a kernel. */
  toolState(): ToolState {
    this.timer.update();
    return { ...this.timer.state, kit: this.kit };
  }

  get mustStop(): boolean {
    return this.context.isCancelled() || Date.now() >= this.deadline;
  }

  get bestScore(): Score {
    return this.best.score;
  }

  score(): Score {
    return scoreOf(this.timer, this.kit);
  }

  report(stage: string, fraction: number, { worstSlackPs, tnsPs, areaUm2 }: Score): void {
    this.fraction = Math.min(Math.max(this.fraction, fraction), 1);
    this.context.onProgress({ stage, fraction: this.fraction, worstSlackPs, tnsPs, areaUm2 });
  }

  /** The cells that it places stay where they are put until `legalize`. */
  apply(edits: readonly Edit[]): void {
    this.timer.apply(edits);
    for (const edit of edits) if ('cell' in edit) this.unsettled.add(findName(this.design.cells.names, edit.cell));
  }

  applyPlan(plan: TreePlan): void {
    const { edits } = this.editor.edits(plan);
    this.apply(edits);
    this.editor.recycle(edits);
  }

  /** Returns the moves that it made, or null if the rows are full: then it has gone back to the best state. */
  legalize(): Edit[] | null {
    const { design, unsettled } = this;
    if (design.floorplan.rows.length === 0 || unsettled.size === 0) return [];
    const rules: LegalizerRules = {
      isPinned: (cell) => isBanned(this.kit.permissions, cell, Ban.move),
      weightOf: (cell) => this.weightOf(cell),
    };
    try {
      this.legalizer ??= new Legalizer(design, rules, unsettled);
      const moves = this.legalizer.settle(unsettled);
      this.timer.apply(moves);
      unsettled.clear();
      return moves;
    } catch (error) {
      if (!(error instanceof NoRoomError)) throw error;
      this.returnToBest();
      return null;
    }
  }

  /** Applies the inverse of edits that were applied and legalised, leaving the placement as it was before them. */
  undo(inverse: readonly Edit[]): void {
    this.timer.apply(inverse);
    this.legalizer?.restore(
      inverse.flatMap((edit) => ('cell' in edit ? [findName(this.design.cells.names, edit.cell)] : [])),
    );
  }

  /** Legalises, scores the state, and remembers it if it is the best so far. */
  checkpoint(): Score {
    this.legalize();
    const score = this.score();
    if (this.isAcceptable(score) && costOf(score, this.rates) < costOf(this.best.score, this.rates)) {
      this.best = { design: cloneDesign(this.design), score };
    }
    return score;
  }

  returnToBest(): void {
    this.timer.apply(diffDesigns(this.design, this.best.design));
    this.unsettled.clear();
    this.legalizer = null;
  }

  /** Leaves the design in the best state, and returns the edits from the first to that. */
  finish(): Edit[] {
    const { design } = this;
    this.returnToBest();
    const edits = diffDesigns(this.original, design);
    const fillers = displacedFillers(design, cellsPlacedBy(design, edits));
    this.timer.apply(fillers);
    this.report('Done', 1, this.best.score);
    return [...fillers, ...edits];
  }

  /** Saving area never excuses slower timing. Repairing violations may. */
  private isAcceptable({ tnsPs, violation }: Score): boolean {
    return tnsPs >= this.start.tnsPs || violation < this.start.violation;
  }
}
