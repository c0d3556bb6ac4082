/** Clock edits as the steps of an ECO list: one for each wire, with names, and with lengths in µm. */
import { type ClockNetwork, nodeNames, wireFinder, WireKind } from '../../design/clock/network.ts';
import { networkOf } from '../../design/clock/record.ts';
import type { ClockEdit, Ends, LinkShape } from '../../design/clock/clock-edit.ts';
import { linkShapeOf } from '../../design/clock/clock-edit.ts';

export interface ClockWireEnd {
  /** A sink's name, `@source`, or `@` and a number. */
  node: string;
  xUm: number;
  yUm: number;
}

export interface ClockWireStep {
  action: 'add_clock_wire' | 'add_clock_link' | 'remove_clock_link' | 'clock_wire_width';
  net: string;
  ends: [ClockWireEnd, ClockWireEnd];
  layer: string;
  /** More than the distance between the ends where the wire is snaked. */
  lengthUm: number;
  /** In default widths; null where there was, or will be, no wire. */
  fromWidth: number | null;
  toWidth: number | null;
}

export type ClockStep = ClockWireStep | { action: 'remove_clock_network'; net: string };

type Widths = [from: number | null, to: number | null];

function stepMaker(
  network: ClockNetwork,
): (action: ClockWireStep['action'], ends: Ends, shape: LinkShape, widths: Widths) => ClockWireStep {
  const names = nodeNames(network);
  const um = (value: number): number => Number((value * network.umPerUnit).toFixed(6));
  const endAt = (node: number): ClockWireEnd => ({
    node: names[node],
    xUm: um(network.x[node]),
    yUm: um(network.y[node]),
  });
  return (action, [a, b], { layer, length }, [fromWidth, toWidth]) => ({
    action,
    net: network.name,
    ends: [endAt(a), endAt(b)],
    layer,
    lengthUm: um(length),
    fromWidth,
    toWidth,
  });
}

/** `after` holds the networks as the list leaves them, and gives the places of the nodes that an edit names. */
export function clockSteps(after: readonly ClockNetwork[], edit: ClockEdit): ClockStep[] {
  if (edit.kind === 'clockNetwork') {
    const removal: ClockStep[] = edit.from ? [{ action: 'remove_clock_network', net: edit.net }] : [];
    if (!edit.to) return removal;
    const network = networkOf(edit.to);
    const step = stepMaker(network);
    const { from, to, kind, width } = network.wires;
    const additions = Array.from(from, (a, wire) => {
      const action = kind[wire] === WireKind.link ? 'add_clock_link' : 'add_clock_wire';
      return step(action, [a, to[wire]], linkShapeOf(network, wire), [null, width[wire]]);
    });
    return [...removal, ...additions];
  }
  const network = after.find(({ name }) => name === edit.net) as ClockNetwork;
  const step = stepMaker(network);
  if (edit.kind === 'clockLink') {
    const { ends, from, to } = edit;
    return [
      ...(from ? [step('remove_clock_link', ends, from, [from.width, null])] : []),
      ...(to ? [step('add_clock_link', ends, to, [null, to.width])] : []),
    ];
  }
  const findWire = wireFinder(network);
  return edit.ends.map((ends, index) =>
    step('clock_wire_width', ends, linkShapeOf(network, findWire(...ends)), [edit.from[index], edit.to[index]]),
  );
}
