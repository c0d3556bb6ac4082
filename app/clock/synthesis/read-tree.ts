/** The tree that a clock has before synthesis: its sources, gates, dividers, buffers and ends. */
import { NONE } from '../../common/columns.ts';
import { FALL, RISE } from '../../common/lanes.ts';
import { LOADS } from '../../design/design.ts';
import { driverOf, isPinPlaced, masterPinOf, pinsOfNet, pinX, pinY } from '../../design/queries.ts';
import { Ban, isBanned, isFrozen, type Permissions } from '../../optimize/rules/permissions.ts';
import type { ScenarioTimer } from '../../timing/scenario.ts';
import { pinCapacitance, slewScaleAt } from '../../timing/state.ts';
import type { ClockArc, ClockModel, Stage } from '../model/model.ts';
import { activeEdgeAt } from '../model/trace.ts';
import { adopt, createNode, type TreeNode } from './tree.ts';

/** By output edge, the arcs by which the clock gets there. Where it comes in at several pins, by the one nearest the source. */
function wayInto({ signals, drivers }: Stage): { input: number; arcs: (ClockArc | undefined)[] } {
  const feeding = signals.map((own, edge) =>
    own
      .flatMap(({ feeds }) => feeds)
      .flatMap(({ driver, arc, from }) => (from === NONE ? [] : drivers[driver].arcs[edge][arc])),
  );
  const inputs = feeding.flat().map(({ input }) => input);
  const input = inputs.length > 0 ? inputs.reduce((a, b) => Math.min(a, b)) : NONE;
  const arcs = [RISE, FALL].map(
    (edge) => feeding[edge].find((arc) => arc.input === input) ?? drivers[0]?.arcs[edge].at(-1),
  );
  return { input, arcs };
}

/** Returns the sources. A port whose drive is not given may carry `portFF`. */
export function readTree(
  { design, state }: ScenarioTimer,
  model: ClockModel,
  permissions: Permissions,
  portFF: number,
): TreeNode[] {
  const pointOf = (pin: number): TreeNode['out'] => ({ x: pinX(design, pin), y: pinY(design, pin) });
  const roots: TreeNode[] = [];
  /** By pin: the cell behind it, with how many of its sinks act on each edge at that pin. */
  const behind = new Map<number, { node: TreeNode; votes: number[] }>();
  for (const stage of model.stages.toReversed()) {
    const { net } = stage;
    const driver = driverOf(design, net);
    if (driver === NONE || !isPinPlaced(design, driver)) continue;
    const loads = pinsOfNet(design, net).filter(
      (pin) => pin !== driver && design.pins.role[pin] & LOADS && isPinPlaced(design, pin),
    );
    const votes = [RISE, FALL].map((edge) =>
      loads.reduce((sum, pin) => sum + (behind.get(pin)?.votes[edge] ?? Number(activeEdgeAt(design, pin) === edge)), 0),
    );
    const edge = votes[FALL] > votes[RISE] ? FALL : RISE;
    const children = loads.map((pin) => {
      const cell = design.pins.cell[pin];
      const isPinned = cell === NONE || isBanned(permissions, cell, Ban.reconnect);
      const node = behind.get(pin)?.node ?? createNode({ isSink: !isPinned && activeEdgeAt(design, pin) !== NONE });
      const maxSlew =
        cell === NONE ? Infinity : masterPinOf(design, pin).safeSlew * Math.min(slewScaleAt(state, pin), 1);
      return Object.assign(node, pointOf(pin), { pin, isPinned, maxSlew, inputFF: pinCapacitance(state, pin, edge) });
    });
    const { input, arcs } = wayInto(stage);
    const output = design.pins.cell[driver] === NONE ? null : masterPinOf(design, driver);
    const gate = {
      tables: model.tables,
      table: arcs.map((arc) => arc?.table[0] ?? NONE),
      maxFF: output?.maxCapacitance ?? portFF,
      maxFanout: output?.maxFanout ?? Infinity,
    };
    const domain = { net, isFrozen: isFrozen(permissions, net) || stage.drivers.length > 1 };
    const inputSlew = arcs[edge]?.fixedSlew[0] ?? 0;
    const node = adopt(createNode({ out: pointOf(driver), gate, domain, edge, inputSlew }), children);
    // Of a cell with two outputs, the second starts a tree of its own.
    if (input === NONE || behind.has(model.taps.pin[input])) roots.push(node);
    else {
      const atInput = [0, 0];
      arcs.forEach((arc, own) => (atInput[arc?.inEdge ?? own] += votes[own]));
      behind.set(model.taps.pin[input], { node, votes: atInput });
    }
  }
  return roots.reverse();
}
