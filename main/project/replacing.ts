/** What replacing a project would lose, and the backup that is kept of it. */
import { constants, copyFileSync, existsSync, linkSync, realpathSync } from 'node:fs';
import { UserError } from '../../app/common/errors.ts';
import { counted } from '../../app/eco/change-list.ts';
import { cannotWrite } from '../files.ts';
import { ProjectFile } from './project-file.ts';
import type { InputFile } from './records.ts';

export interface Replaced {
  /** What the project held, such as "5 revisions of gcd, ...". */
  held: string;
  /** Null where nothing was lost: it was a bare import of files that the new project has too. */
  backup: string | null;
}

/** Null if it cannot be read. It is not migrated, or written to in any other way. */
function lookInto<T>(path: string, look: (file: ProjectFile) => T): T | null {
  let file: ProjectFile | undefined;
  try {
    return look((file = ProjectFile.open(path, { readOnly: true })));
  } catch (error) {
    if (error instanceof UserError) return null;
    throw error;
  } finally {
    file?.close();
  }
}

export const describeContent = (path: string): string =>
  lookInto(path, (file) => {
    const revisions = file.revisions();
    const { label, created } = revisions[revisions.length - 1];
    const runs = file.clockRuns.list().length;
    const history = `${counted(revisions.length, 'revision')} of ${file.designName()}`;
    const more = runs > 0 ? ` and ${counted(runs, 'Monte Carlo run')}` : '';
    return `${history}${more}, up to "${label}" of ${created.slice(0, 10)}`;
  }) ?? 'nothing that this Slackline can read';

export const losesNothing = (path: string, inputs: InputFile[]): boolean =>
  lookInto(path, (file) => {
    const [first, ...later] = file.revisions();
    const isKept = ({ content }: InputFile): boolean =>
      inputs.some((one) => Buffer.compare(one.content, content) === 0);
    return later.length === 0 && !first.note && file.inputs().every(isKept);
  }) ?? false;

/** A second name for the file, which keeps it when another is renamed into its place. Never over an earlier backup. */
export function keepBackup(path: string): string {
  const stem = `${path.replace(/\.slackline$/, '')}.backup`;
  let backup = `${stem}.slackline`;
  for (let copy = 2; existsSync(backup); copy++) backup = `${stem}.${copy}.slackline`;
  try {
    linkSync(realpathSync(path), backup);
  } catch {
    // Not every file system has hard links.
    try {
      copyFileSync(path, backup, constants.COPYFILE_EXCL);
    } catch (error) {
      throw cannotWrite(backup, error);
    }
  }
  return backup;
}
