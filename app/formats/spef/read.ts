import type { Baseline, Design } from '../../design/design.ts';
import type { GivenWire } from '../link/wire-model.ts';
import type { NoticeLog } from '../notices.ts';
import type { SourceFile } from '../source.ts';
import { readParasitics } from './parasitics.ts';

/** Gives a design that is being built, in its own corner, the parasitics of these files and the estimate that fits them. */
export function readSpef(
  files: SourceFile[],
  design: Design,
  log: NoticeLog,
  given: GivenWire = {},
  baseline?: Baseline,
): void {
  Object.assign(design, readParasitics(design, files, given, log, baseline));
}
