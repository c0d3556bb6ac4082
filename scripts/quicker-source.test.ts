import { transformSync } from 'esbuild';
import { describe, expect, it } from 'vitest';
import { withEnums, withoutPairings } from './quicker-source.ts';

const valueOf = (source: string) =>
  new Function(`${transformSync(source.replace('export ', ''), { loader: 'ts' }).code}; return result;`)();

describe('the rewriting of sources for the bundles', () => {
  it('declares paired names one by one, in the same order', () => {
    const source = 'let n = 0; const [a, b]: number[] = [n++, [n++, 7][0]], c = n; const result = [a, b, c];';
    expect(withoutPairings(source)).toContain('const a = (n++), b = ([n++, 7][0]), c = n;');
    expect(valueOf(withoutPairings(source))).toEqual([0, 1, 2]);
  });

  it.each([
    'const [a, b] = [...list, 1];',
    'const [a, ...b] = [1, 2];',
    'const [a = 1, b] = [x, y];',
    'const [, b] = [x(), y];',
    'const [a] = [x, y()];',
    'const [{ a }, b] = [x, y];',
    'const [a, b] = [x, y].map(f);',
    'let [a, b] = pair; [a, b] = [b, a];',
    "const text = 'const [a, b] = [x, y];';",
  ])('leaves %s alone', (source) => expect(withoutPairings(source)).toBe(source));

  it('keeps the values of a table that becomes an enum', () => {
    const source = 'export const Flag = {\n/** Note: none. */\nlow: 1,\nhigh: 16,\n} as const;\n';
    expect(withEnums(source)).toContain('enum Flag');
    expect(valueOf(`${withEnums(source)} const result = [Flag.low, Flag['high']];`)).toEqual([1, 16]);
  });
});
