import type { Context } from './context.ts';
import { axisOf, type Template } from './header.ts';

const ROW_VARIABLES = ['input_net_transition', 'input_transition_time', 'related_pin_transition'];
const LOAD = 'total_output_net_capacitance';
const COLUMN_VARIABLES = [LOAD, 'constrained_pin_transition'];
const SCALAR: Template = { variables: [], indexes: [] };

/** One axis of the stored table: its ascending points, and where each lies among the file's values. */
interface Axis {
  points: number[];
  offsets: number[];
}

const ONE_POINT: Axis = { points: [0], offsets: [0] };

/** Reads a table group into the pool, in ps and fF and with the related pin's slew on its rows. Returns its offset. */
export function readTable(context: Context): number {
  const { input, header } = context;
  const { from, name } = input;
  const templateName = input.value();
  const template =
    header.templates.get(templateName) ??
    (templateName === 'scalar' || templateName === ''
      ? SCALAR
      : input.fail(`${name} uses the table template ${templateName}, which is not defined before it`));
  const indexes = [...template.indexes];
  const values: number[] = [];
  for (input.enter(); input.next();) {
    if (input.name === 'values') input.numbers(values);
    else if (axisOf(input.name, 'index_') >= 0) indexes[axisOf(input.name, 'index_')] = input.numbers();
  }

  let [rows, columns] = [ONE_POINT, ONE_POINT];
  let stride = 1;
  // One value is a constant, whatever the template says.
  for (let axis = values.length === 1 ? -1 : template.variables.length - 1; axis >= 0; axis--) {
    const variable = template.variables[axis];
    const index = indexes[axis];
    if (!index?.length) continue;
    if (ROW_VARIABLES.includes(variable) && rows === ONE_POINT) rows = toAxis(index, header.ps, stride);
    else if (COLUMN_VARIABLES.includes(variable) && columns === ONE_POINT) {
      columns = toAxis(index, variable === LOAD ? header.fF : header.ps, stride);
    } else if (index.length > 1) context.caveats.add(`Tables over ${variable} are read at its first point`);
    stride *= index.length;
  }
  if (values.length !== stride) {
    input.fail(`${name} has ${values.length} values, but its indexes call for ${stride}`, from);
  }

  return context.pool.add(rows.points, columns.points, reordered(values, rows, columns, header.ps));
}

let scratch = new Float32Array(64);

/** The values row by row. The result holds until the next call. */
function reordered(values: number[], rows: Axis, columns: Axis, scale: number): Float32Array {
  if (scratch.length < values.length) scratch = new Float32Array(values.length);
  const [rowOffsets, columnOffsets] = [rows.offsets, columns.offsets];
  let count = 0;
  for (let row = 0; row < rowOffsets.length; row++) {
    for (let column = 0; column < columnOffsets.length; column++) {
      scratch[count++] = values[rowOffsets[row] + columnOffsets[column]] * scale;
    }
  }
  return scratch.subarray(0, count);
}

export const scalarTable = ({ input, header, pool }: Context): number =>
  pool.add([0], [0], [input.number() * header.ps]);

/** A repeated point is dropped, since interpolation would divide by zero. */
function toAxis(index: number[], scale: number, stride: number): Axis {
  const axis: Axis = { points: [], offsets: [] };
  const isSorted = index.every((point, position) => position === 0 || point >= index[position - 1]);
  const order = isSorted ? null : [...index.keys()].sort((a, b) => index[a] - index[b]);
  for (let rank = 0; rank < index.length; rank++) {
    const position = order ? order[rank] : rank;
    const point = Math.fround(index[position] * scale);
    if (point === axis.points.at(-1)) continue;
    axis.points.push(point);
    axis.offsets.push(position * stride);
  }
  return axis;
}
