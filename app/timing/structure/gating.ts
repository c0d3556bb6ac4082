// Clock-gating checks on ordinary gates. An integrated clock gate has checks of its own in the library.
import { NONE } from '../../common/columns.ts';
import { type Lanes, sameLanes } from '../../common/lanes.ts';
import { valueOfLogic } from '../models/active-arcs.ts';
import { Adjacency } from './adjacency.ts';
import type { CellModel } from '../models/cell-models.ts';
import { isClockBranch } from './clock-branches.ts';
import type { Constraints, Scope } from '../constraints/constraints.ts';
import { overridden } from './derates.ts';
import { NetFlag, type TimingState, Value } from '../state.ts';

/** An enable must be steady while the clock at the same gate is at its active level. */
export interface GatingPair {
  enablePin: number;
  clockPin: number;
  isActiveHigh: boolean;
}

const SCOPE_ORDER: Scope['kind'][] = ['design', 'clock', 'master', 'cell', 'pin'];

function checksFor(
  state: TimingState,
  constraints: Constraints,
  pins: number[],
  clock: number,
): Constraints['gatingChecks'] {
  const cell = state.design.pins.cell[pins[0]];
  const ids = {
    design: [0],
    clock: [clock],
    master: [state.design.cells.master[cell]],
    cell: [cell],
    net: [],
    pin: pins,
  };
  return constraints.gatingChecks
    .filter(({ scope }) => (ids[scope.kind] as number[]).includes(scope.id))
    .sort((a, b) => SCOPE_ORDER.indexOf(a.scope.kind) - SCOPE_ORDER.indexOf(b.scope.kind));
}

export function gatingMargin(state: TimingState, constraints: Constraints, pair: GatingPair, clock: number): Lanes {
  const checks = checksFor(state, constraints, [pair.clockPin, pair.enablePin], clock);
  return checks.reduce((margin, check) => overridden(margin, check.margin), sameLanes(0));
}

/** The pairs at a gate whose output clocks a register. The gate's function gives the level, unless a constraint does. */
export function gatingPairs(
  state: TimingState,
  constraints: Constraints,
  cell: number,
  model: CellModel,
): GatingPair[] {
  const { design, nets } = state;
  const { master } = model;
  if (master.storage || master.isClockGate) return [];
  const firstPin = design.cells.firstPin[cell];
  const carriesClock = (pin: number): boolean => (nets.flags[design.pins.net[pin]] & NetFlag.carriesClock) !== 0;
  const adjacent = new Adjacency(state);
  const pairs: GatingPair[] = [];
  master.pins.forEach(({ direction, logic }, index) => {
    const net = design.pins.net[firstPin + index];
    if (direction !== 'output' || !logic || net === NONE || !carriesClock(firstPin + index)) return;
    adjacent.listFanin(net);
    const inputs = [...adjacent.inputs.subarray(0, adjacent.count)].filter((pin) => design.pins.cell[pin] === cell);
    const enables = inputs.filter((pin) => !carriesClock(pin));
    if (enables.length === 0 || !isClockBranch(state, net)) return;
    for (const clockPin of inputs.filter(carriesClock)) {
      const isDecidedBy = (value: number): boolean =>
        valueOfLogic({ master, values: model.values.with(clockPin - firstPin, value) }, logic) !== Value.unknown;
      const inferred = isDecidedBy(Value.low) ? 'high' : isDecidedBy(Value.high) ? 'low' : null;
      for (const enablePin of enables) {
        const given = checksFor(state, constraints, [clockPin, enablePin], NONE).findLast((check) => check.activeLevel);
        const level = given?.activeLevel ?? inferred;
        if (level) pairs.push({ enablePin, clockPin, isActiveHigh: level === 'high' });
      }
    }
  });
  return pairs;
}
