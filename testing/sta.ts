import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { sampleLibrary } from '../app/examples/sample-library.ts';
import { textOf } from '../app/formats/source.ts';
import { endpointSlacks } from '../app/timing/reports/summary.ts';
import { Timer } from '../app/timing/timer.ts';
import { needProgram, scratchFolder } from './environment.ts';
import { designFromText } from './load-design.ts';

/** A design on the sample library. Its top module is called `top`. */
export interface Circuit {
  verilog: string;
  sdc: string;
  spef?: string;
}

/** In ps, by `setup ENDPOINT` and `hold ENDPOINT`. */
export type Slacks = Record<string, number>;

const LIBERTY = textOf(sampleLibrary().lib);
const CHECKS = { setup: 'max', hold: 'min' } as const;
/** Both timers read the same tables, so without wires only rounding may differ. */
const TOLERANCE_PS = 0.05;

/** Verilog from lines such as `NAND2_X1 g1 A=a B=b Y=y`. */
export function netlist(inputs: string, outputs: string, instances: string): string {
  const ports = (direction, names) => names.split(' ').map((name) => `${direction} ${name.replace(']', '] ')};\n`);
  const cells = instances
    .trim()
    .split('\n')
    .map((line) => {
      const [master, name, ...pins] = line.trim().split(/\s+/);
      return `${master} ${name} (${pins.map((pin) => `.${pin.replace('=', '(')})`).join(', ')});\n`;
    });
  const names = `${inputs} ${outputs}`.replace(/\[\d+:\d+\]/g, '').split(' ');
  return [
    `module top (${names.join(', ')});\n`,
    ...ports('input', inputs),
    ...ports('output', outputs),
    ...cells,
    'endmodule\n',
  ].join('');
}

/** What OpenSTA prints for `commands`. */
export function runSta({ verilog, sdc, spef }: Circuit, commands: string): string {
  const folder = scratchFolder();
  const script = `set_delay_calculator arnoldi
read_liberty sample.lib
read_verilog top.v
link_design top
set_operating_conditions -analysis_type on_chip_variation
source top.sdc
${spef ? 'read_spef top.spef' : ''}
${commands}
puts finished`;
  const files = { 'sample.lib': LIBERTY, 'top.v': verilog, 'top.sdc': sdc, 'top.spef': spef ?? '', 'run.tcl': script };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), `${text}\n`);
  const log = execFileSync('sta', ['-no_init', '-no_splash', '-exit', 'run.tcl'], {
    cwd: folder,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  if (/^Error/m.test(log) || !log.endsWith('finished\n')) throw new Error(`sta failed:\n${log}`);
  return log;
}

export const reportEnds = (check: keyof typeof CHECKS, options = ''): string =>
  `report_checks -path_delay ${CHECKS[check]} -format end -digits 4 ${options || '-group_count 1000000'}`;

/** The endpoints and slacks of a `reportEnds`. */
export const endsIn = (report: string): [string, number][] =>
  [...report.matchAll(/^(\S+)(?: \(\S+\))?\s+\S+\s+\S+\s+(\S+) \((?:MET|VIOLATED)\)/gm)].map(([, pin, slack]) => [
    pin.replaceAll('\\', ''),
    Number(slack),
  ]);

const known = new Map<string, Slacks>();

export function staSlacks(circuit: Circuit): Slacks {
  const key = JSON.stringify(circuit);
  if (known.has(key)) return known.get(key)!;
  const reports = runSta(circuit, `${reportEnds('setup')}\nputs ======\n${reportEnds('hold')}`).split('======');
  const slacks: Slacks = {};
  Object.keys(CHECKS).forEach((check, index) => {
    for (const [pin, slack] of endsIn(reports[index]))
      slacks[`${check} ${pin}`] = Math.min(slacks[`${check} ${pin}`] ?? Infinity, slack);
  });
  known.set(key, slacks);
  return slacks;
}

export function timerOf(circuit: Circuit): Timer {
  const { design, constraints } = designFromText({ lib: LIBERTY, ...circuit });
  return new Timer(design, constraints);
}

export function ourSlacks(circuit: Circuit): Slacks {
  const timer = timerOf(circuit);
  const entries = (['setup', 'hold'] as const).flatMap((check) =>
    Object.entries(endpointSlacks(timer, check)).map(([pin, slack]) => [`${check} ${pin}`, slack]),
  );
  return Object.fromEntries(entries);
}

/** The endpoints that only one side has, or whose slacks differ. */
function differences(actual: Slacks, expected: Slacks, tolerance = TOLERANCE_PS): string[] {
  return Object.keys({ ...actual, ...expected })
    .filter((key) => !(Math.abs(actual[key] - expected[key]) <= tolerance))
    .map((key) => `${key}: ${actual[key]?.toFixed(3)}, expected ${expected[key]?.toFixed(3)}`);
}

export function expectSlacks(actual: Slacks, expected: Slacks, tolerance?: number): void {
  const found = differences(actual, expected, tolerance);
  expect(found.length, found.join('\n')).toBe(0);
}

export interface Feature extends Partial<Circuit> {
  /** Commands that run with and without the feature. */
  given?: string;
  /** Where Debian's `sta` lacks the feature or gets it wrong: other commands that mean the same, ... */
  forSta?: string;
  /** ... or, for the endpoints where it is off, the right slack: worked out by hand, perhaps from its own. */
  byHand?: Record<string, (staSlack: number) => number>;
  tolerancePs?: number;
}

/**
 * Defines a test for each feature, which is given as SDC to add to `base`, or as another netlist or SPEF.
 * Our slacks must be those of `sta`, and must not be what they are without the feature.
 */
export function testFeatures(base: Circuit, features: Record<string, string | Feature>): void {
  for (const [title, entry] of Object.entries(features)) {
    test(title, (context) => {
      needProgram(context, 'sta');
      const {
        given = '',
        sdc = '',
        forSta = sdc,
        byHand,
        tolerancePs,
        ...files
      }: Feature = typeof entry === 'string' ? { sdc: entry } : entry;
      const without = { ...base, sdc: `${base.sdc}\n${given}` };
      const adding = (commands: string): Circuit => ({ ...base, ...files, sdc: `${without.sdc}\n${commands}` });
      const expected = { ...staSlacks(adding(forSta)) };
      for (const [key, correct] of Object.entries(byHand ?? {})) expected[key] = correct(expected[key]);
      expectSlacks(ourSlacks(adding(sdc)), expected, tolerancePs);
      expect(
        differences(expected, staSlacks(without), 5 * (tolerancePs ?? TOLERANCE_PS)),
        'the feature must matter',
      ).not.toEqual([]);
    });
  }
}
