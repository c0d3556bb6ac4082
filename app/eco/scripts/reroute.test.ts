import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, test } from 'vitest';
import { threeCorners } from '../../../testing/corners.ts';
import { filesFromText } from '../../../testing/design-files.ts';
import { edited, listBetween } from '../../../testing/eco-lists.ts';
import { replay } from '../../../testing/eco-tools/replay.ts';
import { needProgram, scratchFolder } from '../../../testing/environment.ts';
import { loadDesign } from '../../../testing/load-design.ts';
import { ROUTED_SAMPLE, ROUTED_SAMPLE_ECO } from '../../../testing/routed-sample.ts';
import { readDefSupplies } from '../../formats/def/supplies.ts';
import { writeRerouteScript } from './reroute.ts';
import { tclWord } from './tcl.ts';

const def = ROUTED_SAMPLE.def.replace('+ ROUTED m2 ( 1250 500 )', '+ FIXED m3 ( 1250 500 )');
const files = filesFromText({ ...ROUTED_SAMPLE, def });
const { design } = loadDesign({ ...files, lib: [], corners: threeCorners(files.lib[0]) });
const after = edited(design, ...ROUTED_SAMPLE_ECO);
const RULES = 'set sl_rules {ss max.rules tt nom.rules ff nom.rules}';

function run(settings: string, start = after) {
  const script = join(scratchFolder(), 'route.tcl');
  const supplies = readDefSupplies(files.def!, design);
  writeFileSync(script, writeRerouteScript(listBetween(design, after), supplies, "/a b/it's.slackline").chunks[0]);
  const standIn = join(import.meta.dirname, '../../../testing/eco-tools/openroad-route.tcl');
  const then = `source ${tclWord(standIn)}; save max.rules ""; save nom.rules ""; ${settings}
source_past_errors ${tclWord(script)}`;
  return replay('openroad', start, [], { extra: ['wired\tn1', 'wired\tq'], then });
}

beforeEach((context) => needProgram(context, 'tclsh'));

test('it refills, makes guides without the wires that may move, routes with them, and extracts each rule once', () => {
  const { log, records } = run(RULES);
  expect(log.map((line) => line.replace(/\S*slackline-routed\//g, ''))).toEqual([
    'fill FILL',
    'layers -signal m2-m3',
    'global_route with wires on: n1',
    'detailed_route with wires on: n1 q',
    'extract nom.rules',
    'extract max.rules',
    expect.stringContaining('no violation'),
    String.raw`slackline update '/a b/it'\''s.slackline' --def routed.def ` +
      '--corner tt --spef tt.spef --corner ss --spef ss.spef --corner ff --spef tt.spef',
  ]);
  expect(records).toContain('supplied\tFILLER_sl_gap_0\tVDD\tVDD\tVSS\tVSS');
});

test('a routing with violations is an error, and is not extracted', () => {
  const { log } = run(`${RULES}; set violations 2`);
  expect(log.slice(-2)).toEqual([
    expect.stringMatching(/^detailed_route/),
    expect.stringContaining('left 2 violations'),
  ]);
});

test.for([
  ['set sl_rules to', '', after],
  ['no file for the corner ff', 'set sl_rules {ss max.rules tt nom.rules}', after],
  ['no rules file typo', 'set sl_rules typo', after],
  ['Source the openroad script first', RULES, design],
] as const)('it refuses before it starts: %s', ([message, settings, start]) => {
  expect(run(settings, start).log).toEqual([expect.stringContaining(message)]);
});
