import { commandWith } from '../../app/shell/echo-options.ts';
import { word } from '../../app/shell/spell.ts';
import type { JobCall, JobName } from '../../main/api/contract.ts';

export interface Entry {
  /** An `action` is the command for what was done elsewhere in the workbench. */
  kind: 'typed' | 'action' | 'out' | 'note' | 'error';
  text: string;
}

const MOST_ENTRIES = 500;
const MOST_CHARACTERS = 1e6;

/** What the console shows, oldest first. */
class Transcript {
  entries = $state.raw<Entry[]>([]);

  add(kind: Entry['kind'], text: string): void {
    const entries = [...this.entries, { kind, text: text.replace(/\n$/, '') }].slice(-MOST_ENTRIES);
    let room = MOST_CHARACTERS;
    this.entries = entries.slice(entries.findLastIndex((entry) => (room -= entry.text.length) < 0) + 1);
  }

  /** For the jobs that have a command in the shell. */
  addJob(name: JobName, request: object): void {
    if (name === 'optimize')
      this.add('action', commandWith(name, { ...request, project: undefined, revision: undefined }));
    if (name !== 'export') return;
    const { out, ...options } = request as JobCall<'export'>;
    this.add('action', commandWith(name, { ...options, project: undefined }, word(out)));
  }
}

export const transcript = new Transcript();
