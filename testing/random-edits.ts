import { NONE } from '../app/common/columns.ts';
import type { Random } from '../app/common/random.ts';
import { CellStatus, type Design, DRIVES, LOADS } from '../app/design/design.ts';
import { cellRecord, type Edit, haveSamePins, placementOf } from '../app/design/edits.ts';
import { nameOf } from '../app/design/names.ts';
import {
  cellCount,
  driverOf,
  loadsOf,
  masterOf,
  netCount,
  pinRef,
  pinsOfCell,
  pinX,
  pinY,
} from '../app/design/queries.ts';

type Maker = (design: Design, random: Random) => Edit[];

const netName = (design: Design, net: number): string | null => (net === NONE ? null : nameOf(design.nets.names, net));
const moveLoad = (design: Design, pin: number, to: string | null): Edit => ({
  kind: 'reconnect',
  pin: pinRef(design, pin),
  from: netName(design, design.pins.net[pin]),
  to,
});

function anyCell(design: Design, random: Random): number {
  for (;;) {
    const cell = random.below(cellCount(design));
    if (design.cells.master[cell] !== NONE && design.cells.status[cell] !== CellStatus.fixed) return cell;
  }
}

function anyNet(design: Design, random: Random): number {
  for (;;) {
    const net = random.below(netCount(design));
    if (driverOf(design, net) !== NONE) return net;
  }
}

const anyPlace = ({ floorplan: { die } }: Design, random: Random) => ({
  x: random.below(die.right),
  y: random.below(die.top),
  orientation: 'N' as const,
});

const MAKERS: Record<string, Maker> = {
  /** Any master with the same pins, so the function may change too. */
  resize(design, random) {
    const cell = anyCell(design, random);
    const old = masterOf(design, cell);
    const to = random.pick(design.library.masters.filter((master) => haveSamePins(master, old))).name;
    return [{ kind: 'resize', cell: nameOf(design.cells.names, cell), from: old.name, to }];
  },
  move(design, random) {
    const cell = anyCell(design, random);
    return [
      {
        kind: 'move',
        cell: nameOf(design.cells.names, cell),
        from: placementOf(design, cell),
        to: anyPlace(design, random),
      },
    ];
  },
  insertRepeater(design, random) {
    const [net, name] = [anyNet(design, random), `added${cellCount(design)}`];
    const connections: [string, string][] = [
      ['A', netName(design, net)!],
      ['Y', name],
    ];
    return [
      { kind: 'addNet', net: name },
      {
        kind: 'addCell',
        cell: name,
        master: random.pick(['BUF_X1', 'BUF_X4', 'INV_X2']),
        at: anyPlace(design, random),
        connections,
      },
      ...loadsOf(design, net)
        .filter(() => random.next() < 0.6)
        .map((pin) => moveLoad(design, pin, name)),
    ];
  },
  removeRepeater(design, random) {
    const repeaters = [...Array(cellCount(design)).keys()].filter((cell) =>
      /^(BUF|INV)/.test(masterOf(design, cell)?.name),
    );
    const cell = random.pick(repeaters);
    const [input, output] = pinsOfCell(design, cell).map((pin) => design.pins.net[pin]);
    const loads = output === NONE || output === input ? [] : loadsOf(design, output);
    return [
      { kind: 'removeCell', ...cellRecord(design, cell) },
      ...loads.map((pin) => moveLoad(design, pin, netName(design, input))),
    ];
  },
  /** It may close a loop, join a clock to data, or leave the pin open. */
  reconnect(design, random) {
    const pin = random.pick(pinsOfCell(design, anyCell(design, random)));
    if (design.pins.role[pin] & DRIVES) return random.next() < 0.2 ? [moveLoad(design, pin, null)] : [];
    return [moveLoad(design, pin, random.next() < 0.1 ? null : netName(design, anyNet(design, random)))];
  },
  /** A chain through the net's pins, with wide wires. */
  route(design, random) {
    const net = anyNet(design, random);
    const pins = [driverOf(design, net), ...loadsOf(design, net).filter((pin) => design.pins.role[pin] === LOADS)];
    const nodes = pins.map((pin, index) => ({
      x: pinX(design, pin),
      y: pinY(design, pin),
      parent: index - 1,
      width: 1 + random.below(3),
      pin: pinRef(design, pin),
    }));
    const from = design.routes[net] ?? null;
    return [{ kind: 'route', net: netName(design, net)!, from, to: from ? null : { nodes } }];
  },
};

/** One change of any kind to a placed design on the sample library. It fits the design, and need not keep its logic. */
export const randomEdits = (design: Design, random: Random): Edit[] =>
  random.pick(Object.values(MAKERS))(design, random);
