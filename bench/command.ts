// Runs the built command line as a user does, and measures it from outside.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { generateDesign } from '../app/examples/generate.ts';
import { sampleLibrary } from '../app/examples/sample-library.ts';
import type { SourceFile } from '../app/formats/source.ts';
import { SHARED, type SharedDesign } from '../testing/shared-data.ts';

const REPORT_USAGE = `import { isMainThread } from 'node:worker_threads';
if (isMainThread) process.on('exit', () => console.error('usage', JSON.stringify(process.resourceUsage())));`;

export interface Measured {
  output: string;
  seconds: number;
  /** Of all threads together, V8's compilers and collectors included. */
  cpuSeconds: number;
  peakMb: number;
}

export function timed<Result>(work: () => Result): [result: Result, seconds: number] {
  const started = performance.now();
  return [work(), (performance.now() - started) / 1000];
}

/** A scratch folder for one design, with a cache of its own. */
export class Bench implements Disposable {
  readonly folder = mkdtempSync(join(tmpdir(), 'slackline-bench-'));
  readonly project = this.path('design.slackline');
  private readonly launcher: string;

  constructor(checkout = resolve(import.meta.dirname, '..')) {
    this.launcher = resolve(checkout, 'bin/slackline.js');
  }

  path(name: string): string {
    return join(this.folder, name);
  }

  slackline(command: string, ...flags: string[]): Measured {
    return this.run(command, this.project, ...flags);
  }

  run(command: string, ...args: string[]): Measured {
    const preload = `--import=data:text/javascript,${encodeURIComponent(REPORT_USAGE)}`;
    const options = {
      encoding: 'utf8',
      maxBuffer: 2 ** 30,
      env: { ...process.env, SLACKLINE_HOME: this.folder },
    } as const;
    const [{ status, stdout, stderr }, seconds] = timed(() =>
      spawnSync(process.execPath, [preload, this.launcher, command, ...args], options),
    );
    if (status !== 0) throw new Error(`slackline ${command} failed: ${stderr}`);
    const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(/^usage (.*)$/m.exec(stderr)?.[1] ?? '{}');
    return { output: stdout, seconds, cpuSeconds: (userCPUTime + systemCPUTime) / 1e6, peakMb: maxRSS / 1024 };
  }

  import({ lef, lib, def, sdc, wire }: Omit<SharedDesign, 'wire'> & Partial<SharedDesign>): Measured {
    const files = [
      ...lef.flatMap((file) => ['--lef', file]),
      ...lib.flatMap((file) => ['--lib', file]),
      '--def',
      def,
      '--sdc',
      sdc,
    ];
    return this.slackline(
      'import',
      '--force',
      ...files,
      ...(wire ? ['--wire-r', `${wire.ohmPerUm}`, '--wire-c', `${wire.fFPerUm}`] : []),
    );
  }

  importGenerated(cells: number): Measured {
    const write = ({ name, bytes }: SourceFile): string => {
      writeFileSync(this.path(name), bytes);
      return this.path(name);
    };
    const [{ lef, lib }, { def, sdc }] = [sampleLibrary(), generateDesign({ cells })];
    return this.import({ lef: [write(lef)], lib: [write(lib)], def: write(def), sdc: write(sdc) });
  }

  /** Returns the file's path. */
  export(format: string): string {
    this.slackline('export', '--format', format, '--out', this.path(`result.${format}`));
    return this.path(`result.${format}`);
  }

  [Symbol.dispose](): void {
    rmSync(this.folder, { recursive: true, force: true });
  }
}

interface Result {
  worstSlackPs: number;
  tnsPs: number;
  areaUm2: number;
  slewViolations: number;
  capViolations: number;
}

export interface Baseline {
  start: Result;
  openroad: Record<string, Result & { seconds: number }>;
  contestReference?: Result;
}

export function baselineOf(design: string): Baseline {
  const all = JSON.parse(readFileSync(join(SHARED, 'baselines.json'), 'utf8'));
  return (all.designs ?? all)[design];
}

export const ISCAS = ['c432', 'c499', 'c880', 'c1355', 'c1908', 'c2670', 'c3540', 'c5315', 'c6288', 'c7552'];
export const LARGE = ['aes', 'nvdla_m', 'nvdla_p', 'ariane136'];
