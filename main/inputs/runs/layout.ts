/** What the readers of each flow's folders have in common. */
import { readdirSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { textOf } from '../../../app/formats/source.ts';
import type { FlowSettings } from '../../project/records.ts';
import { readInput } from '../read.ts';

/** A run as it describes itself. `def` and the SPEFs are there; other paths are those of the machine that made it. */
export interface Run {
  flow: string;
  folder: string;
  def: string;
  /** The first of these that can be found is the one. */
  sdc: string[];
  lef: string[];
  /** The standard cells' library comes first. `pvt` picks it from the PDK where the run does not say. */
  corners: { name: string; pvt?: RegExp; lib: string[]; spef: string[] }[];
  /** Files that list excluded cells. Null where the run does not say. */
  exclusionFiles: string[] | null;
  settings: FlowSettings;
  env: Record<string, string>;
  /** Where the run's own copy of the PDK would be. */
  pdkFolder?: string;
  remarks: string[];
}

/** The corners that the open PDKs are signed off in, for a run that does not list its own. */
export const USUAL_CORNERS = {
  tt: /_(tt_025C_1v80|tt_025C_5v00|typ_1p20V_25C|typ|typical)$/,
  ss: /_(ss_100C_1v60|ss_125C_4v50|slow_1p08V_125C|slow)$/,
  ff: /_(ff_n40C_1v95|ff_n40C_5v50|fast_1p32V_m40C|fast)$/,
};

const PACKED = /\.(gz|bz2)$/;

export const plainName = (path: string): string => basename(path).replace(PACKED, '');

export const stemOf = (path: string): string => plainName(path).replace(/\.[^.]*$/, '');

function kindAt(path: string): 'file' | 'folder' | null {
  try {
    const stats = statSync(path);
    return stats.isFile() ? 'file' : stats.isDirectory() ? 'folder' : null;
  } catch {
    return null;
  }
}

export const isFolder = (path: string): boolean => kindAt(path) === 'folder';

/** The file at a path, which may since have been compressed or unpacked. */
export const fileAt = (path: string): string | undefined =>
  [path, ...['', '.gz', '.bz2'].map((ending) => path.replace(PACKED, '') + ending)].find(
    (one) => kindAt(one) === 'file',
  );

/** Sorted, without hidden ones. None if the folder cannot be read. */
export function pathsIn(folder: string): string[] {
  try {
    const names = readdirSync(folder).filter((name) => !name.startsWith('.'));
    return names.sort().map((name) => join(folder, name));
  } catch {
    return [];
  }
}

/** Those with this ending, each once even if it is there both plain and compressed. */
export const filesIn = (folder: string, ending: string): string[] => [
  ...new Set(
    pathsIn(folder).flatMap((path) => (plainName(path).endsWith(ending) && fileAt(path.replace(PACKED, ''))) || []),
  ),
];

export const textAt = (path: string): string => textOf(readInput(path));

export const wordsOf = (text = ''): string[] => text.split(/\s+/).filter(Boolean);

const MOST_FOLDERS = 5000;

/** The nearest first. It does not go into one that `isLeaf` picks. */
export function foldersUnder(root: string, depth: number, isLeaf: (folder: string) => boolean): string[] {
  const found = [root];
  for (let level = [root]; depth-- > 0 && found.length < MOST_FOLDERS; found.push(...level)) {
    level = level.flatMap((folder) => (isLeaf(folder) ? [] : pathsIn(folder).filter(isFolder))).slice(0, MOST_FOLDERS);
  }
  return found;
}
