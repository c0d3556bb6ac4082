import { grown, NONE } from '../../common/columns.ts';
import { UserError } from '../../common/errors.ts';
import { cloneDesign, type Design, type WireModel } from '../../design/design.ts';
import type { Edit } from '../../design/edits.ts';
import { Legalizer, type LegalizerRules, NoRoomError } from '../../design/legalize/legalizer.ts';
import { findName } from '../../design/names.ts';
import { cellCount, findCell, netCount } from '../../design/queries.ts';
import { regionsOpenTo } from '../../design/regions.ts';
import { diffDesigns } from '../../design/diff.ts';
import type { Timer } from '../../timing/timer.ts';
import { cloneEdits, cloneNames, type ClonePlan } from '../plans/clone-plan.ts';
import type { OptimizeContext, OptimizeOptions } from '../optimizer.ts';
import { DynamicGoal } from '../power/dynamic.ts';
import { Ban, type Permissions, permissionsFor } from '../rules/permissions.ts';
import { closeRegions, legalizerRules, settleOrShrink } from '../rules/placing.ts';
import { isRoot, treeAt, withoutBuffers } from '../plans/repeater-tree.ts';
import { costOf, type Rates, ratesFor, type Score, scoreOf } from './score.ts';
import { createToolkit, type Toolkit, type ToolState } from '../library/toolkit.ts';
import { TreeEditor, type TreePlan } from '../plans/tree-plan.ts';
import { DirectWriter } from '../plans/tree-writers.ts';
import { outputNetOf } from '../../design/signals.ts';
import { shieldsFor } from '../plans/pin-shields.ts';
import { Baseline } from './baseline.ts';
import { Envelope } from './envelope.ts';

/** A gate beside its diode has the least choice of sites, so it chooses before all others. */
const GUARDED_WEIGHT = 1000;

/**
 * One run of an optimiser. It applies the options that all algorithms share, keeps the placement legal on request,
 * and remembers the best legal state, to which `finish` goes back. So no optimiser can return a result that is
 * illegal or worse than its input.
 */
export class Campaign {
  /** Answers for the scenarios that matter. */
  timer: Timer;
  readonly envelope: Envelope;
  readonly baseline: Baseline;
  readonly options: OptimizeOptions;
  /** In the corner of the envelope's base. */
  readonly design: Design;
  readonly kit: Toolkit;
  readonly rates: Rates;
  readonly editor: TreeEditor;
  /** For changes in bulk, whose edits nobody needs. The cells that it places wait for `legalize` too. */
  readonly direct: DirectWriter;
  readonly original: Design;
  /** How many cells that has. Ids would also count those that other revisions added. */
  readonly size: number;
  /** By the wires that the timer now assumes. */
  start: Score;
  /** By endpoint: how much of its hold slack is in doubt. */
  readonly holdDoubts = new Map<number, number>();
  /** The setup slack to aim for, and the most area allowed. */
  readonly margin: number;
  readonly areaLimitUm2: number;
  /** How often the rows were too full, so that it went back to its best state. */
  setbacks = 0;
  /** How much each cell minds being moved by the legaliser. */
  weightOf: (cell: number) => number = () => 1;
  private readonly context: OptimizeContext;
  readonly lastPermissions: Permissions;
  private readonly deadline: number;
  /** With the timer's count of edits when the design was last in that state. */
  private best: { design: Design; score: Score; editCount: number };
  /** Null unless dynamic power is a goal. */
  readonly dynamicGoal: DynamicGoal | null;
  private legalizer: Legalizer | null = null;
  private readonly unsettled = new Set<number>();
  private fraction = 0;

  /** `repeatersPerKind` bounds the buffers, and the inverters, that `kit.repeaters` offers. */
  constructor(context: OptimizeContext, repeatersPerKind?: number) {
    const { timer, options } = context;
    this.context = context;
    this.deadline = Date.now() + 1000 * options.timeLimitSeconds;
    if (options.fix && !(options.fix.includes('setup') && options.fix.includes('limits'))) {
      throw new UserError('This algorithm always works on setup and limits. To repair less, use the algorithm eco.');
    }
    this.options = options;
    this.baseline = new Baseline(timer);
    this.envelope = new Envelope(timer);
    this.timer = this.envelope.timer;
    this.design = this.envelope.base.design;
    this.margin = options.slackMarginPs ?? 0;
    // No algorithm weighs skew, so clock buffers are left to the last step.
    this.kit = createToolkit(
      timer,
      { ...options, allow: options.allow?.filter((kind) => kind !== 'clock-buffer') },
      repeatersPerKind,
      this.envelope.base,
    );
    this.lastPermissions = options.allow?.includes('clock-buffer')
      ? permissionsFor(timer, options)
      : this.kit.permissions;
    const { powerLibraries = () => new Map() } = context;
    this.dynamicGoal = options.dynamicWeight
      ? new DynamicGoal(timer, this.kit, powerLibraries, options.dynamicWeight)
      : null;
    this.rates = ratesFor(this.kit, options);
    this.editor = new TreeEditor(this.design, this.kit.permissions);
    this.direct = new DirectWriter(this.design, timer.changer, this.unsettled);
    this.original = cloneDesign(this.design);
    this.size = this.design.cells.master.subarray(0, cellCount(this.design)).filter((master) => master !== NONE).length;
    this.start = this.score();
    this.best = { design: this.original, score: this.start, editCount: timer.editCount };
    this.areaLimitUm2 = this.start.areaUm2 * (1 + (options.areaLimitPercent ?? Infinity) / 100);
    if (options.removeBuffers) this.removeBuffers();
    this.shieldTightPins();
  }

  /** The envelope's state, for a kernel. */
  toolState(): ToolState {
    return { ...this.envelope.state(), kit: this.kit };
  }

  get mustStop(): boolean {
    return this.context.isCancelled() || Date.now() >= this.deadline;
  }

  get legalizerRules(): LegalizerRules {
    const { freeSitesOnly } = this.options;
    return {
      ...legalizerRules(this.design, this.kit.permissions),
      weightOf: (cell) => (cell in this.kit.permissions.guards.homeOf ? GUARDED_WEIGHT : this.weightOf(cell)),
      freeSitesOnly,
    };
  }

  get bestScore(): Score {
    return this.best.score;
  }

  score(): Score {
    this.dynamicGoal?.refresh();
    return scoreOf(this.envelope.timer, this.kit, this.margin, this.baseline);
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
    this.dynamicGoal?.noteClone(plan.cell, findCell(this.design, twin));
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
      this.setbacks++;
      if (!closeRegions(design, this.kit.permissions, full)) this.forbidGrowth();
      return null;
    }
  }

  /** Applies edits that lead from one legal placement to another, and may be of cells that the legaliser holds fixed. */
  applyLegal(edits: readonly Edit[], movesWalls = false): void {
    if (movesWalls) this.legalizer = null;
    this.timer.apply(edits);
    this.editor.recycle(edits);
    this.legalizer?.restore(this.cellsNamedBy(edits));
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
    const spare = this.best.design === this.original ? undefined : this.best.design;
    this.best = { design: cloneDesign(this.design, spare), score, editCount: this.timer.editCount };
  }

  /** Runs `work` from the start with other estimates for wires. Its best state stays if it is acceptable by the real ones. */
  assumingWires(wireOf: (own: WireModel) => WireModel, work: () => void): void {
    const { start } = this;
    const isAtStart = this.best.editCount === this.timer.editCount;
    this.timer.among([this.envelope.base, ...this.timer.scenarios]).assumingWires(wireOf, () => {
      this.start = this.score();
      // Once buffers have been taken out or put in, the input cannot be scored by these wires. Only the end compares with it.
      this.best.score = isAtStart ? this.start : { ...this.start, bulk: Infinity };
      work();
      this.returnToBest();
    });
    this.start = start;
    this.best.score = this.score();
    if (!this.isAcceptable(this.best.score)) this.best = { design: this.original, score: start, editCount: NaN };
  }

  returnToBest(): void {
    if (this.best.editCount === this.timer.editCount) return;
    this.returnTo(this.best.design);
    this.best.editCount = this.timer.editCount;
  }

  /** To a legal state. */
  returnTo(design: Design): void {
    this.timer.apply(diffDesigns(this.design, design));
    this.unsettled.clear();
    this.legalizer = null;
  }

  /** From now on the timer answers for every scenario, and hold is timed exactly. */
  watchAllScenarios(): void {
    const { scenarios, whole } = this.timer;
    this.timer = whole.among([...new Set([...scenarios, ...whole.scenarios])]);
  }

  /** Saving area never excuses slower timing. Repairing violations may, and so may coming down to the area limit. */
  isAcceptable({ shortfallPs, violation }: Score): boolean {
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
    const { kit, design, envelope } = this;
    const { masters } = design.library;
    kit.sizes = kit.sizes.map((sizes, model) =>
      sizes.filter(({ master }) => masters[master].width <= envelope.base.graph.models.list[model].master.width),
    );
    kit.permissions.cellBans.forEach((bans, cell) => (kit.permissions.cellBans[cell] = bans | Ban.move));
    kit.repeaters = { ...kit.repeaters, cells: [] };
  }

  private cellsNamedBy(edits: readonly Edit[]): number[] {
    const cells: number[] = [];
    for (const edit of edits) if ('cell' in edit) cells.push(findName(this.design.cells.names, edit.cell));
    return cells;
  }

  /** The buffers then stay, so that the rest of the tree is built as if the pin had no limit of its own. */
  private shieldTightPins(): void {
    const { kit, design } = this;
    const edits = shieldsFor(this.toolState()).flatMap((plan) => this.applyPlan(plan));
    if (edits.length === 0) return;
    const cellBans = grown(kit.permissions.cellBans, cellCount(design));
    const isNetFrozen = grown(kit.permissions.isNetFrozen, netCount(design));
    for (const edit of edits) {
      if (edit.kind !== 'addCell') continue;
      cellBans[findCell(design, edit.cell)] = Ban.remove | Ban.move | Ban.rewire;
      isNetFrozen[outputNetOf(design, findCell(design, edit.cell))] = 1;
    }
    kit.permissions = { ...kit.permissions, cellBans, isNetFrozen };
    this.envelope.base.updateArrivals();
  }

  private removeBuffers(): void {
    const state = this.toolState();
    const roots = Array.from({ length: netCount(this.design) }, (_, net) => net).filter((net) => isRoot(state, net));
    for (const plan of roots.map((net) => withoutBuffers(state, treeAt(state, net)))) if (plan) this.applyPlan(plan);
  }
}
