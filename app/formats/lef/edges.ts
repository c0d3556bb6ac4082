// The properties that give cells' edges a type, and say how far apart two types must be.
import type { EdgeSpacing } from '../../design/library.ts';
import { QUOTE, SEMICOLON } from '../text/ascii.ts';
import type { Words } from '../text/words.ts';
import type { LefMacro } from './types.ts';

const FLAGS = new Set(['EXCEPTABUTTED', 'EXCEPTNONFILLERINBETWEEN', 'OPTIONAL', 'SOFT', 'EXACT']);

/** On a quoted string: the words that follow each EDGETYPE in it. */
function entriesOf(words: Words): string[][] {
  if (words.bytes[words.from] !== QUOTE) return [];
  const text = words.text(words.from + 1, words.to - 1).replace(/#.*/g, '');
  return text
    .split(/(?:^|[\s;])EDGETYPE\s/i)
    .slice(1)
    .map((entry) => entry.match(/[^\s;]+/g) ?? []);
}

/** Reads PROPERTYDEFINITIONS to its end. Spacings are in microns. */
export function readEdgeSpacings(words: Words): EdgeSpacing[] {
  const spacings: EdgeSpacing[] = [];
  while (words.nextKeyword() !== 'END') {
    if (words.is('LIBRARY') && /^LEF5\d_CELLEDGESPACINGTABLE$/.test(words.nextKeyword())) {
      words.expectKeyword('STRING');
      words.next();
      for (const entry of entriesOf(words)) {
        const flags = entry.map((word) => word.toUpperCase());
        const [first, second, value, ...rest] = entry.filter((_, at) => !FLAGS.has(flags[at]));
        const spacing = Number(value);
        if (!(spacing >= 0 && spacing < 1e3) || rest.length > 0) {
          words.fail(`"EDGETYPE ${entry.join(' ').slice(0, 80)}" should give two edge types and a spacing`);
        }
        spacings.push({
          types: [first, second],
          spacing,
          isExact: flags.includes('EXACT'),
          mayAbut: flags.includes('EXCEPTABUTTED'),
        });
      }
    }
    words.skipStatement();
  }
  words.expectKeyword('PROPERTYDEFINITIONS');
  return spacings;
}

/** After a macro's PROPERTY, to the statement's end. A type that holds for a part of an edge is taken for all of it. */
export function readEdgeTypes(words: Words, { edgeTypes }: LefMacro): void {
  while (words.next() !== SEMICOLON) {
    if (!/^LEF5\d_EDGETYPE$/.test(words.to - words.from === 14 ? words.keyword() : '')) continue;
    if (words.next() === SEMICOLON) return;
    for (const [side = '', type] of entriesOf(words)) {
      if (type === undefined || !/^(LEFT|RIGHT|BOTH|TOP|BOTTOM)$/i.test(side))
        words.fail('an EDGETYPE should give a side and a type');
      if (/^(LEFT|BOTH)$/i.test(side)) edgeTypes.left.push(type);
      if (/^(RIGHT|BOTH)$/i.test(side)) edgeTypes.right.push(type);
      if (/^(TOP|BOTTOM)$/i.test(side)) edgeTypes.level.push(type);
    }
  }
}
