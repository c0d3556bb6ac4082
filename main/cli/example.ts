import type { Command } from 'commander';
import { examples, forceOption, jsonOption, newProjectArgument } from './arguments.ts';
import { runWithBar } from './bar.ts';
import { printImport } from './import-report.ts';

interface ExampleOptions {
  name?: string;
  force?: boolean;
  json?: boolean;
}

export function addExampleCommand(program: Command): void {
  program
    .command('example')
    .summary('create a project from a built-in example')
    .description('Create a project from a built-in example, which needs no outside files.')
    .addArgument(newProjectArgument())
    .option('--name <name>', 'which example (default: the first of the start screen)')
    .addOption(forceOption())
    .addOption(jsonOption())
    .addHelpText('after', examples('example demo.slackline'))
    .action(async (project: string, { name, force, json }: ExampleOptions) => {
      const { createExample } = await import('../operations/example.ts');
      const result = await runWithBar((control) => createExample({ project, name, force }, control));
      printImport(result, json);
    });
}
