import type { Edit } from '../../design/edits.ts';
import { diffDesigns } from '../../design/diff.ts';
import type { LegalizerRules } from '../../design/legalize/legalizer.ts';
import { refill } from '../../design/legalize/refill.ts';
import { logicArea, slackSummary } from '../../timing/reports/summary.ts';
import type { OptimizeContext } from '../optimizer.ts';
import { legalizerRules } from '../rules/placing.ts';
import { Batch, type Step } from './batch.ts';
import { Ledger } from './ledger.ts';
import type { Kit } from './moves/kit.ts';
import { keyOf, type Move } from './moves/move.ts';
import { type Cause, Outlook } from './outlook.ts';
import { Placer } from './placer.ts';
import { Reasons } from './reasons.ts';
import type { Targets } from './targets.ts';

/**
 * One run of `eco`. Moves are made in batches on forecasts, and the timer then confirms each batch: whatever has made
 * a check or a limit fail is undone. So between batches the design is always legal, and fit to be the result.
 */
export class Repair {
  readonly kit: Kit;
  readonly outlook: Outlook;
  readonly ledger: Ledger;
  readonly placer: Placer;
  readonly batch: Batch;
  /** The keys of moves that the timer has refused. */
  readonly taboo = new Set<string>();
  /** The outlook's cost after the last batch. */
  cost: number;
  private readonly context: OptimizeContext;
  private readonly rules: LegalizerRules;
  private readonly reasons: Reasons;
  private readonly causes = new Map<Step, Cause | null>();
  private readonly deadline: number;
  private readonly startCost: number;
  private readonly startAreaUm2: number;
  private readonly startEditCount: number;
  private fraction = 0;

  constructor(context: OptimizeContext, kit: Kit, targets: Targets) {
    const { timer, options } = context;
    this.context = context;
    this.deadline = Date.now() + 1000 * options.timeLimitSeconds;
    this.kit = kit;
    this.outlook = new Outlook(timer, kit, targets);
    this.ledger = new Ledger(kit.design, kit.stockIn(kit.design).smallestArea, context.options.leakageWeight);
    this.rules = { ...legalizerRules(kit.design, kit.permissions), freeSitesOnly: options.freeSitesOnly };
    this.placer = new Placer(kit, this.rules);
    this.batch = new Batch(kit, this.ledger, timer.changer, this.placer.legalizer);
    this.reasons = new Reasons(kit.design);
    this.cost = this.startCost = this.outlook.cost;
    this.startEditCount = timer.editCount;
    this.startAreaUm2 = logicArea(kit.design).areaUm2;
  }

  get mustStop(): boolean {
    return this.context.isCancelled() || Date.now() >= this.deadline;
  }

  report(stage: string, fraction: number): void {
    const { worstSlackPs, tnsPs } = slackSummary(this.context.timer, 'setup');
    this.fraction = Math.min(Math.max(this.fraction, fraction), 1);
    const areaUm2 = this.startAreaUm2 + this.ledger.addedAreaUm2;
    this.context.onProgress({ stage, fraction: this.fraction, worstSlackPs, tnsPs, areaUm2 });
  }

  /** Whether the move keeps within the limits on changes and on area. */
  affords(move: Move): boolean {
    const { ledger } = this;
    const { maxChanges = Infinity, areaLimitPercent = Infinity } = this.context.options;
    if (!move.takesBack && ledger.changed.size + ledger.cellsChangedBy(move) > maxChanges) return false;
    const area = ledger.areaAddedBy(move);
    return area <= 0 || ledger.addedAreaUm2 + area <= (this.startAreaUm2 * areaLimitPercent) / 100;
  }

  /** `softness` is that of the forecasts, in stages' delay. */
  begin(softness: number): void {
    this.outlook.prepare(softness);
    this.batch.begin();
    this.causes.clear();
  }

  make(move: Move): void {
    const cause = this.outlook.assume(move);
    if (cause) this.reasons.name(cause);
    this.causes.set(this.batch.add(move), cause);
  }

  /**
   * Times the batch, and undoes the moves that have broken something, or all if the cost has risen by more than
   * `tolerance` gives for the steps that are left. Returns the nets that were touched.
   */
  confirm(tolerance: (steps: Step[]) => number): Set<number> {
    const { batch, outlook } = this;
    batch.connect();
    const touched = new Set(batch.steps.flatMap(({ nets }) => [...nets]));
    for (outlook.measure(touched); batch.steps.length > 0; outlook.measure(touched)) {
      const live = new Set(batch.steps.flatMap(({ nets }) => [...nets]));
      const breaches = outlook.breaches(live);
      const isWithinCount = this.ledger.changed.size <= (this.context.options.maxChanges ?? Infinity);
      if (breaches.length === 0 && isWithinCount && outlook.cost <= this.cost + tolerance(batch.steps)) break;
      const suspects = breaches.length > 0 ? breaches : [outlook.worstSetback(live)];
      const culprits = new Set(
        suspects.flatMap((nets) => laterHalf(batch.steps.filter((step) => !step.nets.isDisjointFrom(nets)))),
      );
      const undone = culprits.size > 0 ? [...culprits] : laterHalf(batch.steps);
      if (culprits.size > 0 || undone.length === 1) for (const { move } of undone) this.taboo.add(keyOf(move));
      batch.undo(undone);
    }
    this.cost = outlook.cost;
    for (const step of batch.steps) this.reasons.note(step, this.causes.get(step) ?? null);
    return touched;
  }

  /** The edits from the input, with their reasons and the new fill. If nothing has got better, it goes back to the input. */
  finish(): Edit[] {
    const { timer } = this.context;
    const { design } = this.kit;
    const { original } = this.ledger;
    if (timer.editCount === this.startEditCount) return [];
    if (this.cost >= this.startCost) {
      timer.apply(diffDesigns(design, original));
      return [];
    }
    const edits = this.reasons.attachTo(diffDesigns(original, design));
    const { removals, additions } = refill(design, edits, this.rules);
    timer.apply(removals.concat(additions));
    return removals.concat(edits, additions);
  }
}

const laterHalf = (steps: Step[]): Step[] => steps.slice(steps.length >> 1);
