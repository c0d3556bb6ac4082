// auto and OpenROAD's two recipes, each timed after OpenROAD's global router. The recipes take an hour, so a folder in
// PEER_RESULTS keeps what they gave.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SHARED, sharedDesign } from '../testing/shared-data.ts';
import { baselineOf, Bench } from './command.ts';
import { routeCheck, type Routed } from './router.ts';
import { printTable } from './table.ts';

function peerResult(folder: string, design: string, recipe: string): Routed {
  const kept = join(folder, `${design}.${recipe}.route.json`);
  if (!existsSync(kept)) {
    execFileSync('python3', [join(SHARED, 'tools/peer/run-placed.py'), design, recipe, folder]);
    writeFileSync(kept, JSON.stringify(routeCheck(design, join(folder, `${design}.${recipe}.def`))));
  }
  return JSON.parse(readFileSync(kept, 'utf8'));
}

/** `default` is not run where its published TNS, after routing or even before, is already the worse. */
function betterPeer(folder: string, design: string): Routed & { recipe: string } {
  const lagrangian = { recipe: 'lagrangian', ...peerResult(folder, design, 'lagrangian') };
  const { afterRouting } = JSON.parse(readFileSync(join(SHARED, 'peer-results.json'), 'utf8'));
  const published = afterRouting[design]?.default?.routedLayers ?? baselineOf(design)?.openroad.default;
  if (published?.tnsPs < lagrangian.routedLayers.tnsPs) return lagrangian;
  const plain = { recipe: 'default', ...peerResult(folder, design, 'default') };
  return plain.routedLayers.tnsPs > lagrangian.routedLayers.tnsPs ? plain : lagrangian;
}

/** The sections are designs. */
export async function run(designs = ['aes', 'aes_3vt', 'nvdla_m', 'nvdla_p']): Promise<void> {
  if (!process.env.OPENROAD) return console.log('Skipped: set OPENROAD to the path of the program.');
  const rows = designs.map((name) => {
    using bench = new Bench();
    bench.import(sharedDesign(name));
    const { editCount } = JSON.parse(bench.slackline('optimize', '--json').output);
    const ours = routeCheck(name, bench.export('def'));
    const best = betterPeer(process.env.PEER_RESULTS ?? bench.folder, name);
    const both = (figure: (result: Routed) => number): string =>
      [ours, best].map((own) => figure(own).toFixed(0)).join(' / ');
    const row = [
      name,
      best.recipe,
      both(({ routedLayers }) => routedLayers.tnsPs),
      Math.abs(ours.routedLayers.tnsPs / best.routedLayers.tnsPs).toFixed(2),
      ...(['wnsPs', 'holdFailing', 'slewViolations', 'capViolations'] as const).map((key) =>
        both(({ routedLayers }) => routedLayers[key]),
      ),
      both(({ overflow }) => overflow),
      (ours.areaUm2 / best.areaUm2).toFixed(3),
      editCount,
      ours.placementFaults.join(' '),
    ];
    console.error(row.join(' | '));
    return row;
  });
  const figures = [
    'TNS',
    'TNS ratio',
    'Worst slack',
    'Hold failures',
    'Slew violations',
    'Cap violations',
    'Overflow',
    'Area ratio',
  ];
  printTable(
    "After global routing: auto's figure / that of the recipe with the better TNS",
    ['Design', 'Recipe', ...figures, 'Edits', 'Placement'],
    rows,
  );
}
