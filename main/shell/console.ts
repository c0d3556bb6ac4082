/** The workbench's console: its part of the API's contract, and the answers. */
import { z } from 'zod';
import type { Outcome } from '../jobs/outcome.ts';
import type { ShellClient, ShellPlace } from './client.ts';
import type { ScriptResult } from './runner.ts';

const place = z.strictObject({ project: z.string().regex(/^[^\0]{1,4096}$/), revision: z.int().min(0) });

export const CONSOLE_CALLS = {
  runInConsole: place.extend({ text: z.string() }),
  completeInConsole: place.extend({ line: z.string().max(4096) }),
  interruptConsole: z.strictObject({}),
};

export interface ConsoleAnswer {
  output: { stream: 'out' | 'error'; text: string }[];
  outcome: Outcome<ScriptResult>;
}

/** A page cannot lay out much more. */
const MOST_CHARACTERS = 300_000;

export async function runInConsole(
  client: ShellClient,
  { text, ...at }: ShellPlace & { text: string },
): Promise<ConsoleAnswer> {
  const output: ConsoleAnswer['output'] = [];
  let room = MOST_CHARACTERS;
  const outcome = await client.run(at, { name: '', text }, (event) => {
    if ('progress' in event || room < 0) return;
    if (output.at(-1)?.stream !== event.stream) output.push({ stream: event.stream, text: '' });
    output[output.length - 1].text += event.text.slice(0, room);
    room -= event.text.length;
  });
  if (room < 0) output.push({ stream: 'error', text: 'The rest is not shown. Add "> FILE" to keep all of a report.' });
  return { output, outcome };
}
