import type { Command } from 'commander';
import type { InputPaths } from '../inputs/gather.ts';
import type { UpdateResult } from '../operations/update.ts';
import { examples, jsonOption, projectArgument, repeatable, revisionOption, threadsOption } from './arguments.ts';
import { runWithBar } from './bar.ts';
import { reportLines, runLines } from './import-report.ts';
import { addInputOptions } from './input-options.ts';
import { print, printJson, scenarioChangeLines, summaryLines } from './text.ts';

interface UpdateOptions {
  removeCorner?: string[];
  removeMode?: string[];
  removeSpef?: boolean;
  removeSaif?: boolean;
  label?: string;
  revision?: number;
  threads?: number;
  json?: boolean;
}

const NO_INPUTS = ['label', 'revision', 'threads', 'json'];

function printUpdate({ project, parent, revision, changes, remarks, before, after, report, run }: UpdateResult): void {
  if (revision === null) return print(runLines(run), `Revision ${parent} has these very inputs, so nothing was saved.`);
  print(
    runLines(run),
    `Saved revision ${revision} of ${project}.`,
    changes.map(({ what, detail }) => `  ${what}: ${detail}`),
    remarks,
    '',
    summaryLines({ [`Revision ${parent}`]: before, [`Revision ${revision}`]: after }),
    scenarioChangeLines(before, after),
    '',
    reportLines(report),
    '',
    `To see the two by endpoint: slackline compare ${project} --from ${parent} --to ${revision}`,
  );
}

async function runUpdate(project: string, paths: InputPaths, command: Command): Promise<void> {
  const { removeCorner, removeMode, removeSpef, removeSaif, label, revision, threads, json } =
    command.opts<UpdateOptions>();
  if (Object.keys(command.opts()).every((key) => NO_INPUTS.includes(key))) {
    command.error('error: give the inputs that are new, such as --sdc, --spef, --def or --run');
  }
  const { updateProject } = await import('../operations/update.ts');
  const removals = { removeCorners: removeCorner, removeModes: removeMode, removeSpef, removeSaif };
  const request = { project, ...paths, ...removals, label, revision, threads };
  const result = await runWithBar((control) => updateProject(request, control));
  if (json) printJson(result);
  else printUpdate(result);
}

export function addUpdateCommand(program: Command): void {
  const command = program
    .command('update')
    .summary('take in new constraints, parasitics, activity, corners or a newer design')
    .description(
      'Save new inputs as a revision. What is given replaces its like, and the rest is kept, with the edits. ' +
        'A new DEF or Verilog takes the place of the edits and the old SPEF. No revision is lost.',
    )
    .addArgument(projectArgument());
  const givenPaths = addInputOptions(command);
  command
    .addOption(repeatable('--remove-corner <name>', 'stop timing a corner'))
    .addOption(repeatable('--remove-mode <name>', 'stop timing a mode'))
    .option('--remove-spef', 'go back to estimated wires')
    .option('--remove-saif', 'go back to propagated activity')
    .option('--label <text>', "the new revision's name")
    .addOption(revisionOption())
    .addOption(threadsOption())
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples(
        'update chip.slackline --sdc faster.sdc',
        'update chip.slackline --run runs/latest',
        'update chip.slackline --corner ff --lib ff.lib --spef min.spef',
        'update chip.slackline --def routed.def --corner ss --spef max.spef --corner ff --spef min.spef',
      ),
    )
    .action((project: string) => runUpdate(project, givenPaths(), command));
}
