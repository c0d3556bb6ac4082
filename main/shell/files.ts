/** What Tcl has for files, programs and the environment, and an SDC file may not. */
import { spawnSync } from 'node:child_process';
import {
  appendFileSync,
  existsSync,
  globSync,
  mkdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { homedir } from 'node:os';
import { resolve } from 'node:path';
import { textOf as contentOf } from '../../app/formats/source.ts';
import { defineEnsemble, takeOptions } from '../../app/formats/tcl/commands/support.ts';
import { WITHHELD } from '../../app/formats/tcl/commands/system.ts';
import { quoted, TclError } from '../../app/formats/tcl/errors.ts';
import { fromBoolean, List, textOf, type Value } from '../../app/formats/tcl/value.ts';
import type { Shell } from '../../app/shell/shell.ts';
import { describeFileError } from '../files.ts';
import { readInput } from '../inputs/read.ts';

/** The files as one shell sees them. It has a working folder of its own, since a thread cannot change the process's. */
export class Folder {
  path = process.cwd();

  resolve(path: string): string {
    return resolve(this.path, path.replace(/^~(?=$|[/\\])/, homedir));
  }

  attempt<T>(path: string, work: (path: string) => T): T {
    try {
      return work(this.resolve(path));
    } catch (error) {
      throw error instanceof TclError ? error : new TclError(`${quoted(path)}: ${describeFileError(error)}`);
    }
  }

  change(path: string, work: (path: string) => void): void {
    if (path.endsWith('.slackline')) throw new TclError(`${quoted(path)} names a project, which this would destroy`);
    this.attempt(path, work);
  }

  read(path: string): string | null {
    if (!existsSync(this.resolve(path))) return null;
    return this.attempt(path, (full) => contentOf(readInput(full)));
  }

  write(path: string, text: string, appends: boolean): void {
    this.change(path, (full) => (appends ? appendFileSync : writeFileSync)(full, text));
  }
}

/** A file that is being written holds nothing back, so no error or interrupt loses any of it. */
type Channel = { path: string } | { text: string; at: number; isAtEnd: boolean };

function defineChannels(shell: Shell, folder: Folder): void {
  const { tcl, terminal } = shell;
  const channels = new Map<string, Channel>();
  let opened = 0;
  const channelOf = (name: Value): Channel => {
    const channel = channels.get(textOf(name));
    if (!channel) throw new TclError(`there is no open channel ${quoted(textOf(name))}`);
    return channel;
  };
  const readerOf = (name: Value): Exclude<Channel, { path: string }> => {
    const channel = channelOf(name);
    if ('path' in channel) throw new TclError(`the channel ${textOf(name)} is not open for reading`);
    return channel;
  };
  tcl.define('open name ?access?', ([name, access = 'r']) => {
    const [path, mode] = [textOf(name), textOf(access)];
    if (!/^([rwa]|[wa]\+)$/.test(mode) || path.startsWith('|')) throw new TclError('open takes a file, and r, w or a');
    if (mode !== 'r') folder.write(path, '', mode[0] === 'a');
    const read = (): string => folder.attempt(path, (full) => readFileSync(full, 'utf8')).replace(/\r\n?/g, '\n');
    channels.set(
      `file${++opened}`,
      mode === 'r' ? { text: read(), at: 0, isAtEnd: false } : { path: folder.resolve(path) },
    );
    return `file${opened}`;
  });
  tcl.define('close channel', ([name]) => {
    channelOf(name);
    channels.delete(textOf(name));
    return '';
  });
  tcl.define('eof channel', ([name]) => fromBoolean(readerOf(name).isAtEnd));
  tcl.define('fconfigure channel ...', () => '');
  tcl.define('gets channel ?variable?', ([name, variable]) => {
    const reader = readerOf(name);
    const end = reader.text.indexOf('\n', reader.at);
    const line = reader.text.slice(reader.at, end < 0 ? undefined : end);
    Object.assign(reader, end < 0 ? { at: reader.text.length, isAtEnd: true } : { at: end + 1 });
    if (variable === undefined) return line;
    tcl.variables.set(textOf(variable), line);
    return String(end < 0 && line === '' ? -1 : line.length);
  });
  tcl.define('read ?-nonewline? channel', (args) => {
    const trims = takeOptions(args, '-nonewline', 1).size > 0;
    const reader = readerOf(args[0]);
    const text = reader.text.slice(reader.at, args.length > 1 ? reader.at + Number(textOf(args[1])) : undefined);
    reader.isAtEnd = (reader.at += text.length) >= reader.text.length;
    return trims ? text.replace(/\n$/, '') : text;
  });
  tcl.define('puts ?-nonewline? ?channel? text', (args) => {
    const ending = takeOptions(args, '-nonewline', 1).size > 0 ? '' : '\n';
    const [text, name = 'stdout'] = args.toReversed().map(textOf);
    if (name === 'stdout') shell.write(text + ending);
    else if (name === 'stderr') terminal.warn(text + ending);
    else {
      const channel = channelOf(name);
      if (!('path' in channel)) throw new TclError(`the channel ${name} is not open for writing`);
      folder.write(channel.path, text + ending, true);
    }
    return '';
  });
  tcl.define('echo ...', (args) => {
    shell.print([args.map(textOf).join(' ')]);
    return '';
  });
}

function defineFolders({ tcl }: Shell, folder: Folder): void {
  const status = (name: Value): ReturnType<typeof statSync> =>
    existsSync(folder.resolve(textOf(name))) ? statSync(folder.resolve(textOf(name))) : undefined;
  const each = (names: Value[], work: (path: string) => void): string => {
    for (const name of names) folder.change(textOf(name), work);
    return '';
  };
  const subcommands = new Map<string, (args: Value[]) => Value>(
    Object.entries({
      exists: ([name]: Value[]) => fromBoolean(status(name) !== undefined),
      isfile: ([name]: Value[]) => fromBoolean(status(name)?.isFile() ?? false),
      isdirectory: ([name]: Value[]) => fromBoolean(status(name)?.isDirectory() ?? false),
      normalize: ([name]: Value[]) => folder.resolve(textOf(name)),
      size: ([name]: Value[]) => folder.attempt(textOf(name), (path) => String(statSync(path).size)),
      mkdir: (names: Value[]) => each(names, (path) => mkdirSync(path, { recursive: true })),
      delete(names: Value[]) {
        const recursive = takeOptions(names, '-force', 1).size > 0;
        // An empty name would be the working folder.
        return each(
          names.filter((name) => textOf(name) !== ''),
          (path) => rmSync(path, { recursive, force: true }),
        );
      },
    }),
  );
  const ofNames = tcl.commands.get('file')!;
  tcl.define(
    'file subcommand name ...',
    (args) => subcommands.get(textOf(args[0]))?.(args.slice(1)) ?? ofNames(args, tcl),
  );
  tcl.define('pwd', () => folder.path);
  tcl.define('cd folder', ([name]) => {
    if (!status(name)?.isDirectory()) throw new TclError(`there is no folder ${quoted(textOf(name))}`);
    folder.path = folder.resolve(textOf(name));
    return '';
  });
  tcl.define('glob ... pattern', (args) => {
    const options = takeOptions(args, '-nocomplain -directory=', 1);
    const prefix = options.has('-directory') ? `${textOf(options.get('-directory')!)}/` : '';
    const found = globSync(args.map(textOf), { cwd: folder.resolve(prefix) }).sort();
    if (found.length === 0 && !options.has('-nocomplain'))
      throw new TclError(`no file matches ${quoted(textOf(args[0]))}`);
    return new List(found.map((name) => prefix + name));
  });
}

/** One program with its arguments. For pipes there is `exec sh -c`. */
function execute(args: Value[], { tcl }: Shell, folder: Folder): Value {
  const ignoresErrors = takeOptions(args, '-ignorestderr', 1).size > 0;
  const [program, ...words] = args.map(textOf);
  const plumbing = words.find((word) => /^(2?>|[<|]|&$)/.test(word));
  if (plumbing) throw new TclError(`exec does not take ${quoted(plumbing)}: use exec sh -c {...}`);
  const variables = [...tcl.variables.array('::env')].filter(([, { value }]) => value !== undefined);
  const env = Object.fromEntries(variables.map(([name, { value }]) => [name, textOf(value!)]));
  const options = { cwd: folder.path, env, encoding: 'utf8', maxBuffer: 2 ** 28 } as const;
  const { error, status, stdout, stderr } = spawnSync(program, words, options);
  if (error) throw new TclError(`${quoted(program)} did not run: ${describeFileError(error)}`);
  if (status === 0 && (ignoresErrors || stderr === '')) return stdout.replace(/\n$/, '');
  throw new TclError(`${stdout}${stderr}`.trim() || `${quoted(program)} ended with status ${status}`);
}

export function defineSystemAccess(shell: Shell, folder: Folder, runsPrograms: boolean): void {
  const { tcl } = shell;
  for (const name of WITHHELD) tcl.commands.delete(name);
  defineChannels(shell, folder);
  defineFolders(shell, folder);
  for (const [name, value] of Object.entries(process.env)) tcl.variables.set(`::env(${name})`, value ?? '');
  tcl.define('exec ... program', (args) => {
    if (!runsPrograms) throw new TclError('the workbench runs no programs: use "slackline shell" for that');
    return execute(args, shell, folder);
  });
  defineEnsemble(tcl, 'clock', {
    seconds: () => String(Math.floor(Date.now() / 1000)),
    milliseconds: () => String(Date.now()),
  });
}
