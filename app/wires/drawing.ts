// A net's wire as a graph, which is how links, meshes and widths are composed before they become a `route` edit.
import { NONE } from '../common/columns.ts';
import { type Design, type DrawnKind, DRIVES, type Route } from '../design/design.ts';
import type { Edit } from '../design/edits.ts';
import { nameOf } from '../design/names.ts';
import { pinRef, pinsOfNet } from '../design/queries.ts';
import { chosenRoute, steinerRoute } from './steiner-route.ts';

/** It runs horizontally from `from`, then vertically. Without a kind, the router draws it. */
export interface DrawnWire {
  from: number;
  to: number;
  width: number;
  kind?: DrawnKind;
}

export interface Drawing {
  /** `pin` is NONE where wires only meet. */
  points: { x: number; y: number; pin: number }[];
  wires: DrawnWire[];
}

/** The tree's wires in the order of its nodes, and then the loops. */
export const wiresOfRoute = ({ nodes, loops = [] }: Route): DrawnWire[] => [
  ...nodes
    .slice(1)
    .map(({ parent, width, kind }, index) => ({ from: parent, to: index + 1, width, ...(kind && { kind }) })),
  ...loops.map((loop) => ({ ...loop })),
];

/** The net's chosen route, or else its Steiner tree. The caller may change it. */
export function drawingOfNet(design: Design, net: number): Drawing {
  const chosen = chosenRoute(design, net);
  const nodes = chosen ?? steinerRoute(design, net);
  return {
    points: nodes.map(({ x, y, pin }) => ({ x, y, pin })),
    wires: chosen
      ? wiresOfRoute(design.routes[net])
      : nodes.slice(1).map(({ parent }, index) => ({ from: parent, to: index + 1, width: 1 })),
  };
}

/** Side by side, and not yet connected. */
export function combined(drawings: Drawing[]): Drawing {
  const all: Drawing = { points: [], wires: [] };
  for (const { points, wires } of drawings) {
    const first = all.points.length;
    for (const point of points) all.points.push(point);
    for (const wire of wires) all.wires.push({ ...wire, from: wire.from + first, to: wire.to + first });
  }
  return all;
}

/** The drawing must be connected, and hold a driver. */
export function routeOfDrawing(design: Design, { points, wires }: Drawing): Route {
  const root = points.findIndex(({ pin }) => pin !== NONE && design.pins.role[pin] & DRIVES);
  const around = points.map((): number[] => []);
  wires.forEach(({ from, to }, wire) => [from, to].forEach((end) => around[end].push(wire)));
  const nodes: Route['nodes'] = [];
  const nodeOf = new Map<number, number>();
  const add = (point: number, parent: number, { width, kind }: Pick<DrawnWire, 'width' | 'kind'>): void => {
    const { x, y, pin } = points[point];
    nodeOf.set(point, nodes.length);
    nodes.push({ x, y, parent, width, pin: pin === NONE ? null : pinRef(design, pin), ...(kind && { kind }) });
  };
  const left = new Set(wires.keys());
  add(root, NONE, { width: 1 });
  for (const [point, node] of nodeOf) {
    for (const wire of around[point]) {
      const other = wires[wire].from + wires[wire].to - point;
      if (nodeOf.has(other)) continue;
      add(other, node, wires[wire]);
      left.delete(wire);
    }
  }
  if (nodes.length < points.length) throw new Error('the wires of a net must join all its points');
  const at = (point: number): number => nodeOf.get(point) as number;
  const loops = [...left].map((wire) => ({ ...wires[wire], from: at(wires[wire].from), to: at(wires[wire].to) }));
  return loops.length > 0 ? { nodes, loops } : { nodes };
}

/** Makes the nets one, under the name of the first, and gives it the drawing, which holds all their pins. */
export function drawingEdits(design: Design, [kept, ...others]: number[], drawing: Drawing): Edit[] {
  const name = nameOf(design.nets.names, kept);
  const edits: Edit[] = [];
  for (const other of others) {
    const net = nameOf(design.nets.names, other);
    if (design.routes[other]) edits.push({ kind: 'route', net, from: design.routes[other], to: null });
    for (const pin of pinsOfNet(design, other))
      edits.push({ kind: 'reconnect', pin: pinRef(design, pin), from: net, to: name });
    edits.push({ kind: 'removeNet', net });
  }
  edits.push({ kind: 'route', net: name, from: design.routes[kept] ?? null, to: routeOfDrawing(design, drawing) });
  return edits;
}
