/** A design's whole clock: against sta and ngspice, what links and sizing gain, and what trials cost. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { addLinks } from '../../app/clock/links/add-links.ts';
import { viewClock } from '../../app/clock/model/view.ts';
import { deviation, mean } from '../../app/clock/solver/series.ts';
import type { SynthesisTopology } from '../../app/clock/synthesis/options.ts';
import { synthesize } from '../../app/clock/synthesis/synthesize.ts';
import { DEFAULT_VARIATION } from '../../app/clock/variation/model.ts';
import { sizeWholeClock } from '../../app/clock/whole-sizing/size-clock.ts';
import { planWholeClock } from '../../app/clock/yield/plan.ts';
import { spreadSources, timingYieldOf } from '../../app/clock/yield/report.ts';
import { wholeClockTrials } from '../../app/clock/yield/whole-trials.ts';
import { Timer } from '../../app/timing/timer.ts';
import { instantiate, loadKernel } from '../../main/clock/kernel.ts';
import { meshEdits, PROPAGATED, ringEdits, sampleClock } from '../../testing/buffered-clock.ts';
import { simulateClock } from '../../testing/clock-spice.ts';
import { clockErrors } from '../../testing/clock-sta.ts';
import { type LoadedDesign, loadSharedDesign } from '../../testing/load-design.ts';
import { ROUTED_BLOCKS } from '../../testing/routed-blocks.ts';
import { median, printTable } from '../table.ts';

const TRIALS = 10_000;
const SLEW_LIMIT = 25;
const percent = (share: number): string => `${(share * 100).toFixed(2)}%`;

function cpuSeconds(work: () => unknown): number {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

export function againstSta(): void {
  const folder = mkdtempSync(join(tmpdir(), 'slackline-bench-'));
  try {
    const rows = ROUTED_BLOCKS.flatMap((block) =>
      Array.from(
        Map.groupBy(clockErrors(block, join(folder, block)), ({ clock }) => clock),
        ([clock, own]) => [block, clock, own[0].sinks, ...own.map(({ worst }) => percent(worst))],
      ),
    );
    printTable(
      "The furthest sink from sta's arrival, over the latency",
      ['Block', 'Clock', 'Sinks', 'ss', 'tt', 'ff'],
      rows,
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export async function againstNgspice(): Promise<void> {
  const rows = [];
  for (const ohmPerUm of [4, 40]) {
    for (const shape of ['Tree', 'Ring of links', 'Chosen links', 'Mesh']) {
      const sdc = `${PROPAGATED}; set_input_transition 60 clk`;
      const { design, constraints, leaves } = sampleClock({ sdc, wire: { ohmPerUm, fFPerUm: 0.2 }, fanouts: [9, 4] });
      const timer = new Timer(design, constraints);
      if (shape === 'Chosen links') addLinks(timer, { capBudget: 0.2 });
      else if (shape !== 'Tree')
        timer.apply(shape === 'Mesh' ? meshEdits(design, leaves, 4) : ringEdits(design, leaves));
      const { model, sinks } = viewClock(timer, {});
      const simulated = await simulateClock(model);
      rows.push([
        shape,
        ohmPerUm,
        percent(Math.max(...sinks.map(({ arrival }, sink) => Math.abs(arrival / simulated[sink] - 1)))),
      ]);
    }
  }
  printTable("The furthest sink from ngspice's arrival", ['Network', 'Ω/µm', 'Error'], rows);
}

/** With the clock propagated, as `clock synthesize` leaves it. */
function synthesized({ design, constraints }: LoadedDesign, topology: SynthesisTopology): Timer {
  synthesize(new Timer(design, constraints), { topology, maxSlewPs: SLEW_LIMIT });
  const clocks = constraints.clocks.map((clock) => ({ ...clock, isPropagated: true }));
  const idealPins = constraints.idealPins.filter(({ pin }) => !clocks.some(({ sources }) => sources.includes(pin)));
  return new Timer(design, { ...constraints, clocks, idealPins });
}

export async function steadiness(): Promise<void> {
  const kernel = await loadKernel();
  const rows: (string | number)[][] = [];
  for (const name of ['aes', 'nvdla_m']) {
    let plain: { sd: number; capFF: number } | undefined;
    const measure = (label: string, timer: Timer, seconds?: number): void => {
      const { plan, view } = planWholeClock(timer, {}, { variation: DEFAULT_VARIATION, seed: 1, window: 0 });
      const { skews } = wholeClockTrials(plan, instantiate(kernel))(0, TRIALS);
      const { links, capFF, latencyPs, skewPs, slewPs } = view.figures;
      const sd = deviation(skews);
      plain ??= { sd, capFF };
      const times = [latencyPs, slewPs, skewPs, mean(skews)].map((ps) => ps.toFixed(1));
      rows.push([
        name,
        label,
        links,
        ...times,
        ...[sd, sd / plain.sd, capFF / plain.capFF].map((value) => value.toFixed(2)),
        seconds?.toFixed(1) ?? '',
      ]);
    };
    const timer = synthesized(loadSharedDesign(name), 'tree');
    measure('Tree', timer);
    measure(
      'Links',
      timer,
      cpuSeconds(() => addLinks(timer, {})),
    );
    measure(
      'Links, direct',
      timer,
      cpuSeconds(() => sizeWholeClock(timer, {})),
    );
  }
  const header = [
    'Design',
    'Clock',
    'Links',
    'Latency',
    'Slew',
    'Skew',
    'Mean skew',
    'SD',
    'SD ratio',
    'Cap. ratio',
    'CPU s',
  ];
  printTable(`${TRIALS} trials, in ps`, header, rows);
}

/** CPU time on one thread, with the planning and the report. */
export async function trialCost(): Promise<void> {
  const kernel = await loadKernel();
  const costOf = (label: string, timer: Timer): (string | number)[] => {
    const update = median(Array.from({ length: 9 }, () => cpuSeconds(() => (timer.invalidate(), timer.update()))));
    let [sinks, paths] = [0, 0];
    const run = cpuSeconds(() => {
      const { plan, view } = planWholeClock(timer, {}, { variation: DEFAULT_VARIATION, seed: 1 });
      timingYieldOf(timer.design, plan, wholeClockTrials(plan, instantiate(kernel))(0, TRIALS).sinkSums, TRIALS);
      spreadSources(timer.design, view.model, DEFAULT_VARIATION);
      [sinks, paths] = [view.sinks.length, plan.scenarios[0].paths.slack.length];
    });
    return [
      label,
      sinks,
      paths,
      (update * 1000).toFixed(0),
      run.toFixed(2),
      (run / update).toFixed(0),
      ((run / sinks) * 1000).toFixed(2),
    ];
  };
  const rows = (['tree', 'links'] as const).map((topology) =>
    costOf(`nvdla_m, ${topology}`, synthesized(loadSharedDesign('nvdla_m'), topology)),
  );
  for (const cells of [10_000, 20_000, 40_000, 80_000]) {
    const { design, constraints } = sampleClock({ cells, fanouts: [20, 8, 8] });
    rows.push(costOf(`${cells} generated cells`, new Timer(design, constraints)));
  }
  const header = ['Design', 'Sinks', 'Paths kept', 'Full update, ms', 'Run, s', 'Run, in updates', 'ms a sink'];
  printTable(`${TRIALS} trials with timing yield`, header, rows);
}
