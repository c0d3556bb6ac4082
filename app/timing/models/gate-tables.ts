import { floatColumn, grown, NONE } from '../../common/columns.ts';
import { columnAxisOf, lookUp, rowAxisOf } from '../../design/tables.ts';

/** A Liberty delay table and its slew table, as offsets. The slew may be NONE. */
export type TablePair = [delay: number, slew: number];

/**
 * Gate tables hold a delay and a slew at each point, so that one search serves both. The layout is: row count,
 * column count, input slews, loads, then the pairs row by row. Each axis has at least two points.
 */
export class GateTablePool {
  data = floatColumn(4096);
  private used = 0;

  add(slews: number[], loads: number[], sample: (slew: number, load: number) => [number, number]): number {
    const at = this.used;
    const [rows, columns] = [usableAxis(slews), usableAxis(loads)];
    const values = [rows.length, columns.length, ...rows, ...columns];
    for (const slew of rows) for (const load of columns) values.push(...sample(slew, load));
    this.used += values.length;
    this.data = grown(this.data, this.used);
    this.data.set(values, at);
    return at;
  }

  /**
   * One table for several conditional arcs: at each point of their axes, the `worst` (max or min) of them.
   * It costs a lookup where the arcs cost one each, and differs only between points where two of them cross.
   */
  addEnvelope(library: Float32Array, pairs: TablePair[], worst: (a: number, b: number) => number): number {
    const present = pairs.flat().filter((table) => table !== NONE);
    if (present.length === pairs.length * 2 && present.every((table) => haveSameAxes(library, present[0], table))) {
      return this.addAligned(library, pairs, worst);
    }
    const points = (axisOf: typeof rowAxisOf): number[] =>
      present.map((table) => axisOf(library, table)).flatMap((axis) => (axis.length > 1 ? [...axis] : []));
    return this.add(points(rowAxisOf), points(columnAxisOf), (slew, load) => {
      const value = (table: number): number => (table === NONE ? 0 : lookUp(library, table, slew, load));
      const result: [number, number] = [value(pairs[0][0]), value(pairs[0][1])];
      for (let index = 1; index < pairs.length; index++) {
        result[0] = worst(result[0], value(pairs[index][0]));
        result[1] = worst(result[1], value(pairs[index][1]));
      }
      return result;
    });
  }

  private addAligned(library: Float32Array, pairs: TablePair[], worst: (a: number, b: number) => number): number {
    const [at, [first]] = [this.used, pairs[0]];
    const header = 2 + library[first] + library[first + 1];
    const points = library[first] * library[first + 1];
    this.used += header + points * 2;
    const data = (this.data = grown(this.data, this.used));
    data.set(library.subarray(first, first + header), at);
    for (let index = 0; index < pairs.length * 2; index++) {
      const [from, to] = [pairs[index >> 1][index & 1] + header, at + header + (index & 1)];
      if (index < 2) spreadInto(data, to, library, from, points);
      else worsen(data, to, library, from, points, worst === Math.max ? 1 : -1);
    }
    return at;
  }
}

// These two fill every other entry. They are small, so that V8 compiles them early in a run.
function spreadInto(data: Float32Array, to: number, library: Float32Array, from: number, points: number): void {
  for (let point = 0; point < points; point++) data[to + point * 2] = library[from + point];
}

function worsen(
  data: Float32Array,
  to: number,
  library: Float32Array,
  from: number,
  points: number,
  sign: number,
): void {
  for (let point = 0; point < points; point++)
    if (sign * library[from + point] > sign * data[to + point * 2]) data[to + point * 2] = library[from + point];
}

function haveSameAxes(library: Float32Array, a: number, b: number): boolean {
  if (library[a] < 2 || library[a + 1] < 2) return false;
  for (let at = 1 + library[a] + library[a + 1]; at >= 0; at--) if (library[a + at] !== library[b + at]) return false;
  return true;
}

function usableAxis(points: number[]): number[] {
  const axis = [...new Set(points)].sort((a, b) => a - b);
  return axis.length >= 2 ? axis : [0, 100];
}

/** Reads gate tables. Inputs and results are fields, because V8 allocates for a float that is passed or returned. */
export class GateLookup {
  inputSlew = 0.5;
  load = 0.5;
  delay = 0.5;
  slew = 0.5;
  /** The delay's slope in the load: the gate's resistance there. */
  resistance = 0.5;
  slewResistance = 0.5;
  /** Left by `readSlopes`: the slopes in the input slew. */
  delayPerSlew = 0.5;
  slewPerSlew = 0.5;
  /** Where the last `read` found its input slew, its load, and the first of its four points. */
  private row = 0;
  private column = 0;
  private top = 0;

  read(tables: Float32Array, at: number): void {
    const { inputSlew, load } = this;
    const rows = tables[at] | 0;
    const columns = tables[at + 1] | 0;
    const loadAxis = at + 2 + rows;
    let row = at + 2;
    let column = loadAxis;
    while (row < loadAxis - 2 && inputSlew > tables[row + 1]) row++;
    while (column < loadAxis + columns - 2 && load > tables[column + 1]) column++;
    const down = (inputSlew - tables[row]) / (tables[row + 1] - tables[row]);
    const perLoad = 1 / (tables[column + 1] - tables[column]);
    const beyond = load - tables[column];
    const top = loadAxis + columns + 2 * ((row - at - 2) * columns + column - loadAxis);
    const bottom = top + 2 * columns;
    const delayLeft = tables[top] + down * (tables[bottom] - tables[top]);
    const slewLeft = tables[top + 1] + down * (tables[bottom + 1] - tables[top + 1]);
    const delayRight = tables[top + 2] + down * (tables[bottom + 2] - tables[top + 2]);
    const slewRight = tables[top + 3] + down * (tables[bottom + 3] - tables[top + 3]);
    this.resistance = (delayRight - delayLeft) * perLoad;
    this.delay = delayLeft + beyond * this.resistance;
    this.slewResistance = (slewRight - slewLeft) * perLoad;
    const slew = slewLeft + beyond * this.slewResistance;
    this.slew = slew > 0 ? slew : 0;
    this.row = row;
    this.column = column;
    this.top = top;
  }

  /** Follows a `read` of the same table. */
  readSlopes(tables: Float32Array, at: number): void {
    const { row, column, top } = this;
    const bottom = top + 2 * (tables[at + 1] | 0);
    const across = (this.load - tables[column]) / (tables[column + 1] - tables[column]);
    const perSlew = 1 / (tables[row + 1] - tables[row]);
    const delayLeft = tables[bottom] - tables[top];
    const slewLeft = tables[bottom + 1] - tables[top + 1];
    this.delayPerSlew = (delayLeft + across * (tables[bottom + 2] - tables[top + 2] - delayLeft)) * perSlew;
    this.slewPerSlew = (slewLeft + across * (tables[bottom + 3] - tables[top + 3] - slewLeft)) * perSlew;
  }
}
