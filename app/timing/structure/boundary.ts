// What the constraints say about the world outside the ports.
import { NONE } from '../../common/columns.ts';
import { EARLY } from '../../common/lanes.ts';
import { remembered } from '../../common/maps.ts';
import type { Library } from '../../design/library.ts';
import { columnAxisOf, lookUp } from '../../design/tables.ts';
import { inputEdges, roleOfArc } from '../models/active-arcs.ts';
import type { CellModels } from '../models/cell-models.ts';
import type { Constraints, DrivingCell } from '../constraints/constraints.ts';
import type { GateTablePool } from '../models/gate-tables.ts';
import type { TimingState } from '../state.ts';

const LEAST_FLOAT = 1e-30;
const orZero = (value: number): number => (Number.isNaN(value) ? 0 : value);

/** Stores the loads, and turns each input's driver into a gate table, so that a port drives its net as a cell does. */
export function loadBoundary(state: TimingState, { tables }: CellModels, constraints: Constraints): void {
  const { ports, nets, design } = state;
  for (const { pin, load } of constraints.portLoads) ports.load.set(load.map(orZero), pin * 4);
  for (const { net, load } of constraints.netLoads) nets.givenLoad[net] = Math.max(load, LEAST_FLOAT);

  const known = new Map<string, number>();
  // A resistance makes the slew too, unless one is given.
  const linear = (slew: number, resistance: number): number =>
    remembered(known, `${slew} ${resistance}`, () =>
      tables.add([], [], (_, load) => [resistance * load, Number.isNaN(slew) ? resistance * load : slew]),
    );
  ports.driveTable.fill(linear(0, 0));
  for (const { pin, slew, resistance, cells } of constraints.inputDrives) {
    cells.forEach((cell, lane) => {
      ports.driveTable[pin * 4 + lane] = cell
        ? remembered(known, JSON.stringify([cell, lane]), () => drivingCellTable(design.library, tables, cell, lane))
        : linear(slew[lane], orZero(resistance[lane]));
    });
  }
  state.models.tables = tables.data;
}

/** Only the delay that the load adds counts: the input delay already covers the rest. */
function drivingCellTable(library: Library, pool: GateTablePool, cell: DrivingCell, lane: number): number {
  const master = library.masters[cell.master];
  const edge = lane & 1;
  const arcs = master.arcs.filter(
    (arc) =>
      arc.to === cell.to &&
      arc.from === (cell.from ?? arc.from) &&
      roleOfArc(master, arc) !== NONE &&
      arc.delay[edge] !== NONE,
  );
  const read = (table: number, slew: number, load: number): number =>
    table === NONE ? 0 : lookUp(library.tables, table, slew, load);
  const ways = arcs.flatMap((arc) =>
    inputEdges(arc, edge).map((inEdge) => ({ arc, slew: orZero(cell.inputSlew[inEdge]) })),
  );
  const worst = (values: number[]): number =>
    values.length === 0 ? 0 : lane < EARLY ? Math.max(...values) : Math.min(...values);
  const loads = arcs.flatMap((arc) => [...columnAxisOf(library.tables, arc.delay[edge])]);
  return pool.add([], [0, ...loads], (_, load) => [
    worst(ways.map(({ arc, slew }) => read(arc.delay[edge], slew, load) - read(arc.delay[edge], slew, 0))),
    worst(ways.map(({ arc, slew }) => read(arc.slew[edge], slew, load))),
  ]);
}
