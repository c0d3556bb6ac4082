import { type Notice, UserError } from '../../app/common/errors.ts';
import { remembered } from '../../app/common/maps.ts';
import type { Design } from '../../app/design/design.ts';
import { type Edit, invertEdits } from '../../app/design/edits.ts';
import { nameOf } from '../../app/design/names.ts';
import { NoticeLog } from '../../app/formats/notices.ts';
import { readSaif } from '../../app/formats/saif/read.ts';
import type { PowerLibrary } from '../../app/power/library.ts';
import type { Subject } from '../../app/shell/subject.ts';
import type { Mode } from '../../app/timing/constraints/constraints.ts';
import type { Timer } from '../../app/timing/timer.ts';
import { Editor } from '../../app/view/editor.ts';
import type { HandEdit, Proposal } from '../../app/view/hand-edits.ts';
import { decodeInput } from '../inputs/decode.ts';
import { type AddedSaif, commitWithSdc } from '../operations/update.ts';
import { type AddedSdc, readWithSdc } from '../project/added-sdc.ts';
import { withoutSaving } from '../project/deferred.ts';
import { applyDontTouch, type DontTouchChange } from '../project/dont-touch.ts';
import type { Origin } from '../project/records.ts';
import type { Workspace } from '../project/workspace.ts';
import { Session } from '../session/session.ts';

/** A revision of a project, with changes that are not saved yet. They become one revision, or none. */
export class Draft implements Subject {
  generation = 0;
  private readonly workspace: Workspace;
  private readonly session: Session;
  private readonly warn: (message: string) => void;
  private edits: Edit[] = [];
  private marks: DontTouchChange[] = [];
  /** By mode, the lines of SDC, and the settings that the last of them was read under. */
  private sdc = new Map<string, { lines: string[]; settings: string }>();
  /** The revision's own modes, while the workspace has others. */
  private savedModes: Mode[] | null = null;
  private stale = { modes: false, marks: true };
  private editor: Editor | null = null;
  private readonly told = new Set<string>();
  private saif: AddedSaif = { files: [] };
  /** The design's own, while it has that of those files. */
  private savedActivity: { value: Design['measuredActivity'] } | null = null;

  constructor(workspace: Workspace, warn: (message: string) => void) {
    this.workspace = workspace;
    this.session = new Session(workspace);
    this.warn = warn;
  }

  get isChanged(): boolean {
    return this.edits.length + this.marks.length + this.sdc.size + this.saif.files.length > 0;
  }

  get timer(): Timer {
    return this.settled().timer;
  }

  get modes(): readonly Mode[] {
    return this.settled().modes;
  }

  edit(edit: HandEdit): Proposal {
    const { timer } = this;
    const applied = (this.editor ??= new Editor(timer)).apply(edit);
    for (const one of applied.edits) this.edits.push(one);
    return applied;
  }

  constrain(mode: string, settings: string, command: string): void {
    const added = remembered(this.sdc, mode, () => ({ lines: [], settings: '' }));
    if (added.settings !== settings) added.lines.push((added.settings = settings));
    added.lines.push(command);
    this.stale.modes = true;
  }

  mark(cells: number[], nets: number[], isSet: boolean): void {
    const { design } = this.workspace;
    const [cellNames, netNames] = [design.cells.names, design.nets.names];
    this.marks.push({
      cells: cells.map((id) => nameOf(cellNames, id)),
      nets: nets.map((id) => nameOf(netNames, id)),
      isSet,
    });
    this.stale.marks = true;
  }

  powerLibrary(corner: string): PowerLibrary {
    return this.workspace.powerLibraries()(corner);
  }

  /** The file takes the place of the mode's own. It describes the design as it stands. */
  useSaif(mode: string, name: string, content: Uint8Array, scope?: string): Notice[] {
    const { design, modes } = this.settled();
    const log = new NoticeLog();
    const measured = readSaif(design, [decodeInput(name, content)], scope, log);
    this.savedActivity ??= { value: design.measuredActivity };
    design.measuredActivity = new Map(design.measuredActivity).set(mode, measured);
    this.saif = { scope, files: [...this.saif.files.filter((file) => file.mode !== mode), { name, content, mode }] };
    this.workspace.useModes([...modes]);
    this.editor = null;
    return log.list();
  }

  /** Runs an operation on the draft. What it would have saved as a revision joins the other changes. */
  operate<Result>(operation: (workspace: Workspace) => Result): Result {
    const workspace = this.settled();
    this.editor = null;
    return operation(withoutSaving(workspace, (edits) => (this.edits = this.edits.concat(edits))));
  }

  goTo(revision: number): void {
    if (revision === this.workspace.revision) return;
    if (this.isChanged) throw new UserError('there are changes to this revision, which would be lost');
    this.session.goTo(revision);
    this.forget();
  }

  /** Returns the new revision, which the draft then starts from. */
  async save(label: string, given: Origin): Promise<number> {
    const { edits, marks } = this;
    const origin = { ...given, ...(marks.length > 0 && { dontTouch: marks }) };
    const isConstrained = this.sdc.size + this.saif.files.length > 0;
    // Edits since the last reading may have changed what the SDC means, which the user must hear of.
    this.stale.modes = isConstrained;
    const workspace = this.settled();
    const { id } = isConstrained
      ? await commitWithSdc(workspace, { label, origin, edits, sdc: this.added(), saif: this.saif })
      : workspace.commit(label, origin, edits);
    [this.edits, this.marks, this.sdc, this.savedModes] = [[], [], new Map(), null];
    if (isConstrained) this.forget();
    return id;
  }

  discard(): void {
    if (!this.isChanged) return;
    const { workspace, savedModes } = this;
    workspace.timer.apply(invertEdits(this.edits));
    if (this.savedActivity) workspace.design.measuredActivity = this.savedActivity.value;
    if (savedModes || this.savedActivity) workspace.useModes(savedModes ?? [...workspace.modes]);
    [this.edits, this.marks, this.sdc, this.savedModes] = [[], [], new Map(), null];
    this.forget();
  }

  private forget(): void {
    [this.saif, this.savedActivity] = [{ files: [] }, null];
    this.stale = { modes: false, marks: true };
    this.generation++;
  }

  private added(): AddedSdc {
    return Array.from(this.sdc, ([mode, { lines }]) => ({ mode, name: 'shell.sdc', text: `${lines.join('\n')}\n` }));
  }

  /** Constraints are read again only when something asks for them, so a run of SDC commands costs one reading. */
  private settled(): Workspace {
    const { workspace, stale } = this;
    if (stale.modes) {
      this.savedModes ??= [...workspace.modes];
      const { modes, warnings } = readWithSdc(workspace, this.added());
      workspace.useModes(modes);
      for (const warning of warnings) if (this.told.size < this.told.add(warning).size) this.warn(warning);
    }
    if (stale.modes || stale.marks) {
      applyDontTouch(workspace, this.marks);
      this.editor = null;
      this.stale = { modes: false, marks: false };
    }
    return workspace;
  }
}
