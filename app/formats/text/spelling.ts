/** The characters that a file uses between the levels of a name and around a bit's index. */
export interface Delimiters {
  divider: string;
  /** The opening and the closing character. */
  busBits: string;
}

/** How a design spells its names, whatever its files do. */
export const STANDARD: Delimiters = { divider: '/', busBits: '[]' };

export const isStandard = ({ divider, busBits }: Delimiters): boolean =>
  divider === STANDARD.divider && busBits === STANDARD.busBits;

/** The same name under other delimiters. A character is escaped exactly where it would otherwise delimit. */
export function respell(name: string, from: Delimiters, to: Delimiters): string {
  const source = from.divider + from.busBits;
  const target = to.divider + to.busBits;
  if (source === target) return name;
  return name.replace(/\\?./gs, (piece) => {
    const character = piece[piece.length - 1];
    if (piece.length === 1 && source.includes(character)) return target[source.indexOf(character)];
    if (target.includes(character)) return `\\${character}`;
    return source.includes(character) ? character : piece;
  });
}

/** Splits `data[3]` into its bus and index. An escaped bracket is part of a plain name. */
export function splitBusBit(name: string): { bus: string; index: number } | null {
  if (!name.endsWith(']')) return null;
  const open = name.lastIndexOf('[');
  const digits = name.slice(open + 1, -1);
  if (open < 1 || name[open - 1] === '\\' || !/^(0|-?[1-9]\d{0,8})$/.test(digits)) return null;
  return { bus: name.slice(0, open), index: Number(digits) };
}

/** The indexes from `left` to `right`, in that order. */
export const indexesBetween = (left: number, right: number): number[] =>
  Array.from({ length: Math.abs(left - right) + 1 }, (_, step) => (left < right ? left + step : left - step));
