/** A shell on an open project. It lives in a worker, so that a long command can be interrupted. */
import { basename } from 'node:path';
import { InputError, UserError } from '../../app/common/errors.ts';
import { TclError } from '../../app/formats/tcl/errors.ts';
import { List, textOf, type Value } from '../../app/formats/tcl/value.ts';
import { toNumber } from '../../app/formats/sdc/call.ts';
import { complete, type Completion } from '../../app/shell/complete.ts';
import { Shell } from '../../app/shell/shell.ts';
import { TOPICS } from '../../app/shell/topics.ts';
import { checkWritable } from '../files.ts';
import { Cancelled, type JobControl } from '../jobs/control.ts';
import type { Workspace } from '../project/workspace.ts';
import { Draft } from './draft.ts';
import { defineSystemAccess, Folder } from './files.ts';
import { operationCommands } from './operations.ts';

export interface Script {
  text: string;
  /** Empty for what was typed, whose value is then shown. */
  name: string;
  /** Tcl's `argv`. */
  args?: string[];
}

export interface ScriptResult {
  /** The revision that the shell is at now. */
  revision: number;
  isSaved: boolean;
  /** The status that `exit` gave, if it was called. */
  exit: number | null;
}

/** Whoever waits for the command that is running. */
export interface Listener extends JobControl {
  output(stream: 'out' | 'error', text: string): void;
}

/** Thrown by `exit`. */
class Exit {
  readonly status: number;

  constructor(status: number) {
    this.status = status;
  }
}

const LABEL_LENGTH = 80;
const SHOWN_ITEMS = 200;

function shown(value: Value): string {
  if (!(value instanceof List) || value.length <= SHOWN_ITEMS) return textOf(value);
  return `${new List(value.items.slice(0, SHOWN_ITEMS)).text} … (${value.length} in all; puts shows them)`;
}

function labelOf({ name, text }: Script): string {
  const line = text.trim().replace(/\s+/g, ' ');
  if (name !== '') return `Script ${basename(name)}`;
  return line.length > LABEL_LENGTH ? `${line.slice(0, LABEL_LENGTH - 1)}…` : line;
}

export class Runner {
  private readonly workspace: Workspace;
  private readonly draft: Draft;
  private readonly shell: Shell;
  private readonly listener: Listener;

  constructor(workspace: Workspace, listener: Listener, runsPrograms: boolean) {
    this.workspace = workspace;
    this.listener = listener;
    const draft = (this.draft = new Draft(workspace, (message) => listener.output('error', `warning: ${message}\n`)));
    const folder = new Folder();
    const terminal = {
      print: (text: string) => listener.output('out', text),
      warn: (text: string) => listener.output('error', text),
      read: folder.read.bind(folder),
      write: folder.write.bind(folder),
      isInterrupted: listener.isCancelled,
    };
    // An optimiser that is interrupted must still hand over its edits, or they could not be taken back.
    const control = { ...listener, beginCommit: () => {} };
    const project = { title: 'Project', commands: operationCommands({ workspace, draft, folder, control }) };
    this.shell = new Shell(draft, terminal, [...TOPICS, project]);
    defineSystemAccess(this.shell, folder, runsPrograms);
    this.shell.tcl.define('exit ?status?', ([status = '0']) => {
      throw new Exit(toNumber(status, 'the status'));
    });
  }

  complete(revision: number, line: string): Completion {
    this.draft.goTo(revision);
    return complete(this.shell, line);
  }

  /** Saves the script's changes as one revision, unless it fails, is interrupted or exits with a status other than 0. */
  async run(revision: number, script: Script): Promise<ScriptResult> {
    const { draft, listener, workspace } = this;
    draft.goTo(revision);
    try {
      const exit = this.evaluate(script);
      if (exit) return { revision, isSaved: false, exit };
      listener.beginCommit();
      if (!draft.isChanged) {
        if (workspace.revision !== revision && !workspace.file.isReadOnly) workspace.file.checkOut(workspace.revision);
        return { revision: workspace.revision, isSaved: false, exit };
      }
      checkWritable(workspace.file.path);
      const origin = { command: 'shell', script: script.name || labelOf(script) };
      return { revision: await draft.save(labelOf(script), origin), isSaved: true, exit };
    } catch (error) {
      if (listener.isCancelled()) throw new Cancelled();
      if (!(error instanceof TclError)) throw error;
      const file = error.file || script.name;
      if (file !== '') throw new InputError(file, error.line, error.message);
      throw new UserError(script.text.trim().includes('\n') ? `line ${error.line}: ${error.message}` : error.message);
    } finally {
      draft.discard();
    }
  }

  private evaluate({ name, text, args }: Script): number | null {
    const { tcl } = this.shell;
    for (const [key, value] of args
      ? Object.entries({ argv0: name, argv: new List(args), argc: `${args.length}` })
      : [])
      tcl.variables.set(key, value);
    try {
      const value = tcl.runFile(name, text);
      if (name === '' && shown(value) !== '') this.shell.print([shown(value)]);
      return null;
    } catch (thrown) {
      if (thrown instanceof Exit) return thrown.status;
      throw thrown;
    }
  }
}
