/**
 * A mesh is drawn before its tree. Its capacitance, with that of the sinks, is shared out among drivers that stand on it,
 * and the tree is then balanced to those, each with its own share as its load.
 */
import { NONE } from '../../common/columns.ts';
import { type Design, DRIVES } from '../../design/design.ts';
import type { Edit } from '../../design/edits.ts';
import { pinsOfNet, pinX, pinY } from '../../design/queries.ts';
import { type Drawing, drawingEdits } from '../../wires/drawing.ts';
import { range, sum } from '../solver/series.ts';
import { clustersOf, wireSharesOf } from './clusters.ts';
import { Cutter } from './cutter.ts';
import { Grid } from './grid.ts';
import type { Ground } from './ground.ts';
import { capacityOf } from './kit.ts';
import { stylesFor } from './plan.ts';
import type { TreeTimer } from './tree-timer.ts';
import { adopt, createNode, distance, type Domain, driversUnder, type Point, seat, type TreeNode } from './tree.ts';

/** The grid's pitch, over the side of the square that a typical repeater would serve in a tree. */
const PITCH = 0.9;
/** The share of a driver's capacity that is planned, since the mesh's resistance slows its edge. */
const FILL = 0.75;

function pitchFor(design: Design, sinks: TreeNode[], capacity: number): number {
  const weights = wireSharesOf(design, sinks).map((fF, at) => fF + sinks[at].inputFF);
  const clusters = clustersOf(new Cutter(sinks, weights), { capacity, fits: () => true });
  const sides = clusters.flatMap((own) => {
    const side = (range(own.map(({ x }) => x)) + range(own.map(({ y }) => y))) / 2;
    return new Array<number>(own.length).fill(side);
  });
  return clusters.length < 2 ? Infinity : PITCH * sides.sort((a, b) => a - b)[sides.length >> 1];
}

/** All that the drivers must charge, as loads: the sinks, and the wire in short pieces. */
function loadsOf({ wire, floorplan }: Design, sinks: TreeNode[], { points, wires }: Drawing, step: number): TreeNode[] {
  const pieces = wires.flatMap(({ from, to }) => {
    const [a, b] = [points[from], points[to]];
    const count = Math.ceil(distance(a, b) / step);
    const inputFF = (distance(a, b) * wire.fFPerUm) / floorplan.dbuPerUm / count;
    const at = (share: number): Point => ({ x: a.x + share * (b.x - a.x), y: a.y + share * (b.y - a.y) });
    return Array.from({ length: count }, (_, piece) => createNode({ ...at((piece + 0.5) / count), inputFF }));
  });
  return [...sinks, ...pieces];
}

/** The load that lies nearest to their centre of capacitance. */
function heartOf(loads: readonly TreeNode[], fF: number): Point {
  const [x, y] = (['x', 'y'] as const).map((axis) => sum(loads.map((load) => load[axis] * load.inputFF)) / fF);
  return loads.reduce((best, load) => (distance(load, { x, y }) < distance(best, { x, y }) ? load : best));
}

/** On each net with enough sinks, puts the drivers of a mesh in their place, with `maxSlew` at their outputs. */
export function planMeshes(
  timer: TreeTimer,
  ground: Ground,
  roots: TreeNode[],
  maxSlew: number,
): { domain: Domain; grid: Grid }[] {
  const { design, kit } = timer;
  const [{ repeater }] = stylesFor(timer);
  const capacity = FILL * Math.min(capacityOf(repeater, maxSlew), kit.maxFF);
  return driversUnder(roots).flatMap((node) => {
    const { domain, edge, children } = node;
    const sinks = children.filter(({ isSink }) => isSink);
    if (!domain || domain.isFrozen || sinks.length < 2) return [];
    const pitch = Math.max(pitchFor(design, sinks, capacity), 4 * ground.area.rowHeight);
    if (pitch === Infinity) return [];
    const grid = new Grid(sinks, pitch, ground.area);
    const loads = loadsOf(design, sinks, grid.draw(sinks.map(({ x, y, pin }) => ({ x, y, pin }))), pitch / 4);
    const whole = new Cutter(
      loads,
      loads.map(({ inputFF }) => inputFF),
    );
    const drivers = clustersOf(whole, { capacity, fits: () => true }).map((own) => {
      const inputFF = sum(own.map((load) => load.inputFF));
      const at = ground.placeNear(repeater, grid.footOf(heartOf(own, inputFF)).foot, domain);
      const meshed = own.flatMap(({ pin }) => (pin === NONE ? [] : pin));
      const driver = seat(createNode({ domain, edge, meshed }), repeater, at);
      adopt(driver, [createNode({ ...driver.out, inputFF, maxSlew, isSink: true, isPinned: true })]);
      return repeater.inverts ? adopt(seat(createNode({ domain, edge: 1 - edge }), repeater, at), [driver]) : driver;
    });
    adopt(node, [...children.filter(({ isSink }) => !isSink), ...drivers]);
    return [{ domain, grid }];
  });
}

/** The nets of a mesh's drivers become one. */
export function meshEdits(design: Design, grid: Grid, nets: number[]): Edit[] {
  const pins = nets.flatMap((net) => pinsOfNet(design, net));
  const drivers = new Set(pins.filter((pin) => design.pins.role[pin] & DRIVES));
  const points = pins.map((pin) => ({ x: pinX(design, pin), y: pinY(design, pin), pin }));
  return drawingEdits(design, nets, grid.draw(points, drivers));
}
