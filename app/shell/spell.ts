/** Writes commands as text that reads back the same, whatever the names in them. */
import { quoteElement } from '../formats/tcl/list-text.ts';

export const word = (text: string | number): string => quoteElement(String(text), false);

export const listOf = (items: readonly (string | number)[]): string => items.map(word).join(' ');

const QUERIES: Record<string, string> = {
  port: 'get_ports',
  pin: 'get_pins',
  'module pin': 'get_pins',
  cell: 'get_cells',
  module: 'get_cells',
  net: 'get_nets',
  clock: 'get_clocks',
  'library cell': 'get_lib_cells',
  'library pin': 'get_lib_pins',
  library: 'get_libs',
};

/** A name as one argument, which a command reads as a list of patterns. */
export const nameWord = (name: string): string => (/^[\w/.[\]]+$/.test(name) ? word(name) : word(word(name)));

/** The query for these objects of a kind. */
export function queryOf(kind: string, names: readonly string[]): string {
  if (kind === 'design') return '[current_design]';
  return `[${QUERIES[kind]} ${word(names.map((name) => (/^[\w/.[\]]+$/.test(name) ? name : word(name))).join(' '))}]`;
}
