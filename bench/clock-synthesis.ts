// Synthesised clocks, scored by the referee beside OpenROAD's. With OPENROAD set, `exports` reads ours there.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tclWord } from '../app/eco/scripts/tcl.ts';
import type { ClockSynthesisResult } from '../main/clock/synthesize.ts';
import { type ClockVerdict, referee } from '../testing/referee.ts';
import { SHARED, sharedDesign } from '../testing/shared-data.ts';
import { Bench } from './command.ts';
import { printTable } from './table.ts';

const { OPENROAD } = process.env;
const SLEW_PS = 25;
const FIGURES = ['buffers', 'capFF', 'latencyPs', 'skewPs', 'slewPs'] as const;
const TITLES = ['Buffers', 'Capacitance (fF)', 'Latency (ps)', 'Skew (ps)', 'Slew (ps)'];

function synthesized(bench: Bench, topology = 'tree'): ClockSynthesisResult & { seconds: number } {
  const flags = ['--revision', '0', '--topology', topology, '--max-slew', `${SLEW_PS}`, '--json'];
  const { output, seconds } = bench.run('clock', 'synthesize', bench.project, ...flags);
  return { ...JSON.parse(output), seconds };
}

const columns = (figures: ClockVerdict): number[] => FIGURES.map((key) => Number(figures[key].toFixed(1)));

function expectThat(isTrue: boolean, what: string): void {
  if (isTrue) return;
  console.error(`FAILED: ${what}`);
  process.exitCode = 1;
}

function trees(): void {
  const peers = JSON.parse(readFileSync(join(SHARED, 'peer-results.json'), 'utf8')).clock;
  const rows = Object.entries<Record<string, ClockVerdict>>(peers).flatMap(([name, recipes]) => {
    using bench = new Bench();
    bench.import(sharedDesign(name));
    synthesized(bench);
    const { clock, faults } = referee(name, { def: bench.export('def'), clock: true });
    const ours = clock as ClockVerdict;
    const better = Object.values(recipes).reduce((a, b) => (b.skewPs < a.skewPs ? b : a));
    expectThat(faults === 0 && ours.slewPs <= SLEW_PS, `${name} is legal and within the slew limit`);
    expectThat(ours.skewPs <= better.skewPs / 2, `${name} has half the skew of OpenROAD's better tree`);
    expectThat(ours.capFF <= better.capFF && ours.latencyPs <= better.latencyPs, `${name} costs no more than that`);
    return [
      [name, 'Slackline', ...columns(ours), faults],
      ...Object.entries(recipes).map(([recipe, theirs]) => [name, `OpenROAD, ${recipe}`, ...columns(theirs), '']),
    ];
  });
  printTable('Trees, by the referee', ['Design', 'Tool', ...TITLES, 'Faults'], rows);
}

function topologies(): void {
  const rows = ['aes', 'nvdla_m'].flatMap((name) => {
    using bench = new Bench();
    bench.import(sharedDesign(name));
    return ['tree', 'links', 'mesh'].map((topology) => [name, topology, ...columns(synthesized(bench, topology))]);
  });
  printTable("Topologies, by Slackline's timer", ['Design', 'Topology', ...TITLES], rows);
}

function speed(): void {
  using bench = new Bench();
  bench.import(sharedDesign('ariane136'));
  const { seconds } = bench.slackline('optimize');
  const result = synthesized(bench);
  expectThat(result.seconds < seconds / 2, 'ariane136 is synthesised in half the time of optimize');
  const times = [result.seconds, seconds].map((own) => own.toFixed(1));
  printTable('ariane136', [...TITLES, 'synthesize (s)', 'optimize (s)'], [[...columns(result), ...times]]);
}

/** A line for each cell, pin, rule and special shape. */
const DUMP = `
foreach inst [[ord::get_db_block] getInsts] { puts "= [$inst getName] [[$inst getMaster] getName] [$inst getLocation] [$inst getOrient]" }
foreach rule [[ord::get_db_block] getNonDefaultRules] {
  foreach layer [[ord::get_db_tech] getLayers] {
    if {[$layer getRoutingLevel] > 0} { puts "= rule [$rule getName] [$layer getName] [[$rule getLayerRule $layer] getWidth]" }
  }
}
foreach net [[ord::get_db_block] getNets] {
  set name [$net getName]
  foreach pin [$net getITerms] { puts "= $name [$pin getName]" }
  if {[$net getNonDefaultRule] ne "NULL"} { puts "= ruled $name [[$net getNonDefaultRule] getName]" }
  foreach wire [$net getSWires] {
    foreach box [$wire getWires] { puts "= shape $name [$box isVia] [$box xMin] [$box yMin] [$box xMax] [$box yMax]" }
  }
}`;

function exports(): void {
  if (!OPENROAD) return console.log('Set OPENROAD to the program to check the exports.');
  const files = sharedDesign('aes');
  using bench = new Bench();
  const contents = (def: string, ...commands: string[]): Set<string> => {
    const reading = [...files.lef.map((file) => `read_lef ${tclWord(file)}`), `read_def ${tclWord(def)}`];
    writeFileSync(bench.path('run.tcl'), [...reading, ...commands, DUMP, 'puts Finished', ''].join('\n'));
    const options = { encoding: 'utf8', maxBuffer: 2 ** 28 } as const;
    const { stdout } = spawnSync(OPENROAD, ['-no_init', '-no_splash', '-exit', bench.path('run.tcl')], options);
    if (!stdout?.includes('Finished\n')) throw new Error(`OpenROAD failed: ${stdout?.slice(-2000)}`);
    return new Set(stdout.match(/^= .*/gm));
  };
  bench.import(files);
  const rows = ['links', 'mesh'].map((topology) => {
    synthesized(bench, topology);
    bench.run('clock', 'size', bench.project);
    const [read, applied] = [
      contents(bench.export('def'), 'check_placement'),
      contents(files.def, `source ${tclWord(bench.export('openroad'))}`),
    ];
    const count = (kind: string): number => [...read].filter((line) => line.startsWith(`= ${kind} `)).length;
    const differences = read.symmetricDifference(applied).size;
    expectThat(differences === 0 && count('shape') > 0, `the script and the DEF give OpenROAD the same ${topology}`);
    return [topology, count('shape'), count('ruled'), differences];
  });
  printTable('aes, sized, in OpenROAD', ['Topology', 'Special shapes', 'Nets with a rule', 'Script less DEF'], rows);
}

const SECTIONS: Record<string, () => void> = { trees, topologies, speed, exports };

export async function run(sections = Object.keys(SECTIONS)): Promise<void> {
  for (const name of sections) {
    if (!SECTIONS[name])
      throw new Error(`There is no section ${name}. Choose from ${Object.keys(SECTIONS).join(', ')}.`);
    SECTIONS[name]();
  }
}
