import { NONE } from '../../common/columns.ts';
import { cloneDesign, type Design } from '../../design/design.ts';
import type { Edit } from '../../design/edits.ts';
import { gapClosers } from '../../design/legalize/legal-edits.ts';
import { Legalizer, type LegalizerRules, NoRoomError } from '../../design/legalize/legalizer.ts';
import { refill } from '../../design/legalize/refill.ts';
import { findName } from '../../design/names.ts';
import { findCell, netCount } from '../../design/queries.ts';
import { regionsOpenTo } from '../../design/regions.ts';
import { diffDesigns } from '../../design/diff.ts';
import type { Timer } from '../../timing/timer.ts';
import { cloneEdits, cloneNames, type ClonePlan } from '../plans/clone-plan.ts';
import { forceHold, repairHold } from './hold-repair.ts';
import type { OptimizeContext } from '../optimizer.ts';
import { Ban, type Permissions, permissionsFor } from '../rules/permissions.ts';
import { closeRegions, legalizerRules, settleOrShrink } from '../rules/placing.ts';
import { isRoot, treeAt, withoutBuffers } from '../plans/repeater-tree.ts';
import { resizeForLimits } from './repeater-sizes.ts';
import { costOf, type Rates, ratesFor, type Score, scoreOf } from './score.ts';
import { createToolkit, type Toolkit, type ToolState } from '../library/toolkit.ts';
import { TreeEditor, type TreePlan } from '../plans/tree-plan.ts';
import { DirectWriter } from '../plans/tree-writers.ts';

/** Another timer may see a hold check a little differently, so this share of a stage's delay is kept in hand. */
const HOLD_GUARD = 0.25;

/**
 * One run of an optimiser. It applies the options that all algorithms share, keeps the placement legal on request,
 * remembers the best legal state, and ends by going back to that. So no optimiser can return a result that is
 * illegal or worse than its input.
 */
export class Campaign {
  readonly timer: Timer;
  readonly design: Design;
  readonly kit: Toolkit;
  readonly rates: Rates;
  readonly editor: TreeEditor;
  /** For changes in bulk, whose edits nobody needs. The cells that it places wait for `legalize` too. */
  readonly direct: DirectWriter;
  readonly original: Design;
  readonly start: Score;
  /** The setup slack to aim for, and the most area allowed. */
  readonly margin: number;
  readonly areaLimitUm2: number;
  /** How much each cell minds being moved by the legaliser. */
  weightOf: (cell: number) => number = () => 1;
  private readonly context: OptimizeContext;
  private readonly lastPermissions: Permissions;
  private readonly deadline: number;
  /** By endpoint, at the start. */
  private readonly holdSlacks = new Map<number, number>();
  /** With the timer's count of edits when the design was last in that state. */
  private best: { design: Design; score: Score; editCount: number };
  private legalizer: Legalizer | null = null;
  private readonly unsettled = new Set<number>();
  private fraction = 0;

  /** `repeatersPerKind` bounds the buffers, and the inverters, that `kit.repeaters` offers. */
  constructor(context: OptimizeContext, repeatersPerKind?: number) {
    const { timer, options } = context;
    this.context = context;
    this.deadline = Date.now() + 1000 * options.timeLimitSeconds;
    this.timer = timer;
    this.design = timer.design;
    this.margin = options.slackMarginPs ?? 0;
    // No algorithm weighs skew, so clock buffers are left to the last step.
    this.kit = createToolkit(
      timer,
      { ...options, allow: options.allow?.filter((kind) => kind !== 'clock-buffer') },
      repeatersPerKind,
    );
    this.lastPermissions = options.allow?.includes('clock-buffer')
      ? permissionsFor(timer, options)
      : this.kit.permissions;
    this.rates = ratesFor(this.kit);
    this.editor = new TreeEditor(this.design, this.kit.permissions);
    this.direct = new DirectWriter(this.design, timer.changer, this.unsettled);
    this.original = cloneDesign(this.design);
    this.start = this.score();
    this.best = { design: this.original, score: this.start, editCount: timer.editCount };
    this.areaLimitUm2 = this.start.areaUm2 * (1 + (options.areaLimitPercent ?? Infinity) / 100);
    timer.forEachEndpoint('hold', (pin, slack) => this.holdSlacks.set(pin, slack));
    if (options.removeBuffers) this.removeBuffers();
  }

  /** The timer's state, brought up to date, for a kernel. */
  toolState(): ToolState {
    this.timer.update();
    return { ...this.timer.state, kit: this.kit };
  }

  get mustStop(): boolean {
    return this.context.isCancelled() || Date.now() >= this.deadline;
  }

  get legalizerRules(): LegalizerRules {
    const { freeSitesOnly } = this.context.options;
    return {
      ...legalizerRules(this.design, this.kit.permissions),
      weightOf: (cell) => this.weightOf(cell),
      freeSitesOnly,
    };
  }

  get bestScore(): Score {
    return this.best.score;
  }

  score(): Score {
    return scoreOf(this.timer, this.kit, this.margin);
  }

  report(stage: string, fraction: number, { worstSlackPs, tnsPs, areaUm2 }: Score): void {
    this.fraction = Math.min(Math.max(this.fraction, fraction), 1);
    this.context.onProgress({ stage, fraction: this.fraction, worstSlackPs, tnsPs, areaUm2 });
  }

  /** The cells that it places stay where they are put until `legalize`. */
  apply(edits: readonly Edit[]): void {
    this.timer.apply(edits);
    for (const cell of this.cellsNamedBy(edits)) this.unsettled.add(cell);
  }

  /** Returns the edits that it applied. */
  applyPlan(plan: TreePlan): Edit[] {
    const { edits } = this.editor.edits(plan);
    this.apply(edits);
    this.editor.recycle(edits);
    return edits;
  }

  /** Returns the new cell. */
  applyClone(plan: ClonePlan): number {
    const [twin, net] = cloneNames(this.design, plan, this.editor.netNames);
    this.apply(cloneEdits(this.design, plan, twin, net));
    return findCell(this.design, twin);
  }

  /** Returns the moves that it made, or null if the rows are full: then it has gone back to the best state, and the
   * toolkit allows no more growth. */
  legalize(): Edit[] | null {
    const { design, unsettled } = this;
    if (design.floorplan.rows.length === 0 || unsettled.size === 0) return [];
    try {
      this.legalizer ??= new Legalizer(design, this.legalizerRules, unsettled);
      const moves = settleOrShrink(this.timer, this.legalizer, this.kit.permissions, unsettled, this.original);
      unsettled.clear();
      return moves;
    } catch (error) {
      if (!(error instanceof NoRoomError)) throw error;
      const full = error.cell === NONE ? [] : regionsOpenTo(design, error.cell);
      this.returnToBest();
      if (!closeRegions(design, this.kit.permissions, full)) this.forbidGrowth();
      return null;
    }
  }

  /** Applies the inverse of edits that were applied to a legal placement and then legalised. */
  undo(inverse: readonly Edit[]): void {
    this.timer.apply(inverse);
    this.editor.recycle(inverse);
    this.legalizer?.restore(this.cellsNamedBy(inverse));
  }

  /** Legalises, scores the state, and remembers it if it is the best so far. */
  checkpoint(): Score {
    this.legalize();
    const score = this.score();
    if (this.isBetter(score, this.best.score)) this.keep(score);
    return score;
  }

  /** Takes the present state, which must be legal, for the best. */
  keep(score = this.score()): void {
    this.best = { design: cloneDesign(this.design), score, editCount: this.timer.editCount };
  }

  returnToBest(): void {
    if (this.best.editCount === this.timer.editCount) return;
    this.timer.apply(diffDesigns(this.design, this.best.design));
    this.best.editCount = this.timer.editCount;
    this.unsettled.clear();
    this.legalizer = null;
  }

  /** Leaves the design in the best state, with the hold checks mended that it broke. Returns the edits to that state. */
  finish(): Edit[] {
    const { design } = this;
    resizeForLimits(this, this.lastPermissions);
    this.returnToBest();
    this.mendHold();
    let edits = diffDesigns(this.original, design);
    const closers = gapClosers(design, edits, this.legalizerRules);
    this.timer.apply(closers);
    if (closers.length > 0) edits = diffDesigns(this.original, design);
    const { removals, additions } = refill(design, edits, this.legalizerRules);
    this.timer.apply(removals.concat(additions));
    return removals.concat(edits, additions);
  }

  /** A chip that fails a hold check works at no speed, so one that passed is mended even if setup pays for it. */
  private mendHold(): void {
    const { timer, holdSlacks, start } = this;
    const mendsAll = this.context.options.repairHold === true;
    const oldSlack = (endpoint: number): number => holdSlacks.get(endpoint) ?? Infinity;
    const passed = (endpoint: number): boolean => oldSlack(endpoint) >= 0;
    const guard = this.areaLimitUm2 < Infinity ? 0 : HOLD_GUARD * this.kit.repeaters.stageDelay;
    const aimOf = (endpoint: number): number => Math.min(Math.max(oldSlack(endpoint) / 2, 0), guard);
    if (mendsAll) this.report('Repairing hold checks', 1, this.best.score);
    repairHold(this, (endpoint) => mendsAll || passed(endpoint), aimOf);
    const { editCount } = timer;
    forceHold(this, passed);
    if (timer.editCount === editCount || this.isAcceptable(this.score())) return;
    this.best = { design: this.original, score: start, editCount: NaN };
    this.returnToBest();
    if (mendsAll) repairHold(this, () => true);
  }

  /** Saving area never excuses slower timing. Repairing violations may, and so may coming down to the area limit. */
  private isAcceptable({ shortfallPs, violation }: Score): boolean {
    const { start } = this;
    return shortfallPs <= start.shortfallPs || violation < start.violation || start.areaUm2 > this.areaLimitUm2;
  }

  private isBetter(score: Score, best: Score): boolean {
    const [excess, bestExcess] = [score, best].map(({ areaUm2 }) => Math.max(areaUm2 - this.areaLimitUm2, 0));
    if (excess !== bestExcess) return excess < bestExcess;
    // With nothing timed, every cell would shrink to the least size, which is not what was meant.
    if (score.worstSlackPs === null && score.violation >= this.start.violation) return false;
    return this.isAcceptable(score) && costOf(score, this.rates) < costOf(best, this.rates);
  }

  /** In full rows, only changes that need no more room can still be made. */
  private forbidGrowth(): void {
    const { kit, design, timer } = this;
    const { masters } = design.library;
    kit.sizes = kit.sizes.map((sizes, model) =>
      sizes.filter(({ master }) => masters[master].width <= timer.graph.models.list[model].master.width),
    );
    kit.permissions.cellBans.forEach((bans, cell) => (kit.permissions.cellBans[cell] = bans | Ban.move));
    kit.repeaters = { ...kit.repeaters, cells: [] };
  }

  private cellsNamedBy(edits: readonly Edit[]): number[] {
    const cells: number[] = [];
    for (const edit of edits) if ('cell' in edit) cells.push(findName(this.design.cells.names, edit.cell));
    return cells;
  }

  private removeBuffers(): void {
    const state = this.toolState();
    const roots = Array.from({ length: netCount(this.design) }, (_, net) => net).filter((net) => isRoot(state, net));
    for (const plan of roots.map((net) => withoutBuffers(state, treeAt(state, net)))) if (plan) this.applyPlan(plan);
  }
}
