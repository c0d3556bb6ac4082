import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { slackline } from '../../testing/command-line.ts';
import { needProgram, scratchFolder } from '../../testing/environment.ts';

/** The help of a command, and of each command that it lists. */
async function helpPages(...path: string[]): Promise<[command: string, text: string][]> {
  const { stdout } = await slackline(...path, '--help');
  const listed = /^Commands:\n((?: .*\n)+)/m.exec(stdout)?.[1].match(/(?<=^ {2})[a-z]+/gm) ?? [];
  const pages: [string, string][] = [[path.join(' '), stdout]];
  for (const name of listed.filter((command) => command !== 'help')) pages.push(...(await helpPages(...path, name)));
  return pages;
}

test('every command has help with examples, which use only flags that exist', async () => {
  const pages = await helpPages();
  expect(pages.map(([command]) => command)).toEqual(expect.arrayContaining(['apply', 'export', 'clock montecarlo']));
  for (const [command, text] of pages) {
    expect(text, command).toContain(`Examples:\n  slackline ${command}`);
    expect(text, command).not.toMatch(/^ {2}--\S+( <\S+>)?\s*\n(?! {4})/m);
    for (const [, example] of text.matchAll(/^ {2}slackline (.*)/gm)) {
      const [, help] = pages.findLast(([name]) => name === '' || example.startsWith(`${name} `))!;
      for (const flag of example.match(/(?<= )--[a-z-]+/g) ?? []) expect(help, example).toContain(`\n  ${flag} `);
    }
  }
});

test('on a terminal, a long command draws a bar and clears it', (context) => {
  needProgram(context, 'script');
  const command = `"${process.execPath}" "${join(import.meta.dirname, 'main.ts')}" example p.slackline --name multiplier-small`;
  const { stdout } = spawnSync('script', ['-qec', command, '/dev/null'], { cwd: scratchFolder(), encoding: 'utf8' });
  expect(stdout).toMatch(/\[#+\.+\] +\d+% Timing the design/);
  expect(stdout.split('\r\x1b[K').at(-1)).not.toMatch(/\d+% /);
});
