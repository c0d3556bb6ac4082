import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { cloneDesign } from '../app/design/design.ts';
import { writeDef } from '../app/formats/def/write.ts';
import type { SourceFile } from '../app/formats/source.ts';
import { writeSpef } from '../app/formats/spef/write.ts';
import { writeVerilog } from '../app/formats/verilog/write.ts';
import { auto } from '../app/optimize/auto/auto.ts';
import { endpointSlacks } from '../app/timing/reports/summary.ts';
import { Timer } from '../app/timing/timer.ts';
import { sharedFiles } from '../testing/design-files.ts';
import { loadDesign } from '../testing/load-design.ts';
import { keptSlacks, referee, slackErrors } from '../testing/referee.ts';
import { SHARED } from '../testing/shared-data.ts';
import { Bench, ISCAS, LARGE } from './command.ts';
import { printTable } from './table.ts';

const CHECKS = ['setup', 'hold'] as const;
type Slacks = ReturnType<typeof keptSlacks>;

function errors(timer: Timer, theirs: Slacks): (string | number)[] {
  const found = CHECKS.map((check) =>
    slackErrors(endpointSlacks(timer, check), theirs[check], timer.constraints.clocks[0].period),
  );
  return [
    found[0].unmatched + found[1].unmatched,
    ...found.flatMap(({ mean, worst }) => [mean, worst].map((share) => (100 * share).toFixed(2))),
  ];
}

/** Times a netlist and its SPEF with `sta`, on the libraries that the referee has left in the folder. */
function staSlacks(bench: Bench, libraries: string, timer: Timer, [verilog, spef, sdc]: Uint8Array[]): Slacks {
  const reports = ['max', 'min'].map(
    (side) => `report_checks -path_delay ${side} -format end -group_count 10000000 -digits 5 > ${side}.rpt`,
  );
  const script = [
    'set_delay_calculator arnoldi',
    libraries,
    'read_verilog own.v',
    `link_design ${timer.design.name}`,
    'source own.sdc',
    'read_spef own.spef',
    ...reports,
  ];
  const files = { 'own.v': verilog, 'own.spef': spef, 'own.sdc': sdc, 'own.tcl': `${script.join('\n')}\n` };
  for (const [name, contents] of Object.entries(files)) writeFileSync(bench.path(name), contents);
  execFileSync('sta', ['-no_init', '-no_splash', '-exit', 'own.tcl'], { cwd: bench.folder, maxBuffer: 2 ** 30 });
  const read = (side: string): Record<string, number> => {
    const slacks: Record<string, number> = {};
    for (const line of readFileSync(bench.path(`${side}.rpt`), 'utf8').split('\n')) {
      const words = line.trim().replaceAll('\\', '').split(/\s+/);
      if (!/^\((MET|VIOLATED)\)$/.test(words.at(-1) ?? '')) continue;
      slacks[words[0]] = Math.min(slacks[words[0]] ?? Infinity, Number(words.at(-2)) * timer.design.library.units.ps);
    }
    return slacks;
  };
  return { setup: read('max'), hold: read('min') };
}

export function accuracy(): void {
  const [estimated, sameSpef]: (string | number)[][][] = [[], []];
  for (const name of ['gcd', 'gcd_routed', ...LARGE, ...ISCAS]) {
    using bench = new Bench();
    const files = sharedFiles(name, { withSpef: false });
    const { design, constraints } = loadDesign(files);
    let timer = new Timer(cloneDesign(design), constraints);
    const def = ISCAS.includes(name) ? bench.path('buffered.def') : undefined;
    if (def) {
      auto.run({
        timer,
        options: { effort: 'normal', timeLimitSeconds: Infinity, seed: 1 },
        onProgress() {},
        isCancelled: () => false,
      });
      writeFileSync(def, Buffer.concat(writeDef(files.def as SourceFile, design, timer.design)));
    }
    referee(name, { def, keep: bench.folder });
    estimated.push([name, ...errors(timer, keptSlacks(bench.folder))]);

    const [given] = sharedFiles(name).spef ?? [];
    if (given) timer = new Timer(loadDesign(sharedFiles(name)).design, constraints);
    const libraries =
      readFileSync(bench.path('run.tcl'), 'utf8')
        .match(/^read_liberty.*$/gm)
        ?.join('\n') ?? '';
    const spef = given?.bytes ?? Buffer.concat(writeSpef(timer.design));
    const texts = [Buffer.concat(writeVerilog(timer.design)), spef, files.sdc[0].bytes];
    sameSpef.push([name, ...errors(timer, staSlacks(bench, libraries, timer, texts))]);
  }
  sameSpef.unshift(['gcd_spef', ...withoutPlacement()]);
  const header = ['Design', 'Unmatched endpoints', 'Setup mean', 'Setup worst', 'Hold mean', 'Hold worst'];
  printTable('Slack error against the referee, in % of the period', header, estimated);
  printTable('Slack error against sta on the same SPEF, in % of the period', header, sameSpef);
}

function withoutPlacement(): (string | number)[] {
  using bench = new Bench();
  const files = sharedFiles('gcd_spef');
  const { design, constraints } = loadDesign(files);
  const library = gunzipSync(readFileSync(join(SHARED, 'platforms/sky130hd/sky130hd_tt.lib.gz'))).toString('latin1');
  // Debian's Arnoldi calculator crashes on a wire-load model.
  writeFileSync(bench.path('own.lib'), library.replace(/^\s*default_wire_load.*$/gm, ''), 'latin1');
  const timer = new Timer(design, constraints);
  const texts = [files.verilog, files.spef, files.sdc].map((list) => (list as SourceFile[])[0].bytes);
  return errors(timer, staSlacks(bench, 'read_liberty own.lib', timer, texts));
}
