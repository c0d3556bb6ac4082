// Whether auto's gains hold under conditions that it was not tuned for. OpenROAD's results do not cover them.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { referee } from '../testing/referee.ts';
import { SHARED, sharedDesign, type SharedDesign } from '../testing/shared-data.ts';
import { Bench } from './command.ts';
import { printTable } from './table.ts';

type Variation = (files: SharedDesign, bench: Bench) => { files: SharedDesign; flags?: string[] } | null;

const withPeriod =
  (factor: number): Variation =>
  (files, bench) => {
    const scaled = (_: string, before: string, value: string): string => `${before}${Number(value) * factor}`;
    const text = readFileSync(files.sdc, 'utf8').replace(/(-period |set period )([\d.]+)/, scaled);
    writeFileSync(bench.path('scaled.sdc'), text.replace(/(-waveform \{\S+ )([\d.]+)/, scaled));
    return { files: { ...files, sdc: bench.path('scaled.sdc') } };
  };

const VARIATIONS: Record<string, Variation> = {
  'period -15%': withPeriod(0.85),
  'period +15%': withPeriod(1.15),
  'buffers stripped': (files) => ({ files, flags: ['--remove-buffers'] }),
  'slow library': (files) =>
    files.lib[0].includes('_typ') ? { files: { ...files, lib: [files.lib[0].replace('_typ', '_slow')] } } : null,
};

/** A design and a platform of our own for the referee, which looks platforms up beside its own. */
function manifestFor({ lef, lib, wire, def, sdc }: SharedDesign, bench: Bench): string {
  mkdirSync(bench.path('platform'));
  writeFileSync(bench.path('platform/platform.json'), JSON.stringify({ lef, lib, wire }));
  const platform = relative(join(SHARED, 'platforms'), bench.path('platform'));
  writeFileSync(bench.path('design.json'), JSON.stringify({ platform, def, sdc }));
  return bench.path('design.json');
}

/** The sections are designs. */
export async function run(designs = ['gcd', 'c1908', 'aes', 'nvdla_m']): Promise<void> {
  const rows = designs.flatMap((name) =>
    Object.entries(VARIATIONS).flatMap(([variation, vary]) => {
      using bench = new Bench();
      const varied = vary(sharedDesign(name), bench);
      if (!varied) return [];
      bench.import(varied.files);
      bench.slackline('optimize', ...(varied.flags ?? []));
      const manifest = manifestFor(varied.files, bench);
      const [before, after] = [referee(manifest), referee(manifest, { def: bench.export('def') })];
      const both = (figure: (verdict: typeof before) => number): string =>
        `${figure(before).toFixed(0)} → ${figure(after).toFixed(0)}`;
      const violations = both(({ slewViolations, capViolations }) => slewViolations + capViolations);
      return [
        [
          name,
          variation,
          both(({ setup }) => setup.tnsPs),
          both(({ setup }) => setup.worstSlackPs),
          (after.areaUm2 / before.areaUm2).toFixed(2),
          violations,
          after.faults,
        ],
      ];
    }),
  );
  printTable(
    'auto under other conditions, by the referee',
    ['Design', 'Variation', 'TNS', 'Worst slack', 'Area / start', 'Violations', 'Faults'],
    rows,
  );
}
