import { expect, test } from 'vitest';
import { threeCorners } from '../../../testing/corners.ts';
import { filesFromText } from '../../../testing/design-files.ts';
import { edited, listBetween } from '../../../testing/eco-lists.ts';
import { loadDesign } from '../../../testing/load-design.ts';
import { ROUTED_SAMPLE, ROUTED_SAMPLE_ECO } from '../../../testing/routed-sample.ts';
import { slackSummary } from '../../timing/reports/summary.ts';
import { Timer } from '../../timing/timer.ts';
import { withReasons } from '../reasons.ts';
import { measure, writeReport } from './report.ts';

const files = filesFromText(ROUTED_SAMPLE);
const { design, constraints } = loadDesign({ ...files, lib: [], corners: threeCorners(files.lib[0]) });
const after = edited(design, ...ROUTED_SAMPLE_ECO);
const list = listBetween(design, after);
const timers = [design, after].map((state) => new Timer(state, constraints));
const [old, now] = timers.map((timer) => measure(timer, 'label'));
const html = writeReport({ ...list, edits: withReasons(list.edits, ROUTED_SAMPLE_ECO) }, old, now);

const section = (title: string) => html.split('<h2>').find((part) => part.startsWith(title))!;
const rowsOf = (title: string) =>
  [...section(title).matchAll(/<tr>(<td.*)<\/tr>/g)].map(([, row]) =>
    row.split('</td>').map((cell) => cell.replace(/<[^>]*>/g, '').replace('−', '-')),
  );

test('each scenario has its own figures before and after, and each endpoint its worst scenario', () => {
  const expected = ['tt', 'ss', 'ff'].flatMap((name) =>
    timers.map((timer) =>
      (['setup', 'hold'] as const).map((check) => slackSummary(timer.only(name), check).worstSlackPs!.toFixed(1)),
    ),
  );
  expect(new Set(expected.map(String)).size).toBeGreaterThanOrEqual(3);
  expect(rowsOf('Scenarios').map((row) => [row[2], row[5]])).toEqual(expected);
  expect(rowsOf('The worst setup')[0][1]).toBe('ss');
  expect(rowsOf('The worst hold').find(([name]) => name === 'out')![1]).toBe('ff');
});

test('it gives the reason of a change, the nets that need routing, and the decap lost', () => {
  expect(rowsOf('Changes').find(([kind]) => kind === 'buffering')![3]).toContain(
    'hold at core/r[0]/D in ff: won 12 ps',
  );
  const nets = [...section('Routing').matchAll(/<li>(.*?)</g)].map(([, name]) => name);
  expect(nets).toEqual(['in[0]', 'n2', 'late']);
  expect(section('Changes')).toContain('Decap lost: 0.4 µm², 100%');
});

test('it says at the top when a check that passed now fails', () => {
  const slacks = { ...now.slacks, hold: { ...now.slacks.hold, 'core/r[0]/D': -1 } };
  const passed = { ...old, slacks: { ...old.slacks, hold: { ...old.slacks.hold, 'core/r[0]/D': 1 } } };
  const summary = { ...now.summary, hold: { ...now.summary.hold, failing: 1 } };
  expect(writeReport(list, passed, { ...now, slacks, summary })).toMatch(
    /1 hold check.*Of these, 1 check passed before/,
  );
});
