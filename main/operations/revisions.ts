import { ProjectFile } from '../project/project-file.ts';
import type { Revision } from '../project/records.ts';

export interface ListedRevision extends Revision {
  isCurrent: boolean;
}

export function listRevisions(file: ProjectFile): ListedRevision[] {
  const current = file.currentRevision();
  return file.revisions().map((revision) => ({ ...revision, isCurrent: revision.id === current }));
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
