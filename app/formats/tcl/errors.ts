/** An error in a script, which `catch` can handle. The interpreter adds the place. */
export class TclError extends Error {
  file = '';
  line = 0;
}

/** A limit was reached, or the script asked for what it may not have. `catch` does not stop it. */
export class FatalError extends TclError {}

export const Code = { ok: 0, error: 1, return: 2, break: 3, continue: 4 } as const;

export const usageError = (usage: string): TclError => new TclError(`wrong number of arguments: should be "${usage}"`);

/** Quotes a piece of the user's text for a message, cut to a readable length. */
export const quoted = (text: string): string => `"${text.length > 200 ? `${text.slice(0, 200)}…` : text}"`;

/** The choice that `given` names, or is the only abbreviation of. */
export function choose<T extends string>(given: string, choices: readonly T[], what: string): T {
  if (choices.includes(given as T)) return given as T;
  const found = choices.filter((choice) => choice.startsWith(given));
  if (found.length === 1 && given !== '') return found[0];
  throw new TclError(`${quoted(given)} is not a known ${what}: use ${choices.join(', ')}`);
}
