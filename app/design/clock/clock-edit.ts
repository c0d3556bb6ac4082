/** The edits of clock networks. Like all edits they are JSON, and swapping `from` and `to` undoes one. */
import { doubleColumn, NONE } from '../../common/columns.ts';
import { UserError } from '../../common/errors.ts';
import { inStandardOrder, listsOf, wireAt, wireOn } from './builder.ts';
import { type ClockNetwork, layerNamed, wireFinder, WireKind } from './network.ts';
import { nodeCount, requirePositive, withWidths } from './rc-graph.ts';
import { filled, networkOf, type NetworkRecord, recordOf, wireColumns } from './record.ts';

/** Two node numbers. */
export type Ends = [number, number];

export interface LinkShape {
  layer: string;
  length: number;
  width: number;
}

export type ClockEdit =
  | { kind: 'clockNetwork'; net: string; from: NetworkRecord | null; to: NetworkRecord | null }
  | { kind: 'clockLink'; net: string; ends: Ends; from: LinkShape | null; to: LinkShape | null }
  | { kind: 'clockWidths'; net: string; ends: Ends[]; from: number[]; to: number[] };

export const linkShapeOf = ({ wires, layers }: ClockNetwork, wire: number): LinkShape => ({
  layer: layers[wires.layer[wire]].name,
  length: wires.length[wire],
  width: wires.width[wire],
});

export const isSameJson = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

function refuse(net: string, reason: string): never {
  throw new UserError(`The change does not fit the design: the clock network ${net} ${reason}.`);
}

function withLink(network: ClockNetwork, { net, ends, from, to }: ClockEdit & { kind: 'clockLink' }): ClockNetwork {
  const [a, b] = ends;
  const isNode = (node: number): boolean => Number.isInteger(node) && node >= 0 && node < nodeCount(network);
  if (!isNode(a) || !isNode(b) || a === b) refuse(net, `has no two nodes ${a} and ${b}`);
  const old = wireFinder(network)(a, b);
  if (old !== NONE && network.wires.kind[old] !== WireKind.link) refuse(net, `has a wire from node ${a} to ${b}`);
  if (!isSameJson(old === NONE ? null : linkShapeOf(network, old), from)) {
    refuse(net, `has ${old === NONE ? 'no' : 'another'} link from node ${a} to ${b}`);
  }
  const wires = Array.from(network.wires.from, (_, wire) => wireAt(network.wires, wire));
  if (old !== NONE) wires.splice(old, 1);
  if (to) {
    const layer = layerNamed(network.layers, to.layer);
    const link = wireOn(network.layers, { from: a, to: b, kind: WireKind.link, layer, length: to.length });
    requirePositive("A link's resistance", link.resistance);
    requirePositive('A width', to.width);
    wires.push({ ...link, width: to.width });
  }
  return { ...network, wires: wireColumns(listsOf(inStandardOrder(wires))) };
}

function resized(network: ClockNetwork, { net, ends, from, to }: ClockEdit & { kind: 'clockWidths' }): ClockNetwork {
  const findWire = wireFinder(network);
  const width = filled(doubleColumn, network.wires.width);
  ends.forEach(([a, b], index) => {
    const wire = findWire(a, b);
    if (wire === NONE || width[wire] !== from[index])
      refuse(net, `has no wire of width ${from[index]} from node ${a} to ${b}`);
    requirePositive('A width', to[index]);
    width[wire] = to[index];
  });
  return withWidths(network, width);
}

/** A new list, sorted by name. The old one and its networks are left as they are. */
export function applyClockEdit(networks: readonly ClockNetwork[], edit: ClockEdit): ClockNetwork[] {
  const old = networks.find(({ name }) => name === edit.net);
  const changed = networks.filter((network) => network !== old);
  if (edit.kind === 'clockNetwork') {
    if (!isSameJson(old ? recordOf(old) : null, edit.from)) refuse(edit.net, old ? 'is another one' : 'does not exist');
    if (edit.to) changed.push(networkOf({ ...edit.to, name: edit.net }));
  } else if (!old) refuse(edit.net, 'does not exist');
  else changed.push(edit.kind === 'clockLink' ? withLink(old, edit) : resized(old, edit));
  return changed.sort((a, b) => (a.name < b.name ? -1 : 1));
}
