/** Checks of JSON from other people's files. Every edit of a project passes through them, so they must be quick. */

export type Check = (value: unknown) => boolean;
export type Fields = Record<string, Check>;

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export function badField(fields: Fields, value: Record<string, unknown>): string | undefined {
  for (const key in fields) if (!fields[key](value[key])) return key;
  return undefined;
}

export const record = (fields: Fields) => (value: unknown) => isRecord(value) && badField(fields, value) === undefined;
export const nullOr = (check: Check) => (value: unknown) => value === null || check(value);
export const listOf = (check: Check) => (value: unknown) => Array.isArray(value) && value.every(check);
export const pairOf = (first: Check, second: Check) => (value: unknown) =>
  Array.isArray(value) && value.length === 2 && first(value[0]) && second(value[1]);
