import { UserError } from '../../app/common/errors.ts';
import type { ProjectFile } from './project-file.ts';
import { type Imported, readInputs } from './read-inputs.ts';
import { decodeSnapshot, encodeSnapshot } from './snapshot.ts';
import { hashOfSources } from './source-hash.ts';

export type { Imported };

/** The build fills this in, since a bundle has no sources to hash. */
declare const BUILT_READERS_HASH: string | undefined;

/** Changes with any code that this file reaches: the readers, the design model and the snapshot's own encoding. */
export const snapshotKey = (): string =>
  typeof BUILT_READERS_HASH === 'string' ? BUILT_READERS_HASH : hashOfSources(import.meta.filename);

export const snapshotOf = ({ design, constraints }: Imported): Promise<Uint8Array> =>
  encodeSnapshot({ design, constraints });

function restore(snapshot: Uint8Array | null): Imported | null {
  try {
    return snapshot && (decodeSnapshot(snapshot) as Imported);
  } catch {
    // It is only a cache, and may have been written by a newer V8.
    return null;
  }
}

/** The imported design, from the snapshot if that still holds, and otherwise from the project's input files. */
export async function loadImported(file: ProjectFile): Promise<Imported> {
  const key = snapshotKey();
  const cached = restore(file.snapshot(key));
  if (cached) return cached;
  const inputs = file.inputs();
  const settings = file.settings();
  const imported = await readInputs(inputs, settings, (asked, from) => {
    const name = settings.sources.find((source) => source.asked === asked && source.from === from)?.name;
    return inputs.find((input) => input.kind === 'sourced' && input.name === name);
  });
  try {
    file.saveSnapshot(key, await snapshotOf(imported));
  } catch (error) {
    // A read-only or locked project still opens, only not as quickly next time.
    if (!(error instanceof UserError)) throw error;
  }
  return imported;
}
