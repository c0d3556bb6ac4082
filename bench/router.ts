// OpenROAD's global router, through the script in ../shared.
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SHARED } from '../testing/shared-data.ts';
import type { Bench } from './command.ts';

export interface Routed {
  areaUm2: number;
  overflow: number;
  placementFaults: string[];
  routedLayers: Record<'wnsPs' | 'tnsPs' | 'holdFailing' | 'slewViolations' | 'capViolations', number>;
}

const checkOf = (design: string, def: string): string[] => [
  join(SHARED, 'tools/peer/route-check.py'),
  join(SHARED, 'designs', design, 'design.json'),
  def,
];

export const routeCheck = (design: string, def: string): Routed =>
  JSON.parse(execFileSync('python3', checkOf(design, def), { encoding: 'utf8' }));

/** The path of a SPEF file with the router's wires for a DEF that has none. */
export function routerSpef(bench: Bench, design: string, def: string, openroad: string): string {
  // With a program that does nothing, the script only leaves its commands.
  spawnSync('python3', checkOf(design, def), { env: { ...process.env, OPENROAD: 'true', KEEP: bench.folder } });
  const [script, spef] = [`${def}.tcl`, bench.path('routed.spef')];
  const commands = readFileSync(script, 'utf8')
    .replace(/^read_def .*/m, `read_def {${def}}`)
    .replace(/^if .*check_placement[^]*?^\}/m, '');
  writeFileSync(script, `${commands}estimate_parasitics -global_routing -spef_file {${spef}}\n`);
  execFileSync(openroad, ['-exit', '-no_splash', script], { stdio: 'ignore' });
  return spef;
}
