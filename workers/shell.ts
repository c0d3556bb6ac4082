import { statSync } from 'node:fs';
import { UserError } from '../app/common/errors.ts';
import { Cancelled, controlOver, type JobControl, UNWATCHED } from '../main/jobs/control.ts';
import { type Outcome, outcomeOf } from '../main/jobs/outcome.ts';
import { Workspace } from '../main/project/workspace.ts';
import type { ShellEvent, ShellTask } from '../main/shell/client.ts';
import { type Listener, Runner } from '../main/shell/runner.ts';
import { defaultThreads } from '../main/threads/default-threads.ts';
import { type OpenTeam, openTeam } from '../main/threads/team.ts';

let held: { identity: string; team: OpenTeam; workspace: Workspace; runner: Runner } | undefined;
let control: JobControl = UNWATCHED;
let post: (event: ShellEvent) => void = () => {};

/** The runner outlives each task, and speaks to whichever is running. */
const listener: Listener = {
  output: (stream, text) => post({ stream, text }),
  report: (progress) => control.report(progress),
  isCancelled: () => control.isCancelled(),
  beginCommit: () => control.beginCommit(),
};

async function release(): Promise<void> {
  const old = held;
  held = undefined;
  old?.workspace.close();
  await old?.team.close();
}

async function open({ project, revision, threads, runsPrograms }: ShellTask): Promise<NonNullable<typeof held>> {
  const identity = `${statSync(project, { bigint: true, throwIfNoEntry: false })?.ino} ${project}`;
  if (held?.identity === identity) return held;
  await release();
  const team = await openTeam(threads ?? defaultThreads());
  try {
    const workspace = await Workspace.open(project, team, { revision });
    return (held = { identity, team, workspace, runner: new Runner(workspace, listener, runsPrograms) });
  } catch (error) {
    await team.close();
    throw error;
  }
}

export default function runShell(task: ShellTask): Promise<Outcome<unknown>> {
  const { work, flag, port } = task;
  post = (event) => port.postMessage(event);
  control = controlOver(flag, (progress) => post({ progress }));
  return outcomeOf(async () => {
    if (work === 'close') return release();
    const { runner, workspace } = await open(task);
    const revision = task.revision ?? workspace.file.currentRevision();
    try {
      return 'line' in work ? runner.complete(revision, work.line) : await runner.run(revision, work.script);
    } catch (error) {
      // After a fault of our own, nobody knows what state the design is in.
      if (!(error instanceof UserError || error instanceof Cancelled)) await release();
      throw error;
    }
  });
}
