import { ProjectFile } from '../project/project-file.ts';
import { IMPORTED, type Revision } from '../project/records.ts';

export interface ListedRevision extends Revision {
  isCurrent: boolean;
  /** The revision that brought its inputs, and the one that brought its DEF or Verilog. */
  inputs: number;
  base: number;
}

export function listRevisions(file: ProjectFile): ListedRevision[] {
  const current = file.currentRevision();
  const sources = new Map(file.inputSets().map((id) => [id, { inputs: id, base: file.baseOf(id) }]));
  // A parent comes before its children.
  return file.revisions().map((revision) => {
    const { id, parent } = revision;
    const source = sources.get(id) ?? sources.get(parent ?? id) ?? { inputs: IMPORTED, base: IMPORTED };
    sources.set(id, source);
    return { ...revision, ...source, isCurrent: id === current };
  });
}

/** Needs no design in memory, so it is quick on a project of any size. */
export function reviewRevisions(project: string, checkOut?: number): ListedRevision[] {
  const file = ProjectFile.open(project);
  try {
    if (checkOut !== undefined) file.checkOut(checkOut);
    return listRevisions(file);
  } finally {
    file.close();
  }
}
