import { ChangeSet, type EditorState } from '@codemirror/state';
import { EditorView, type ViewUpdate } from '@codemirror/view';
import type { ConstraintFiles, SdcEdit } from '../../main/api/contract.ts';
import { baseName } from '../format.ts';
import { workbench } from '../workbench.svelte.ts';
import { editorState } from './editor.ts';

type StoredFile = ConstraintFiles['files'][number];

/** For a project that came without any. */
const FIRST_FILE: StoredFile = { name: 'constraints.sdc', text: '', modes: [], isSourced: false };

/** A file in the editor. It keeps its cursor and its undo history while another is shown. */
export class Script {
  readonly stored: StoredFile;
  state: EditorState;
  splices = $state.raw<SdcEdit['splices']>([]);
  private changes: ChangeSet;

  constructor(stored: StoredFile) {
    this.stored = stored;
    const { name, text } = stored;
    const follower = EditorView.updateListener.of((update) => this.follow(update));
    this.state = editorState(text, baseName(name), workbench.shown?.project.isReadOnly ?? true, follower);
    this.changes = ChangeSet.empty(this.state.doc.length);
  }

  private follow({ state, changes, docChanged }: ViewUpdate): void {
    this.state = state;
    if (!docChanged) return;
    const { text } = this.stored;
    const isAsStored = state.doc.length === text.length && state.doc.toString() === text;
    this.changes = isAsStored ? ChangeSet.empty(text.length) : this.changes.compose(changes);
    const splices: SdcEdit['splices'] = [];
    this.changes.iterChanges((from, to, _from, _to, insert) => splices.push({ from, to, insert: insert.toString() }));
    this.splices = splices;
  }
}

/** What has been typed, and not saved. */
export class Draft {
  readonly stored: ConstraintFiles;
  readonly scripts: Script[];
  shown: Script;
  ohmPerUm: number | null;
  fFPerUm: number | null;

  constructor(stored: ConstraintFiles) {
    this.stored = stored;
    this.scripts = (stored.files.length > 0 ? stored.files : [FIRST_FILE]).map((file) => new Script(file));
    this.shown = $state.raw(this.scripts[0]);
    this.ohmPerUm = $state(stored.givenWire?.ohmPerUm ?? null);
    this.fFPerUm = $state(stored.givenWire?.fFPerUm ?? null);
  }

  get sdcEdits(): SdcEdit[] {
    return this.scripts.flatMap(({ stored, splices }) => (splices.length > 0 ? { file: stored.name, splices } : []));
  }

  /** Undefined if it is as stored. A value that is left empty stays what it is. */
  get wire(): { ohmPerUm: number; fFPerUm: number } | undefined {
    const [old] = this.stored.wires;
    const given = this.stored.givenWire;
    const wire = { ohmPerUm: this.ohmPerUm ?? old.ohmPerUm, fFPerUm: this.fFPerUm ?? old.fFPerUm };
    const isSame = wire.ohmPerUm === (given ?? old).ohmPerUm && wire.fFPerUm === (given ?? old).fFPerUm;
    return isSame ? undefined : wire;
  }

  get isChanged(): boolean {
    return this.sdcEdits.length > 0 || this.wire !== undefined;
  }
}

// eslint-disable-next-line svelte/prefer-svelte-reactivity -- Nothing is drawn from it.
const drafts = new Map<string, Draft>();

/** Closing the dialog loses nothing: each set of inputs keeps its draft until that is saved or discarded. */
export async function openDraft(startsAfresh = false): Promise<Draft> {
  await workbench.settled;
  const key = `${workbench.path} ${workbench.baseline?.id} ${workbench.baseline?.created}`;
  const kept = drafts.get(key);
  const draft = kept?.isChanged && !startsAfresh ? kept : new Draft(await workbench.ask('constraintFiles', {}));
  drafts.set(key, draft);
  return draft;
}

export function forgetDraft(draft: Draft): void {
  for (const [key, kept] of drafts) if (kept === draft) drafts.delete(key);
}

addEventListener('beforeunload', (event) => {
  // The desktop app shows no question here, and would simply not close.
  if (!workbench.host?.isDesktop && [...drafts.values()].some(({ isChanged }) => isChanged)) event.preventDefault();
});
