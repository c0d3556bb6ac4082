import { type Column, grown, intColumn } from '../../common/columns.ts';
import type { Cells, Nets, Pins } from '../../design/design.ts';
import { addBytes, createNameTable } from '../../design/names.ts';

/** Makes room at once for a count that is known beforehand, which saves growing and rehashing on the way. */
export function reserve(table: Cells | Nets | Pins, count: number): void {
  const columns = table as unknown as Record<string, Column>;
  for (const [key, column] of Object.entries(columns)) {
    if (ArrayBuffer.isView(column)) columns[key] = grown(column, count);
  }
  if (!('names' in table)) return;
  const old = table.names;
  if (old.buckets.length >= count * 4) return;
  const buckets = intColumn(2 ** Math.ceil(Math.log2(count * 4)));
  table.names = { ...createNameTable(), buckets, start: intColumn(count + 2) };
  for (let id = 0; id < old.count; id++) addBytes(table.names, old.bytes, old.start[id], old.start[id + 1]);
}
