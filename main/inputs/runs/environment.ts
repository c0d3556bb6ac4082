import { dirname, resolve } from 'node:path';
import { fileAt, textAt } from './layout.ts';

const ENV_READ = /env\((\w+)\)/g;

/**
 * Those of the flow's values that these scripts, or any that they source, name. Only they are stored: a flow may have
 * recorded its user's whole environment, and projects are passed on. `sourced` are files that are no longer where the
 * scripts look for them.
 */
export function environmentFor(
  scripts: string[],
  all: Record<string, string>,
  locate: (path: string) => string | undefined,
): { env: Record<string, string>; sourced: string[] } {
  const env = new Map<string, string>();
  const sourced: string[] = [];
  const files = new Set(scripts.flatMap((script) => fileAt(script) ?? []));
  for (const file of files) {
    const text = textAt(file);
    for (const [, name] of text.matchAll(ENV_READ)) if (Object.hasOwn(all, name)) env.set(name, all[name]);
    for (const [, word] of text.matchAll(/^\s*source\s+(?:-\w+\s+)*"?([^\s";]+)/gm)) {
      const asked = word.replace(/\$(?:::)?env\((\w+)\)/g, (whole, name) => env.get(name) ?? whole);
      const inPlace = fileAt(resolve(dirname(file), asked));
      const found = inPlace ?? locate(asked);
      if (found) files.add(found);
      if (found && !inPlace) sourced.push(found);
    }
  }
  // OpenLane 2 names the cell with its pin, and parts the two for a script that asks for the pin.
  const cell = env.get('SYNTH_DRIVING_CELL');
  if (cell && env.has('SYNTH_DRIVING_CELL_PIN')) env.set('SYNTH_DRIVING_CELL', cell.split('/')[0]);
  return { env: Object.fromEntries(env), sourced };
}
