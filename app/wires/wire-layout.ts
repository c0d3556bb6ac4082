// A chosen route as a layout tool is told of it: one width for the router's wires as a non-default rule, and links and
// meshes as special wiring on two layers.
import { append } from '../common/maps.ts';
import type { Design } from '../design/design.ts';
import { overlaps } from '../design/floorplan.ts';
import { type RoutingLayer, standsInRows } from '../design/library.ts';
import { type Drawing, drawingOfNet, wiresOfRoute } from './drawing.ts';
import { chosenRoute } from './steiner-route.ts';

/** Lengths and widths in this file are in database units. */
export interface WidthRule {
  name: string;
  widths: [layer: string, width: number][];
}

export interface SpecialWire {
  layer: string;
  width: number;
  from: [number, number];
  to: [number, number];
}

export interface SpecialWiring {
  wires: SpecialWire[];
  vias: { name: string; layer: string; at: [number, number] }[];
}

/** A straight piece, from `low` to `high` along the line at `across`. Its width is in default widths. */
interface Run {
  isVertical: boolean;
  across: number;
  low: number;
  high: number;
  width: number;
}

/** Special wiring on the first three layers would cut cells off from their pins, and fail a check of the placement. */
const LOWEST_LAYER = 3;

const routedNets = (design: Design): number[] =>
  Object.keys(design.routes)
    .map(Number)
    .filter((net) => chosenRoute(design, net));

/** The widths of the wires that are left to the router. */
function routerWidths(design: Design, net: number): number[] {
  const wires = chosenRoute(design, net) ? wiresOfRoute(design.routes[net]) : [];
  return [...new Set(wires.flatMap(({ kind, width }) => (kind ? [] : width)))];
}

/** The nearest that the layer allows. It is even, so that a wire's edges lie on whole units. */
function widthOn({ floorplan }: Design, layer: RoutingLayer, multiple: number): number {
  const wanted = Math.min(Math.max(multiple, 1) * layer.widthUm, layer.maxWidthUm ?? Infinity);
  const um = (layer.widthsUm ?? [wanted]).reduce((a, b) => (Math.abs(b - wanted) < Math.abs(a - wanted) ? b : a));
  return 2 * Math.round((um * floorplan.dbuPerUm) / 2);
}

const knownLayers = ({ library }: Design): RoutingLayer[] => library.layers.filter(({ widthUm }) => widthUm > 0);

/** Null unless all the router's wires have one width that is not the default. The lowest layer only reaches pins. */
export function widthRuleOf(design: Design, net: number): WidthRule | null {
  const [widths, layers] = [routerWidths(design, net), knownLayers(design)];
  if (widths.length !== 1 || widths[0] <= 1 || layers.length === 0) return null;
  return {
    name: `sl_width_${String(widths[0]).replace('.', 'p')}`,
    widths: layers.map((layer, index) => [
      layer.name,
      widthOn(design, layer, index > 0 || layers.length === 1 ? widths[0] : 1),
    ]),
  };
}

export function widthRulesOf(design: Design): WidthRule[] {
  const rules = routedNets(design).flatMap((net) => widthRuleOf(design, net) ?? []);
  return [...new Map(rules.map((rule) => [rule.name, rule])).values()];
}

/** Whether the net has widths or drawn wires that neither a rule nor special wiring carries. */
export function losesWiring(design: Design, net: number): boolean {
  const isWidened = wiresOfRoute(design.routes[net]).some(({ kind, width }) => !kind && width !== 1);
  return (isWidened && !widthRuleOf(design, net)) || (hasDrawnWires(design, net) && knownLayers(design).length === 0);
}

export const hasDrawnWires = (design: Design, net: number): boolean =>
  chosenRoute(design, net) !== null && wiresOfRoute(design.routes[net]).some(({ kind }) => kind);

/** Pieces that continue each other become one. `corners` are where pieces of both directions end. */
function runsOf({ points, wires }: Drawing): { runs: Run[]; corners: [number, number][] } {
  const lines = new Map<string, Run[]>();
  const ends = [new Set<string>(), new Set<string>()];
  for (const { from, to, width } of wires.filter(({ kind }) => kind)) {
    const [a, b] = [points[from], points[to]];
    const pieces = [
      { isVertical: false, across: a.y, low: Math.min(a.x, b.x), high: Math.max(a.x, b.x), width },
      { isVertical: true, across: b.x, low: Math.min(a.y, b.y), high: Math.max(a.y, b.y), width },
    ];
    for (const run of pieces.filter(({ low, high }) => low < high)) {
      append(lines, `${run.isVertical} ${run.across} ${width}`, run);
      for (const end of [run.low, run.high]) ends[Number(run.isVertical)].add(`${pointOf(run, end)}`);
    }
  }
  const runs: Run[] = [];
  for (const line of lines.values()) {
    let last: Run | undefined;
    for (const run of line.sort((a, b) => a.low - b.low)) {
      if (last && run.low <= last.high) last.high = Math.max(last.high, run.high);
      else runs.push((last = run));
    }
  }
  const corners = [...ends[0]].filter((point) => ends[1].has(point));
  return { runs, corners: corners.map((point) => point.split(',').map(Number) as [number, number]) };
}

const pointOf = ({ isVertical, across }: Run, along: number): [number, number] =>
  isVertical ? [across, along] : [along, across];

/** Of a layer and the one above it, the one for wires in this direction. */
function layerFor({ library: { layers } }: Design, lower: number, isVertical: boolean): number {
  const isLowerVertical = layers[lower].isVertical ?? lower % 2 === 1;
  return Math.min(isLowerVertical === isVertical ? lower : lower + 1, layers.length - 1);
}

/** How many of the runs would touch the special wiring that the design already has, such as its supplies. */
function clashesOn(design: Design, lower: number, runs: Run[]): number {
  const shapes = design.routing?.specialShapes;
  if (!shapes) return 0;
  const near = [...Array(shapes.count).keys()].filter(
    (at) => shapes.layer[at] === lower || shapes.layer[at] === lower + 1,
  );
  return runs.filter((run) => {
    const layer = layerFor(design, lower, run.isVertical);
    const half = widthOn(design, design.library.layers[layer], run.width) / 2;
    const [[left, bottom], [right, top]] = [pointOf(run, run.low), pointOf(run, run.high)];
    const own = { left: left - half, bottom: bottom - half, right: right + half, top: top + half };
    const rectOf = (at: number): typeof own => ({
      left: shapes.left[at],
      bottom: shapes.bottom[at],
      right: shapes.right[at],
      top: shapes.top[at],
    });
    return near.some((at) => shapes.layer[at] === layer && overlaps(own, rectOf(at)));
  }).length;
}

/** The lowest pair of layers above the cells' pins on which the fewest wires clash. */
function chooseLayers(design: Design, runs: Run[]): { lower: number; clashes: number } {
  const { layers, masters } = design.library;
  const used = new Set(design.cells.master.subarray(0, design.cells.names.count));
  const pinBits = masters.reduce(
    (bits, own, id) => (used.has(id) && standsInRows(own) ? bits | (own.pinLayers ?? 1) : bits),
    1,
  );
  const highest = Math.max(layers.length - 2, 0);
  const first = Math.min(Math.max(32 - Math.clz32(pinBits), LOWEST_LAYER), highest);
  let best = { lower: first, clashes: Infinity };
  for (let lower = first; lower <= highest && best.clashes > 0; lower++) {
    const clashes = clashesOn(design, lower, runs);
    if (clashes < best.clashes) best = { lower, clashes };
  }
  return best;
}

/** The links and meshes by net, and how many of their wires touch special wiring that was there before. */
export function specialWiringOf(design: Design): { nets: Map<number, SpecialWiring>; clashes: number } {
  const drawn = routedNets(design).filter((net) => hasDrawnWires(design, net));
  if (drawn.length === 0 || knownLayers(design).length === 0) return { nets: new Map(), clashes: 0 };
  const pieces = drawn.map((net) => runsOf(drawingOfNet(design, net)));
  const { lower, clashes } = chooseLayers(
    design,
    pieces.flatMap(({ runs }) => runs),
  );
  const { layers } = design.library;
  const { name, viaAbove } = layers[lower];
  const wirings = pieces.map(({ runs, corners }): SpecialWiring => ({
    wires: runs.map((run) => {
      const layer = layers[layerFor(design, lower, run.isVertical)];
      const [from, to] = [pointOf(run, run.low), pointOf(run, run.high)];
      return { layer: layer.name, width: widthOn(design, layer, run.width), from, to };
    }),
    vias: viaAbove === undefined ? [] : corners.map((at) => ({ name: viaAbove, layer: name, at })),
  }));
  const nets = drawn.map((net, index): [number, SpecialWiring] => [net, wirings[index]]);
  return { nets: new Map(nets.filter(([, { wires }]) => wires.length > 0)), clashes };
}
