import type { Command } from 'commander';
import { describeDecapLoss } from '../../app/design/legalize/fillers.ts';
import { findOptimizer } from '../../app/optimize/registry.ts';
import { readSettings } from '../../app/optimize/settings.ts';
import { examples, jsonOption, projectArgument, revisionOption, threadsOption } from './arguments.ts';
import { addOptimizerFlags, algorithmsHelp, choicesOf, type OptimizerFlags } from './optimize-options.ts';
import { print, printJson, summaryLines, table } from './text.ts';
import { LEFT_WORDS } from '../../app/view/figures.ts';

interface OptimizeFlags extends OptimizerFlags {
  revision?: number;
  threads?: number;
  json?: boolean;
}

async function runOptimize(project: string, flags: OptimizeFlags, command: Command): Promise<void> {
  const { revision: start, threads, json, ...own } = flags;
  try {
    readSettings(findOptimizer(own.algorithm).settings ?? [], own.set);
  } catch (error) {
    command.error(`error: ${(error as Error).message}`);
  }
  const { runInterruptibly } = await import('./progress.ts');
  const result = await runInterruptibly('optimize', { project, revision: start, threads, ...choicesOf(own) });
  for (const warning of result.warnings) console.error(`warning: ${warning}`);
  if (json) return printJson(result);
  const { revision, parent, editCount, seconds, before, after, remaining } = result;
  if (result.notes.length > 0) print(...result.notes, '');
  if (revision === null) {
    print(summaryLines({ [`Revision ${parent}`]: before }), '', 'Found nothing better to save.');
  } else {
    const saved = `Saved ${editCount} edits as revision ${revision}, after ${seconds.toFixed(1)} s.`;
    print(summaryLines({ Before: before, After: after }), '', `${saved} ${describeDecapLoss(result.decap)}`.trim());
  }
  const rows = remaining.map(({ kind, count, explanation, example }) => [
    `${count} ${LEFT_WORDS[kind]}`,
    explanation,
    example,
  ]);
  if (rows.length > 0) print('', table(['What is left', 'Cause', 'Worst'], rows));
}

export function addOptimizeCommand(program: Command): void {
  const command = program
    .command('optimize')
    .summary('repair timing, and save the result as a new revision')
    .description('Repair timing, and save the result as a new revision. Ctrl-C cancels and saves nothing.')
    .addArgument(projectArgument())
    .addOption(threadsOption())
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
  addOptimizerFlags(command);
}
