import { type Edit, invertEdits } from '../../app/design/edits.ts';
import { diffDesigns } from '../../app/design/diff.ts';
import { CellSlacks } from '../../app/timing/reports/cell-slacks.ts';
import { Editor } from '../../app/view/editor.ts';
import { type Lens, timerIn } from '../../app/view/scenarios.ts';
import { applyDontTouch } from '../project/dont-touch.ts';
import type { Origin } from '../project/records.ts';
import type { Workspace } from '../project/workspace.ts';

interface Change {
  label: string;
  origin: Origin;
  edits: Edit[];
}

/** After more edits than this, a new legaliser is no slower than mending the old one. */
const FOLLOWED_EDITS = 2000;

/** The memo of the net lab, which holds on to the design and its rules. */
export const SOLVED_NET = 'net';

/** A project that stays open and timed while the user works on it. One design is edited from revision to revision. */
export class Session {
  readonly workspace: Workspace;
  /** The cells' slacks as the layout was last told them, and the revision that they belong to. */
  sentSlacks: { revision: number; slacks: Float32Array } | null = null;
  /** The revision that the last staged change became. Null if it could not be saved. */
  lastSaved: number | null = null;
  /** That of `sentSlacks` and `liveSlacks`. */
  private lens: Lens = {};
  private liveSlacks: CellSlacks | null = null;
  private liveEditor: Editor | null = null;
  private unsaved: Change | null = null;
  private hasMarks = false;
  private readonly memos = new Map<string, { key: string; value: unknown }>();

  constructor(workspace: Workspace) {
    this.workspace = workspace;
  }

  get editor(): Editor {
    this.markDontTouch();
    return (this.liveEditor ??= new Editor(this.workspace.timer));
  }

  /** Says which slacks the cells are to have from now on. */
  look({ scenario, check = 'setup' }: Lens): void {
    if (scenario !== this.lens.scenario || check !== this.lens.check) this.liveSlacks = this.sentSlacks = null;
    this.lens = { scenario, check };
  }

  /** Each cell's worst slack, as the design stands. */
  cellSlacks(): Float32Array {
    return (this.liveSlacks ??= new CellSlacks(timerIn(this.workspace.timer, this.lens), this.lens.check)).now();
  }

  /** Brings the constraints' dont_touch lists up to this revision. */
  markDontTouch(): void {
    if (!this.hasMarks) applyDontTouch(this.workspace);
    this.hasMarks = true;
  }

  /** Call after the design or its protections have changed behind the editor's back. */
  forgetEditor(): void {
    this.liveEditor = null;
    this.hasMarks = false;
    this.memos.delete(SOLVED_NET);
  }

  /** Keeps the latest value of each name, for as long as `key` is the same. */
  remember<T>(name: string, key: unknown, compute: () => T): T {
    const text = JSON.stringify(key);
    if (this.memos.get(name)?.key !== text) this.memos.set(name, { key: text, value: compute() });
    return this.memos.get(name)?.value as T;
  }

  /** Gets there by edits, so that the timer has only the difference to work on and ids stay the same. */
  goTo(id: number): void {
    const { workspace } = this;
    if (id === workspace.revision) return;
    if (!workspace.sharesInputs(id)) {
      workspace.goTo(id);
      this.liveSlacks = this.sentSlacks = null;
      return this.forgetEditor();
    }
    const { file } = workspace;
    const [here, there] = [file.revision(workspace.revision), file.revision(id)];
    const step = there.parent === here.id ? there : here.parent === there.id ? here : null;
    const stepEdits = step && file.edits(step.id);
    const edits = !stepEdits
      ? diffDesigns(workspace.design, workspace.designAt(id))
      : step === there
        ? stepEdits
        : invertEdits(stepEdits);
    workspace.stepTo(id, edits);
    const isPlainEdit = step?.origin.command === 'edit' && !step.origin.dontTouch && edits.length < FOLLOWED_EDITS;
    if (isPlainEdit) this.liveEditor?.follow(edits);
    else this.forgetEditor();
  }

  /** Takes a change that is already applied. Its new slacks can then be shown while it is being saved. */
  stage(change: Change): void {
    this.unsaved = change;
    this.lastSaved = null;
  }

  /** Saves the staged change, if there is one. If that fails, the change is taken back. */
  save(): void {
    const { workspace, unsaved } = this;
    if (!unsaved) return;
    this.unsaved = null;
    try {
      const { id } = workspace.commit(unsaved.label, unsaved.origin, unsaved.edits);
      this.lastSaved = id;
      if (this.sentSlacks && unsaved.origin.command === 'edit') this.sentSlacks.revision = id;
    } catch (error) {
      workspace.timer.apply(invertEdits(unsaved.edits));
      this.sentSlacks = null;
      this.forgetEditor();
      throw error;
    }
  }
}
