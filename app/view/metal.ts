/** The DEF's wires, as the layout draws them. */
import { NONE } from '../common/columns.ts';
import type { Design } from '../design/design.ts';
import { plainName } from '../design/names.ts';
import { netCount } from '../design/queries.ts';
import { isSupply, keepsAllWires, needsRouting, routedAs } from '../design/rerouting.ts';
import { Wiring, wiringOf } from '../design/routing.ts';

export const MetalKind = { power: 0, wire: 1, via: 2 } as const;

/** Boxes in database units, in the order of drawing: the power grid first, and each part from its lowest layer up. */
export interface Metal {
  /** Those that hold any box. */
  layers: string[];
  /** Left, bottom, right and top of each. */
  boxes: Int32Array;
  kind: Uint8Array;
  /** An index into `layers`. A via has the layer that it starts from. */
  layer: Uint8Array;
  /** Its net in the DEF. */
  net: Int32Array;
}

/** For wire on a layer that no LEF has, or that goes on past a via without naming one. */
const OTHER_LAYER = 'Other';
const OTHER_WIDTH_UM = 0.1;

type Visit = (
  kind: number,
  layer: number,
  net: number,
  left: number,
  bottom: number,
  right: number,
  top: number,
) => void;

function forEachBox(design: Design, visit: Visit): void {
  const { routing, library, floorplan } = design;
  if (!routing) return;
  const { count, net: nets, layer: layers, left, bottom, right, top } = routing.specialShapes;
  const known = (layer: number): number => (layer === NONE ? library.layers.length : layer);
  for (let at = 0; at < count; at++) {
    const kind = isSupply(design, nets[at]) ? MetalKind.power : MetalKind.wire;
    visit(kind, known(layers[at]), nets[at], left[at], bottom[at], right[at], top[at]);
  }
  const { first, fromX, fromY, toX, toY, layer } = routing.segments;
  for (let net = 0; net < routing.wiring.length; net++) {
    if (isSupply(design, net) && wiringOf(design, net) & Wiring.special) continue;
    for (let at = first[net]; at < first[net + 1]; at++) {
      const half = Math.ceil(((library.layers[layer[at]]?.widthUm || OTHER_WIDTH_UM) * floorplan.dbuPerUm) / 2);
      const isVia = fromX[at] === toX[at] && fromY[at] === toY[at];
      visit(
        isSupply(design, net) ? MetalKind.power : isVia ? MetalKind.via : MetalKind.wire,
        known(layer[at]),
        net,
        Math.min(fromX[at], toX[at]) - half,
        Math.min(fromY[at], toY[at]) - half,
        Math.max(fromX[at], toX[at]) + half,
        Math.max(fromY[at], toY[at]) + half,
      );
    }
  }
}

export function metalOf(design: Design): Metal {
  const names = [...design.library.layers.map(({ name }) => name), OTHER_LAYER];
  const next = new Int32Array(Object.keys(MetalKind).length * names.length);
  const used = new Set<number>();
  forEachBox(design, (kind, layer) => void (next[kind * names.length + layer]++, used.add(layer)));
  let count = 0;
  next.forEach((size, group) => ([next[group], count] = [count, count + size]));
  const layers = [...names.keys()].filter((layer) => used.has(layer));
  const metal: Metal = {
    layers: layers.map((layer) => names[layer]),
    boxes: new Int32Array(4 * count),
    kind: new Uint8Array(count),
    layer: new Uint8Array(count),
    net: new Int32Array(count),
  };
  forEachBox(design, (kind, layer, net, ...box) => {
    const at = next[kind * names.length + layer]++;
    metal.boxes.set(box, 4 * at);
    metal.kind[at] = kind;
    metal.layer[at] = layers.indexOf(layer);
    metal.net[at] = net;
  });
  return metal;
}

/** For each net of the DEF, the net that its wires now belong to, or NONE if edits have left them fitting none. */
export function metalOwners(design: Design): Int32Array {
  const owners = new Int32Array(design.routing?.wiring.length ?? 0).fill(NONE);
  for (let net = 0; net < netCount(design); net++) {
    const former = keepsAllWires(design, net) ? net : routedAs(design, net);
    if (former !== NONE) owners[former] = net;
  }
  return owners;
}

export interface NetToRoute {
  id: number;
  name: string;
  pins: number;
  isNew: boolean;
}

export function netsToRoute(design: Design): NetToRoute[] {
  const imported = design.routing?.wiring.length ?? 0;
  return Array.from({ length: netCount(design) }, (_, net) => net)
    .filter((net) => needsRouting(design, net))
    .map((id) => ({
      id,
      name: plainName(design.nets.names, id),
      pins: design.nets.pinCount[id],
      isNew: id >= imported,
    }));
}
