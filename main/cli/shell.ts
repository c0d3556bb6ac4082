import type { Command } from 'commander';
import { examples, projectArgument, revisionOption, threadsOption } from './arguments.ts';

export function addShellCommand(program: Command): void {
  program
    .command('shell')
    .summary('run Tcl on a project: reports, constraints and edits')
    .description(
      "Run Tcl on a project, with the SDC commands and OpenSTA's reports. A script's changes become one revision, " +
        'or none if it fails. Without a script, commands come from the terminal or from standard input.',
    )
    .addArgument(projectArgument())
    .argument('[script]', 'the Tcl file to run')
    .argument('[args...]', "the script's argv")
    .addOption(revisionOption())
    .addOption(threadsOption())
    .addHelpText('after', examples('shell chip.slackline', 'shell chip.slackline fix.tcl'))
    .action(
      async (
        project: string,
        script: string | undefined,
        args: string[],
        flags: { revision?: number; threads?: number },
      ) => {
        const { runShell } = await import('../shell/terminal.ts');
        await runShell({ project, ...flags }, script, args);
      },
    );
}
