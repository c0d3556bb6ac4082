/** Du et al.'s comparisons, scored by the referee: `npm run bench -- differentiable [SECTION...] [DESIGN...]`. */
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { cloneDesign } from '../app/design/design.ts';
import { writeDef } from '../app/formats/def/write.ts';
import type { SourceFile } from '../app/formats/source.ts';
import { differentiable } from '../app/optimize/differentiable/differentiable.ts';
import type { SettingValues } from '../app/optimize/settings.ts';
import { Timer } from '../app/timing/timer.ts';
import { sharedFiles } from '../testing/design-files.ts';
import { loadDesign } from '../testing/load-design.ts';
import { referee, type Verdict } from '../testing/referee.ts';
import { SHARED } from '../testing/shared-data.ts';
import { openTeam } from '../main/threads/team.ts';
import { printTable } from './table.ts';

interface Recorded {
  worstSlackPs: number;
  tnsPs: number;
  areaUm2: number;
}

interface Result extends Recorded {
  violations: number;
  faults: number;
  meanMoveUm: number;
  cpuSeconds: number;
}

const ISCAS = ['c432', 'c499', 'c880', 'c1355', 'c1908', 'c2670', 'c3540', 'c5315', 'c6288', 'c7552'];
const THREADS = Number(process.env.THREADS ?? availableParallelism());

function baselineOf(name: string): { start: Recorded; openroad: { default: Recorded } } {
  const baselines = JSON.parse(readFileSync(join(SHARED, 'baselines.json'), 'utf8'));
  return (baselines.designs ?? baselines)[name];
}

async function optimise(name: string, settings: SettingValues = {}): Promise<Result> {
  const files = sharedFiles(name, { withSpef: false });
  const { design, constraints } = loadDesign(files);
  const original = cloneDesign(design);
  const team = await openTeam(THREADS);
  const folder = mkdtempSync(join(tmpdir(), 'slackline-bench-'));
  try {
    const started = process.cpuUsage();
    differentiable.run({
      timer: new Timer(design, constraints, team),
      options: { effort: 'normal', timeLimitSeconds: Infinity, seed: 1, settings },
      onProgress: () => {},
      isCancelled: () => false,
    });
    const { user, system } = process.cpuUsage(started);
    const def = join(folder, 'result.def');
    writeFileSync(def, Buffer.concat(writeDef(files.def as SourceFile, original, design)));
    const verdict = referee(name, { def }) as Verdict & { meanMoveUm: number };
    const { setup, areaUm2, faults, meanMoveUm, slewViolations, capViolations } = verdict;
    const violations = slewViolations + capViolations;
    return { ...setup, areaUm2, violations, faults, meanMoveUm, cpuSeconds: (user + system) / 1e6 };
  } finally {
    rmSync(folder, { recursive: true });
    await team.close();
  }
}

/** Ablations compare with the same runs that other sections print. */
const plainResults = new Map<string, Result>();
async function plainResult(name: string): Promise<Result> {
  if (!plainResults.has(name)) plainResults.set(name, await optimise(name));
  return plainResults.get(name) as Result;
}

const whole = (value: number): string => Math.round(value).toLocaleString('en-US');
const percent = (share: number): string => `${share < 0 ? '' : '+'}${(100 * share).toFixed(1)}%`;
/** How much of a negative slack is gone. */
const gain = (ours: number, theirs: number): number => 1 - Math.min(ours, 0) / theirs;
const mean = (values: number[]): number => values.reduce((a, b) => a + b, 0) / values.length;

async function againstOpenRoad(names: string[], title: string, paper: string[][] = []): Promise<void> {
  const rows: (string | number)[][] = [];
  const gains: number[][] = [];
  for (const name of names) {
    const { start, openroad } = baselineOf(name);
    const [ours, theirs] = [await plainResult(name), openroad.default];
    const [tns, wns] = [gain(ours.tnsPs, theirs.tnsPs), gain(ours.worstSlackPs, theirs.worstSlackPs)];
    const area = ours.areaUm2 / theirs.areaUm2 - 1;
    gains.push([tns, wns, area]);
    rows.push([
      name,
      ...[start.tnsPs, theirs.tnsPs, ours.tnsPs].map(whole),
      percent(tns),
      ...[theirs.worstSlackPs, ours.worstSlackPs].map(whole),
      ...[wns, area].map(percent),
      ours.violations,
      ours.faults,
      ours.cpuSeconds.toFixed(1),
    ]);
  }
  const summaries = [['Mean', ...[0, 1, 2].map((at) => percent(mean(gains.map((row) => row[at]))))], ...paper];
  for (const [label, tns, wns, area] of summaries) rows.push([label, '', '', '', tns, '', '', wns, area, '', '', '']);
  const slacks = ['Start TNS', 'OpenROAD TNS', 'Our TNS', 'TNS gain', 'OpenROAD WNS', 'Our WNS', 'WNS gain'];
  printTable(title, ['Design', ...slacks, 'Area', 'Violations', 'Faults', 'CPU s'], rows);
}

const VARIANTS: Record<string, SettingValues> = {
  'no re-branching': { rebranch: false },
  'rounded, not discrete': { discrete: false },
  'no density term': { density: false },
};

async function ablations(names: string[]): Promise<void> {
  const rows: (string | number)[][] = [];
  for (const name of names) {
    const plain = await plainResult(name);
    const add = (variant: string, result: Result): void => {
      const { tnsPs, worstSlackPs, areaUm2, violations, faults, meanMoveUm } = result;
      const change = result === plain || plain.tnsPs === 0 ? '' : percent(tnsPs / plain.tnsPs - 1);
      const figures = [whole(tnsPs), change, whole(worstSlackPs), whole(areaUm2), violations, faults];
      rows.push([name, variant, ...figures, meanMoveUm.toFixed(3)]);
    };
    add('all three', plain);
    for (const [variant, settings] of Object.entries(VARIANTS)) add(variant, await optimise(name, settings));
  }
  printTable(
    'Differentiable: without one of its parts (in the paper, each makes TNS worse)',
    ['Design', 'Variant', 'TNS ps', 'Worse by', 'WNS ps', 'Area µm²', 'Violations', 'Faults', 'Mean move µm'],
    rows,
  );
}

const SECTIONS: Record<string, (names?: string[]) => Promise<void>> = {
  small: (names = [...ISCAS, 'gcd', 'aes']) => againstOpenRoad(names, 'Differentiable on the Nangate45 designs (ps)'),
  openroad: (names = ['nvdla_m', 'nvdla_p', 'ariane136']) =>
    againstOpenRoad(names, "Differentiable against OpenROAD's default recipe (ps)", [['Paper', '+23%', '+12%', '']]),
  ablations: (names = ['gcd', 'c6288', 'c7552', 'nvdla_m']) => ablations(names),
};

/** `words` name sections, and designs to use in place of theirs. */
export async function run(words: string[] = []): Promise<void> {
  const sections = words.filter((word) => Object.hasOwn(SECTIONS, word));
  const designs = words.filter((word) => !sections.includes(word));
  const unknown = designs.find((name) => !baselineOf(name)?.openroad);
  if (unknown) throw new Error(`${unknown} is no shared design, and none of ${Object.keys(SECTIONS).join(', ')}.`);
  for (const name of sections.length > 0 ? sections : Object.keys(SECTIONS)) {
    await SECTIONS[name](designs.length > 0 ? designs : undefined);
  }
}

if (import.meta.main) await run(process.argv.slice(2));
