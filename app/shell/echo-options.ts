/** The shell's flags for a request of the workbench. It is apart from `echo.ts`, which needs the engine. */
import { withoutEscapes } from '../design/names.ts';
import { listOf, queryOf, word } from './spell.ts';

const FLAG_NAMES: Record<string, string> = { settings: 'set', endpoints: 'endpoint' };

function valueOf(field: string, value: unknown): string {
  if (Array.isArray(value)) return listOf(value);
  if (typeof value !== 'object') return `${value}${field.endsWith('Ps') ? 'ps' : ''}`;
  const entries = Object.entries(value as object);
  return listOf(entries.map(([name, one]) => (field === 'settings' ? `${name}=${one}` : one)));
}

/** A field such as `slackMarginPs` is the flag `-slack_margin`. What is off or empty is left out. */
export function commandWith(name: string, options: object, ...operands: string[]): string {
  const flags = Object.entries(options).flatMap(([field, value]) => {
    if (value === undefined || value === false || valueOf(field, value) === '') return [];
    const flag =
      FLAG_NAMES[field] ??
      field
        .replace(/(Ps|Percent|Seconds|Um)$/, '')
        .replace(/[A-Z]/g, '_$&')
        .toLowerCase();
    return value === true ? `-${flag}` : `-${flag} ${word(valueOf(field, value))}`;
  });
  return [name, ...flags, ...operands].join(' ');
}

export function commandOfMarks({ cells, nets, isSet }: { cells: string[]; nets: string[]; isSet: boolean }): string {
  const kinds = Object.entries({ cell: cells, net: nets }).filter(([, names]) => names.length > 0);
  return kinds
    .map(([kind, names]) => `${isSet ? '' : 'un'}set_dont_touch ${queryOf(kind, names.map(withoutEscapes))}`)
    .join('\n');
}
