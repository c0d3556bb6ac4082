import { beforeEach, expect, test } from 'vitest';
import { edited, listBetween } from '../../../testing/eco-lists.ts';
import { recordsOf, replay, type Tool } from '../../../testing/eco-tools/replay.ts';
import { needProgram } from '../../../testing/environment.ts';
import { textOfChunks } from '../../../testing/format-samples.ts';
import { designFromText } from '../../../testing/load-design.ts';
import { ROUTED_SAMPLE, ROUTED_SAMPLE_ECO } from '../../../testing/routed-sample.ts';
import { readDefSupplies } from '../../formats/def/supplies.ts';
import { writeDef } from '../../formats/def/write.ts';
import { sourceFromText } from '../../formats/source.ts';
import { INNOVUS } from './innovus.ts';
import { OPENROAD } from './openroad.ts';
import { PRIMETIME } from './primetime.ts';
import { writeEcoScript } from './write.ts';

const DIALECTS = { openroad: OPENROAD, innovus: INNOVUS, primetime: PRIMETIME };
const { design } = designFromText(ROUTED_SAMPLE);
const after = edited(design, ...ROUTED_SAMPLE_ECO);
const def = textOfChunks(writeDef(sourceFromText('in.def', ROUTED_SAMPLE.def), design, after));
const supplies = readDefSupplies(sourceFromText('out.def', def), after);
const LAYOUT = ['wired\tin[0]', 'wired\tn1', 'wired\tn2', 'rule\tn2\twide'];

function run(tool: Tool, options = {}, start = design) {
  const { chunks, warnings } = writeEcoScript(listBetween(design, after), DIALECTS[tool], supplies);
  const result = replay(tool, start, chunks, { extra: LAYOUT, ...options });
  const ofKind = (kind: string) => result.records.filter((record) => new RegExp(`^(${kind})\t`).test(record));
  return { ...result, warnings, ofKind };
}

beforeEach((context) => needProgram(context, 'tclsh'));

test('in OpenROAD, stale wires go, new cells get supplies, and a split net keeps its rule', () => {
  const { ofKind, warnings } = run('openroad');
  expect(ofKind('cell|net|pin|place')).toEqual(recordsOf(after));
  expect(ofKind('wired')).toEqual(['wired\tn1']);
  expect(ofKind('rule')).toEqual(['rule\tlate\twide', 'rule\tn2\twide']);
  expect(ofKind('supplied')).toEqual(['b2', 'diode2', 'fill2'].map((cell) => `supplied\t${cell}\tVDD\tVDD\tVSS\tVSS`));
  expect(warnings).toEqual([]);
});

test.for(['openroad', 'innovus'] as const)('in %s, a new cell joins the group of its fence', (tool) => {
  const fence = `REGIONS 1 ; - island ( 2800 0 ) ( 8000 1000 ) + TYPE FENCE ; END REGIONS
GROUPS 1 ; - switched b1 + REGION island ; END GROUPS\nEND DESIGN`;
  const { design: before } = designFromText({ ...ROUTED_SAMPLE, def: ROUTED_SAMPLE.def.replace('END DESIGN', fence) });
  const { chunks } = writeEcoScript(listBetween(before, edited(before, ...ROUTED_SAMPLE_ECO)), DIALECTS[tool]);
  const { records } = replay(tool, before, chunks, { extra: [...LAYOUT, 'group\tb1\tswitched'] });
  expect(records.filter((record) => record.startsWith('group'))).toEqual([
    'group\tb1\tswitched',
    'group\tb2\tswitched',
  ]);
});

test('fixed wires are never destroyed', () => {
  const def = ROUTED_SAMPLE.def.replace('( g1 A ) + ROUTED', '( g1 A ) + FIXED');
  const { design: before } = designFromText({ ...ROUTED_SAMPLE, def });
  const { chunks, warnings } = writeEcoScript(listBetween(before, edited(before, ...ROUTED_SAMPLE_ECO)), OPENROAD);
  expect(replay('openroad', before, chunks, { extra: LAYOUT }).records).toContain('wired\tin[0]');
  expect(warnings.join()).toContain('1 net with fixed wires');
});

test.for(['odb::dbWire_destroy', 'supply_connect', 'net_setNonDefaultRule'])(
  'a silent failure of %s is caught',
  (deaf) => {
    expect(run('openroad', { deaf }).log[0]).toMatch(/^Error: ECO stopped/);
  },
);

test('in Innovus, a split net keeps its rule, and the ECO options are put back, also after a failure', () => {
  const then = 'puts $modes';
  const { ofKind, log } = run('innovus', { then });
  expect(ofKind('cell|net|pin|place')).toEqual(recordsOf(after));
  expect(ofKind('rule')).toEqual(['rule\tlate\twide', 'rule\tn2\twide']);
  for (const printed of [log, run('innovus', { then, deaf: 'ecoAddRepeater' }).log]) {
    expect(printed.at(-1)).toBe('-batchMode false -refinePlace true -updateTiming false');
  }
});

test('PrimeTime is spared cells that it cannot know, and the lost rule is a warning', () => {
  const { ofKind, warnings } = run('primetime');
  expect(ofKind('cell|net|pin|place')).toEqual(
    recordsOf(after, 'primetime').filter((line) => !line.includes('diode2')),
  );
  expect(warnings.join()).toContain('routing rules of 1 net');
});

test.for(['openroad', 'innovus'] as const)('in %s, a dont_touch cell is found before any change', (tool) => {
  const { log, calls } = run(tool, { extra: [...LAYOUT, 'protected\tdiode'] });
  expect([log[0], calls]).toEqual([expect.stringContaining('diode is dont_touch. Nothing has been changed'), {}]);
});

test.for(['openroad', 'innovus', 'primetime'] as const)(
  'in %s, a name that is taken is found before any change',
  (tool) => {
    const { log, calls } = run(tool, {}, edited(design, { kind: 'addNet', net: 'late' }));
    expect([log[0], calls]).toEqual([expect.stringContaining('there is a net late. Nothing has been changed'), {}]);
  },
);
