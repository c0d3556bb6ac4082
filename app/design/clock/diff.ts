import { NONE } from '../../common/columns.ts';
import { type ClockNetwork, wireFinder, WireKind } from './network.ts';
import { recordOf } from './record.ts';
import { type ClockEdit, type Ends, isSameJson, linkShapeOf } from './clock-edit.ts';

/** All that links and widths leave alone. */
function skeletonOf(network: ClockNetwork): unknown {
  const { wires, ...rest } = recordOf(network);
  const columns = Object.entries(wires).filter(([name]) => name !== 'width');
  return [rest, columns.map(([, values]) => values.filter((_, wire) => wires.kind[wire] !== WireKind.link))];
}

/** For each wire of `from`, the same one in `to` at whatever width, or NONE. */
function matchWires(from: ClockNetwork, to: ClockNetwork): Int32Array {
  const findWire = wireFinder(to);
  return from.wires.from.map((a, wire) => {
    const match = findWire(a, from.wires.to[wire]);
    const isSame = (field: 'layer' | 'length'): boolean => from.wires[field][wire] === to.wires[field][match];
    return match !== NONE && isSame('layer') && isSame('length') ? match : NONE;
  });
}

/** The fewest edits from one state of a network to another. Null stands for no network. */
export function diffNetwork(before: ClockNetwork | null, after: ClockNetwork | null): ClockEdit[] {
  const net = (after ?? before)?.name;
  if (net === undefined || before === after) return [];
  if (!before || !after || !isSameJson(skeletonOf(before), skeletonOf(after))) {
    return [{ kind: 'clockNetwork', net, from: before && recordOf(before), to: after && recordOf(after) }];
  }
  const endsOf = ({ wires }: ClockNetwork, wire: number): Ends => [wires.from[wire], wires.to[wire]];
  const edits: ClockEdit[] = [];
  matchWires(before, after).forEach((match, wire) => {
    if (match !== NONE) return;
    edits.push({ kind: 'clockLink', net, ends: endsOf(before, wire), from: linkShapeOf(before, wire), to: null });
  });
  const widths: ClockEdit = { kind: 'clockWidths', net, ends: [], from: [], to: [] };
  matchWires(after, before).forEach((old, wire) => {
    if (old === NONE) {
      edits.push({ kind: 'clockLink', net, ends: endsOf(after, wire), from: null, to: linkShapeOf(after, wire) });
    } else if (before.wires.width[old] !== after.wires.width[wire]) {
      widths.ends.push(endsOf(after, wire));
      widths.from.push(before.wires.width[old]);
      widths.to.push(after.wires.width[wire]);
    }
  });
  return widths.ends.length > 0 ? [...edits, widths] : edits;
}

export function diffNetworks(before: readonly ClockNetwork[] = [], after: readonly ClockNetwork[] = []): ClockEdit[] {
  const named = (networks: readonly ClockNetwork[], net: string): ClockNetwork | null =>
    networks.find(({ name }) => name === net) ?? null;
  const nets = new Set([...before, ...after].map(({ name }) => name));
  return [...nets].flatMap((net) => diffNetwork(named(before, net), named(after, net)));
}
