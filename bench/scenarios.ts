// Corners and modes: the timer and the optimisers on the routed blocks, and what each further scenario costs.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { withoutEscapes } from '../app/design/names.ts';
import type { Check } from '../app/timing/report-types.ts';
import { endpointSlacks } from '../app/timing/reports/summary.ts';
import { Timer } from '../app/timing/timer.ts';
import { gatherInputs, settingsOf } from '../main/inputs/gather.ts';
import { readInputsNow } from '../main/project/read-inputs.ts';
import { openTeam } from '../main/threads/team.ts';
import { scaledLibrary } from '../testing/corners.ts';
import { sharedFiles } from '../testing/design-files.ts';
import { slackErrors } from '../testing/referee.ts';
import { loadRoutedBlock, ROUTED_BLOCKS, routedFlags, routedPaths } from '../testing/routed-blocks.ts';
import { SHARED, sharedDesign } from '../testing/shared-data.ts';
import { Bench, timed } from './command.ts';
import { median, printTable } from './table.ts';

const CHECKS: Check[] = ['setup', 'hold'];

interface Judged {
  setup: { worstSlackPs: number; tnsPs: number };
  faults: number;
  corners: Record<string, { slewViolations: number; capViolations: number }>;
  slacks: Record<string, Record<Check, Record<string, number>>>;
}

function judge(bench: Bench, block: string, def?: string): Judged {
  const keep = bench.path('referee');
  const flags = [join(SHARED, 'tools/referee/routed.mjs'), block, ...(def ? [def] : []), '--keep', keep];
  const { stdout, stderr } = spawnSync(process.execPath, ['--stack-size=6000', ...flags], { encoding: 'utf8' });
  if (!stdout) throw new Error(`The referee failed: ${stderr}`);
  return { ...JSON.parse(stdout), slacks: JSON.parse(readFileSync(join(keep, 'slacks.json'), 'utf8')) };
}

function accuracy(blocks: string[]): void {
  const rows = blocks.map((block) => {
    using bench = new Bench();
    const { design, modes } = loadRoutedBlock(block);
    const [timer, { slacks }] = [new Timer(design, modes), judge(bench, block)];
    const errors = CHECKS.flatMap((check) =>
      timer.scenarios.map(({ name }) => {
        const theirs = Object.entries(slacks[name][check]).map(([pin, slack]) => [withoutEscapes(pin), slack]);
        return slackErrors(endpointSlacks(timer.only(name), check), Object.fromEntries(theirs), 1);
      }),
    );
    const [worst, unmatched] = (['worst', 'unmatched'] as const).map((key) =>
      Math.max(...errors.map((own) => own[key])),
    );
    return [block, ...errors.map(({ mean }) => mean.toFixed(1)), worst.toFixed(0), unmatched];
  });
  const columns = ['Setup', 'Hold'].flatMap((check) => ['ss', 'tt', 'ff'].map((corner) => `${check} ${corner}`));
  printTable(
    'Mean slack error against the referee, in ps',
    ['Block', ...columns, 'Worst', 'Unmatched endpoints'],
    rows,
  );
}

function brokenBy(before: Judged, after: Judged): [checks: number, limits: number] {
  let [checks, limits] = [0, 0];
  for (const [corner, counts] of Object.entries(after.corners)) {
    for (const check of CHECKS) {
      for (const [pin, slack] of Object.entries(after.slacks[corner][check]))
        if (slack < 0 && before.slacks[corner][check][pin] >= 0) checks++;
    }
    for (const kind of ['slewViolations', 'capViolations'] as const)
      limits += Math.max(counts[kind] - before.corners[corner][kind], 0);
  }
  return [checks, limits];
}

function safety(blocks: string[]): void {
  const rows = blocks.flatMap((block) => {
    using bench = new Bench();
    bench.slackline('import', ...routedFlags(block));
    const start = judge(bench, block);
    const period = Math.min(...loadRoutedBlock(block, ['tt']).constraints.clocks.map((clock) => clock.period));
    return Object.entries({ default: [], full: ['--set', 'routed=full'] }).map(([name, flags]) => {
      const { after, revision } = JSON.parse(bench.slackline('optimize', '--revision', '0', '--json', ...flags).output);
      const def = bench.path('result.def');
      if (revision !== null) bench.slackline('export', '--format', 'def', '--out', def);
      const end = revision === null ? start : judge(bench, block, def);
      const gap = (100 * Math.abs(after.setup.worstSlackPs - end.setup.worstSlackPs)) / period;
      return [
        block,
        name,
        ...[start, end].map(({ setup }) => setup.tnsPs.toFixed(0)),
        ...brokenBy(start, end),
        gap.toFixed(2),
        end.faults,
      ];
    });
  });
  const header = [
    'Block',
    'Run',
    'TNS before',
    'TNS',
    'Checks broken',
    'More over a limit',
    'Worst slack gap, % of period',
    'Faults',
  ];
  printTable('Import, optimize and export in three corners, by the referee', header, rows);
}

type Paths = ReturnType<typeof routedPaths> & { modes?: { name: string; sdc: string[] }[] };

/** A placed design has one library, so its other corners are that one made faster. */
function pathsOf(bench: Bench, name: string): Paths {
  if (ROUTED_BLOCKS.includes(name)) return routedPaths(name);
  const { lef, def, sdc } = sharedDesign(name);
  const corners = Object.entries({ ss: 1, tt: 0.75, ff: 0.55 }).map(([corner, delay]) => {
    const lib = sharedFiles(name).lib.map((file, index) => {
      writeFileSync(bench.path(`${corner}${index}.lib`), scaledLibrary(file, `${corner}${index}`, delay).bytes);
      return bench.path(`${corner}${index}.lib`);
    });
    return { name: corner, lib, spef: [] };
  });
  return { lef, def, sdc: [sdc], corners };
}

/** One corner, three, and three in three modes, of which two have other margins. */
function setUps(bench: Bench, paths: Paths): Paths[] {
  const modes = [0, 1, 2].map((mode) => {
    writeFileSync(bench.path(`${mode}.sdc`), `set_timing_derate -late ${1 + mode / 100}\n`);
    return { name: `m${mode}`, sdc: mode > 0 ? [bench.path(`${mode}.sdc`)] : [] };
  });
  return [{ ...paths, corners: paths.corners.slice(0, 1) }, paths, { ...paths, modes }];
}

function flagsOf({ lef, def, sdc, corners, modes = [] }: Paths): string[] {
  const each = (flag: string, values: string[]): string[] => values.flatMap((value) => [`--${flag}`, value]);
  return [
    ...[each('lef', lef), each('def', [def]), each('sdc', sdc)].flat(),
    ...corners.flatMap(({ name, lib, spef }) => ['--corner', name, ...each('lib', lib), ...each('spef', spef)]),
    ...modes.flatMap(({ name, sdc: own }) => ['--mode', name, ...each('sdc', own)]),
  ];
}

async function cost(names: string[]): Promise<void> {
  const rows: string[][] = [];
  for (const name of names) {
    using bench = new Bench();
    const all = setUps(bench, pathsOf(bench, name));
    const add = (task: string, [one, ...more]: number[]): number =>
      rows.push([name, task, one.toPrecision(3), ...more.map((value) => (value / one).toFixed(2))]);
    const team = await openTeam(2);
    const timers = all.map((paths) => {
      const { design, modes } = readInputsNow(
        gatherInputs(paths),
        { ...settingsOf(paths), sources: [] },
        () => undefined,
      );
      return new Timer(design, modes, team);
    });
    for (const what of ['everything', 'delays'] as const) {
      // In turn, so that all meet the same noise.
      const rounds = Array.from({ length: 15 }, () =>
        timers.map((timer) => timed(() => (timer.invalidate(what), timer.update()))[1]),
      );
      const task = what === 'everything' ? 'Full update, s' : 'The same, keeping graph and wires, s';
      add(
        task,
        timers.map((_, index) => median(rounds.slice(4).map((round) => round[index]))),
      );
    }
    await team.close();
    const runs = all.map((paths) => {
      bench.slackline('import', '--force', ...flagsOf(paths));
      return bench.slackline('optimize');
    });
    add(
      '`optimize`, s',
      runs.map(({ seconds }) => seconds),
    );
    add(
      'Its peak memory, MB',
      runs.map(({ peakMb }) => peakMb),
    );
  }
  printTable('The cost of scenarios', ['Design', 'Task', 'One corner', 'Three, times that', 'Nine, times that'], rows);
}

/** Sections, and the designs to use in place of the usual ones. */
export async function run(words: string[] = []): Promise<void> {
  const sections = ['accuracy', 'safety', 'cost'];
  const names = words.filter((word) => !sections.includes(word));
  const wants = (section: string): boolean => words.includes(section) || words.length === names.length;
  if (wants('accuracy')) accuracy(names.length > 0 ? names : ROUTED_BLOCKS);
  if (wants('safety')) safety(names.length > 0 ? names : ROUTED_BLOCKS);
  if (wants('cost')) await cost(names.length > 0 ? names : ['sky_xmas', 'nvdla_m']);
}
