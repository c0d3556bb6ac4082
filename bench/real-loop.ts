// Our scripts in OpenROAD itself. Takes the program from OPENROAD, and what `sl_rules` takes from RCX_RULES.
// BLOCK chooses another routed block, and KEEP names a folder for the loop's files.
import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tclWord } from '../app/eco/scripts/tcl.ts';
import type { TimingSummary } from '../app/timing/report-types.ts';
import { routedFlags, routedPaths } from '../testing/routed-blocks.ts';
import { SHARED, sharedDesign } from '../testing/shared-data.ts';
import { Bench, timed } from './command.ts';
import { printTable } from './table.ts';

const { OPENROAD, RCX_RULES, KEEP, BLOCK = 'sky_vslc_tight' } = process.env;
const AUDIT = `source ${tclWord(join(import.meta.dirname, 'real-loop/audit.tcl'))}`;

type Layout = { lef: string[]; def: string };
type Timing = TimingSummary & Record<'setup' | 'hold', { slacks: Record<string, number> }>;

function openroad(bench: Bench, { lef, def }: Layout, ...commands: string[]): string {
  const reading = [...lef.map((file) => `read_lef ${tclWord(file)}`), `read_def ${tclWord(def)}`];
  writeFileSync(bench.path('run.tcl'), [...reading, AUDIT, ...commands, 'puts Finished', ''].join('\n'));
  const { stdout, error } = spawnSync(OPENROAD!, ['-no_init', '-no_splash', '-exit', 'run.tcl'], {
    cwd: bench.folder,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  if (!stdout?.includes('Finished\n')) throw new Error(`OpenROAD failed: ${error ?? stdout.slice(-2000)}`);
  return stdout;
}

const figure = (log: string, name: string): number => Number(new RegExp(`^audit ${name} (\\d+)`, 'm').exec(log)![1]);

function expectThat(isTrue: boolean, what: string): void {
  if (isTrue) return;
  console.error(`FAILED: ${what}`);
  process.exitCode = 1;
}

/** Runs the `openroad` script, and compares what it leaves with our DEF export, as OpenROAD reads that. */
function auditScript(name: string, bench: Bench, layout: Layout): (string | number)[] {
  const sourcing = `source ${tclWord(bench.export('openroad'))}`;
  const log = openroad(bench, layout, 'remember_nets', sourcing, 'audit', 'dump_design applied.txt');
  openroad(bench, { ...layout, def: bench.export('def') }, 'dump_design exported.txt');
  const [applied, exported] = ['applied', 'exported'].map(
    (side) => new Set(readFileSync(bench.path(`${side}.txt`), 'utf8').split('\n')),
  );
  const faults = [figure(log, 'stale'), figure(log, 'unpowered'), applied.symmetricDifference(exported).size];
  expectThat(
    faults.every((count) => count === 0),
    `the script leaves ${name} as the DEF export has it`,
  );
  return [name, figure(log, 'changed'), figure(log, 'unrouted'), ...faults];
}

function scripts(): void {
  const gcd = sharedDesign('gcd_routed');
  const spef = ['--spef', gcd.def.replace('.def', '.spef')];
  const gcdFlags = ['--lef', gcd.lef[0], '--lib', gcd.lib[0], '--def', gcd.def, '--sdc', gcd.sdc, ...spef];
  const cases: [name: string, layout: Layout, importing: string[], algorithm: string][] = [
    ['gcd_routed', gcd, gcdFlags, 'auto'],
    ['gcd_routed', gcd, gcdFlags, 'net-based'],
    [BLOCK, routedPaths(BLOCK), routedFlags(BLOCK), 'auto'],
  ];
  const rows = cases.map(([name, layout, importing, algorithm]) => {
    using bench = new Bench();
    bench.slackline('import', ...importing);
    bench.slackline('optimize', '--algorithm', algorithm);
    return auditScript(`${name}, ${algorithm}`, bench, layout);
  });
  const header = ['Design', 'Changed nets', 'Unrouted', 'Stale nets', 'Unpowered cells', 'Differences from the DEF'];
  printTable('The openroad script in OpenROAD', header, rows);
}

/** OpenSTA's view of the routed and extracted design, by the referee. */
function judged(bench: Bench, updateFlags: string[]): Record<string, TimingSummary> {
  const { corners, ...files } = routedPaths(BLOCK);
  const after = (flag: string, from = 0): string => updateFlags[updateFlags.indexOf(flag, from) + 1];
  const own = corners.map(({ name, lib }) => [name, { lib, spef: after('--spef', updateFlags.indexOf(name)) }]);
  const manifest = bench.path('design.json');
  writeFileSync(manifest, JSON.stringify({ ...files, def: after('--def'), corners: Object.fromEntries(own) }));
  const referee = join(SHARED, 'tools/referee/routed.mjs');
  return JSON.parse(spawnSync(process.execPath, [referee, manifest], { encoding: 'utf8' }).stdout).corners;
}

/** By net, its wires in a DEF that OpenROAD wrote, in an order of their own. */
function wiresIn(def: string): Map<string, string> {
  const entries = readFileSync(def, 'utf8')
    .split(/^NETS .*/m)[1]
    .split(';');
  const routed = entries.map((entry) =>
    entry
      .trim()
      .replace(/\s+/g, ' ')
      .split(/ (?:\+ ROUTED|NEW) /),
  );
  return new Map(
    routed.flatMap(([head, ...paths]) => (paths.length > 0 ? [[head.split(' ')[1], paths.sort().join()]] : [])),
  );
}

/** Fanout limits are left out, as by the referee. */
const failures = ({ setup, hold, slewViolations, capViolations }: TimingSummary): number =>
  setup.failing + hold.failing + slewViolations + capViolations;

function forecastErrors(forecast: Timing, result: Timing): (string | number)[][] {
  return (['setup', 'hold'] as const).map((check) => {
    const errors = Object.entries(result[check].slacks).map(([pin, slack]) => forecast[check].slacks[pin] - slack);
    const mean = errors.reduce((sum, error) => sum + Math.abs(error), 0) / errors.length;
    return [check, ...[mean, Math.max(...errors), Math.min(...errors)].map((ps) => ps.toFixed(1))];
  });
}

function loop(): void {
  if (!RCX_RULES) return console.log('The loop needs RCX_RULES: a file, or "ss FILE tt FILE ff FILE".');
  using bench = new Bench();
  const timing = (): Timing => JSON.parse(bench.slackline('timing', '--json', '--endpoints').output);
  bench.slackline('import', ...routedFlags(BLOCK));
  const start = timing();
  bench.slackline('optimize');
  const forecast = timing();
  const [eco, routing] = ['openroad', 'openroad-route'].map((format) => `source ${tclWord(bench.export(format))}`);
  const commands = [
    'remember_nets',
    eco,
    'audit',
    'write_def applied.def',
    `set sl_rules ${tclWord(RCX_RULES)}`,
    routing,
    'puts "audit antennas [check_antennas]"',
  ];
  const [log, seconds] = timed(() => openroad(bench, routedPaths(BLOCK), ...commands));
  const [, , , ...updateFlags] = /^slackline update .*/m.exec(log)![0].split(' ');
  bench.slackline('update', ...updateFlags);
  const [result, signOff] = [timing(), judged(bench, updateFlags)];

  const violations = Number([...log.matchAll(/Number of violations = (\d+)/g)].at(-1)![1]);
  const [kept, routed] = ['applied.def', 'slackline-routed/routed.def'].map((name) => wiresIn(bench.path(name)));
  const shifted = [...kept].filter(([net, wires]) => routed.get(net) !== wires).length;
  const counts = [figure(log, 'unrouted'), kept.size, shifted, figure(log, 'antennas')];
  printTable(
    `Routing ${BLOCK}`,
    ['Nets routed again', 'Other nets', 'Of those, shifted', 'Antenna violations', 'Routing violations', 'Seconds'],
    [[...counts, violations, seconds.toFixed(0)]],
  );
  const stages = {
    Start: start.scenarios!,
    Forecast: forecast.scenarios!,
    Extracted: result.scenarios!,
    OpenSTA: signOff,
  };
  const rows = Object.keys(signOff).flatMap((corner) =>
    Object.entries(stages).map(([stage, { [corner]: own }]) => {
      const slacks = [own.setup, own.hold].map(({ worstSlackPs }) => worstSlackPs!.toFixed(0));
      return [corner, stage, ...slacks, own.setup.failing + own.hold.failing, own.slewViolations, own.capViolations];
    }),
  );
  printTable('Timing', ['Corner', 'Stage', 'Setup (ps)', 'Hold (ps)', 'Failing', 'Slew', 'Capacitance'], rows);
  printTable(
    'Forecast less result (ps)',
    ['Check', 'Mean size', 'Highest', 'Lowest'],
    forecastErrors(forecast, result),
  );
  if (KEEP) cpSync(bench.folder, KEEP, { recursive: true });
  expectThat(violations === 0, 'detailed routing ends with no violation');
  expectThat(
    [result, ...Object.values(signOff)].every((own) => failures(own) === 0),
    'the extracted design passes',
  );
}

export async function run(sections = ['scripts', 'loop']): Promise<void> {
  if (!OPENROAD) return console.log('Set OPENROAD to the program to run this suite.');
  if (sections.includes('scripts')) scripts();
  if (sections.includes('loop')) loop();
}
