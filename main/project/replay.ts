/** Builds a revision's design. A long replay leaves a checkpoint in the cache, where the next one can start. */
import { createHash } from 'node:crypto';
import { UserError } from '../../app/common/errors.ts';
import { cloneDesign, type Design } from '../../app/design/design.ts';
import { applyEdits } from '../../app/design/edits.ts';
import { cellCount } from '../../app/design/queries.ts';
import { cachedKeys, readCached, writeCached } from './cache.ts';
import { damaged } from './failures.ts';
import type { Ancestor, ProjectFile } from './project-file.ts';
import { encodeSnapshotNow } from './snapshot.ts';

/** In edits: what reading one more revision costs, and the least replay that is worth a checkpoint. */
const REVISION_COST = 5;
const LEAST_COST = 1000;
/** A checkpoint costs by the size of the design. */
const CELLS_PER_EDIT = 10;
const MOST_ON_THE_WAY = 5;

function checkpointKey(importKey: string, line: Ancestor[]): string {
  const history = createHash('sha256').update(JSON.stringify(line)).digest('hex');
  return `${importKey}-${line.at(-1)?.id}-${history.slice(0, 24)}`;
}

/** The design at the latest checkpoint on the line, and how many of the line's revisions it holds. */
function latestCheckpoint(imported: Design, importKey: string, line: Ancestor[]): [Design, number] | null {
  const ids = new Set(cachedKeys().flatMap((key) => (key.startsWith(importKey) ? Number(key.split('-')[1]) : [])));
  for (let length = line.length; length > 0; length--) {
    const changed = ids.has(line[length - 1].id) && readCached(checkpointKey(importKey, line.slice(0, length)));
    if (changed) return [{ ...imported, ...changed }, length];
  }
  return null;
}

const costOf = (line: Ancestor[]): number => line.reduce((cost, { editCount }) => cost + editCount + REVISION_COST, 0);

function leaveCheckpoint(imported: Design, key: string, design: Design): void {
  // What edits never touch is shared with the import, and left out.
  const changed = Object.entries(design).filter(([field, value]) => value !== imported[field as keyof Design]);
  writeCached(key, encodeSnapshotNow(Object.fromEntries(changed)));
}

/** `imported` is the design at the revision that brought this one's inputs. */
export function replay(file: ProjectFile, imported: Design, importKey: string, revision: number): Design {
  const inputSet = file.inputSetOf(revision);
  const line = file.ancestry(revision).filter(({ id }) => id > inputSet);
  const leastCost = Math.max(LEAST_COST, cellCount(imported) / CELLS_PER_EDIT);
  const checkpoint = costOf(line) >= leastCost && latestCheckpoint(imported, importKey, line);
  const [design, done] = checkpoint || [cloneDesign(imported), 0];
  // A few on the way too, for the ancestors that are checked out later.
  const stride = Math.max(leastCost * MOST_ON_THE_WAY, costOf(line.slice(done)) / MOST_ON_THE_WAY);
  for (let length = done + 1, unsaved = 0; length <= line.length; length++) {
    const { id } = line[length - 1];
    const edits = file.edits(id);
    try {
      applyEdits(design, edits);
    } catch (error) {
      throw damaged(file.path, `revision ${id}: ${error instanceof UserError ? error.message : 'unreadable'}`);
    }
    unsaved += costOf([line[length - 1]]);
    if (file.isLockless || unsaved < (length === line.length ? leastCost : stride)) continue;
    leaveCheckpoint(imported, checkpointKey(importKey, line.slice(0, length)), design);
    unsaved = 0;
  }
  return design;
}
