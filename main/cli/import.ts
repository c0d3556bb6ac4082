import type { Command } from 'commander';
import type { InputPaths } from '../inputs/gather.ts';
import { examples, forceOption, jsonOption, newProjectArgument, threadsOption } from './arguments.ts';
import { runWithBar } from './bar.ts';
import { printImport } from './import-report.ts';
import { addInputOptions } from './input-options.ts';

interface ImportOptions {
  force?: boolean;
  threads?: number;
  json?: boolean;
}

function checkUsage(command: Command, { def, verilog, lef, lib, sdc, corners = [], modes = [] }: InputPaths): void {
  if (!lib && !corners.some((corner) => corner.lib))
    command.error("error: required option '--lib <file>' not specified");
  if (!sdc && !modes.some((mode) => mode.sdc)) command.error("error: required option '--sdc <file>' not specified");
  if (!def && !verilog) command.error('error: give the design with --def or --verilog');
  if (def && !lef) command.error('error: a DEF needs its --lef files');
}

async function runImport(project: string, paths: InputPaths, command: Command): Promise<void> {
  const { force, threads, json } = command.opts<ImportOptions>();
  if (paths.saifScope && !command.opts().saif) command.error('error: --saif-scope goes with --saif');
  if (paths.run === undefined) checkUsage(command, paths);
  const { importProject } = await import('../operations/import.ts');
  const result = await runWithBar((control) => importProject({ project, ...paths, force, threads }, control));
  printImport(result, json);
}

export function addImportCommand(program: Command): void {
  const command = program
    .command('import')
    .summary('create a project from design files')
    .description('Create a project from design files, plain or compressed, time it, and report what was read.')
    .addArgument(newProjectArgument());
  const givenPaths = addInputOptions(command);
  command
    .addOption(forceOption())
    .addOption(threadsOption())
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples(
        'import chip.slackline --lef tech.lef --lef cells.lef --lib cells.lib.gz --def chip.def --sdc chip.sdc',
        'import chip.slackline --run runs/latest --pdk-root ~/.ciel',
        'import chip.slackline --lib cells.lib --verilog chip.v --spef chip.spef --sdc chip.sdc',
        'import chip.slackline --lef cells.lef --def chip.def --sdc chip.sdc \\\n' +
          '    --corner ss --lib ss.lib --spef max.spef --corner ff --lib ff.lib --spef min.spef',
      ),
    )
    .action((project: string) => runImport(project, givenPaths(), command));
}
