import { statSync } from 'node:fs';
import { type Outcome, outcomeOf } from '../main/jobs/outcome.ts';
import { type ViewName, VIEWS } from '../main/operations/views.ts';
import { Workspace } from '../main/project/workspace.ts';

export type ViewTask = { name: ViewName; request: { project: string; revision?: number } } | { name: 'release' };

/** The project that was asked about last stays open and timed, so that the next answer is quick. */
let held: { workspace: Workspace; identity: string } | undefined;

function release(): void {
  held?.workspace.close();
  held = undefined;
}

/** Tells a file from another that was renamed into its place. */
const identityOf = (path: string): string => `${statSync(path, { bigint: true, throwIfNoEntry: false })?.ino} ${path}`;

async function workspaceFor(path: string): Promise<Workspace> {
  const identity = identityOf(path);
  if (held?.identity !== identity) {
    release();
    held = { workspace: await Workspace.open(path), identity };
  }
  return held.workspace;
}

export default function runView(task: ViewTask): Promise<Outcome<unknown>> {
  return outcomeOf(async () => {
    if (task.name === 'release') return release();
    const { project, revision } = task.request;
    const workspace = await workspaceFor(project);
    if (revision !== undefined) workspace.goTo(revision);
    return VIEWS[task.name](workspace, task.request as never);
  });
}
