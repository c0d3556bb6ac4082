import { intColumn, NONE, resized } from '../../common/columns.ts';
import type { Rect } from '../../design/floorplan.ts';
import { type NetRule, type Routing, Wiring } from '../../design/routing.ts';
import { IntList } from '../text/int-list.ts';

/** Both kinds of row hold a net, a layer and four coordinates. */
const ROW = 6;

/** Gathers wires in the file's order, and groups them by net at the end, since a net may have several entries. */
export class RoutingBuilder {
  private readonly segments = new IntList();
  private readonly shapes = new IntList();
  private readonly wiring = new Map<number, number>();
  private readonly rules: Record<number, NetRule> = {};

  addSegment(net: number, layer: number, fromX: number, fromY: number, toX: number, toY: number): void {
    addRow(this.segments, net, layer, fromX, fromY, toX, toY);
  }

  addShape(net: number, layer: number, { left, bottom, right, top }: Rect): void {
    addRow(this.shapes, net, layer, left, bottom, right, top);
  }

  mark(net: number, bit: number): void {
    this.wiring.set(net, (this.wiring.get(net) ?? 0) | bit);
  }

  ruleOf(net: number): NetRule {
    return (this.rules[net] ??= { nonDefault: null, shields: [] });
  }

  finish(netCount: number): Routing {
    const wiring = resized(new Uint8Array(0), netCount);
    for (const [net, bits] of this.wiring) wiring[net] = bits;
    const { first, layer, coordinates } = byNet(this.segments, netCount);
    const [fromX, fromY, toX, toY] = coordinates;
    const shapes = byNet(this.shapes, netCount);
    const [left, bottom, right, top] = shapes.coordinates;
    const net = intColumn(left.length).fill(NONE);
    for (let id = 0; id < netCount; id++) net.fill(id, shapes.first[id], shapes.first[id + 1]);
    return {
      isRouted: wiring.some((bits, id) => !(bits & Wiring.special) && first[id + 1] > first[id]),
      wiring,
      rules: this.rules,
      segments: { first, fromX, fromY, toX, toY, layer },
      specialShapes: { count: net.length, net, layer: shapes.layer, left, bottom, right, top },
    };
  }
}

function addRow(rows: IntList, net: number, layer: number, a: number, b: number, c: number, d: number): void {
  rows.push(net);
  rows.push(layer);
  rows.push(a);
  rows.push(b);
  rows.push(c);
  rows.push(d);
}

function byNet(
  { values, length }: IntList,
  netCount: number,
): { first: Int32Array; layer: Int8Array; coordinates: Int32Array[] } {
  const first = intColumn(netCount + 1);
  for (let at = 0; at < length; at += ROW) first[values[at] + 1]++;
  for (let net = 0; net < netCount; net++) first[net + 1] += first[net];
  const next = first.slice();
  const layer = resized(new Int8Array(0), length / ROW);
  const coordinates = Array.from({ length: 4 }, () => intColumn(length / ROW));
  for (let at = 0; at < length; at += ROW) {
    const row = next[values[at]]++;
    layer[row] = values[at + 1];
    for (let index = 0; index < 4; index++) coordinates[index][row] = values[at + 2 + index];
  }
  return { first, layer, coordinates };
}
