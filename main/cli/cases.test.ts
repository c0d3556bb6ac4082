// Each folder of ../shared/cases has small inputs and a command. The command is run as written there.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { json, slackline } from '../../testing/command-line.ts';
import { needShared, scratchFolder } from '../../testing/environment.ts';
import { SHARED } from '../../testing/shared-data.ts';

const CASES = join(SHARED, 'cases');

/** The inputs are read where they are, and whatever is written goes to a scratch folder. */
async function runCase(name: string) {
  const [folder, scratch] = [join(CASES, name), scratchFolder()];
  const [, platform, commands] = /^Command: `P=\$SHARED\/(\S+); (.*)`/m.exec(
    readFileSync(join(folder, 'case.md'), 'utf8'),
  )!;
  const locate = (word: string): string => {
    if (word.startsWith('$P/')) return join(SHARED, platform, word.slice(3));
    if (/^(p\.slackline|out\.\w+)$/.test(word)) return join(scratch, word);
    return existsSync(join(folder, word)) ? join(folder, word) : word;
  };
  let refusal = '';
  for (const command of commands.split(' && ')) {
    const { status, stderr } = await slackline(...command.split(' ').slice(1).map(locate));
    if (status !== 0) refusal ||= stderr;
  }
  const project = locate('p.slackline');
  const exported = async (format: string): Promise<string> => {
    const out = join(scratch, `result.${format}`);
    expect(refusal).toBe('');
    expect((await slackline('export', project, '--format', format, '--out', out)).status).toBe(0);
    return readFileSync(out, 'utf8');
  };
  const timing = () => {
    expect(refusal).toBe('');
    return json('timing', project);
  };
  return { refusal, exported, timing };
}

const entries = (def: string, section: string): string[] =>
  (new RegExp(`^${section} \\d+ ;([^]*?)^END ${section}`, 'm').exec(def)?.[1] ?? '')
    .split(';')
    .map((entry) => entry.replace(/\s+/g, ' ').trim())
    .filter(Boolean);
const entryOf = (def: string, section: string, text: string) =>
  entries(def, section).find((entry) => entry.includes(text))!;
const xOf = (component: string): number => Number(/PLACED \( (\d+)/.exec(component)![1]);
const insertions = (csv: string): string[] =>
  csv.split('\n').flatMap((row) => (/^\d+,insert_(?!filler)/.test(row) ? row.split(',')[6] : []));

const RIGHT: Record<string, (run: Awaited<ReturnType<typeof runCase>>) => Promise<void>> = {
  async 'apply-refuses-diode'({ exported }) {
    const def = await exported('def');
    expect(entryOf(def, 'COMPONENTS', '- ant ')).toContain('ANTENNA_X1');
    expect(entryOf(def, 'NETS', '( ant A )')).toContain('( h A1 )');
  },
  async 'block-spef-on-top-nets'({ refusal }) {
    expect(refusal).toMatch(/blk\.spef:2: this file is for the module blk/);
  },
  async 'decaps-block-repair'({ timing }) {
    expect((await timing()).setup.worstSlackPs).toBeGreaterThanOrEqual(0);
  },
  async 'diodes-cut-off'({ exported }) {
    const def = await exported('def');
    for (const at of [0, 1, 2, 3]) {
      expect(entryOf(def, 'NETS', `( ant${at} DIODE )`)).toContain(`( h${at} A )`);
      const [diode, gate] = [`- ant${at} `, `- h${at} `].map((name) => xOf(entryOf(def, 'COMPONENTS', name)));
      expect(Math.abs(diode - gate)).toBeLessThan(5000);
    }
  },
  async 'dont-touch-rewired'({ exported }) {
    expect(await exported('openroad')).not.toMatch(/^sl_step .*\bkeep\b/m);
    expect(entryOf(await exported('def'), 'NETS', '- n1 ')).toContain('( g ZN )');
  },
  async 'fence-ignored'({ exported }) {
    const added = entries(await exported('def'), 'COMPONENTS').filter((entry) => entry.includes('sl_'));
    expect(added.length).toBeGreaterThan(0);
    expect(added.map(xOf).filter((x) => x >= 200_000 && x < 1_000_000)).toEqual([]);
  },
  async 'hold-ignores-delay-cells'({ exported, timing }) {
    const added = insertions(await exported('csv'));
    expect(added.filter((master) => master.includes('dly')).length).toBeGreaterThan(1);
    expect(added.length).toBeLessThanOrEqual(4);
    expect((await timing()).hold.failing).toBe(0);
  },
  async 'ndr-lost'({ exported }) {
    const def = await exported('def');
    const split = [entryOf(def, 'NETS', '( g ZN )'), entryOf(def, 'NETS', '( h A1 )')];
    expect(split[0]).not.toBe(split[1]);
    for (const net of split) expect(net).toContain('NONDEFAULTRULE wide');
  },
  async 'one-pin-limit-floods-net'({ exported, timing }) {
    expect(insertions(await exported('csv')).length).toBeLessThanOrEqual(2);
    expect((await timing()).slewViolations).toBe(0);
  },
  async 'port-buffers-removed'({ exported }) {
    expect(entries(await exported('def'), 'COMPONENTS').join()).toMatch(/input1 BUF.*output2 BUF/);
  },
  async 'port-expression-refused'({ exported }) {
    expect(await exported('verilog')).toMatch(/\.A1\(a\[1\]\),\s*\.A2\(a\[0\]\)/);
  },
  async 'signed-constant'({ exported }) {
    const verilog = await exported('verilog');
    expect([3, 2, 1, 0].map((bit) => new RegExp(`k\\[${bit}\\] = 1'b(.)`).exec(verilog)![1]).join('')).toBe('1110');
  },
  async 'special-net-rebuffered'({ exported }) {
    const def = await exported('def');
    expect(entryOf(def, 'SPECIALNETS', '- n ')).toContain('( g ZN ) ( h A1 ) ( h A2 ) + ROUTED metal3 400');
    expect(['- g ', '- h '].map((name) => xOf(entryOf(def, 'COMPONENTS', name)))).toEqual([4180, 1_190_160]);
  },
  async 'tristate-bus-not-sized'({ timing }) {
    const { setup, capViolations } = await timing();
    expect([setup.failing, capViolations]).toEqual([0, 0]);
  },
};

test.for(Object.keys(RIGHT))('%s', async (name, context) => {
  needShared(context);
  await RIGHT[name](await runCase(name));
});

test('every case is checked', (context) => {
  needShared(context);
  expect(readdirSync(CASES).sort()).toEqual(Object.keys(RIGHT));
});
