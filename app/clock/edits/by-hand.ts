/** A designer's single changes, by the names of nodes. Each does just what it says, and retunes nothing. */
import { NONE } from '../../common/columns.ts';
import { UserError } from '../../common/errors.ts';
import {
  type ClockNetwork,
  layerNamed,
  nodeNamed,
  WIRE_KINDS,
  wireFinder,
  WireKind,
} from '../../design/clock/network.ts';
import { requireWidth } from '../sizing/limits.ts';
import { type ClockEdit, type Ends, linkShapeOf } from '../../design/clock/clock-edit.ts';

export type HandChange = { from: string; to: string } & (
  | { action: 'addLink'; layer?: string; width?: number }
  | { action: 'removeLink' }
  | { action: 'setWidth'; width: number }
);

/** Empty if the network is already so. */
export function editsByHand(network: ClockNetwork, change: HandChange): ClockEdit[] {
  const { name: net, wires, layers, x, y } = network;
  const [a, b] = [nodeNamed(network, change.from), nodeNamed(network, change.to)];
  const ends: Ends = [Math.min(a, b), Math.max(a, b)];
  const wire = wireFinder(network)(a, b);
  const both = `${change.from} and ${change.to}`;

  if (change.action === 'addLink') {
    const { width = 1 } = change;
    requireWidth(width);
    const length = Math.abs(x[a] - x[b]) + Math.abs(y[a] - y[b]);
    if (!network.isPlaced) throw new UserError(`The net ${net} is not placed, so a link would have no length.`);
    if (length === 0) throw new UserError(`${both} are at the same place, so no wire fits between them.`);
    if (wire !== NONE) throw new UserError(`A wire already joins ${both}. Set its width instead.`);
    // By default it lies where the last wire does, which is a link if there is any.
    const layer = layers[change.layer === undefined ? (wires.layer.at(-1) ?? 0) : layerNamed(layers, change.layer)];
    return [{ kind: 'clockLink', net, ends, from: null, to: { layer: layer.name, length, width } }];
  }

  if (wire === NONE) throw new UserError(`No wire joins ${both}.`);
  if (change.action === 'setWidth') {
    requireWidth(change.width);
    if (change.width === wires.width[wire]) return [];
    return [{ kind: 'clockWidths', net, ends: [ends], from: [wires.width[wire]], to: [change.width] }];
  }
  if (wires.kind[wire] !== WireKind.link) {
    throw new UserError(
      `The wire between ${both} is not a link (its kind is ${WIRE_KINDS[wires.kind[wire]]}). ` +
        'Only links can be removed, so that the network is never disconnected.',
    );
  }
  return [{ kind: 'clockLink', net, ends, from: linkShapeOf(network, wire), to: null }];
}
