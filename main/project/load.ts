import { createHash } from 'node:crypto';
import { readCached, writeCached } from './cache.ts';
import type { ProjectFile } from './project-file.ts';
import type { Imported } from './read-inputs.ts';
import type { ImportSettings, InputFile } from './records.ts';
import { encodeSnapshot } from './snapshot.ts';
import { hashOfSources } from './source-hash.ts';

export type Loaded = Imported & { cacheKey: string };

/** The build fills this in, since a bundle has no sources to hash. */
declare const BUILT_READERS_HASH: string | undefined;
let readersHash = typeof BUILT_READERS_HASH === 'string' ? BUILT_READERS_HASH : undefined;

/** Changes with any code that this file reaches: the readers, the design model, its edits and the snapshot's own encoding. */
export const snapshotKey = (): string => (readersHash ??= hashOfSources(import.meta.filename));

/** Names an import by all that it is made from, so that no project can pass for another. */
export function importKey(inputs: InputFile[], settings: ImportSettings): string {
  const described = inputs.map(({ kind, name, content }) => [kind, name, content.length]);
  // Electron's V8 and Node's need not read each other's snapshots.
  const hash = createHash('sha256').update(JSON.stringify([snapshotKey(), process.versions.v8, settings, described]));
  for (const { content } of inputs) hash.update(content);
  return hash.digest('hex').slice(0, 40);
}

export const snapshotOf = ({ design, constraints }: Imported): Promise<Uint8Array> =>
  encodeSnapshot({ design, constraints });

/** The imported design, from the cache if it is there, and otherwise from the project's input files. */
export async function loadImported(file: ProjectFile): Promise<Loaded> {
  const inputs = file.inputs();
  const settings = file.settings();
  const cacheKey = importKey(inputs, settings);
  const cached = readCached(cacheKey) as Imported | null;
  if (cached) return { ...cached, cacheKey };
  const { readInputs } = await import('./read-inputs.ts');
  const imported = await readInputs(inputs, settings, (asked, from) => {
    const name = settings.sources.find((source) => source.asked === asked && source.from === from)?.name;
    return inputs.find((input) => input.kind === 'sourced' && input.name === name);
  });
  writeCached(cacheKey, await snapshotOf(imported));
  return { ...imported, cacheKey };
}
