import { TablePool } from '../../design/tables.ts';
import { readAs } from '../file-kind.ts';
import type { SourceFile } from '../source.ts';
import { readCell } from './cell.ts';
import type { Context } from './context.ts';
import { createHeader, type Header, readHeaderStatement } from './header.ts';
import { Statements } from './statements.ts';
import type { Liberty } from './types.ts';

/** Reads the cells, pins and NLDM timing of a Liberty file. Power, noise and CCS groups are skipped. */
export function readLiberty(file: SourceFile): Liberty {
  return readAs('Liberty', file, () => {
    const headers: Header[] = [];
    const { liberty, hasLateHeader } = readLibraries(file, headers);
    // A unit or a default holds for the whole library, even if it stands after some cells.
    return hasLateHeader ? readLibraries(file, headers).liberty : liberty;
  });
}

/** `headers` has one entry for each `library` group, and keeps what an earlier pass found. */
function readLibraries(file: SourceFile, headers: Header[]): { liberty: Liberty; hasLateHeader: boolean } {
  const input = new Statements(file);
  const pool = new TablePool();
  const cells: Liberty['cells'] = [];
  const context: Context = {
    input,
    pool,
    header: createHeader(''),
    expressions: new Map(),
    items: 0,
    caveats: new Set(),
  };
  let hasLateHeader = false;
  for (let index = 0; input.next(); index++) {
    if (input.name !== 'library') {
      const hint = index > 0 ? '; there may be a "}" too many before it' : '';
      input.fail(`expected a library group, but found ${input.name}${hint}`);
    }
    context.header = headers[index] ??= createHeader(input.value());
    const firstCell = cells.length;
    for (input.enter(); input.next();) {
      if (input.name === 'cell') cells.push(readCell(context));
      else if (input.name === 'pin') input.fail('this pin is outside any cell; there may be a "}" too many before it');
      else if (readHeaderStatement(input, context.header) && cells.length > firstCell) hasLateHeader = true;
    }
  }
  if (headers.length === 0) input.fail('there is no library group in this file', 0);
  const { ps, fF, kOhm } = headers[0];
  return { liberty: { units: { ps, fF, kOhm }, cells, tables: pool.finish() }, hasLateHeader };
}
