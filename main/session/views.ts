/** The quick questions that the workbench asks of an open project. */
import { existsSync, statSync } from 'node:fs';
import { CLOCK_VIEWS } from '../clock/views.ts';
import { findRun, type FoundRun, type RunRequest } from '../inputs/runs/find-run.ts';
import { isFolder } from '../inputs/runs/layout.ts';
import { ProjectFile } from '../project/project-file.ts';
import { describeContent } from '../project/replacing.ts';
import { Workspace } from '../project/workspace.ts';
import { CHANGE_VIEWS } from './changes.ts';
import { COMPARE_VIEWS } from './compare.ts';
import { CONSTRAINT_VIEWS } from './constraints.ts';
import { EDITING_VIEWS } from './editing.ts';
import { recallLayout } from './glance.ts';
import { NET_LAB_VIEWS } from './net-lab.ts';
import { PATH_VIEWS } from './paths.ts';
import { POWER_VIEWS } from './power.ts';
import { packedLayout, PROJECT_VIEWS, projectView, type ProjectView } from './project.ts';
import { Session } from './session.ts';
import { TIMING_VIEWS } from './timing.ts';

const SESSION_VIEWS = {
  ...PROJECT_VIEWS,
  ...TIMING_VIEWS,
  ...EDITING_VIEWS,
  ...NET_LAB_VIEWS,
  ...COMPARE_VIEWS,
  ...CHANGE_VIEWS,
  ...PATH_VIEWS,
  ...POWER_VIEWS,
  ...CONSTRAINT_VIEWS,
};

/** These read too much for the thread that answers requests, and need no open project. */
const FILE_VIEWS = {
  findRun: (request: RunRequest): FoundRun | null => (isFolder(request.run) ? findRun(request) : null),
  /** What replacing it would lose. Null if there is no such file. */
  describeProject: ({ project }: ViewRequest): string | null => (existsSync(project) ? describeContent(project) : null),
};

type Views = typeof SESSION_VIEWS &
  typeof CLOCK_VIEWS &
  typeof FILE_VIEWS & { openProject(): ProjectView; glance(): ArrayBuffer };
export type ViewName = keyof Views;
export type ViewResult<Name extends ViewName> = ReturnType<Views[Name]>;

export interface ViewRequest {
  project: string;
  revision?: number;
}

/** Tells a file from another that was renamed into its place. */
const identityOf = (path: string): string => `${statSync(path, { bigint: true, throwIfNoEntry: false })?.ino} ${path}`;

/** Answers questions. The project that was asked about last stays open and timed, so that the next answer is quick. */
export class Viewer {
  private held: { session: Session; identity: string } | undefined;

  async answer(name: ViewName, request: ViewRequest): Promise<unknown> {
    const { project, revision } = request;
    this.held?.session.save();
    if (name in FILE_VIEWS) return FILE_VIEWS[name as keyof typeof FILE_VIEWS](request as never);
    if (name === 'openProject') return this.withFile(project, projectView);
    const recalled = name === 'glance' && this.withFile(project, (file) => recallLayout(file, revision ?? 0));
    if (recalled) return recalled;
    const session = await this.sessionFor(project, revision);
    if (revision !== undefined) session.goTo(revision);
    if (name === 'glance') return packedLayout(session, null);
    if (name in CLOCK_VIEWS) return CLOCK_VIEWS[name as keyof typeof CLOCK_VIEWS](session.workspace, request as never);
    return SESSION_VIEWS[name as keyof typeof SESSION_VIEWS](session, request as never);
  }

  release(): void {
    const session = this.held?.session;
    this.held = undefined;
    try {
      session?.save();
    } finally {
      session?.workspace.close();
    }
  }

  /** For what needs no design in memory. */
  private withFile<T>(path: string, read: (file: ProjectFile) => T): T {
    if (this.held?.identity === identityOf(path)) return read(this.held.session.workspace.file);
    const file = ProjectFile.open(path);
    try {
      return read(file);
    } finally {
      file.close();
    }
  }

  private async sessionFor(path: string, revision: number | undefined): Promise<Session> {
    const identity = identityOf(path);
    if (this.held?.identity !== identity) {
      this.release();
      this.held = { session: new Session(await Workspace.open(path, undefined, { revision })), identity };
    }
    return this.held.session;
  }
}

export type ViewTask = { name: ViewName; request: ViewRequest } | { name: 'release' };
