import { createHash } from 'node:crypto';
import { readCached, writeCached } from './cache.ts';
import type { Ancestor, ProjectFile } from './project-file.ts';
import { type Imported, readInputs, readInputsNow, type Step, storedSources } from './read-inputs.ts';
import { IMPORTED, type ImportSettings, type InputFile } from './records.ts';
import { encodeSnapshot, encodeSnapshotNow } from './snapshot.ts';
import { hashOfSources } from './source-hash.ts';

export interface Loaded extends Imported {
  /** The revision that brought the inputs. */
  inputSet: number;
  cacheKey: string;
}

/** The build fills this in, since a bundle has no sources to hash. */
declare const BUILT_READERS_HASH: string | undefined;
let readersHash = typeof BUILT_READERS_HASH === 'string' ? BUILT_READERS_HASH : undefined;

/** Changes with any code that this file reaches: the readers, the design model, its edits and the snapshot's own encoding. */
export const snapshotKey = (): string => (readersHash ??= hashOfSources(import.meta.filename));

/** Names an import by all that it is made from, so that no project can pass for another. */
export function importKey(inputs: InputFile[], settings: ImportSettings, line: Ancestor[] = []): string {
  const described = inputs.map(({ kind, name, scope, since, content }) => {
    return [kind, name, scope, since ?? IMPORTED, content.length];
  });
  // Electron's V8 and Node's need not read each other's snapshots.
  const recipe = [snapshotKey(), process.versions.v8, settings, described, line];
  const hash = createHash('sha256').update(JSON.stringify(recipe));
  for (const { content } of inputs) hash.update(content);
  return hash.digest('hex').slice(0, 40);
}

const withoutNotices = ({ design, start, modes, constraints }: Imported): Imported => {
  return { design, start, modes, constraints };
};

export const snapshotOf = (imported: Imported): Promise<Uint8Array> => encodeSnapshot(withoutNotices(imported));

/** The revisions whose edits lead from a revision's DEF or Verilog to it. */
function lineFromBase(file: ProjectFile, revision: number): Ancestor[] {
  const base = file.baseOf(revision);
  return file.ancestry(revision).filter(({ id }) => id >= base);
}

export const historyOf = (file: ProjectFile, revision: number): Step[] =>
  lineFromBase(file, revision).map(({ id }) => ({ revision: id, edits: file.edits(id) }));

interface Recipe extends Omit<Loaded, keyof Imported> {
  /** What the readers take. */
  ingredients(): Parameters<typeof readInputs>;
}

export function recipeOf(file: ProjectFile, revision: number): Recipe {
  const inputSet = file.inputSetOf(revision);
  const [inputs, settings] = [file.inputs(undefined, inputSet), file.settings(inputSet)];
  return {
    inputSet,
    cacheKey: importKey(inputs, settings, lineFromBase(file, inputSet)),
    ingredients: () => [inputs, settings, storedSources(inputs, settings), historyOf(file, inputSet)],
  };
}

/** A revision's inputs as they were read, from the cache if they are there, and otherwise from the project's files. */
export async function loadImported(file: ProjectFile, revision = file.currentRevision()): Promise<Loaded> {
  const { ingredients, ...identity } = recipeOf(file, revision);
  const cached = readCached(identity.cacheKey) as Imported | null;
  const imported = cached ?? (await readInputs(...ingredients()));
  if (!cached && !file.isLockless) writeCached(identity.cacheKey, await snapshotOf(imported));
  return { ...imported, ...identity };
}

/** The same on this thread alone, for a workspace that goes to a revision with other inputs. */
export function loadImportedNow(file: ProjectFile, revision: number): Loaded {
  const { ingredients, ...identity } = recipeOf(file, revision);
  const cached = readCached(identity.cacheKey) as Imported | null;
  const imported = cached ?? readInputsNow(...ingredients());
  if (!cached && !file.isLockless) writeCached(identity.cacheKey, encodeSnapshotNow(withoutNotices(imported)));
  return { ...imported, ...identity };
}
