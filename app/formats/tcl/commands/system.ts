import { quoted, TclError } from '../errors.ts';
import type { Interpreter } from '../interpreter.ts';
import { fromBoolean, List, textOf, type Value } from '../value.ts';
import { defineEnsemble, takeOptions } from './support.ts';

export const WITHHELD =
  'exec sh open socket glob cd load gets read close chan fconfigure interp after vwait getenv setenv get_unix_variable'.split(
    ' ',
  );

function splitPath(path: string): string[] {
  const parts = path.split('/').filter((part) => part !== '');
  return path.startsWith('/') ? ['/', ...parts] : parts;
}

function joinPath(paths: string[]): string {
  const parts = paths
    .slice(
      Math.max(
        0,
        paths.findLastIndex((path) => path.startsWith('/')),
      ),
    )
    .flatMap(splitPath);
  return parts[0] === '/' ? `/${parts.slice(1).join('/')}` : parts.join('/');
}

function normalize(path: string): string {
  const parts: string[] = [];
  for (const part of splitPath(path)) {
    if (part === '..' && parts.length > 0 && !['..', '/'].includes(parts.at(-1)!)) parts.pop();
    else if (part !== '.') parts.push(part);
  }
  return joinPath(parts) || '.';
}

function extensionOf(path: string): string {
  const dot = path.lastIndexOf('.');
  return dot > path.lastIndexOf('/') ? path.slice(dot) : '';
}

export function defineSystem(tcl: Interpreter): void {
  for (const name of WITHHELD) {
    tcl.commands.set(name, () => {
      throw new TclError(`"${name}" is not available: constraints cannot use the shell, files or the environment`);
    });
  }
  for (const name of ['puts', 'echo', 'flush', 'package']) tcl.commands.set(name, () => '');
  tcl.define('pwd', () => '.');

  const source = (args: Value[]): Value => {
    takeOptions(args, '-continue_on_error -echo -encoding= -quiet -verbose -notrace', 1);
    const path = textOf(args[0]);
    const file = tcl.host.load(path, tcl.file);
    if (!file) throw new TclError(`the file ${quoted(path)} was not found`);
    return tcl.runFile(file.name, file.text);
  };
  tcl.define('source ... file', source);
  tcl.define('read_sdc ... file', source);

  const canSource = ([path]: Value[]): Value => {
    tcl.budget.spend(5000);
    return fromBoolean(tcl.host.load(textOf(path), tcl.file) !== null);
  };
  defineEnsemble(tcl, 'file', {
    'dirname name': ([name]) => {
      const parts = splitPath(tcl.text(name));
      return joinPath(parts.slice(0, -1)) || (parts[0] === '/' ? '/' : '.');
    },
    'exists name': canSource,
    'extension name': ([name]) => extensionOf(tcl.text(name)),
    'isfile name': canSource,
    'join name ...': (names) => joinPath(names.map((name) => tcl.text(name))),
    'nativename name': ([name]) => name,
    'normalize name': ([name]) => normalize(tcl.text(name)),
    'readable name': canSource,
    'rootname name': ([name]) => tcl.text(name).slice(0, textOf(name).length - extensionOf(textOf(name)).length),
    'split name': ([name]) => new List(splitPath(tcl.text(name))),
    'tail name': ([name]) => splitPath(tcl.text(name)).findLast((part) => part !== '/') ?? '',
  });
}
