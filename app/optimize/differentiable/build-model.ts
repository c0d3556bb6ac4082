import { byteColumn, doubleColumn, intColumn, NONE } from '../../common/columns.ts';
import { cellCount, driverOf, masterOf, netCount, portCount } from '../../design/queries.ts';
import { limitAt } from '../../timing/reports/limits.ts';
import { slewPerTimeConstant } from '../../timing/models/stage-model.ts';
import { NetFlag, Value } from '../../timing/state.ts';
import type { Timer } from '../../timing/timer.ts';
import type { Toolkit, ToolState } from '../library/toolkit.ts';
import { Field, LadderBuilder, perLimit, sharedInts } from './ladders.ts';
import type { Gates, Model, Nodes, Pins } from './model.ts';
import { PathGraphBuilder } from './path-graph.ts';
import { netBehindBuffer, SkeletonBuilder, type SkeletonOptions } from './skeleton.ts';

/**
 * The model of the design as it stands. Its variables start at the design's sizes and buffers. Endpoints start
 * at `checkSlack`, which may be that of a worse scenario than the timer's first.
 */
export function buildModel(timer: Timer, kit: Toolkit, options: SkeletonOptions, checkSlack?: Float32Array): Model {
  timer.update();
  timer.graph.sortedStages();
  const state: ToolState = { ...timer.state, kit };
  const roots = state.order.slice(0, netCount(state.design)).filter((net) => startsTree(state, net));
  const ladders = new LadderBuilder(state);
  const skeleton = new SkeletonBuilder(state, ladders, options);
  const firstNode = intColumn(roots.length + 1);
  const stages: number[] = [];
  let mostNodes = 0;
  roots.forEach((net, tree) => {
    if (tree === 0 || state.nets.level[net] !== state.nets.level[roots[tree - 1]]) stages.push(tree);
    skeleton.addTree(net);
    firstNode[tree + 1] = skeleton.nodeCount;
    mostNodes = Math.max(mostNodes, firstNode[tree + 1] - firstNode[tree]);
  });
  const nodes = skeleton.finish();
  const gates = gatesOf(state, ladders, nodes);
  const pins = pinsOf(state, nodes, firstNode);
  const paths = new PathGraphBuilder(timer, pins, checkSlack ?? state.pins.checkSlack);
  roots.forEach((net, tree) => paths.addTree(net, nodes.pin.subarray(firstNode[tree], firstNode[tree + 1])));
  const count = roots.length;
  return {
    tables: state.models.tables,
    ladders: ladders.finish(),
    slewPerElmore: slewPerTimeConstant(state.slewSpan),
    gates,
    nodes,
    pins,
    ...paths.finish(),
    trees: {
      count,
      stages: sharedInts([...stages, count]),
      mostNodes,
      net: sharedInts(roots),
      driver: sharedInts(roots.map((net) => pins.numberOf[driverOf(state.design, net)])),
      firstNode,
      firstStep: sharedInts(paths.ranges.firstStep),
      firstCheck: sharedInts(paths.ranges.firstCheck),
      firstSlot: sharedInts(paths.ranges.firstSlot),
      firstEndpoint: sharedInts(paths.ranges.firstEndpoint),
      isStale: byteColumn(count).fill(1),
      load: doubleColumn(count),
      slew: doubleColumn(count * 2),
      slowestStep: intColumn(count * 2),
      strain: doubleColumn(count),
    },
  };
}

/** Clocks, ideal nets and constants are no trees: nothing that may change affects them. */
function startsTree(state: ToolState, net: number): boolean {
  const { design, nets } = state;
  const driver = driverOf(design, net);
  if (driver === NONE || nets.value[net] !== Value.unknown) return false;
  if (nets.flags[net] & (NetFlag.carriesClock | NetFlag.ideal)) return false;
  return netBehindBuffer(state, design.pins.cell[driver]) === NONE;
}

function gatesOf({ design }: ToolState, ladders: LadderBuilder, nodes: Nodes): Gates {
  const cells = cellCount(design);
  const count = cells + portCount(design);
  const [size, up, down, potential] = Array.from({ length: 4 }, () => doubleColumn(count));
  const [x, y] = [intColumn(count), intColumn(count)];
  for (const cell of nodes.cell) if (cell !== NONE) size[cell] = NONE;
  for (let cell = 0; cell < cells; cell++) {
    if (design.cells.master[cell] === NONE) size[cell] = NONE;
    if (size[cell] === NONE) continue;
    size[cell] = ladders.rungOfCell(cell);
    x[cell] = design.cells.x[cell] + (masterOf(design, cell).width >> 1);
    y[cell] = design.cells.y[cell] + (masterOf(design, cell).height >> 1);
  }
  for (let gate = cells; gate < count; gate++) size[gate] = ladders.rungOfPort(gate - cells);
  return { size, up, down, potential, x, y };
}

/** Also renumbers the pins of the nodes. */
function pinsOf(state: ToolState, nodes: Nodes, firstNode: Int32Array): Pins {
  const { design, kit } = state;
  const { count } = design.pins;
  const pins: Pins = {
    original: intColumn(count),
    numberOf: intColumn(count).fill(NONE),
    tree: intColumn(count).fill(NONE),
    gate: intColumn(count).fill(NONE),
    loadField: intColumn(count),
    perMaxSlew: doubleColumn(count),
    delay: doubleColumn(count * 2),
    slew: doubleColumn(count * 2),
    firstReturn: intColumn(count * 2 + 1),
    flow: doubleColumn(count * 2),
    up: doubleColumn(count),
    down: doubleColumn(count),
  };
  let numbered = 0;
  const number = (pin: number): number => {
    pins.original[numbered] = pin;
    return (pins.numberOf[pin] = numbered++);
  };
  for (let tree = 0; tree + 1 < firstNode.length; tree++) {
    for (let node = firstNode[tree]; node < firstNode[tree + 1]; node++) {
      const pin = nodes.pin[node];
      if (pin === NONE) continue;
      const cell = design.pins.cell[pin];
      const at = (nodes.pin[node] = number(pin));
      pins.tree[at] = tree;
      pins.gate[at] = cell === NONE ? cellCount(design) + pin : cell;
      pins.loadField[at] = cell === NONE ? Field.inputLoad : Field.pins + pin - design.cells.firstPin[cell];
      pins.perMaxSlew[at] = perLimit(limitAt(state, kit.limits, 'slew', pin));
    }
  }
  for (let pin = 0; pin < count; pin++) if (pins.numberOf[pin] === NONE) number(pin);
  return pins;
}
