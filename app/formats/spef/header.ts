import { type Delimiters, STANDARD } from '../text/spelling.ts';
import type { SpefTokens } from './tokens.ts';

export interface SpefHeader extends Delimiters {
  /** The name after `*DESIGN`, and its offset. */
  module: { name: string; from: number } | null;
  /** Whether the file says that its names start at the top of the whole design. */
  isFlat: boolean;
  /** The byte between an instance and its pin. */
  pinDelimiter: number;
  /** The file's units. NaN until they are given. */
  ps: number;
  fF: number;
  kOhm: number;
  /** Which pins' own capacitance a net's total includes. */
  pinCapacitance: 'NONE' | 'INPUT_ONLY' | 'INPUT_OUTPUT';
}

const UNITS = {
  '*T_UNIT': ['ps', { S: 1e12, MS: 1e9, US: 1e6, NS: 1e3, PS: 1, FS: 1e-3 }],
  '*C_UNIT': ['fF', { F: 1e15, UF: 1e9, NF: 1e6, PF: 1e3, FF: 1, AF: 1e-3 }],
  '*R_UNIT': ['kOhm', { OHM: 1e-3, KOHM: 1 }],
} as const;

export const createSpefHeader = (): SpefHeader => ({
  ...STANDARD,
  module: null,
  isFlat: false,
  pinDelimiter: ':'.charCodeAt(0),
  ps: NaN,
  fF: NaN,
  kOhm: NaN,
  pinCapacitance: 'NONE',
});

/** Reads the statement at the current keyword, if it matters, and moves to the next keyword. */
export function readHeaderStatement(tokens: SpefTokens, header: SpefHeader): void {
  const { keyword } = tokens;
  if (keyword === '*T_UNIT' || keyword === '*C_UNIT' || keyword === '*R_UNIT') {
    const [field, sizes] = UNITS[keyword];
    const count = tokens.nextValue();
    tokens.next();
    header[field] = count * (new Map(Object.entries(sizes)).get(tokens.text().toUpperCase()) ?? NaN);
    if (!(header[field] > 0 && header[field] <= 1e15)) tokens.expected(`a unit for ${keyword}`);
  } else if (keyword === '*DESIGN') {
    if (tokens.next() !== '') return;
    header.module = { name: tokens.text().replace(/["\\]/g, '').trim(), from: tokens.from };
  } else if (keyword === '*DIVIDER' || keyword === '*DELIMITER') {
    tokens.next();
    if (tokens.to - tokens.from !== 1) tokens.expected('one character');
    if (keyword === '*DIVIDER') header.divider = tokens.text();
    else header.pinDelimiter = tokens.bytes[tokens.from];
  } else if (keyword === '*BUS_DELIMITER' || keyword === '*DESIGN_FLOW') {
    let text = '';
    for (tokens.next(); tokens.keyword === '' && text.length < 10_000; tokens.next()) text += tokens.text();
    if (keyword === '*DESIGN_FLOW') {
      const [, pins = 'NONE'] = /PIN_CAP\s+(INPUT_ONLY|INPUT_OUTPUT)/.exec(text.toUpperCase()) ?? [];
      header.pinCapacitance = pins as SpefHeader['pinCapacitance'];
      header.isFlat = /NAME_SCOPE\s+FLAT/i.test(text);
    } else if (text.length === 1 || text.length === 2) header.busBits = text;
    else tokens.fail('*BUS_DELIMITER needs one or two characters');
    return;
  }
  tokens.skipToKeyword();
}
