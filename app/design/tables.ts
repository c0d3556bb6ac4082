import { floatColumn, grown, resized } from '../common/columns.ts';

/**
 * Lookup tables share one column. A table at offset `at` is: row count, column count, the row axis,
 * the column axis, then the values row by row. Axes ascend, and a missing axis has one point.
 */
export class TablePool {
  private data = floatColumn(1024);
  private used = 0;

  /** Returns the table's offset. */
  add(rowAxis: ArrayLike<number>, columnAxis: ArrayLike<number>, values: ArrayLike<number>): number {
    const at = this.used;
    this.used += 2 + rowAxis.length + columnAxis.length + values.length;
    this.data = grown(this.data, this.used);
    this.data[at] = rowAxis.length;
    this.data[at + 1] = columnAxis.length;
    this.data.set(rowAxis, at + 2);
    this.data.set(columnAxis, at + 2 + rowAxis.length);
    this.data.set(values, at + 2 + rowAxis.length + columnAxis.length);
    return at;
  }

  finish(): Float32Array {
    return resized(this.data, this.used);
  }
}

export const rowAxisOf = (tables: Float32Array, at: number): Float32Array =>
  tables.subarray(at + 2, at + 2 + tables[at]);

export const columnAxisOf = (tables: Float32Array, at: number): Float32Array =>
  tables.subarray(at + 2 + tables[at], at + 2 + tables[at] + tables[at + 1]);

/** Bilinear interpolation, and linear extrapolation beyond the axes. */
export function lookUp(tables: Float32Array, at: number, row: number, column: number): number {
  const rows = tables[at] | 0;
  const columns = tables[at + 1] | 0;
  const rowAxis = at + 2;
  const columnAxis = rowAxis + rows;
  let i = 0;
  let j = 0;
  while (i < rows - 2 && row > tables[rowAxis + i + 1]) i++;
  while (j < columns - 2 && column > tables[columnAxis + j + 1]) j++;
  const corner = columnAxis + columns + i * columns + j;
  const right = columns > 1 ? 1 : 0;
  const left = tables[columnAxis + j];
  const across = right ? (column - left) / (tables[columnAxis + j + 1] - left) : 0;
  const top = tables[corner] + across * (tables[corner + right] - tables[corner]);
  if (rows === 1) return top;
  const bottom = tables[corner + columns] + across * (tables[corner + columns + right] - tables[corner + columns]);
  return top + ((row - tables[rowAxis + i]) / (tables[rowAxis + i + 1] - tables[rowAxis + i])) * (bottom - top);
}
