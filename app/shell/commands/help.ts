/** Output and help. */
import { matchesGlob } from '../../formats/tcl/glob.ts';
import { textOf } from '../../formats/tcl/value.ts';
import type { Shell, ShellCommand } from '../shell.ts';

const WIDTH = 100;

function wrapped(words: string[], first: string, indent: string): string[] {
  const lines = [first];
  for (const word of words) {
    if (lines.at(-1)!.length + word.length >= WIDTH) lines.push(indent);
    lines[lines.length - 1] += ` ${word}`;
  }
  return lines;
}

const spellParameter = (word: string): string =>
  word[0] === '-' ? `[${word.replace('=', ' VALUE')}]` : word.replace(/^\?(.*)\?$/, '[$1]');

function helpOn(name: string, { tcl, topics }: Shell): string[] {
  const parameters = (tcl.usages.get(name) ?? []).filter((word) => word[0] !== '!').map(spellParameter);
  const commands = topics.flatMap((topic) => topic.commands ?? []);
  const summary = commands.find(({ usage }) => usage.split(/\s/)[0].split('|').includes(name))?.summary;
  return [...wrapped(parameters, name, '   '), ...(summary ? wrapped(summary.split(' '), ' ', ' ') : [])];
}

function overview({ names }: Shell): string[] {
  return [
    ...[...names].flatMap(([title, own]) => [title, ...wrapped(own.toSorted(), ' ', ' '), '']),
    '"help NAME" gives the usage of a command, or of all that match a pattern. The core of Tcl 8.6 is here too.',
    'End a command with "> FILE" or ">> FILE" to send what it prints to a file.',
  ];
}

export const HELP_COMMANDS: ShellCommand[] = [
  {
    usage: 'help ?pattern?',
    summary: 'Lists the commands, or explains those that match.',
    run(call, shell) {
      if (call.operands.length === 0) return shell.print(overview(shell));
      const { commands, budget } = shell.tcl;
      const given = textOf(call.argument(0));
      const pattern = commands.has(given) || /[*?]/.test(given) ? given : `*${given}*`;
      const names = [...commands.keys()].filter((name) => matchesGlob(pattern, name, budget)).sort();
      if (names.length === 0) throw call.error(`no command matches "${given}"`);
      shell.print(names.flatMap((name) => helpOn(name, shell)));
    },
  },
  {
    usage: 'redirect -append -variable -tee target script',
    summary: 'Runs a script, and sends what it prints to a file or a variable.',
    run(call, shell) {
      const { tcl, terminal } = shell;
      const target = textOf(call.argument(0));
      const text = shell.capture(() => tcl.evaluate(call.argument(1)));
      if (call.has('-tee')) shell.write(text);
      if (!call.has('-variable')) return terminal.write(target, text, call.has('-append'));
      tcl.variables.set(target, textOf((call.has('-append') && tcl.variables.find(target)?.value) || '') + text);
    },
  },
];
