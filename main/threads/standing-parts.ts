// A library, a toolkit or a list of check plans takes longer to post than many a kernel takes to run, and seldom
// changes. So a helper keeps its copy, and is sent only the fields that were replaced since the job before.
import type { KernelState } from '../../app/parallel/team.ts';

type Fields = Record<string, unknown>;

/** With `isNew`, the whole part. */
export type PartChanges = Record<string, { isNew: boolean; fields: Fields }>;

const OF_DESIGN = ['corners', 'library', 'floorplan', 'routing'];
const OF_STATE = ['kit', 'plans'];

const ownerOf = (state: KernelState, name: string): Record<string, Fields | null | undefined> =>
  (OF_DESIGN.includes(name) ? state.design : state) as never;

/** The leader's side. A part may have its own fields replaced or added to, but nothing deeper may change. */
export class PartSender {
  private readonly sent = new Map<string, { part: Fields; fields: Fields }>();

  /** The state without its standing parts, and what the helpers lack of those. */
  split<State extends KernelState>(whole: State): { state: State; parts: PartChanges } {
    const state = { ...whole, design: { ...whole.design } };
    const parts: PartChanges = {};
    const { design } = state;
    // Jobs take turns in the corners, whose libraries and parasitics the helpers already have.
    if (design.library === design.corners[design.corner].library) design.library = null as never;
    if (design.extraction === design.corners[design.corner].extraction) design.extraction = undefined as never;
    for (const name of [...OF_DESIGN, ...OF_STATE]) {
      const part = ownerOf(state, name)[name];
      if (!part) continue;
      ownerOf(state, name)[name] = null;
      const last = this.sent.get(name);
      if (last?.part === part) {
        const fields: Fields = {};
        for (const key in part) if (part[key] !== last.fields[key]) last.fields[key] = fields[key] = part[key];
        parts[name] = { isNew: false, fields };
      } else {
        this.sent.set(name, { part, fields: { ...part } });
        parts[name] = { isNew: true, fields: part };
      }
    }
    return { state, parts };
  }
}

/** A helper's side. It must be given every job, in order. */
export class PartKeeper {
  private readonly kept = new Map<string, Fields>();

  complete(state: KernelState, parts: PartChanges): void {
    for (const [name, { isNew, fields }] of Object.entries(parts)) {
      if (isNew) this.kept.set(name, fields);
      else Object.assign(this.kept.get(name) as Fields, fields);
      ownerOf(state, name)[name] = this.kept.get(name);
    }
    state.design.library ??= state.design.corners[state.design.corner].library;
    if (state.design.extraction === undefined)
      state.design.extraction = state.design.corners[state.design.corner].extraction;
  }
}
