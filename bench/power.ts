// Power against OpenSTA, and what the weights of `optimize` trade. With OPENROAD set, also against its newer OpenSTA.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import type { PowerFigures } from '../app/timing/report-types.ts';
import { UNWATCHED } from '../main/jobs/control.ts';
import { exportProject } from '../main/operations/export.ts';
import { importProject } from '../main/operations/import.ts';
import { optimizeProject } from '../main/operations/optimize.ts';
import { reportPower } from '../main/operations/power.ts';
import { updateProject } from '../main/operations/update.ts';
import { withWorkspace } from '../main/project/workspace.ts';
import { referee } from '../testing/referee.ts';
import { routedPaths } from '../testing/routed-blocks.ts';
import { sharedDesign } from '../testing/shared-data.ts';
import { saifOf, simulate } from '../testing/simulation.ts';
import { Bench } from './command.ts';
import { printTable } from './table.ts';

const { OPENROAD } = process.env;
const PARTS = ['internalUw', 'switchingUw', 'leakageUw', 'totalUw'] as const;
const GLOBAL = 'set_power_activity -global -activity 0.1';
const SIMULATED_CYCLES = 8;

/** The same files for every program. */
interface Netlist {
  top: string;
  lef: string[];
  lib: string[];
  verilog: string[];
  sdc: string[];
  spef: string[];
}

/** What the referee has left in the bench's folder: plain names, and its own wires. */
function refereesNetlist(bench: Bench, name: string): Netlist {
  const { lef, lib } = sharedDesign(name);
  const [verilog, sdc, spef] = ['v', 'sdc', 'spef'].map((ending) => [bench.path(`top.${ending}`)]);
  writeFileSync(sdc[0], readFileSync(sdc[0], 'utf8').replace(/^current_design.*/m, ''));
  return { top: 'top', lef, lib: lib.map((_, index) => bench.path(`${index}.lib`)), verilog, sdc, spef };
}

async function routedNetlist(bench: Bench, block: string): Promise<Netlist> {
  const { project } = bench;
  const paths = routedPaths(block, ['tt']);
  const { design } = await importProject({ project, ...paths }, UNWATCHED);
  await exportProject({ project, format: 'verilog', out: bench.path('top.v') }, UNWATCHED);
  const [lib, spef] = (['lib', 'spef'] as const).map((kind) => {
    writeFileSync(bench.path(`top.${kind}`), gunzipSync(readFileSync(paths.corners[0][kind][0])));
    return [bench.path(`top.${kind}`)];
  });
  return { top: design, lef: paths.lef, lib, verilog: [bench.path('top.v')], sdc: paths.sdc, spef };
}

/** For each of the commands, the rows of the `report_power` after it, by group. */
function theirPower(
  bench: Bench,
  files: Netlist,
  openroad: string | null,
  commands: string[],
): Record<string, PowerFigures>[] {
  const each = (command: string, paths: string[]): string[] => paths.map((path) => `${command} {${path}}`);
  const script = [
    openroad ? each('read_lef', files.lef) : 'set_delay_calculator arnoldi',
    ...[each('read_liberty', files.lib), each('read_verilog', files.verilog), `link_design ${files.top}`],
    ...[each('source', files.sdc), each('read_spef', files.spef)],
    commands.map((command) => `${command}\nreport_power -digits 5`),
  ];
  writeFileSync(bench.path('power.tcl'), script.flat().join('\n'));
  const log = execFileSync(openroad ?? 'sta', ['-no_init', '-no_splash', '-exit', bench.path('power.tcl')], {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const reports = log.split(/^Group +Internal.*/m).slice(1);
  if (reports.length < commands.length) throw new Error(`There is no report of power:\n${log.slice(-500)}`);
  return reports.map((report) =>
    Object.fromEntries(
      Array.from(report.matchAll(/^([A-Z]\w+)((?: +-?\d\S+){4})/gm), ([, group, numbers]) => {
        const watts = numbers.trim().split(/ +/).map(Number);
        return [group.toLowerCase(), Object.fromEntries(PARTS.map((part, at) => [part, 1e6 * watts[at]])) as never];
      }),
    ),
  );
}

const rounded = (value: number): number => Number(value.toPrecision(4));

async function accuracy(names: string[]): Promise<void> {
  const rows: (string | number)[][] = [];
  for (const name of names) {
    using bench = new Bench();
    const { project } = bench;
    const isRouted = /^(sky|gf|ihp)_/.test(name);
    if (!isRouted) referee(name, { keep: bench.folder });
    const files = isRouted ? await routedNetlist(bench, name) : refereesNetlist(bench, name);
    await importProject({ project, ...files, force: true }, UNWATCHED);
    const [saif, flat] = [bench.path('run.saif'), bench.path('global.sdc')];
    await withWorkspace({ project }, ({ timer }) =>
      writeFileSync(saif, saifOf(timer, simulate(timer, SIMULATED_CYCLES))),
    );
    writeFileSync(flat, GLOBAL);
    await updateProject({ project, revision: 0, saif: [saif] }, UNWATCHED);
    await updateProject({ project, revision: 0, sdc: [...files.sdc, flat] }, UNWATCHED);
    const [propagated, measured] = OPENROAD
      ? theirPower(bench, files, OPENROAD, ['', `read_saif -scope tb/dut {${saif}}`])
      : [];
    const cases = [
      ['propagated', 'OpenROAD', propagated],
      ['SAIF', 'OpenROAD', measured],
      ['0.1 everywhere', 'sta', theirPower(bench, files, null, [GLOBAL])[0]],
    ] as const;
    for (const [revision, [activity, peer, theirs]] of cases.entries()) {
      if (!theirs) continue;
      const ours = await reportPower({ project, revision });
      const ratio = (own: number, other = 0): string => (other ? (own / other).toFixed(3) : '-');
      const parts = PARTS.map((part) => `${rounded(ours[part])} (${ratio(ours[part], theirs.total[part])})`);
      const groups = (['sequential', 'combinational', 'clock'] as const).map((group) =>
        peer === 'sta' ? '-' : ratio(ours.groups[group].totalUw, theirs[group].totalUw),
      );
      rows.push([name, activity, peer, ...parts, ...groups]);
    }
  }
  const header = ['Design', 'Activity', 'Against', 'Internal', 'Switching', 'Leakage', 'Total'];
  printTable(
    'Power in µW, and its ratio to the other program’s',
    [...header, 'Sequential', 'Combinational', 'Clock'],
    rows,
  );
}

/** Of leakage and of dynamic power. */
const WEIGHTS = [
  [1, 0],
  [0, 0],
  [4, 0],
  [16, 0],
  [1, 1],
  [1, 4],
];

async function weights(names: string[]): Promise<void> {
  const rows: (string | number)[][] = [];
  for (const name of names) {
    using bench = new Bench();
    const { project } = bench;
    const files = sharedDesign(name);
    await importProject({ project, ...files, sdc: [files.sdc] }, UNWATCHED);
    for (const [leakageWeight, dynamicWeight] of WEIGHTS) {
      const choices = { algorithm: 'auto', effort: 'normal', seed: 1, leakageWeight, dynamicWeight } as const;
      await optimizeProject({ project, revision: 0, ...choices }, UNWATCHED);
      const def = bench.path('result.def');
      await exportProject({ project, format: 'def', out: def }, UNWATCHED);
      const { setup, areaUm2 } = referee(name, { def, keep: bench.folder });
      const powers = [null, ...(OPENROAD ? [OPENROAD] : [])].flatMap((program) => {
        const [{ total }] = theirPower(bench, refereesNetlist(bench, name), program, ['']);
        return [total.leakageUw, total.internalUw + total.switchingUw].map(rounded);
      });
      rows.push([name, leakageWeight, dynamicWeight, Math.round(setup.tnsPs), Math.round(areaUm2), ...powers]);
    }
  }
  const powers = ['sta', ...(OPENROAD ? ['OpenROAD'] : [])].flatMap((peer) => [`Leakage, ${peer}`, `Dynamic, ${peer}`]);
  printTable(
    'The weights, by the referee; power in µW',
    ['Design', 'Leakage weight', 'Dynamic weight', 'TNS, ps', 'Area, µm²', ...powers],
    rows,
  );
}

const SECTIONS = {
  accuracy: { run: accuracy, designs: ['aes', 'aes_3vt', 'nvdla_m', 'sky_vslc', 'gf_sn76489'] },
  weights: { run: weights, designs: ['aes_3vt', 'aes'] },
};

/** A word that names no section is a design, which takes the place of the usual ones. */
export async function run(words: string[] = []): Promise<void> {
  const given = words.filter((word) => !(word in SECTIONS));
  for (const [name, section] of Object.entries(SECTIONS)) {
    if (words.includes(name) || given.length === words.length)
      await section.run(given.length > 0 ? given : section.designs);
  }
}
