import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { slackline } from '../../testing/command-line.ts';
import { scratchFolder } from '../../testing/environment.ts';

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

test('on a terminal, a long command draws a bar and clears it', () => {
  const asTerminal = ['--import', 'data:text/javascript,process.stderr.isTTY=true'];
  const command = [join(import.meta.dirname, 'main.ts'), 'example', 'p.slackline', '--name', 'multiplier-small'];
  const { stderr } = spawnSync(process.execPath, [...asTerminal, ...command], {
    cwd: scratchFolder(),
    encoding: 'utf8',
  });
  expect(stderr).toMatch(/\[#+\.+\] +\d+% Timing the design/);
  expect(stderr.split('\r\x1b[K').at(-1)).not.toMatch(/\d+% /);
});
