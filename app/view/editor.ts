import { NONE } from '../common/columns.ts';
import { UserError } from '../common/errors.ts';
import { type Edit, invertEdits } from '../design/edits.ts';
import { hasFillers } from '../design/legalize/fillers.ts';
import { Legalizer, type LegalizerRules } from '../design/legalize/legalizer.ts';
import { formerOutlines, refillEdits } from '../design/legalize/refill.ts';
import { loadsOf, masterOf, pinsOfCell } from '../design/queries.ts';
import { equivalentsOf, repeaterPinsOf } from '../design/equivalents.ts';
import { isDiode } from '../optimize/rules/diodes.ts';
import { requireNoBreach } from '../optimize/rules/guard.ts';
import { drivesClock, replacementsFor } from '../optimize/rules/masters.ts';
import { type Permissions, permissionsFor } from '../optimize/rules/permissions.ts';
import { cellsMovedBy, legalizerRules } from '../optimize/rules/placing.ts';
import { TreeEditor } from '../optimize/plans/tree-plan.ts';
import type { Timer } from '../timing/timer.ts';
import { cellsNamedBy, type Effect, Forecaster, type Trial } from './forecast.ts';
import { type CellChoice, chosenCells, type HandEdit, type Proposal, propose } from './hand-edits.ts';
import type { Lens } from './scenarios.ts';

/** Chosen cells that can stand in for each other, and the sizes that they can take. */
export interface SizeFamily {
  cells: number;
  sizes: { master: string; cells: number }[];
}

/** The search for the best buffer ends after this many larger ones that are no better. */
const FRUITLESS_SIZES = 3;
const NOTICEABLE_PS = 0.05;

/** Breaking nothing comes first, then the total slack, the limits and the slack of the net itself. */
function isBetter(a: Effect, b: Effect, { check }: Lens): boolean {
  const merits = ({ breaks, tnsPs, hold, limits, slackPs }: Effect): number[] => [
    breaks.length > 0 ? 0 : 1,
    check === 'hold' ? hold.tnsPs : tnsPs,
    -limits,
    slackPs ?? 0,
  ];
  const leads = merits(a).map((merit, at) => merit - merits(b)[at]);
  return (leads.find((lead) => Math.abs(lead) >= NOTICEABLE_PS) ?? 0) > 0;
}

/** Makes hand edits legal. It keeps its legaliser, so that an edit does no work on the design as a whole. */
export class Editor {
  private readonly timer: Timer;
  readonly forecaster: Forecaster;
  permissions!: Permissions;
  private readonly hasFillers: boolean;
  private readonly trees: TreeEditor;
  /** The cells that the edit at hand moves. */
  private readonly moved = new Set<number>();
  private rules!: LegalizerRules;
  private legalizer: Legalizer | null = null;

  /** Holds until the design changes by other means than `apply` and `follow`, or its protections do. */
  constructor(timer: Timer) {
    this.timer = timer;
    this.forecaster = new Forecaster(timer);
    this.trees = new TreeEditor(timer.design);
    this.hasFillers = hasFillers(timer.design);
    this.learnRules();
  }

  /** The buffers that may be inserted, smallest first. */
  buffers(): string[] {
    const { masters } = this.timer.design.library;
    const buffers = this.permissions.repeaters.map((id) => masters[id]).filter((one) => !repeaterPinsOf(one)?.inverts);
    return buffers.sort((a, b) => a.areaUm2 - b.areaUm2).map(({ name }) => name);
  }

  /** The family with the most cells comes first. */
  families(choice: CellChoice): SizeFamily[] {
    const { cells, library } = this.timer.design;
    const chosen = chosenCells(this.timer, choice, this.permissions);
    const families = Array.from(
      Map.groupBy(chosen, (cell) => equivalentsOf(library, cells.master[cell])),
      ([family, members]) => {
        const counts = Map.groupBy(members, (cell) => cells.master[cell]);
        const offered = [...counts].flatMap(([master, own]) =>
          [...new Set(own.map((cell) => drivesClock(this.timer, cell)))].flatMap((isOnClock) =>
            replacementsFor(this.permissions, library, master, isOnClock),
          ),
        );
        const sizes = family
          .filter((master) => offered.includes(master))
          .map((master) => ({ master: library.masters[master].name, cells: counts.get(master)?.length ?? 0 }));
        return { cells: members.length, sizes };
      },
    );
    return families.sort((a, b) => b.cells - a.cells);
  }

  /** Returns all that it applied. If it throws, nothing has changed. */
  apply(edit: HandEdit): Proposal {
    const proposal = propose(this.timer, this.permissions, edit, this.trees);
    const edits = this.applyLegally(proposal.edits);
    if (this.concernsDiodes(edits)) this.learnRules();
    return { ...proposal, edits };
  }

  /** Tries an edit, and takes it back. `look` sees the design meanwhile, and is given all that was applied. */
  effectOf(edit: HandEdit, lens: Lens = {}, look?: (applied: Proposal) => void): Effect {
    const { design } = this.timer;
    const proposal = propose(this.timer, this.permissions, edit, this.trees);
    const { cells, edits } = proposal;
    const loads = edit.action === 'insertBuffer' ? loadsOf(design, edit.net) : [];
    const trial: Trial = {
      cells,
      watchedPins: () => loads.concat(cells.flatMap((cell) => pinsOfCell(design, cell))),
      apply: () => this.applyLegally(edits),
      look: (applied) => look?.({ ...proposal, edits: applied }),
      onUndone: (inverse) => {
        this.restore(inverse);
        // So a buffer that is then made has the name and id that it was tried with.
        this.trees.recycle(inverse);
      },
    };
    return this.forecaster.effectOf(trial, lens);
  }

  /** Of equals, the smallest. If none can go there, it throws why the smallest cannot. */
  bestBuffer(spot: { net: number; x: number; y: number }, lens: Lens = {}): string {
    let best: { master: string; effect: Effect } | undefined;
    let refusal: UserError | undefined;
    let fruitless = 0;
    for (const master of this.buffers()) {
      if (fruitless++ === FRUITLESS_SIZES) break;
      try {
        const effect = this.effectOf({ ...spot, action: 'insertBuffer', master }, lens);
        if (!best || isBetter(effect, best.effect, lens)) [best, fruitless] = [{ master, effect }, 0];
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        refusal ??= error;
      }
    }
    if (!best) throw refusal ?? new UserError('The library has no buffer that may be used.');
    return best.master;
  }

  /** Takes note of edits from one legal state to another, which were applied without it. */
  follow(edits: readonly Edit[]): void {
    if (this.concernsDiodes(edits)) this.learnRules();
    else this.restore(edits);
  }

  private learnRules(): void {
    const { design } = this.timer;
    this.trees.permissions = this.permissions = permissionsFor(this.timer, {}, 'hand');
    this.rules = legalizerRules(design, this.permissions, this.moved);
    this.legalizer = design.floorplan.rows.length > 0 ? new Legalizer(design, this.rules) : null;
  }

  /** Of all the rules, only those of diodes depend on what hand edits change. */
  private concernsDiodes(edits: readonly Edit[]): boolean {
    const { design } = this.timer;
    const { gateOf, homeOf } = this.permissions.guards;
    const isNewDiode = (cell: number): boolean => design.cells.master[cell] !== NONE && isDiode(masterOf(design, cell));
    return cellsNamedBy(design, edits).some((cell) => cell in gateOf || cell in homeOf || isNewDiode(cell));
  }

  private restore(edits: readonly Edit[]): void {
    this.legalizer?.restore(cellsNamedBy(this.timer.design, edits));
  }

  private applyLegally(edits: Edit[]): Edit[] {
    const { timer, legalizer } = this;
    const { design } = timer;
    this.moved.clear();
    for (const cell of cellsMovedBy(design, edits)) this.moved.add(cell);
    let applied: Edit[] = [];
    const apply = (more: Edit[]): void => {
      timer.apply(more);
      applied = applied.concat(more);
    };
    apply(edits);
    try {
      if (legalizer) apply(legalizer.settle(cellsNamedBy(design, edits)));
      if (legalizer) apply(legalizer.closeGaps(formerOutlines(design, applied)));
      if (legalizer && this.hasFillers) apply(refillEdits(design, applied, this.rules));
      requireNoBreach(design, this.permissions, applied);
      return applied;
    } catch (error) {
      timer.apply(invertEdits(applied));
      this.restore(applied);
      throw error;
    }
  }
}
