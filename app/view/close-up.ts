/** What the layout shows of a part of the die once there is room for it: names, pins and routes. */
import { NONE } from '../common/columns.ts';
import type { Design } from '../design/design.ts';
import type { Rect } from '../design/floorplan.ts';
import { plainName } from '../design/names.ts';
import { isPinPlaced, masterOf, netCount, pinsOfCell, pinX, pinY } from '../design/queries.ts';
import { needsRouting, routedAs } from '../design/rerouting.ts';
import { routeOfNet } from '../wires/net-route.ts';
import { exists } from './targets.ts';

export interface CellLabel {
  id: number;
  name: string;
  master: string;
  pins: { id: number; name: string; x: number; y: number }[];
}

/** The edges of routes, each as the net, x and y of its start, x and y of its end, and its width. */
export interface RoutesInView {
  edges: Float64Array;
  /** True if there were too many nets, so none is listed. */
  isCrowded: boolean;
}

export const EDGE_FIELDS = 6;
const MOST_NETS = 12_000;
/** An unbuffered clock or reset would hide everything else. Selecting it still draws it. */
const MOST_PINS = 500;

export function labelsOf(design: Design, cells: number[]): CellLabel[] {
  return cells
    .filter((id) => exists(design, { kind: 'cell', id }))
    .map((id) => {
      const master = masterOf(design, id);
      const pins = pinsOfCell(design, id).flatMap((pin, index) => {
        const { name, direction } = master.pins[index];
        return direction === 'internal' ? [] : [{ id: pin, name, x: pinX(design, pin), y: pinY(design, pin) }];
      });
      return { id, name: plainName(design.cells.names, id), master: master.name, pins };
    });
}

/** Whether the box around a net's pins meets `box`. */
function reaches(design: Design, net: number, box: Rect): boolean {
  let sides = 0;
  for (let pin = design.nets.firstPin[net]; pin !== NONE && sides !== 15; pin = design.pins.next[pin]) {
    if (!isPinPlaced(design, pin)) continue;
    const x = pinX(design, pin);
    const y = pinY(design, pin);
    sides |= (x >= box.left ? 1 : 0) | (x <= box.right ? 2 : 0) | (y >= box.bottom ? 4 : 0) | (y <= box.top ? 8 : 0);
  }
  return sides === 15;
}

/** The nets without wires of their own in the DEF, or only those that edits have left without. */
export function routesIn(design: Design, box: Rect, isToRouteOnly = false): RoutesInView {
  const nets: number[] = [];
  for (let net = 0; net < netCount(design); net++) {
    if (design.nets.pinCount[net] > MOST_PINS || !reaches(design, net, box)) continue;
    if (isToRouteOnly ? !needsRouting(design, net) : routedAs(design, net) !== NONE) continue;
    if (nets.push(net) > MOST_NETS) return { edges: new Float64Array(0), isCrowded: true };
  }
  const edges: number[] = [];
  for (const net of nets) {
    const route = routeOfNet(design, net);
    for (const { x, y, parent, width } of route.slice(1))
      edges.push(net, route[parent].x, route[parent].y, x, y, width);
  }
  return { edges: Float64Array.from(edges), isCrowded: false };
}
