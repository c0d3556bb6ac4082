import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Command } from 'commander';
import type { Opening } from '../api/contract.ts';
import { wholeNumber } from './arguments.ts';
import { print } from './text.ts';

interface OpenOptions {
  browser?: boolean;
  port?: number;
  example?: boolean;
}

async function openingOf(project: string | undefined, example: boolean | undefined): Promise<Opening> {
  if (project === undefined) return { example };
  // Refuse a bad file here, where a script can see it, and not in a window.
  const { ProjectFile } = await import('../project/project-file.ts');
  ProjectFile.open(project).close();
  return { project: resolve(project) };
}

async function serve(opening: Opening, port: number): Promise<void> {
  const { startBrowserHost } = await import('../hosts/browser.ts');
  const host = await startBrowserHost(opening, port);
  const stopped = new Promise((done) => process.on('SIGINT', done).on('SIGTERM', done).on('SIGHUP', done));
  print(
    `Slackline is at ${host.url}`,
    `From another machine, first run: ssh -L ${host.port}:127.0.0.1:${host.port} THIS_MACHINE`,
    'The address holds a secret that gives access to your files. Press Ctrl-C to stop.',
  );
  if (process.stdout.isTTY) await host.showInBrowser();
  await stopped;
  await host.close();
}

async function runOpen(project: string | undefined, options: OpenOptions, command: Command): Promise<void> {
  if (project !== undefined && !/[./\\]/.test(project) && !existsSync(project)) {
    command.error(`error: unknown command '${project}'`);
  }
  if (command.args.length > 1) command.error('error: give one project to open');
  if (project !== undefined && options.example) command.error('error: give a project or --example, not both');
  const opening = await openingOf(project, options.example);
  if (!options.browser && options.port === undefined) {
    const { runDesktop } = await import('../hosts/launch-desktop.ts');
    const obstacle = await runDesktop(opening);
    if (obstacle === null) return;
    print(`The desktop app cannot open: ${obstacle}. Serving the workbench to a browser instead.`);
  }
  await serve(opening, options.port ?? 0);
}

export function addOpenAction(program: Command): void {
  program
    // So that a misspelt command is called that, and not an argument too many.
    .allowExcessArguments()
    .usage('[project] [--browser] [--port <n>]\n       slackline <command> [options]')
    .argument('[project]', 'the project to open in the workbench')
    .option('--browser', 'serve the workbench on 127.0.0.1 instead of opening a window')
    .option('--port <n>', 'the port to serve on; implies --browser (default: any free one)', wholeNumber(0, 65535))
    .option('--example', 'open the built-in example')
    .action(runOpen);
}
