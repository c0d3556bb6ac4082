import { type Command, InvalidArgumentError, Option } from 'commander';
import type { ImportRequest } from '../operations/import.ts';
import {
  examples,
  forceOption,
  jsonOption,
  newProjectArgument,
  numberFromZero,
  repeatable,
  threadsOption,
} from './arguments.ts';
import { runWithBar } from './bar.ts';
import { printImport } from './import-report.ts';
import { printJson } from './text.ts';

interface ImportOptions extends Omit<ImportRequest, 'project' | 'wire'> {
  wireR?: number;
  wireC?: number;
  json?: boolean;
}

function once(file: string, earlier: string | undefined): string {
  if (earlier !== undefined) throw new InvalidArgumentError('Only one can be given.');
  return file;
}

async function runImport(project: string, options: ImportOptions, command: Command): Promise<void> {
  const { wireR, wireC, json, ...files } = options;
  if (!files.def && !files.verilog) command.error('error: give the design with --def or --verilog');
  if (files.def && !files.lef) command.error('error: a DEF needs its --lef files');
  if ((wireR === undefined) !== (wireC === undefined)) command.error('error: give --wire-r and --wire-c together');
  const wire = wireR === undefined || wireC === undefined ? undefined : { ohmPerUm: wireR, fFPerUm: wireC };
  const { importProject } = await import('../operations/import.ts');
  const result = await runWithBar((control) => importProject({ project, ...files, wire }, control));
  if (json) printJson(result);
  else printImport(result);
}

export function addImportCommand(program: Command): void {
  program
    .command('import')
    .summary('create a project from design files')
    .description('Create a project from design files, plain or compressed, time it, and report what was read.')
    .addArgument(newProjectArgument())
    .addOption(repeatable('--lef <file>', 'technology or cell LEF'))
    .addOption(repeatable('--lib <file>', 'Liberty library').makeOptionMandatory())
    .addOption(new Option('--def <file>', 'the placed design').argParser(once).conflicts(['verilog', 'top']))
    .addOption(repeatable('--verilog <file>', 'structural netlist, for a design without placement'))
    .option('--top <module>', 'the top Verilog module (default: the one that nothing instantiates)')
    .addOption(repeatable('--sdc <file>', 'constraints').makeOptionMandatory())
    .addOption(repeatable('--spef <file>', 'extracted parasitics'))
    .option('--wire-r <ohm_per_um>', 'wire resistance (default: from the technology LEF)', numberFromZero)
    .option('--wire-c <ff_per_um>', 'wire capacitance (default: from the technology LEF)', numberFromZero)
    .addOption(forceOption())
    .addOption(threadsOption())
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples(
        'import chip.slackline --lef tech.lef --lef cells.lef --lib cells.lib.gz --def chip.def --sdc chip.sdc',
        'import chip.slackline --lib cells.lib --verilog chip.v --spef chip.spef --sdc chip.sdc',
      ),
    )
    .action(runImport);
}
