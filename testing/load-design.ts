import type { Notice } from '../app/common/errors.ts';
import type { Design } from '../app/design/design.ts';
import { importDesign } from '../app/formats/import.ts';
import { readSdc } from '../app/formats/sdc/read.ts';
import type { Constraints } from '../app/timing/constraints/constraints.ts';
import { type DesignTexts, filesFromText, type FilesWithSdc, sharedFiles } from './design-files.ts';

export interface LoadedDesign {
  design: Design;
  constraints: Constraints;
  notices: Notice[];
}

export function loadDesign(files: FilesWithSdc): LoadedDesign {
  const { design, notices } = importDesign(files);
  const sdc = readSdc(design, files.sdc, () => null);
  return { design, constraints: sdc.constraints, notices: [...notices, ...sdc.notices] };
}

/** A design of `../shared/designs`, with its SPEF if it has one. The referee's view is `{ withSpef: false }`. */
export const loadSharedDesign = (name: string, options?: { withSpef?: boolean }): LoadedDesign =>
  loadDesign(sharedFiles(name, options));

export const designFromText = (texts: DesignTexts): LoadedDesign => loadDesign(filesFromText(texts));
