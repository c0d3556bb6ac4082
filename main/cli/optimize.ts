import { type Command, Option } from 'commander';
import { describeDecapLoss } from '../../app/design/legalize/fillers.ts';
import { type Effort, EFFORTS } from '../../app/optimize/optimizer.ts';
import { findOptimizer, OPTIMIZERS } from '../../app/optimize/registry.ts';
import { readSettings } from '../../app/optimize/settings.ts';
import { examples, jsonOption, positiveNumber, projectArgument, revisionOption } from './arguments.ts';
import { threadsOption, wholeNumber } from './arguments.ts';
import { addGoalFlags, algorithmsHelp, type GoalFlags, goalsOf } from './optimize-options.ts';
import { print, printJson, summaryLines, table } from './text.ts';

interface OptimizeFlags extends GoalFlags {
  algorithm: string;
  effort: Effort;
  timeLimit?: number;
  seed: number;
  revision?: number;
  threads?: number;
  json?: boolean;
}

async function runOptimize(project: string, flags: OptimizeFlags, command: Command): Promise<void> {
  const { algorithm, effort, timeLimit, seed, revision: start, threads, json, ...goals } = flags;
  try {
    readSettings(findOptimizer(algorithm).settings ?? [], goals.set);
  } catch (error) {
    command.error(`error: ${(error as Error).message}`);
  }
  const { runInterruptibly } = await import('./progress.ts');
  const request = { project, revision: start, threads, algorithm, effort, seed, timeLimitSeconds: timeLimit };
  const result = await runInterruptibly('optimize', { ...request, ...goalsOf(goals) });
  if (json) return printJson(result);
  const { revision, parent, editCount, seconds, before, after, remaining } = result;
  if (revision === null) {
    print(summaryLines({ [`Revision ${parent}`]: before }), '', 'Found nothing better to save.');
  } else {
    const saved = `Saved ${editCount} edits as revision ${revision}, after ${seconds.toFixed(1)} s.`;
    print(summaryLines({ Before: before, After: after }), '', `${saved} ${describeDecapLoss(result.decap)}`.trim());
  }
  const rows = remaining.map(({ kind, count, explanation, example }) => [
    `${count} ${kind === 'setup' ? 'failing' : 'over a limit'}`,
    explanation,
    example,
  ]);
  if (rows.length > 0) print('', table(['What is left', 'Likely cause', 'Worst'], rows));
}

export function addOptimizeCommand(program: Command): void {
  const names = OPTIMIZERS.map(({ name }) => name);
  const command = program
    .command('optimize')
    .summary('repair timing, and save the result as a new revision')
    .description('Repair timing, and save the result as a new revision. Ctrl-C cancels and saves nothing.')
    .addArgument(projectArgument())
    .addOption(new Option('--algorithm <name>', 'one of the algorithms below').choices(names).default('auto'))
    .addOption(new Option('--effort <level>', 'trades time for quality').choices(EFFORTS).default('normal'))
    .option('--time-limit <seconds>', 'stop then, and keep the best legal result so far', positiveNumber)
    .addOption(threadsOption())
    .option('--seed <n>', 'the same seed gives the same result', wholeNumber(0), 1)
    .addOption(revisionOption())
    .addOption(jsonOption())
    .addHelpText('after', algorithmsHelp)
    .addHelpText(
      'after',
      examples(
        'optimize chip.slackline',
        'optimize chip.slackline --effort quick --time-limit 30 --json',
        "optimize chip.slackline --area-limit 2 --dont-use '*_X32' --dont-touch 'cpu/sync*'",
      ),
    )
    .action(runOptimize);
  addGoalFlags(command);
}
