/** Builds a revision's design. A long replay leaves a checkpoint in the cache, where the next one can start. */
import { createHash } from 'node:crypto';
import { NONE } from '../../app/common/columns.ts';
import { UserError } from '../../app/common/errors.ts';
import { cloneDesign, type Design } from '../../app/design/design.ts';
import { applyEdits, type Edit } from '../../app/design/edits.ts';
import { findName } from '../../app/design/names.ts';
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

function applyRevision(file: ProjectFile, design: Design, id: number, edits: Edit[]): void {
  try {
    applyEdits(design, edits);
  } catch (error) {
    throw damaged(file.path, `revision ${id}: ${error instanceof UserError ? error.message : 'unreadable'}`);
  }
}

/**
 * A cell that comes back gets its old pins, but only in the design that it was removed from. So that ids never depend
 * on the cache, this gives up, and returns false, at a cell that was removed before the checkpoint.
 */
function resume(file: ProjectFile, design: Design, line: Ancestor[]): boolean {
  const masters = line.length > 0 ? design.cells.master.slice(0, cellCount(design)) : [];
  const comesBack = (edit: Edit): boolean =>
    edit.kind === 'addCell' && masters[findName(design.cells.names, edit.cell)] === NONE;
  for (const { id } of line) {
    const edits = file.edits(id);
    if (edits.some(comesBack)) return false;
    applyRevision(file, design, id, edits);
  }
  return true;
}

function leaveCheckpoint(imported: Design, key: string, design: Design): void {
  // Extracted parasitics are found by pin ids, so there the removed cells must keep theirs for later edits too.
  if (design.extraction && design.cells.master.subarray(0, cellCount(imported)).includes(NONE)) return;
  const changed = Object.entries(design).filter(([field, value]) => value !== imported[field as keyof Design]);
  writeCached(key, encodeSnapshotNow(Object.fromEntries(changed)));
}

export function replay(file: ProjectFile, imported: Design, importKey: string, revision: number): Design {
  const line = file.ancestry(revision);
  const isLong = (part: Ancestor[]): boolean =>
    part.reduce((cost, { editCount }) => cost + editCount + REVISION_COST, 0) >=
    Math.max(LEAST_COST, cellCount(imported) / CELLS_PER_EDIT);
  let [design, done] = (isLong(line) && latestCheckpoint(imported, importKey, line)) || [null, 0];
  if (!design || !resume(file, design, line.slice(done))) {
    [design, done] = [cloneDesign(imported), 0];
    for (const { id } of line) applyRevision(file, design, id, file.edits(id));
  }
  if (isLong(line.slice(done))) leaveCheckpoint(imported, checkpointKey(importKey, line), design);
  return design;
}
