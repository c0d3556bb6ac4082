/** Rewrites two readable forms that V8 runs slowly, as the bundles are built. The sources run as they are, too. */
import { readFileSync } from 'node:fs';
import type { Plugin } from 'esbuild';
import ts from 'typescript';

/**
 * V8 reads a bundle's constants from memory at each use. esbuild writes plain numbers in place, and the members of
 * enums, which Node cannot run from source. An enum also lists its values among its keys, so this is only for tables
 * whose keys nobody lists.
 */
export const withEnums = (source: string): string =>
  source.replace(
    /^export const (\w+) = (\{[^{}]*\}) as const;/gm,
    (_, name: string, members: string) => `export enum ${name} ${members.replace(/(\w+): (\d+)/g, '$1 = $2')}`,
  );

function plainDeclarations({ name, initializer }: ts.VariableDeclaration): string | null {
  if (!ts.isArrayBindingPattern(name) || !initializer || !ts.isArrayLiteralExpression(initializer)) return null;
  const values = initializer.elements;
  const isPlainName = (own: ts.ArrayBindingElement): boolean =>
    ts.isBindingElement(own) && ts.isIdentifier(own.name) && !own.initializer && !own.dotDotDotToken;
  const isPlainValue = (own: ts.Expression): boolean => !ts.isSpreadElement(own) && !ts.isOmittedExpression(own);
  if (name.elements.length !== values.length || !name.elements.every(isPlainName) || !values.every(isPlainValue))
    return null;
  return name.elements.map((own, index) => `${own.getText()} = (${values[index].getText()})`).join(', ');
}

/** `const [a, b] = [x, y]` makes an array and an iterator, and so much bytecode that its function is never inlined. */
export function withoutPairings(source: string): string {
  let [result, copied] = ['', 0];
  const visit = (node: ts.Node): void => {
    const plain = ts.isVariableDeclaration(node) && plainDeclarations(node);
    if (!plain) return ts.forEachChild(node, visit);
    result += source.slice(copied, node.getStart()) + plain;
    copied = node.end;
  };
  if (/(const|let) \[/.test(source)) visit(ts.createSourceFile('source.ts', source, ts.ScriptTarget.Latest, true));
  return result + source.slice(copied);
}

export const quickerSource: Plugin = {
  name: 'quicker source',
  setup({ onLoad }) {
    onLoad({ filter: /[\\/]app[\\/].*\.ts$/ }, ({ path }) => {
      const source = withoutPairings(readFileSync(path, 'utf8'));
      return { loader: 'ts', contents: /timing[\\/]state\.ts$/.test(path) ? withEnums(source) : source };
    });
  },
};
