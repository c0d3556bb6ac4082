import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';

const RELATIVE_IMPORT = /(?:from|import\(?)\s*'(\.{1,2}\/[^']+\.ts)'/g;

/** A hash of a source file and of every source file that it imports, directly or not. */
export function hashOfSources(entry: string): string {
  const hash = createHash('sha256');
  const files = new Set([entry]);
  for (const file of files) {
    const text = readFileSync(file, 'utf8');
    hash.update(text);
    for (const [, path] of text.matchAll(RELATIVE_IMPORT)) files.add(resolve(dirname(file), path));
  }
  return hash.digest('hex');
}
