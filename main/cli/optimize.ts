import { type Command, Option } from 'commander';
import { type Effort, EFFORTS } from '../../app/optimize/optimizer.ts';
import { OPTIMIZERS } from '../../app/optimize/registry.ts';
import { examples, jsonOption, positiveNumber, projectArgument, revisionOption } from './arguments.ts';
import { threadsOption, wholeNumber } from './arguments.ts';
import { print, printJson, summaryLines, table } from './text.ts';

interface OptimizeOptions {
  algorithm: string;
  effort: Effort;
  timeLimit?: number;
  seed: number;
  revision?: number;
  threads?: number;
  json?: boolean;
}

async function runOptimize(project: string, { timeLimit, json, ...options }: OptimizeOptions): Promise<void> {
  const { runInterruptibly } = await import('./progress.ts');
  const result = await runInterruptibly('optimize', { project, ...options, timeLimitSeconds: timeLimit });
  if (json) return printJson(result);
  const { revision, parent, editCount, seconds, before, after } = result;
  if (revision === null) print(summaryLines({ [`Revision ${parent}`]: before }), '', 'Found nothing better to save.');
  else {
    const saved = `Saved ${editCount} edits as revision ${revision}, after ${seconds.toFixed(1)} s.`;
    print(summaryLines({ Before: before, After: after }), '', saved);
  }
}

function algorithmsHelp(): string {
  const rows = OPTIMIZERS.map(({ name, summary }) => [`  ${name}`, summary]);
  return ['', ...table(['Algorithms:', ''], rows)].join('\n');
}

export function addOptimizeCommand(program: Command): void {
  program
    .command('optimize')
    .summary('repair timing, and save the result as a new revision')
    .description('Repair timing, and save the result as a new revision. Ctrl-C cancels and saves nothing.')
    .addArgument(projectArgument())
    .addOption(
      new Option('--algorithm <name>', 'one of the algorithms below')
        .default('auto')
        .choices(OPTIMIZERS.map(({ name }) => name)),
    )
    .addOption(new Option('--effort <level>', 'trades time for quality').choices(EFFORTS).default('normal'))
    .option('--time-limit <seconds>', 'stop then, and keep the best legal result so far', positiveNumber)
    .addOption(threadsOption())
    .option('--seed <n>', 'the same seed gives the same result', wholeNumber(0), 1)
    .addOption(revisionOption())
    .addOption(jsonOption())
    .addHelpText('after', algorithmsHelp)
    .addHelpText(
      'after',
      examples('optimize chip.slackline', 'optimize chip.slackline --effort quick --time-limit 30 --json'),
    )
    .action(runOptimize);
}
