import { Command, CommanderError } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { Cancelled } from '../jobs/control.ts';
import { failureOf } from '../jobs/outcome.ts';
import { addApplyCommand } from './apply.ts';
import { examples } from './arguments.ts';
import { addClockCommand } from './clock/command.ts';
import { addCompareCommand } from './compare.ts';
import { addExampleCommand } from './example.ts';
import { ExitWith } from './exit.ts';
import { addExportCommand } from './export.ts';
import { addFarmCommand } from './farm.ts';
import { addImportCommand } from './import.ts';
import { addLegalizeCommand } from './legalize.ts';
import { addNetCommand } from './net.ts';
import { addOpenAction } from './open.ts';
import { addOptimizeCommand } from './optimize.ts';
import { addPowerCommand } from './power.ts';
import { addRevisionsCommand } from './revisions.ts';
import { addShellCommand } from './shell.ts';
import { addSweepCommand } from './sweep.ts';
import { printable } from './text.ts';
import { addTimingCommand } from './timing.ts';
import { addUpdateCommand } from './update.ts';

/** Each loads its operation only when it runs, so that none pays for the others at start-up. */
const COMMANDS = [
  addImportCommand,
  addUpdateCommand,
  addExampleCommand,
  addTimingCommand,
  addPowerCommand,
  addOptimizeCommand,
  addSweepCommand,
  addFarmCommand,
  addShellCommand,
  addNetCommand,
  addClockCommand,
  addRevisionsCommand,
  addCompareCommand,
  addExportCommand,
  addApplyCommand,
  addLegalizeCommand,
];

const ExitStatus = { done: 0, failed: 1, wrongUsage: 2, interrupted: 130 } as const;

/** Runs one command line, and returns its exit status. */
export async function run(args: string[]): Promise<number> {
  const program = new Command('slackline')
    .description('Timing closure on placed chip designs. Without a command, opens the workbench.')
    .version(manifest.version)
    .enablePositionalOptions()
    .exitOverride()
    .helpCommand(true)
    .showHelpAfterError('Add --help to see the usage.')
    .addHelpText(
      'after',
      examples(
        'import chip.slackline --lef cells.lef --lib cells.lib --def chip.def --sdc chip.sdc',
        'optimize chip.slackline',
        'export chip.slackline --format def --out fixed.def',
        'chip.slackline --browser --port 8080',
      ),
    )
    .addHelpText('after', '\nExit status: 0 done, 1 bad input or failure, 2 wrong usage, 130 cancelled with Ctrl-C.');
  for (const addCommand of COMMANDS) addCommand(program);
  // Last, because commands inherit the settings that the program has when they are added.
  addOpenAction(program);
  try {
    await program.parseAsync(args, { from: 'user' });
    return ExitStatus.done;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? ExitStatus.done : ExitStatus.wrongUsage;
    if (error instanceof ExitWith) return error.status;
    if (error instanceof Cancelled) {
      console.error('Cancelled. Nothing was changed.');
      return ExitStatus.interrupted;
    }
    const { message, stack } = failureOf(error);
    console.error(`error: ${printable(message)}${stack ? `\n${stack}` : ''}`);
    return ExitStatus.failed;
  }
}
