import { UserError } from '../../common/errors.ts';
import type { Design } from '../../design/design.ts';
import { masterCounts } from '../../design/legalize/fillers.ts';
import type { LibertyFile } from './library.ts';

const EXAMPLES = 3;

/** A corner whose Liberty files describe none of the design's logic has been given the wrong ones. */
export function requireMatchingLibraries(design: Design, corners: { name: string; files: LibertyFile[] }[]): void {
  const counts = masterCounts(design);
  const used = design.library.masters
    .filter(({ kind, pins }, id) => counts[id] > 0 && pins.length > 0 && kind !== 'physical' && kind !== 'cover')
    .map(({ name }) => name);
  const isUsed = new Set(used);
  const cellsOf = (files: LibertyFile[]): string[] =>
    files.flatMap(({ liberty }) => liberty.cells.map(({ name }) => name));
  const stranger = corners.find(({ files }) => used.length > 0 && !cellsOf(files).some((name) => isUsed.has(name)));
  if (!stranger) return;
  const { name, files } = stranger;
  const few = (names: string[]): string => names.slice(0, EXAMPLES).join(', ') || 'none';
  throw new UserError(
    `${few(files.map(({ file }) => file.name))}: no cell of the design is in the Liberty${corners.length > 1 ? ` of the corner ${name}` : ''}. ` +
      `The design has cells such as ${few(used)}, and the Liberty has ${few(cellsOf(files))}. Is it for another process or library?`,
  );
}
