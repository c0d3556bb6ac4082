// Makes a tree of a net's segments. Layers are ignored: wires join wherever the end of one, or a via, lies on another.
import { NONE } from '../common/columns.ts';
import { remembered } from '../common/maps.ts';
import type { Design } from '../design/design.ts';
import { pinsOfNet, pinX, pinY } from '../design/queries.ts';
import type { Segments } from '../design/routing.ts';
import type { RouteNode } from './steiner-route.ts';

class WireGraph {
  readonly x: number[] = [];
  readonly y: number[] = [];
  readonly neighbours: number[][] = [];
  /** By y, the points of a horizontal line by their x; and the same the other way. */
  private readonly rows = new Map<number, Map<number, number>>();
  private readonly columns = new Map<number, Map<number, number>>();

  pointAt(x: number, y: number): number {
    return remembered(
      remembered(this.rows, y, () => new Map<number, number>()),
      x,
      () => {
        remembered(this.columns, x, () => new Map<number, number>()).set(y, this.x.length);
        this.neighbours.push([]);
        this.y.push(y);
        return this.x.push(x) - 1;
      },
    );
  }

  /** Joins two points by way of every point that lies straight between them. */
  addWire(from: number, to: number): void {
    const { x, y } = this;
    const [line, along] = y[from] === y[to] ? [this.rows.get(y[from]), x] : [this.columns.get(x[from]), y];
    const [low, high] = [Math.min(along[from], along[to]), Math.max(along[from], along[to])];
    const stops = [from, to];
    if (x[from] === x[to] || y[from] === y[to]) {
      for (const [at, point] of line ?? []) if (at > low && at < high) stops.push(point);
    }
    stops.sort((a, b) => along[a] - along[b]);
    for (let index = 1; index < stops.length; index++) {
      this.neighbours[stops[index]].push(stops[index - 1]);
      this.neighbours[stops[index - 1]].push(stops[index]);
    }
  }

  distance(point: number, x: number, y: number): number {
    return Math.abs(this.x[point] - x) + Math.abs(this.y[point] - y);
  }

  nearest(points: readonly number[], x: number, y: number): number {
    let best = points[0];
    for (const point of points) if (this.distance(point, x, y) < this.distance(best, x, y)) best = point;
    return best;
  }
}

/** The wires that lead from the driver to the pins, which are leaves. The net has a driver, placed pins and a segment. */
export function drawnRoute(design: Design, segments: Segments, net: number): RouteNode[] {
  const { graph, landings } = graphOf(segments, net);
  const pins = pinsOfNet(design, net).map((pin) => {
    const [x, y] = [pinX(design, pin), pinY(design, pin)];
    return { pin, x, y, point: graph.nearest(landings, x, y) };
  });
  const above = spanningTree(
    graph,
    pins.map(({ point }) => point),
  );
  const [driver, ...loads] = pins;
  const nodes: RouteNode[] = [{ x: driver.x, y: driver.y, parent: NONE, width: 1, pin: driver.pin }];
  const nodeOf = new Map([[NONE, 0]]);
  for (const { pin, x, y, point } of loads) {
    const path: number[] = [];
    for (let at = point; !nodeOf.has(at); at = above[at]) path.push(at);
    for (const at of path.reverse()) {
      nodeOf.set(at, nodes.length);
      nodes.push({ x: graph.x[at], y: graph.y[at], parent: nodeOf.get(above[at]) as number, width: 1, pin: NONE });
    }
    nodes.push({ x, y, parent: nodeOf.get(point) as number, width: 1, pin });
  }
  return nodes;
}

/** A wire can meet a pin where it ends, and at the vias that start from its lowest layer. */
function graphOf(segments: Segments, net: number): { graph: WireGraph; landings: number[] } {
  const { first, fromX, fromY, toX, toY, layer } = segments;
  const graph = new WireGraph();
  const wires: [number, number][] = [];
  const vias: { point: number; layer: number }[] = [];
  for (let at = first[net]; at < first[net + 1]; at++) {
    const [from, to] = [graph.pointAt(fromX[at], fromY[at]), graph.pointAt(toX[at], toY[at])];
    if (from !== to) wires.push([from, to]);
    else if (layer[at] !== NONE) vias.push({ point: from, layer: layer[at] });
  }
  for (const [from, to] of wires) graph.addWire(from, to);
  const lowest = vias.reduce((least, via) => Math.min(least, via.layer), Infinity);
  const landings = vias.filter((via) => via.layer === lowest).map(({ point }) => point);
  // Without vias, a wire may cross a pin anywhere.
  graph.neighbours.forEach(({ length }, point) => (length < 2 || vias.length === 0) && landings.push(point));
  return { graph, landings };
}

/** By point, the next one towards the first of `wanted`. Parts that only a pin's metal joins are joined where nearest. */
function spanningTree(graph: WireGraph, wanted: number[]): number[] {
  const UNSEEN = -2;
  const flood = (above: number[], start: number, parent: number): number[] => {
    above[start] = parent;
    const part = [start];
    for (const point of part) {
      for (const next of graph.neighbours[point]) {
        if (above[next] !== UNSEEN) continue;
        above[next] = point;
        part.push(next);
      }
    }
    return part;
  };
  const above = graph.x.map(() => UNSEEN);
  const reached = flood(above, wanted[0], NONE);
  const probed = above.slice();
  // Prim's algorithm over the parts that hold pins.
  let strays = wanted
    .flatMap((point) => (probed[point] === UNSEEN ? flood(probed, point, NONE) : []))
    .map((point) => ({ point, to: wanted[0], gap: Infinity }));
  for (let part = reached; strays.length > 0; strays = strays.filter(({ point }) => above[point] === UNSEEN)) {
    for (const stray of strays) {
      const [x, y] = [graph.x[stray.point], graph.y[stray.point]];
      const to = graph.nearest(part, x, y);
      if (graph.distance(to, x, y) < stray.gap) [stray.to, stray.gap] = [to, graph.distance(to, x, y)];
    }
    const next = strays.reduce((best, stray) => (stray.gap < best.gap ? stray : best));
    part = flood(above, next.point, next.to);
  }
  return above;
}
