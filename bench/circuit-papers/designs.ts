// The algorithms as a user runs them: on the Liberty tables, with legalisation, on one thread.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { cloneDesign } from '../../app/design/design.ts';
import { writeDef } from '../../app/formats/def/write.ts';
import type { SourceFile } from '../../app/formats/source.ts';
import { DRIVER_SIZINGS } from '../../app/optimize/plans/net-problem.ts';
import type { OptimizeOptions } from '../../app/optimize/optimizer.ts';
import { findOptimizer } from '../../app/optimize/registry.ts';
import { timingSummary } from '../../app/timing/reports/summary.ts';
import { Timer } from '../../app/timing/timer.ts';
import { sharedFiles } from '../../testing/design-files.ts';
import { loadDesign, type LoadedDesign, loadSharedDesign } from '../../testing/load-design.ts';
import { referee } from '../../testing/referee.ts';
import { SHARED } from '../../testing/shared-data.ts';
import { printTable } from '../table.ts';
import { ISCAS } from './linear.ts';

const ALGORITHMS = ['net-based', 'pbbi', 'lab'];

function optimize(
  algorithm: string,
  { design, constraints }: LoadedDesign,
  given: Partial<OptimizeOptions> = {},
): Timer {
  const timer = new Timer(cloneDesign(design), constraints);
  const options: OptimizeOptions = { effort: 'normal', timeLimitSeconds: Infinity, seed: 1, ...given };
  findOptimizer(algorithm).run({ timer, options, onProgress() {}, isCancelled: () => false });
  return timer;
}

/** Alpert's table 1. As there, the failing nets get their fastest solutions, and cost is no object. */
export function driverSizing(): void {
  const rows = ['aes', 'c1908', 'c3540'].map((name) => {
    const loaded = loadSharedDesign(name);
    const before = timingSummary(new Timer(loaded.design, loaded.constraints));
    const cells = DRIVER_SIZINGS.map((mode) => {
      const settings = { goal: 'min-delay', 'driver-sizing': mode };
      const { setup, areaUm2 } = timingSummary(optimize('net-based', loaded, { effort: 'quick', settings }));
      return `${setup.worstSlackPs?.toFixed(0)} / ${setup.tnsPs.toFixed(0)} / ${(areaUm2 - before.areaUm2).toFixed(0)}`;
    });
    return [name, ...cells];
  });
  printTable('Driver sizing: worst slack (ps) / TNS (ps) / added area (µm²)', ['Design', ...DRIVER_SIZINGS], rows);
}

export function realDesigns(names = ['gcd', ...ISCAS, 'aes', 'nvdla_m']): void {
  const baselines = JSON.parse(readFileSync(join(SHARED, 'baselines.json'), 'utf8'));
  const folder = mkdtempSync(join(tmpdir(), 'slackline-bench-'));
  const def = join(folder, 'result.def');
  const figures = (tnsPs: number, areaUm2: number): string => `${tnsPs.toFixed(0)} / ${areaUm2.toFixed(0)}`;
  try {
    const rows = names.map((name) => {
      const files = sharedFiles(name, { withSpef: false });
      const loaded = loadDesign(files);
      const { start, openroad } = baselines[name];
      let faults = 0;
      const cells = ALGORITHMS.map((algorithm) => {
        const usage = process.cpuUsage();
        const { design } = optimize(algorithm, loaded);
        const seconds = process.cpuUsage(usage).user / 1e6;
        writeFileSync(def, Buffer.concat(writeDef(files.def as SourceFile, loaded.design, design)));
        const verdict = referee(name, { def });
        faults += verdict.faults;
        return `${figures(verdict.setup.tnsPs, verdict.areaUm2)} / ${seconds.toFixed(1)}`;
      });
      return [
        name,
        figures(start.tnsPs, start.areaUm2),
        figures(openroad.default.tnsPs, openroad.default.areaUm2),
        ...cells,
        faults,
      ];
    });
    printTable(
      "The referee's TNS (ps) / area (µm²) / our CPU seconds",
      ['Design', 'Start', 'OpenROAD default', ...ALGORITHMS, 'Faults'],
      rows,
    );
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
