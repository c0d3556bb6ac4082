import { NONE } from '../common/columns.ts';
import { type Edit, invertEdits } from '../design/edits.ts';
import { hasFillers } from '../design/legalize/fillers.ts';
import { Legalizer, type LegalizerRules } from '../design/legalize/legalizer.ts';
import { formerOutlines, refillEdits } from '../design/legalize/refill.ts';
import type { Design } from '../design/design.ts';
import { findName } from '../design/names.ts';
import { masterOf } from '../design/queries.ts';
import { equivalentsOf, repeaterPinsOf } from '../design/equivalents.ts';
import { isDiode } from '../optimize/rules/diodes.ts';
import { requireNoBreach } from '../optimize/rules/guard.ts';
import { drivesClock, replacementsFor } from '../optimize/rules/masters.ts';
import { type Permissions, permissionsFor } from '../optimize/rules/permissions.ts';
import { cellsMovedBy, legalizerRules } from '../optimize/rules/placing.ts';
import { TreeEditor } from '../optimize/plans/tree-plan.ts';
import { slackSummary } from '../timing/reports/summary.ts';
import type { Timer } from '../timing/timer.ts';
import { type CellChoice, chosenCells, type HandEdit, type Proposal, propose } from './hand-edits.ts';
import { cellSlack } from './inspect.ts';

/** What an edit would change, legalised and fully timed. More slack is positive. */
export interface Effect {
  /** Of the worst of the edited cells. Null if no timed path crosses them. */
  slackPs: number | null;
  worstSlackPs: number;
  tnsPs: number;
  areaUm2: number;
}

/** Chosen cells that can stand in for each other, and the sizes that they can take. */
export interface SizeFamily {
  cells: number;
  sizes: { master: string; cells: number }[];
}

export const cellsNamedBy = (design: Design, edits: readonly Edit[]): number[] => [
  ...new Set(edits.flatMap((edit) => ('cell' in edit ? [findName(design.cells.names, edit.cell)] : []))),
];

/** Makes hand edits legal. It keeps its legaliser, so that an edit does no work on the design as a whole. */
export class Editor {
  private readonly timer: Timer;
  permissions!: Permissions;
  private readonly hasFillers: boolean;
  private readonly trees: TreeEditor;
  /** The cells that the edit at hand moves. */
  private readonly moved = new Set<number>();
  private rules!: LegalizerRules;
  private legalizer: Legalizer | null = null;
  private lastTrial: { editCount: number; cells: string; before: number[] } | null = null;

  /** Holds until the design changes by other means than `apply` and `follow`, or its protections do. */
  constructor(timer: Timer) {
    this.timer = timer;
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
  effectOf(edit: HandEdit, look?: (applied: Proposal) => void): Effect {
    const { timer } = this;
    const proposal = propose(timer, this.permissions, edit, this.trees);
    const { cells, edits } = proposal;
    const before = this.timingAtRest(cells);
    const areaBefore = this.areaOf(cellsNamedBy(timer.design, edits));
    const applied = this.applyLegally(edits);
    try {
      const [slackPs, worstSlackPs, tnsPs] = this.timingOf(cells).map((after, index) => after - before[index]);
      const areaUm2 = this.areaOf(cellsNamedBy(timer.design, edits)) - areaBefore;
      look?.({ ...proposal, edits: applied });
      return { slackPs: Number.isFinite(slackPs) ? slackPs : null, worstSlackPs, tnsPs, areaUm2 };
    } finally {
      const inverse = invertEdits(applied);
      timer.apply(inverse);
      this.restore(inverse);
      // So a buffer that is then made has the name and id that it was tried with.
      this.trees.recycle(inverse);
      this.lastTrial = { editCount: timer.editCount, cells: cells.join(), before };
    }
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

  /** The worst slack of the cells and of the design, and its TNS. */
  private timingOf(cells: number[]): number[] {
    const { worstSlackPs, tnsPs } = slackSummary(this.timer, 'setup');
    const slack = cells.reduce((worst, cell) => Math.min(worst, cellSlack(this.timer, cell)), Infinity);
    return [slack, worstSlackPs ?? 0, tnsPs];
  }

  /** Trials of the same cells follow each other, so taking one back and making the next can share an update. */
  private timingAtRest(cells: number[]): number[] {
    const { lastTrial } = this;
    const isKnown = lastTrial?.editCount === this.timer.editCount && lastTrial.cells === cells.join();
    return isKnown ? lastTrial.before : this.timingOf(cells);
  }

  private areaOf(cells: number[]): number {
    const { design } = this.timer;
    const isThere = (cell: number): boolean => cell !== NONE && design.cells.master[cell] !== NONE;
    return cells.filter(isThere).reduce((sum, cell) => sum + masterOf(design, cell).areaUm2, 0);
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
