import { NONE } from '../common/columns.ts';
import { type Edit, invertEdits } from '../design/edits.ts';
import { hasFillers } from '../design/legalize/fillers.ts';
import { Legalizer, type LegalizerRules } from '../design/legalize/legalizer.ts';
import { refillEdits } from '../design/legalize/refill.ts';
import type { Design } from '../design/design.ts';
import { findName } from '../design/names.ts';
import { masterOf } from '../design/queries.ts';
import { equivalentsOf, repeaterPinsOf } from '../design/equivalents.ts';
import { Ban, isBanned, type Permissions, permissionsFor } from '../optimize/rules/permissions.ts';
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
  private readonly permissions: Permissions;
  private readonly hasFillers: boolean;
  private readonly trees: TreeEditor;
  private readonly rules: LegalizerRules;
  private readonly legalizer: Legalizer | null;
  private lastTrial: { editCount: number; cells: string; before: number[] } | null = null;

  /** Holds until the design changes by other means than `apply` and `follow`, or its protections do. */
  constructor(timer: Timer) {
    this.timer = timer;
    this.permissions = permissionsFor(timer);
    this.trees = new TreeEditor(timer.design);
    this.hasFillers = hasFillers(timer.design);
    this.rules = { isPinned: (cell) => isBanned(this.permissions, cell, Ban.push) };
    this.legalizer = timer.design.floorplan.rows.length > 0 ? new Legalizer(timer.design, this.rules) : null;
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
    const masters = chosenCells(this.timer, choice).map((cell) => cells.master[cell]);
    const families = Array.from(
      Map.groupBy(masters, (master) => equivalentsOf(library, master)),
      ([family, members]) => {
        const counts = Map.groupBy(members, (master) => master);
        const sizes = family
          .filter((master) => this.permissions.isUsable[master] || counts.has(master))
          .map((master) => ({ master: library.masters[master].name, cells: counts.get(master)?.length ?? 0 }));
        return { cells: members.length, sizes };
      },
    );
    return families.sort((a, b) => b.cells - a.cells);
  }

  /** Returns all that it applied. If it throws, nothing has changed. */
  apply(edit: HandEdit): Proposal {
    const proposal = propose(this.timer, this.permissions, edit, this.trees);
    return { ...proposal, edits: this.applyLegally(proposal.edits) };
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
      this.follow(inverse);
      // So a buffer that is then made has the name and id that it was tried with.
      this.trees.recycle(inverse);
      this.lastTrial = { editCount: timer.editCount, cells: cells.join(), before };
    }
  }

  /** Takes note of edits from one legal state to another, which were applied without it. */
  follow(edits: readonly Edit[]): void {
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
    timer.apply(edits);
    if (!legalizer) return edits;
    let moves: Edit[];
    try {
      moves = legalizer.settle(cellsNamedBy(design, edits));
    } catch (error) {
      timer.apply(invertEdits(edits));
      this.follow(edits);
      throw error;
    }
    timer.apply(moves);
    const fill = this.hasFillers ? refillEdits(design, [...edits, ...moves], this.rules) : [];
    timer.apply(fill);
    return [...edits, ...moves, ...fill];
  }
}
