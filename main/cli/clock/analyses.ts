/** The clock commands that leave the network as it is. */
import type { Command } from 'commander';
import { DEFAULT_TRIALS, MOST_TRIALS } from '../../../app/clock/variation/model.ts';
import type { RunSummary } from '../../clock/monte-carlo.ts';
import { examples, jsonOption, projectArgument, threadsOption, wholeNumber } from '../arguments.ts';
import { addSlurmFlags, type SlurmFlags, splitSlurm } from '../slurm-options.ts';
import { print, printJson, table } from '../text.ts';
import { addVariationOptions, type CommonOptions, networkCommand, skewLimitOption, splitVariation } from './options.ts';
import { type VariationOptions, withClockOptions } from './options.ts';
import { resultLines, runLines, show } from './text.ts';
import { percent, short, wholeReportLines } from './whole-text.ts';

interface MonteCarloFlags extends CommonOptions, VariationOptions, SlurmFlags {
  trials?: number;
  seed?: number;
  skewLimit?: number;
  extend?: number;
  threads?: number;
}

export function addMonteCarlo(clock: Command): void {
  const command = withClockOptions(
    networkCommand(clock, 'montecarlo', "measure how the skew and a clock's slacks vary, and store the run"),
    'only this one (default: yield over all, skew in the first)',
  )
    .option('--trials <n>', `how many to run (default: ${DEFAULT_TRIALS})`, wholeNumber(1, MOST_TRIALS))
    .option('--seed <n>', 'the same seed gives the same trials (default: 1)', wholeNumber(0))
    .addOption(skewLimitOption())
    .option('--extend <run>', 'add the trials to this stored run', wholeNumber(1))
    .addOption(threadsOption());
  addSlurmFlags(addVariationOptions(command))
    .option('--tasks <n>', 'how many tasks to cut the run into (default: about a minute each)', wholeNumber(1))
    .addHelpText(
      'after',
      examples(
        'clock montecarlo chip.slackline --clock clk --trials 10000',
        'clock montecarlo r1.slackline --trials 10000 --skew-limit 25',
        'clock montecarlo r1.slackline --extend 1 --trials 90000',
        'clock montecarlo r1.slackline --trials 5000000 --slurm',
      ),
    )
    .action(async (project: string, flags: MonteCarloFlags) => {
      const [farm, own] = splitSlurm(flags, command);
      const [variation, { json, skewLimit, ...options }] = splitVariation(own);
      const request = { project, ...options, variation, skewLimitPs: skewLimit };
      if (farm) return (await import('../farm-run.ts')).trialsOnFarm(request, farm, json);
      const { runInterruptibly } = await import('../progress.ts');
      show(await runInterruptibly('clockMonteCarlo', request), json, runLines);
    });
}

function runTable(runs: RunSummary[]): string[] {
  if (runs.length === 0) return ['The project has no Monte Carlo runs.'];
  const header = ['>Run', '>Revision', 'Network', 'Topology', '>Wire fF', '>Seed', '>Trials'];
  return table(
    [...header, '>Mean ps', '>SD ps', '>Maximum ps', 'Yield', '>Timing yield'],
    runs.map((run) => [
      ...[run.run, run.revision, run.net, run.topology, run.wireCapFF.toFixed(1), run.seed, run.trials],
      ...[run.meanSkewPs, run.sdSkewPs, run.maxSkewPs].map((skew) => short(skew)),
      run.yield ? `${(run.yield.share * 100).toFixed(2)}% at ${run.yield.limitPs} ps` : '-',
      'timingYield' in run ? percent(run.timingYield.share) : '-',
    ]),
  );
}

export function addRuns(clock: Command): void {
  clock
    .command('runs')
    .summary('list the stored Monte Carlo runs, or report one')
    .description("List the stored Monte Carlo runs, or report one. With --json, one run also has each trial's skew.")
    .addArgument(projectArgument())
    .argument('[run]', 'the run to report', wholeNumber(1))
    .addOption(skewLimitOption())
    .addOption(jsonOption())
    .addHelpText('after', examples('clock runs r1.slackline --skew-limit 25', 'clock runs r1.slackline 2 --json'))
    .action(async (project: string, run: number | undefined, { skewLimit, json }: MonteCarloFlags) => {
      const { listRuns, reportRun } = await import('../../clock/monte-carlo.ts');
      if (run !== undefined) show(await reportRun(project, run, skewLimit), json, runLines);
      else if (json) printJson(listRuns(project, skewLimit));
      else print(runTable(listRuns(project, skewLimit)));
    });
}

export function addReport(clock: Command): void {
  withClockOptions(
    networkCommand(clock, 'report', "print a clock's or a network's figures, and its sinks or wires"),
    'only this one (default: all)',
  )
    .option('--sinks', 'list every sink; --json always does')
    .option('--wires', 'list every wire; --json always does')
    .addHelpText(
      'after',
      examples('clock report chip.slackline --clock clk --sinks', 'clock report r1.slackline --wires'),
    )
    .action(
      async (
        project: string,
        { json, sinks, wires, ...options }: CommonOptions & { sinks?: boolean; wires?: boolean },
      ) => {
        const { reportClock } = await import('../../clock/report.ts');
        show(await reportClock({ project, ...options }), json, (report) => {
          if ('clock' in report) return wholeReportLines(report, { sinks, wires });
          const sinkRows = report.sinkDelays.map(({ sink, x, y, loadFF, delayPs }) => [
            sink,
            x,
            y,
            short(loadFF),
            delayPs.toFixed(3),
          ]);
          const wireRows = report.wireList.map(({ from, to, kind, layer, length, width }) => [
            from,
            to,
            kind,
            layer,
            length.toFixed(1),
            width.toFixed(3),
          ]);
          return [
            resultLines(report),
            `\nThe driver has ${short(report.driverOhms)} Ω. Layers: ${report.layers.join(', ')}.`,
            sinks ? ['', ...table(['Sink', '>x', '>y', '>Load fF', '>Delay ps'], sinkRows)] : [],
            wires ? ['', ...table(['From', 'To', 'Kind', 'Layer', '>Length', '>Width'], wireRows)] : [],
          ];
        });
      },
    );
}

export function addCheck(clock: Command): void {
  networkCommand(clock, 'check', 'simulate the network with ngspice, and compare')
    .addHelpText('after', examples('clock check r1.slackline'))
    .action(async (project: string, { json, ...options }: CommonOptions) => {
      const { runInterruptibly } = await import('../progress.ts');
      show(
        await runInterruptibly('clockCheck', { project, ...options }),
        json,
        ({ net, maxDelayPs, skewPs, ngspice }) => [
          table(
            [`Clock network ${net}`, '>Elmore', '>ngspice, 50%'],
            [
              ['Greatest delay (ps)', maxDelayPs.toFixed(2), ngspice.maxDelayPs.toFixed(2)],
              ['Skew (ps)', skewPs.toFixed(3), ngspice.skewPs.toFixed(3)],
            ],
          ),
          '',
          `The sinks' delays are ${ngspice.delayRatio.map((ratio) => ratio.toFixed(4)).join(' to ')} of their Elmore delays.`,
        ],
      );
    });
}
