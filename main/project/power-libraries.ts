/** The libraries' power tables, read when first needed, and then kept in the cache file by file. */
import { remembered } from '../../app/common/maps.ts';
import type { PowerLibraries, PowerLibrary } from '../../app/power/library.ts';
import { readCached, writeCached } from './cache.ts';
import { importKey } from './load.ts';
import { readPower } from './read-inputs.ts';
import type { InputFile } from './records.ts';
import { encodeSnapshotNow } from './snapshot.ts';

function loadPower(input: InputFile, mayWrite: boolean): PowerLibrary {
  const key = `power-${importKey([{ kind: 'lib', name: '', content: input.content }], { sources: [] })}`;
  const cached = readCached(key) as PowerLibrary | null;
  const library = cached ?? readPower(input);
  if (!cached && mayWrite) writeCached(key, encodeSnapshotNow(library));
  return library;
}

export function powerLibrariesOf(inputs: () => InputFile[], mayWrite = true): PowerLibraries {
  const byCorner = new Map<string, PowerLibrary>();
  return (corner) =>
    remembered(byCorner, corner, () => {
      const libraries = inputs().filter(({ kind }) => kind === 'lib');
      const own = [corner, undefined].flatMap((name) => libraries.filter(({ scope }) => scope === name));
      // As for timing, the first library that has a cell describes it.
      return new Map(own.toReversed().flatMap((input) => [...loadPower(input, mayWrite)]));
    });
}
