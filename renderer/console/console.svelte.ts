import { untrack } from 'svelte';
import { commandOfMarks } from '../../app/shell/echo-options.ts';
import { word } from '../../app/shell/spell.ts';
import type { ListedRevision, ProjectView } from '../../main/api/contract.ts';
import { call, failureOf } from '../api.ts';
import { workbench } from '../workbench.svelte.ts';
import { transcript } from './transcript.svelte.ts';

const HISTORY_LINES = 200;

/** The command for a revision. Null where it was shown when the action began, or was typed here. */
function commandOf({ origin, label }: ListedRevision): string | null {
  if (['shell', 'optimize', 'net', 'sweep'].includes(origin.command)) return null;
  if (typeof origin.tcl === 'string') return origin.tcl;
  const marks = origin.command === 'edit' && origin.dontTouch ? commandOfMarks(origin.dontTouch as never) : '';
  if (marks) return marks;
  if (origin.command === 'legalize') return 'legalize';
  if (origin.command === 'apply' && typeof origin.list === 'string') return `apply_eco ${word(origin.list)}`;
  return `# ${label.replace(/\s+/g, ' ')}`;
}

/** The shell of the workbench. Its commands take turns with every other change. */
class TclConsole {
  typed = $state('');
  isRunning = $state(false);
  /** The oldest first. */
  history: string[] = [];
  private seen: { path: string; newest: number; current: number } | null = null;

  async run(text: string): Promise<void> {
    this.history = [...this.history.filter((line) => line !== text), text].slice(-HISTORY_LINES);
    await workbench.inTurn('Running the command', async () => {
      transcript.add('typed', text);
      this.isRunning = true;
      try {
        const { output, outcome } = await call('runInConsole', { ...workbench.at, text });
        this.isRunning = false;
        for (const { stream, text } of output) transcript.add(stream === 'out' ? 'out' : 'note', text);
        if (outcome.state === 'failed') return transcript.add('error', outcome.failure.message);
        if (outcome.state === 'cancelled') return transcript.add('error', 'Interrupted. Nothing was changed.');
        const { revision, isSaved } = outcome.result;
        if (revision === workbench.revision) return;
        if (isSaved) transcript.add('note', `Saved as revision ${revision}.`);
        if (this.seen) this.seen.current = revision;
        await workbench.show(await call('checkOut', { ...workbench.at, revision }));
        workbench.status = `${isSaved ? 'Saved as' : 'Checked out'} revision ${revision}.`;
      } catch (error) {
        transcript.add('error', failureOf(error).message);
      } finally {
        this.isRunning = false;
      }
    });
  }

  /** Shows the commands for whatever has happened to the project since it was last seen. */
  follow({ path, revisions, current }: ProjectView): void {
    const { seen } = this;
    this.seen = { path, current, newest: revisions.at(-1)?.id ?? 0 };
    if (seen?.path !== path) return void (transcript.entries = []);
    const commands = revisions.filter(({ id }) => id > seen.newest).flatMap((revision) => commandOf(revision) ?? []);
    if (current !== seen.current && current <= seen.newest) commands.push(`current_revision ${current}`);
    for (const command of commands) transcript.add('action', command);
  }
}

export const tclConsole = new TclConsole();

$effect.root(() => {
  $effect(() => {
    const project = workbench.shown?.project;
    if (project) untrack(() => tclConsole.follow(project));
  });
});
