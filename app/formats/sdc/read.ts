import { InputError, type Notice } from '../../common/errors.ts';
import type { Design } from '../../design/design.ts';
import type { Constraints } from '../../timing/constraints/constraints.ts';
import { kindOf, readAs } from '../file-kind.ts';
import { lineAt, type SourceFile, textOf } from '../source.ts';
import { Budget } from '../tcl/budget.ts';
import { createInterpreter } from '../tcl/create.ts';
import { FatalError, quoted, TclError } from '../tcl/errors.ts';
import type { Host, Interpreter } from '../tcl/interpreter.ts';
import type { Value } from '../tcl/value.ts';
import { CONSTRAINT_SETS, QUERY_SETS } from './command-sets.ts';
import { defineSettings } from './commands/settings.ts';
import { finish } from './finish.ts';
import { Session } from './session.ts';

/** Finds the file that `source PATH` means in the file named `from`. */
export type SourceResolver = (path: string, from: string) => SourceFile | null;

/** A line that starts like Tcl or SDC. Any text runs as unknown commands, so this is what tells a wrong file. */
const SCRIPT_LINE = /^[ \t]*(?:[a-z]+_\w+|set|source|proc|if|foreach|for|while|array|eval|puts|catch)[ \t]+[^(\s]/m;

/** Thrown by `exit`. */
class Exit {}

function scriptOf(file: SourceFile): { name: string; text: string } {
  const text = textOf(file);
  if (text.includes('\0')) throw new InputError(file.name, 0, 'this is not an SDC file: it holds binary data');
  if (/^[^#]*\\\s*$/.test(text.slice(text.lastIndexOf('\n', text.trimEnd().length - 1) + 1).slice(-200))) {
    throw new InputError(file.name, lineAt(file, file.bytes.length), 'the file ends in the middle of a command');
  }
  // Text pasted from a document or a web page has spaces that do not break.
  return { name: file.name, text: text.replaceAll('\u00a0', ' ') };
}

class Reader implements Host {
  readonly session: Session;
  private readonly tcl: Interpreter;
  private readonly resolveSource: SourceResolver;
  private looksLikeScript = true;

  constructor(design: Design, resolveSource: SourceResolver) {
    this.resolveSource = resolveSource;
    this.tcl = createInterpreter(
      this,
      new Budget(design.pins.count + design.cells.names.count + design.nets.names.count),
    );
    this.session = new Session(design, this.tcl);
    for (const define of [defineSettings, ...QUERY_SETS, ...CONSTRAINT_SETS]) define(this.session);
    this.tcl.define('exit ?status?', () => {
      this.session.warn('"exit" ends the file here');
      throw new Exit();
    });
  }

  read(file: SourceFile): void {
    const { name, text } = scriptOf(file);
    if (!/\S/.test(text)) this.session.warn('the file is empty', { file: name, line: 0 });
    const kind = kindOf(file);
    this.looksLikeScript = kind === 'SDC' || (kind === null && SCRIPT_LINE.test(text));
    try {
      this.tcl.runFile(name, text);
    } catch (thrown) {
      if (!(thrown instanceof Exit)) throw asInputError(thrown, name);
    }
  }

  load(path: string, from: string): { name: string; text: string } | null {
    const file = this.resolveSource(path, from);
    this.tcl.budget.spend((file?.bytes.length ?? 0) / 16);
    return file && scriptOf(file);
  }

  unknown(name: string, args: Value[]): Value {
    // Tools take `get_port` for `get_ports`.
    const plural = /^(get|all|set)_/.test(name) && this.tcl.commands.get(`${name}s`);
    if (plural) return plural(args, this.tcl);
    if (!this.looksLikeScript) throw new FatalError(`this is not an SDC file: ${quoted(name)} is no command`);
    if (/^-[a-z]/.test(name))
      throw new FatalError(`a command starts with ${quoted(name)}: the line before it may lack a backslash`);
    this.session.warn(`${quoted(name)} is not applied: the command is not supported`);
    return '';
  }

  note(message: string): void {
    this.session.inform(message);
  }
}

const asInputError = (error: unknown, file: string): unknown =>
  error instanceof TclError ? new InputError(error.file || file, error.line, error.message) : error;

/** Runs SDC files, in order and in one interpreter, against a design as it was imported. */
export function readSdc(
  design: Design,
  files: SourceFile[],
  resolveSource: SourceResolver,
): { constraints: Constraints; notices: Notice[] } {
  const reader = new Reader(design, resolveSource);
  for (const file of files) readAs('SDC', file, () => reader.read(file));
  try {
    return { constraints: finish(reader.session), notices: reader.session.notices };
  } catch (error) {
    throw asInputError(error, files[0].name);
  }
}
