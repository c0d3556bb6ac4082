/** The layout that a revision was imported or last seen with. It fills the window while the design is being loaded and timed. */
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import type { Design } from '../../app/design/design.ts';
import type { Constraints } from '../../app/timing/constraints/constraints.ts';
import { type Layout, layoutOf } from '../../app/view/layout.ts';
import { packColumns } from '../../app/view/packing.ts';
import { replaceContent } from '../files.ts';
import { cacheFolder } from '../project/cache.ts';
import { snapshotKey } from '../project/load.ts';
import type { ProjectFile } from '../project/project-file.ts';

export interface LayoutView extends Layout {
  /** Of the fastest clock. */
  periodPs: number | null;
}

export function packLayout(
  imported: Design,
  design: Design,
  { clocks }: Constraints,
  slacks: Float32Array,
): ArrayBuffer {
  const periodPs = clocks.length > 0 ? Math.min(...clocks.map(({ period }) => period)) : null;
  return packColumns({ ...layoutOf(imported, design, slacks), periodPs } satisfies LayoutView);
}

const KEPT_LAYOUTS = 12;
const CHECKSUM_BYTES = 4;

const folder = (): string => join(cacheFolder(), 'layouts');

function pathFor(file: ProjectFile, revision: number): string {
  const identity = [snapshotKey(), file.inputList(revision), revision, file.revision(revision).created];
  return join(folder(), createHash('sha256').update(JSON.stringify(identity)).digest('hex'));
}

export function recallLayout(file: ProjectFile, revision: number): ArrayBuffer | null {
  try {
    const bytes = readFileSync(pathFor(file, revision));
    const content = bytes.subarray(CHECKSUM_BYTES);
    return crc32(content) === bytes.readUInt32LE() ? new Uint8Array(content).buffer : null;
  } catch {
    return null;
  }
}

export const hasLayout = (file: ProjectFile, revision: number): boolean => recallLayout(file, revision) !== null;

export function keepLayout(file: ProjectFile, revision: number, layout: ArrayBuffer): void {
  const content = new Uint8Array(layout);
  const checksum = Buffer.alloc(CHECKSUM_BYTES);
  checksum.writeUInt32LE(crc32(content));
  try {
    mkdirSync(folder(), { recursive: true, mode: 0o700 });
    replaceContent(pathFor(file, revision), [checksum, content]);
    const kept = readdirSync(folder()).map((name) => join(folder(), name));
    kept.sort((a, b) => statSync(b).mtimeMs - statSync(a).mtimeMs);
    for (const path of kept.slice(KEPT_LAYOUTS)) rmSync(path);
  } catch {
    // Without it the project opens all the same, only grey at first.
  }
}
