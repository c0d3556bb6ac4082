import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { AWKWARD, branches, edited, listBetween, withAwkwardNames } from '../../../testing/eco-lists.ts';
import { recordsOf, replay, type Tool } from '../../../testing/eco-tools/replay.ts';
import { needProgram } from '../../../testing/environment.ts';
import { NONE } from '../../common/columns.ts';
import { type Design, LOADS } from '../../design/design.ts';
import { nameOf } from '../../design/names.ts';
import { pinRef } from '../../design/queries.ts';
import { INNOVUS } from './innovus.ts';
import { OPENROAD } from './openroad.ts';
import { OPENSTA } from './opensta.ts';
import { PRIMETIME } from './primetime.ts';
import { tclWord } from './tcl.ts';
import { writeEcoScript } from './write.ts';

const DIALECTS = { openroad: OPENROAD, innovus: INNOVUS, primetime: PRIMETIME };
const { design, left, right } = branches(withAwkwardNames);

const run = (tool: Tool, before: Design, after: Design, options = {}, start = before) =>
  replay(tool, start, writeEcoScript(listBetween(before, after), DIALECTS[tool]).chunks, options);

/** An output port moves to a new net behind a new buffer. */
function withBufferedPort(base: Design): Design {
  const port = base.pins.role.indexOf(LOADS);
  const from = nameOf(base.nets.names, base.pins.net[port]);
  const at = { x: 0, y: 0, orientation: 'S' } as const;
  return edited(
    base,
    { kind: 'addNet', net: 'outer' },
    { kind: 'addCell', cell: 'pad', master: 'BUF_X1', at, connections: [['A', from], ['Y', 'outer']] }, // prettier-ignore
    { kind: 'reconnect', pin: pinRef(base, port), from, to: 'outer' },
  );
}

test('any text is one word of Tcl', (context) => {
  needProgram(context, 'tclsh');
  const words = [...AWKWARD, '', 'a b', '[exit]', 'end\\', '\\\n', '#', '{*}x', '\t\r\x1a', '"', '{a}', '\\{', '名'];
  const script = `fconfigure stdout -encoding utf-8 -translation lf
puts -nonewline [join [list ${words.map(tclWord).join(' ')}] |]`;
  expect(execFileSync('tclsh', { input: script, encoding: 'utf8' }).split('|')).toEqual(words);
});

describe.for(['openroad', 'innovus', 'primetime'] as const)('the %s script', (tool) => {
  test.for<[string, Design, Design]>([
    ['makes an optimisation', design, left],
    ['undoes one', left, design],
    ['goes from one branch to another', right, left],
    ['moves a port', design, withBufferedPort(design)],
    ['does nothing', left, left],
  ])('%s', ([, before, after], context) => {
    needProgram(context, 'tclsh');
    const { log, records } = run(tool, before, after);
    expect(log).toEqual([expect.stringMatching(/^ECO applied/)]);
    expect(records).toEqual(recordsOf(after, tool));
  });

  test('stops at any command that fails without an error, in a tool that reads on', (context) => {
    needProgram(context, 'tclsh');
    const all = run(tool, right, left).calls;
    expect(Object.keys(all).length).toBeGreaterThanOrEqual(7);
    for (const deaf of Object.keys(all)) {
      const { log, calls } = run(tool, right, left, { deaf });
      expect(log, deaf).toEqual([expect.stringMatching(/^Error: ECO stopped at step \d+/), log[0]]);
      // A cell may have had the wanted orientation already.
      if (deaf !== 'inst_setOrient') expect(calls[deaf], deaf).toBe(1);
    }
  });

  test('changes nothing in a design that has the changes already', (context) => {
    needProgram(context, 'tclsh');
    const { log, calls } = run(tool, design, left, {}, left);
    expect(log[0]).toMatch(/^Error: ECO stopped at step \d+/);
    expect(calls).toEqual({});
  });
});

test("buffers go in and out by the tools' own commands, whatever names the tool gives them", (context) => {
  needProgram(context, 'tclsh');
  const { calls, records } = run('innovus', design, right, { prefix: 'FE_ECO_' });
  expect(calls.ecoAddRepeater).toBeGreaterThan(5);
  expect(records.map((record) => record.replaceAll('FE_ECO_', '')).sort()).toEqual(recordsOf(right));
  expect(run('primetime', right, design).calls.remove_buffer).toBe(calls.ecoAddRepeater);
});

test('what a dialect cannot express is said in the script and in a warning', () => {
  const nodes = [NONE, 0].map((parent) => ({ x: 0, y: 0, parent, width: 2, pin: null }));
  const after = edited(left, { kind: 'route', net: 'clk', from: null, to: { nodes } });
  for (const dialect of [OPENSTA, ...Object.values(DIALECTS)]) {
    const { chunks, warnings } = writeEcoScript(listBetween(design, after), dialect);
    expect(warnings[0]).toContain('the wire widths of 1 net');
    expect(warnings.some((warning) => /places/.test(warning))).toBe(!dialect.readsDef);
    for (const warning of warnings) expect(Buffer.concat(chunks).toString()).toContain(`# WARNING: ${warning}\n`);
  }
});
