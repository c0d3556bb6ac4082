/** `slackline shell`: a script, or a prompt with history and completion. */
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline/promises';
import { text as readAll } from 'node:stream/consumers';
import { UserError } from '../../app/common/errors.ts';
import { textOf } from '../../app/formats/source.ts';
import { isComplete } from '../../app/formats/tcl/completeness.ts';
import { dataFolder } from '../api/host-files.ts';
import { clearBar, progressPrinter } from '../cli/bar.ts';
import { ExitWith } from '../cli/exit.ts';
import { printable } from '../cli/text.ts';
import { readInput } from '../inputs/read.ts';
import { Cancelled } from '../jobs/control.ts';
import type { Outcome } from '../jobs/outcome.ts';
import { ShellClient, type ShellPlace } from './client.ts';
import type { Script, ScriptResult } from './runner.ts';

const HISTORY_LINES = 1000;
const historyPath = (): string => join(dataFolder(), 'shell-history');

async function run(client: ShellClient, place: ShellPlace, script: Script): Promise<Outcome<ScriptResult>> {
  const showProgress = progressPrinter();
  let hasBar = false;
  const endBar = (): void => {
    if (hasBar) clearBar();
    hasBar = false;
  };
  const outcome = await client.run(place, script, (event) => {
    if ('progress' in event) {
      hasBar = true;
      return showProgress(event.progress);
    }
    endBar();
    (event.stream === 'out' ? process.stdout : process.stderr).write(printable(event.text));
  });
  endBar();
  if (outcome.state === 'done' && outcome.result.isSaved)
    console.error(`Saved as revision ${outcome.result.revision}.`);
  return outcome;
}

function resultOf(outcome: Outcome<ScriptResult>): ScriptResult {
  if (outcome.state === 'done') return outcome.result;
  if (outcome.state === 'cancelled') throw new Cancelled();
  throw new UserError([outcome.failure.message, outcome.failure.stack].filter(Boolean).join('\n'));
}

/** The newest first. A shell without its history is still a shell, so neither of these fails. */
function readHistory(): string[] {
  try {
    return readFileSync(historyPath(), 'utf8').split('\n').filter(Boolean);
  } catch {
    return [];
  }
}

function keepHistory(lines: string[]): void {
  try {
    mkdirSync(dirname(historyPath()), { recursive: true });
    writeFileSync(historyPath(), lines.join('\n'), { mode: 0o600 });
  } catch {
    // See above.
  }
}

/** Each command that changes something is a revision. Returns the status of `exit`. */
async function prompt(client: ShellClient, { project, revision: start }: ShellPlace): Promise<number> {
  let { revision } = resultOf(await run(client, { project, revision: start }, { name: '', text: '' }));
  console.error(`Revision ${revision} of ${printable(project)}. "help" lists the commands, and Tab completes.`);
  const lines = createInterface({
    input: process.stdin,
    output: process.stdout,
    history: readHistory(),
    historySize: HISTORY_LINES,
    async completer(line: string): Promise<[string[], string]> {
      const { choices, word } = await client.complete({ project, revision }, line);
      return [choices.map(printable), word];
    },
  });
  let typed = '';
  let isClosed = false;
  const ask = (): void => {
    lines.setPrompt(typed === '' ? 'slackline> ' : '         > ');
    if (!isClosed) lines.prompt();
  };
  lines.on('close', () => (isClosed = true));
  lines.on('history', keepHistory);
  lines.on('SIGINT', () => {
    if (client.interrupt()) return;
    typed = '';
    lines.write(null, { ctrl: true, name: 'e' });
    lines.write(null, { ctrl: true, name: 'u' });
    ask();
  });
  ask();
  for await (const line of lines) {
    typed += typed === '' ? line : `\n${line}`;
    if (isComplete(typed)) {
      const outcome = await run(client, { project, revision }, { name: '', text: typed });
      typed = '';
      if (outcome.state === 'cancelled') console.error('Interrupted. Nothing was changed.');
      else if (outcome.state === 'failed')
        console.error(`error: ${printable(outcome.failure.stack ?? outcome.failure.message)}`);
      else if (outcome.result.exit === null) revision = outcome.result.revision;
      else {
        lines.close();
        return outcome.result.exit;
      }
    }
    ask();
  }
  return 0;
}

async function runScript(
  client: ShellClient,
  place: ShellPlace,
  path: string | undefined,
  args: string[],
): Promise<number> {
  const text = path === undefined ? await readAll(process.stdin) : textOf(readInput(path));
  const interrupt = (): void => void client.interrupt();
  process.on('SIGINT', interrupt);
  try {
    return resultOf(await run(client, place, { name: path ?? 'stdin', text, args })).exit ?? 0;
  } finally {
    process.off('SIGINT', interrupt);
  }
}

export async function runShell(
  { threads, ...place }: ShellPlace & { threads?: number },
  path: string | undefined,
  args: string[],
): Promise<void> {
  const client = new ShellClient({ threads, runsPrograms: true });
  try {
    const isTyped = path === undefined && process.stdin.isTTY;
    const status = await (isTyped ? prompt(client, place) : runScript(client, place, path, args));
    if (status !== 0) throw new ExitWith(status);
  } finally {
    await client.close();
  }
}
