// What OpenROAD's check_placement finds before and after Slackline's changes. OPENROAD names the program.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { sharedDesign } from '../testing/shared-data.ts';
import { Bench } from './command.ts';
import { printTable } from './table.ts';

function failedChecks(program: string, lefs: string[], bench: Bench): string {
  const reads = [...lefs.map((lef) => `read_lef {${lef}}`), `read_def {${bench.export('def')}}`];
  writeFileSync(bench.path('check.tcl'), [...reads, 'catch check_placement', 'puts CHECKED'].join('\n'));
  const { stdout } = spawnSync(program, ['-exit', '-no_splash', bench.path('check.tcl')], { encoding: 'utf8' });
  if (!stdout?.includes('CHECKED')) throw new Error(`OpenROAD failed: ${stdout}`);
  const failed = Array.from(
    stdout.matchAll(/\] (.*) check failed \((\d+)\)/g),
    ([, check, count]) => `${check} ${count}`,
  );
  return failed.join(', ') || 'none';
}

/** The sections are designs. */
export async function run(designs = ['gcd', 'aes', 'aes_3vt', 'nvdla_m', 'nvdla_p']): Promise<void> {
  const program = process.env.OPENROAD;
  if (!program) return console.log('The legality suite needs OPENROAD to name the program.');
  const rows = designs.map((name) => {
    using bench = new Bench();
    const files = sharedDesign(name);
    bench.import(files);
    const row = [name, failedChecks(program, files.lef, bench)];
    for (const command of ['optimize', 'legalize']) {
      bench.slackline(command);
      row.push(failedChecks(program, files.lef, bench));
    }
    return row;
  });
  printTable(
    "Failures of OpenROAD's check_placement",
    ['Design', 'Start', 'After optimize', 'Then after legalize'],
    rows,
  );
}
