import type { Command } from 'commander';
import { examples, jsonOption, projectArgument, repeatable, revisionOption, threadsOption } from './arguments.ts';
import { ExitWith } from './exit.ts';
import { addOptimizerFlags, algorithmsHelp, choicesOf, type OptimizerFlags } from './optimize-options.ts';
import { addSlurmFlags, type SlurmFlags, splitSlurm } from './slurm-options.ts';
import { showSweep } from './sweep-text.ts';

interface SweepFlags extends OptimizerFlags, SlurmFlags {
  vary?: string[];
  fastestClock?: boolean;
  clock?: string[];
  revision?: number;
  threads?: number;
  json?: boolean;
}

async function runSweep(project: string, flags: SweepFlags, command: Command): Promise<void> {
  const [farm, { vary = [], fastestClock, clock, revision, threads, json, ...own }] = splitSlurm(flags, command);
  const request = { project, revision, threads, vary, fastestClock, clocks: clock, choices: choicesOf(own) };
  const { checkedGrid } = await import('../sweep/plan.ts');
  try {
    checkedGrid(request);
  } catch (error) {
    command.error(`error: ${(error as Error).message}`);
  }
  if (farm) return (await import('./farm-run.ts')).sweepOnFarm(request, farm, json);
  const { runInterruptibly } = await import('./progress.ts');
  const report = await runInterruptibly('sweep', request);
  showSweep(project, report, json);
  if (report.failed.length > 0) throw new ExitWith(1);
}

export function addSweepCommand(program: Command): void {
  const command = program
    .command('sweep')
    .summary('optimise over a grid of settings, seeds or clock periods')
    .description(
      'Optimise once for each combination of the varied options, and save each as a revision. ' +
        'The current revision stays. Ctrl-C cancels and saves nothing.',
    )
    .addArgument(projectArgument())
    .addOption(
      repeatable('--vary <option=values>', 'a flag or a setting below, or period (in ps), with A,B,C or FROM..TO:STEP'),
    )
    .option('--fastest-clock', 'search for the shortest period that closes')
    .addOption(repeatable('--clock <name>', 'the clock that a period applies to (default: all, in proportion)'))
    .addOption(threadsOption())
    .addOption(revisionOption())
    .addOption(jsonOption())
    .addHelpText('after', algorithmsHelp)
    .addHelpText(
      'after',
      examples(
        'sweep chip.slackline --vary effort=quick,normal --vary area-limit=1,2,5',
        'sweep chip.slackline --fastest-clock',
        'sweep chip.slackline --vary period=400..500:10 --slurm --partition short --detach',
      ),
    )
    .action(runSweep);
  addSlurmFlags(addOptimizerFlags(command));
}
