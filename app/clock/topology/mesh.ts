/**
 * A grid over the sinks, each joined to the nearest line by a stub, and driven at evenly spread crossings by a
 * zero-skew tree. That is balanced for what each tap draws when all taps switch together, so that they then do.
 */
import { append } from '../../common/maps.ts';
import { NetworkBuilder } from '../../design/clock/builder.ts';
import { type ClockNetwork, WireKind } from '../../design/clock/network.ts';
import { SOURCE } from '../../design/clock/rc-graph.ts';
import type { SinkSet } from '../../design/clock/sink-set.ts';
import { ElmoreSolver } from '../solver/elmore.ts';
import { clamp, greatest, least } from '../solver/series.ts';
import { embed } from './embedding.ts';
import { pairGreedily } from './pairing.ts';

export interface MeshSettings {
  layer: number;
  meshLayer: number;
  /** Along the longer side. The shorter side gets the same pitch. */
  lines: number;
  taps: number;
}

/** The lines' places across one axis, and which of them carry taps. */
interface Axis {
  at: number[];
  tapped: number[];
}

function axesOf({ sinks }: SinkSet, { lines, taps }: MeshSettings): Axis[] {
  const coordinates = [sinks.map((sink) => sink.x), sinks.map((sink) => sink.y)];
  const spans = coordinates.map((values) => greatest(values) - least(values));
  const longest = Math.max(...spans);
  return coordinates.map((values, axis) => {
    const [low, span] = [least(values), spans[axis]];
    const share = longest > 0 ? span / longest : 0;
    const count = Math.max(1, Math.round(lines * share));
    const tapCount = clamp(Math.round(taps * share), 1, count);
    // Whole coordinates keep lines from passing a hair's breadth from a sink.
    const onGrid = span / count >= 100 ? Math.round : (value: number): number => value;
    return {
      at: Array.from({ length: count }, (_, line) => onGrid(low + ((line + 0.5) * span) / count)),
      tapped: Array.from({ length: tapCount }, (_, tap) => Math.floor(((tap + 0.5) * count) / tapCount)),
    };
  });
}

function nearestLine({ at }: Axis, value: number): number {
  const pitch = at.length > 1 ? (at[at.length - 1] - at[0]) / (at.length - 1) : Infinity;
  return clamp(Math.round((value - at[0]) / pitch), 0, at.length - 1);
}

/** Adds the grid, the stubs and the sinks. `tapNodes` are the crossings that the builder has already, row by row. */
function addGrid(
  builder: NetworkBuilder,
  set: SinkSet,
  axes: Axis[],
  tapNodes: number[],
  settings: MeshSettings,
): void {
  const [columns, rows] = axes;
  const onLine = new Map<string, number[]>();
  rows.at.forEach((y, row) => {
    columns.at.forEach((x, column) => {
      const [tapRow, tapColumn] = [rows.tapped.indexOf(row), columns.tapped.indexOf(column)];
      const isTap = tapRow >= 0 && tapColumn >= 0;
      const node = isTap ? tapNodes[tapRow * columns.tapped.length + tapColumn] : builder.addNode(x, y);
      append(onLine, `row ${row}`, node);
      append(onLine, `column ${column}`, node);
    });
  });
  for (const { x, y } of set.sinks) {
    const [column, row] = [nearestLine(columns, x), nearestLine(rows, y)];
    const isOnRow = Math.abs(y - rows.at[row]) <= Math.abs(x - columns.at[column]);
    const joint = isOnRow ? builder.addNode(x, rows.at[row]) : builder.addNode(columns.at[column], y);
    append(onLine, isOnRow ? `row ${row}` : `column ${column}`, joint);
    const node = builder.addNode(x, y);
    builder.sinkNode.push(node);
    builder.route(joint, node, WireKind.stub, settings.layer);
  }
  for (const nodes of onLine.values()) {
    nodes.sort((a, b) => builder.x[a] - builder.x[b] || builder.y[a] - builder.y[b]);
    for (let at = 1; at < nodes.length; at++)
      builder.route(nodes[at - 1], nodes[at], WireKind.mesh, settings.meshLayer);
  }
}

/** The capacitance that each tap drives when all are tied to the source. */
function tapLoads(set: SinkSet, axes: Axis[], taps: { x: number; y: number }[], settings: MeshSettings): number[] {
  const builder = new NetworkBuilder(set);
  builder.addNode(0, 0);
  const tapNodes = taps.map(({ x, y }) => builder.addNode(x, y));
  addGrid(builder, set, axes, tapNodes, settings);
  // Ties far stiffer than any wire, whose delays then tell their currents. The taps come first, and keep their numbers.
  const span = Math.max(...axes.map(({ at }) => at[at.length - 1] - at[0])) || 1;
  const tie = span * 1e-12;
  for (const node of tapNodes) builder.route(SOURCE, node, WireKind.tree, settings.meshLayer, tie);
  const { wireDelay } = new ElmoreSolver(builder.finish('mesh')).update();
  return tapNodes.map((node) => wireDelay[node] / (tie * set.layers[settings.meshLayer].resistance));
}

export function buildMesh(set: SinkSet, settings: MeshSettings): ClockNetwork {
  const axes = axesOf(set, settings);
  const [columns, rows] = axes;
  const taps = rows.tapped.flatMap((row) =>
    columns.tapped.map((column) => ({ x: columns.at[column], y: rows.at[row] })),
  );
  const loads = tapLoads(set, axes, taps, settings);
  const leaves = taps.map((tap, index) => ({ ...tap, load: loads[index], offset: 0 }));
  const builder = new NetworkBuilder(set);
  const forest = pairGreedily(leaves, set.layers[settings.layer]);
  addGrid(builder, set, axes, embed(builder, forest, { leaves, source: set.source, layer: settings.layer }), settings);
  return builder.finish('mesh');
}
