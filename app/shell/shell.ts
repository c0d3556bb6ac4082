import { UserError } from '../common/errors.ts';
import { type Call, defineCommand } from '../formats/sdc/call.ts';
import { Budget } from '../formats/tcl/budget.ts';
import { createInterpreter } from '../formats/tcl/create.ts';
import { FatalError, quoted, TclError } from '../formats/tcl/errors.ts';
import type { Host, Interpreter, Native } from '../formats/tcl/interpreter.ts';
import { textOf, type Value } from '../formats/tcl/value.ts';
import { LiveSession } from './live-session.ts';
import type { Subject, Terminal } from './subject.ts';

export interface ShellCommand {
  /** As `defineCommand` takes it. */
  usage: string;
  summary: string;
  run(call: Call, shell: Shell): Value | void;
}

export interface Topic {
  title: string;
  commands?: ShellCommand[];
  /** For what is defined in the SDC reader's way. It is called again for each new session. */
  define?(session: LiveSession, shell: Shell): void;
}

const MOST_BYTES = 2 ** 30;

/** The user's own script may run for as long as they let it. */
class Patience extends Budget {
  private readonly terminal: Terminal;

  constructor(terminal: Terminal) {
    super(Infinity, MOST_BYTES);
    this.terminal = terminal;
  }

  override spend(): void {
    if (this.terminal.isInterrupted()) throw new FatalError('interrupted');
  }
}

/** Takes `> FILE` or `>> FILE` off the end of a command's arguments. */
function takeRedirection(args: Value[]): { path: string; appends: boolean } | null {
  const [before, last] = [args.at(-2), args.at(-1)].map((arg) => (typeof arg === 'string' ? arg : ''));
  if (/^>>?$/.test(before)) return { path: textOf(args.splice(-2)[1]), appends: before === '>>' };
  const [, arrows, path] = /^(>>?)([^>].*)$/.exec(last) ?? [];
  if (arrows) args.pop();
  return arrows ? { path, appends: arrows === '>>' } : null;
}

/** A Tcl interpreter with the commands of some topics, which work on a subject. */
export class Shell implements Host {
  readonly tcl: Interpreter;
  readonly subject: Subject;
  readonly terminal: Terminal;
  readonly topics: readonly Topic[];
  /** The names of each topic's commands, by its title. */
  readonly names = new Map<string, string[]>();
  private chosenMode: string | null = null;
  private live: { session: LiveSession; commands: Map<string, Native>; generation: number } | null = null;
  private captured: string[] | null = null;

  constructor(subject: Subject, terminal: Terminal, topics: readonly Topic[]) {
    this.subject = subject;
    this.terminal = terminal;
    this.topics = topics;
    this.tcl = createInterpreter(this, new Patience(terminal));
    for (const name of this.current().commands.keys()) this.tcl.commands.set(name, (args) => this.dispatch(name, args));
  }

  get session(): LiveSession {
    return this.current().session;
  }

  /** The mode that queries read and constraints change. */
  get mode(): Subject['modes'][number] {
    const { modes } = this.subject;
    return modes.find(({ name }) => name === this.chosenMode) ?? modes[0];
  }

  chooseMode(name: string): void {
    this.chosenMode = name;
    this.renewSession();
  }

  /** Makes the next command start from the subject's constraints again. */
  renewSession(): void {
    if (this.live) this.live.generation = NaN;
  }

  write(text: string): void {
    if (this.captured) this.captured.push(text);
    else this.terminal.print(text);
  }

  print(lines: readonly string[]): void {
    if (lines.length > 0) this.write(`${lines.join('\n')}\n`);
  }

  /** What `body` prints. */
  capture(body: () => void): string {
    const outer = this.captured;
    const pieces = (this.captured = []);
    try {
      body();
      return pieces.join('');
    } finally {
      this.captured = outer;
    }
  }

  load(path: string, from: string): { name: string; text: string } | null {
    // Tcl looks in the working folder. A script's own is a kindness.
    const beside = from.replace(/[^/\\]*$/, () => path);
    for (const name of [path, beside]) {
      const text = this.terminal.read(name);
      if (text !== null) return { name, text };
    }
    return null;
  }

  unknown(name: string, args: Value[]): Value {
    const known = this.tcl.commands.get(name.replace(/^(::)?sta::/, '')) ?? this.tcl.commands.get(`${name}s`);
    if (known) return known(args, this.tcl);
    if (!this.session.isLenient) throw new TclError(`there is no command ${quoted(name)}: "help" lists them`);
    this.session.passOver(quoted(name), 'the command is not supported');
    return '';
  }

  note(): void {}

  private dispatch(name: string, args: Value[]): Value {
    const redirection = takeRedirection(args);
    let result: Value = '';
    const run = (): void => void (result = this.current().commands.get(name)!(args, this.tcl));
    try {
      if (!redirection) run();
      else {
        const printed = this.capture(run);
        // A query prints nothing, so its answer is what the file is for.
        const answer = (): string => (textOf(result) === '' ? '' : `${textOf(result)}\n`);
        this.terminal.write(redirection.path, printed || answer(), redirection.appends);
      }
      return result;
    } catch (error) {
      throw error instanceof UserError ? new TclError(`${name}: ${error.message}`) : error;
    }
  }

  private current(): NonNullable<Shell['live']> {
    const { subject, tcl, live } = this;
    if (live?.generation === subject.generation) return live;
    const { warn } = this.terminal;
    const session = new LiveSession(subject.timer.design, this.mode.constraints, tcl, (line) => warn(`${line}\n`));
    if (live) {
      const { units, separator, scope, isLenient } = live.session;
      Object.assign(session.units, units);
      Object.assign(session, { separator, scope, isLenient });
    }
    return (this.live = { session, commands: this.commandsOf(session), generation: subject.generation });
  }

  /** They are kept apart from the interpreter's, where the user may since have renamed or replaced them. */
  private commandsOf(session: LiveSession): Map<string, Native> {
    const { commands } = this.tcl;
    const own = new Map(commands);
    commands.clear();
    for (const topic of this.topics) {
      const known = commands.size;
      topic.define?.(session, this);
      for (const { usage, run } of topic.commands ?? []) defineCommand(session, usage, (call) => run(call, this));
      this.names.set(topic.title, [...commands.keys()].slice(known));
    }
    const defined = new Map(commands);
    commands.clear();
    for (const [name, command] of own) commands.set(name, command);
    return defined;
  }
}
