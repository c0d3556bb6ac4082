/** Runs the command line in this process, and captures what it prints. */
import { expect, vi } from 'vitest';
import { run } from '../main/cli/program.ts';

export async function slackline(...args: string[]) {
  const printed = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'] as const) {
    vi.spyOn(process[stream], 'write').mockImplementation((text) => Boolean((printed[stream] += text)));
  }
  vi.spyOn(console, 'error').mockImplementation((text) => void (printed.stderr += `${text}\n`));
  const status = await run(args).finally(() => vi.restoreAllMocks());
  return { status, ...printed };
}

export async function json(...args: string[]) {
  const { status, stdout, stderr } = await slackline(...args, '--json');
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}
