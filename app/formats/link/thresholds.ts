// Libraries measure slews between different thresholds. Their tables are rescaled once, so that the timer meets one kind.
import { NONE } from '../../common/columns.ts';
import { columnAxisOf, rowAxisOf } from '../../design/tables.ts';
import type { Liberty } from '../liberty/types.ts';

const DELAY_ARC = /^(combinational|.*Edge|preset|clear|enable|disable)$/;

/** The thresholds that most cells were measured with. */
export function commonSlewSpan(liberties: Liberty[]): number {
  const bySpan = Map.groupBy(
    liberties.flatMap(({ cells }) => cells),
    ({ slewSpan }) => slewSpan,
  );
  return [...bySpan].sort((a, b) => b[1].length - a[1].length)[0]?.[0] ?? 0.6;
}

/** Changes the file's slew axes, slew tables and slew limits to what `slewSpan` would have measured. */
export function rescaleSlews({ cells, tables }: Liberty, slewSpan: number): void {
  const done = new Set([NONE]);
  for (const cell of cells) {
    const factor = slewSpan / cell.slewSpan;
    if (factor === 1) continue;
    const scale = (values: Float32Array): void => values.forEach((value, at) => (values[at] = value * factor));
    const rescale = (table: number, what: 'delay' | 'slew' | 'check'): void => {
      if (done.has(table)) return;
      done.add(table);
      const [rows, columns] = [tables[table], tables[table + 1]];
      const values = table + 2 + rows + columns;
      scale(rowAxisOf(tables, table));
      if (what === 'check') scale(columnAxisOf(tables, table));
      if (what === 'slew') scale(tables.subarray(values, values + rows * columns));
    };
    for (const pin of cell.pins) [pin.maxSlew, pin.safeSlew] = [pin.maxSlew * factor, pin.safeSlew * factor];
    for (const { kind, delay, slew } of cell.arcs) {
      for (const table of delay) rescale(table, DELAY_ARC.test(kind) ? 'delay' : 'check');
      for (const table of slew) rescale(table, 'slew');
    }
  }
}
