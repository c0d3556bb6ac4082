import type { Kind } from '../formats/sdc/objects.ts';
import { isSet } from '../formats/tcl/variables.ts';
import type { Shell } from './shell.ts';

export interface Completion {
  /** The end of the line that each choice would replace. */
  word: string;
  choices: string[];
}

const MOST_CHOICES = 200;

/** What a command's name says about its arguments. The first that matches counts. */
const KINDS: [RegExp, Kind[]][] = [
  [/lib_cell|dont_use/, ['library cell']],
  [/replace_cell|insert_buffer/, ['cell', 'net', 'library cell']],
  [/_cells?$|remove_buffer/, ['cell']],
  [/_nets?$/, ['net']],
  [/_ports$/, ['port']],
  [/_clocks$/, ['clock']],
  [/./, ['clock', 'port', 'cell', 'net']],
];

function namesFrom({ session }: Shell, command: string, word: string): string[] {
  const { finder, catalog, design } = session;
  const kinds = KINDS.find(([pattern]) => pattern.test(command))![1];
  const mayBePin = word.includes('/') && kinds.includes('port');
  return [...kinds, ...(mayBePin ? ['pin' as const] : [])].flatMap((kind) =>
    finder
      .find(kind, `${word}*`)
      .slice(0, MOST_CHOICES)
      .map((id) => (kind === 'library cell' ? design.library.masters[id].name : catalog.nameOf(kind, id))),
  );
}

/** Completes the last word of a line: a command, a flag, a variable or the name of an object. */
export function complete(shell: Shell, line: string): Completion {
  const { commands, usages, variables } = shell.tcl;
  // What stands in closed brackets is over, and a bus bit's bracket opens no command.
  let open = line;
  for (let last = ''; last !== open;) [last, open] = [open, open.replace(/(^|[\s{"])\[[^[\]]*\]/g, '$1x')];
  const words = open
    .split(/(?:^|[\s{"])\[|[;\n]|\{\s+/)
    .at(-1)!
    .trimStart()
    .split(/[\s{"]+/);
  const [command, word] = [words[0], words.at(-1)!];
  const candidates = (): string[] => {
    if (word.startsWith('$')) return [...variables.globals].flatMap(([name, one]) => (isSet(one) ? `$${name}` : []));
    if (words.length === 1 || command === 'help') return [...commands.keys()];
    if (word.startsWith('-')) return (usages.get(command) ?? []).map((flag) => flag.replace('=', ''));
    return namesFrom(shell, command, word);
  };
  const choices = [...new Set(candidates())].filter((choice) => choice.startsWith(word));
  return { word, choices: choices.sort().slice(0, MOST_CHOICES) };
}
