import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { json, slackline } from '../../testing/command-line.ts';
import { scratchFolder } from '../../testing/environment.ts';
import { IO_SDC, sketch } from '../../testing/protected-designs.ts';

async function imported(sdc: string) {
  const folder = scratchFolder();
  const file = (name: string, content?: string | Buffer): string => {
    if (content !== undefined) writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
  const cells = ['g NAND2_X1 2 A=a B=a Y=n', 'ant DIODE 789.6 A=n', 'h NOR2_X1 790 A=n B=n Y=y'];
  const texts = sketch({ cells, inputs: { a: 0 }, outputs: { y: 799 }, sdc });
  const flags = (['lef', 'lib', 'def', 'sdc'] as const).flatMap((kind) => [
    `--${kind}`,
    file(`top.${kind}`, texts[kind]),
  ]);
  const project = file('top.slackline');
  const { status, stdout } = await slackline('import', project, ...flags);
  expect(status).toBe(0);
  const exported = async (format: string): Promise<string> => {
    await slackline('export', project, '--format', format, '--out', file('out'));
    return readFileSync(file('out'), 'utf8');
  };
  return { project, file, exported, stdout };
}

const FAST = IO_SDC.replace('1000', '100');

test("a CSV export applies after a spreadsheet has saved it as Unicode text, but not over a dont_touch's head", async () => {
  const first = await imported(FAST);
  const { stderr } = await slackline('optimize', first.project, '--threads', '1', '--dont-use', 'no_such*');
  expect(stderr).toContain('warning: No library cell matches no_such*');
  const text = `\ufeff${(await first.exported('csv')).replaceAll(',', '\t').replaceAll('.', ',').replaceAll('\n', '\r\n')}`;
  const list = first.file('eco.txt', Buffer.from(text, 'utf16le'));
  const [second, marked] = [await imported(FAST), await imported(`${FAST}set_dont_touch [get_nets n]`)];
  expect((await json('apply', second.project, list)).revision).toBe(1);
  expect(await second.exported('def')).toBe(await first.exported('def'));
  expect(await slackline('apply', marked.project, list)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('the net n is marked dont_touch'),
  });
});

test('the net lab keeps a diode with its gate', async () => {
  const { project, exported } = await imported(FAST);
  expect((await json('net', project, 'n', '--apply')).applied.revision).toBe(1);
  const net = (await exported('def')).split(';').find((entry) => entry.includes('( ant A )'));
  expect(net).toMatch(/sl_net.*\( h A \)/s);
});

test('a design in which nothing is timed says so, and shows no TNS', async () => {
  const { project, stdout, exported } = await imported('set_load 2 [all_outputs]');
  const printed = [stdout];
  for (const command of ['timing', 'optimize'])
    printed.push((await slackline(command, project, '--threads', '1')).stdout);
  for (const text of printed) {
    expect(text).toContain('Nothing is timed');
    expect(text).not.toMatch(/TNS.*\d/);
  }
  expect((await slackline('revisions', project)).stdout).toMatch(/ 0 +- +- +- /);
  const page = await exported('html');
  expect(page).toContain('Nothing is timed');
  expect(
    page
      .split('<tr')
      .filter((row) => row.includes('TNS'))
      .join(),
  ).not.toContain('0.0');
  expect((await json('timing', project)).setup).toMatchObject({ worstSlackPs: null, tnsPs: 0, endpoints: 0 });
});
