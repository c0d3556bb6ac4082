/** A design's clock for the workbench to draw: its wires as they lie, and which cell feeds which. */
import { NONE } from '../../common/columns.ts';
import { WireKind } from '../../design/clock/network.ts';
import type { Rect } from '../../design/floorplan.ts';
import { plainName } from '../../design/names.ts';
import { cellCount, isPinPlaced, masterOf, outlineOf, pinName, pinX, pinY } from '../../design/queries.ts';
import { repeaterOf } from '../../design/signals.ts';
import { routeOfNet } from '../../wires/net-route.ts';
import { meanLoadOf, nodeOfTap } from '../model/model.ts';
import { ownersOf } from '../model/regions.ts';
import { chosenWires, type ClockView, type PinTime } from '../model/view.ts';
import type { NetworkDrawing } from './drawing.ts';

export interface DrawnDriver {
  name: string;
  /** Null for a port. */
  master: string | null;
  isBuffer: boolean;
  net: string;
  node: number;
  /** The driver that feeds it, or NONE. */
  parent: number;
  inputPs: number;
  outputPs: number;
  slewPs: number;
}

export interface WholeClockDrawing extends NetworkDrawing {
  drivers: DrawnDriver[];
  /** By sink, and by wire. */
  sinkDriver: Int32Array;
  sinkSlew: Float64Array;
  wireDriver: Int32Array;
  /** Two drivers for each link. */
  linked: Int32Array;
  outlines: Rect[];
}

function outlinesOf({ design }: ClockView): Rect[] {
  const macros = [];
  for (let cell = 0; cell < cellCount(design); cell++) {
    if (design.cells.master[cell] !== NONE && masterOf(design, cell).kind === 'block')
      macros.push(outlineOf(design, cell));
  }
  return [design.floorplan.die, ...macros];
}

export function wholeClockDrawing(view: ClockView): WholeClockDrawing {
  const { design, model, taps, sinks } = view;
  const [x, y, from, to, kind, width, wireDriver, linked]: number[][] = [[], [], [], [], [], [], [], []];
  const addNode = (atX: number, atY: number): number => (y.push(atY), x.push(atX) - 1);
  const nodeOfPin = new Map<number, number>();
  const driverOfTap = new Int32Array(taps.length).fill(NONE);
  const drivers: DrawnDriver[] = [];
  for (const { net, shape, firstTap, activeEdges, drivers: own } of model.stages) {
    if (activeEdges.length === 0) continue;
    const [firstNode, firstDriver, owner] = [x.length, drivers.length, ownersOf(shape)];
    const route = routeOfNet(design, net);
    for (const node of route) nodeOfPin.set(node.pin, addNode(node.x, node.y));
    shape.pins.forEach((pin, index) => {
      if (!nodeOfPin.has(pin)) nodeOfPin.set(pin, addNode(pinX(design, pin), pinY(design, pin)));
      driverOfTap[firstTap + index] = firstDriver + owner[nodeOfTap(model, firstTap + index)];
    });
    const chosen = chosenWires(design, net);
    const wires =
      chosen.length > 0
        ? chosen
        : route.slice(1).map(({ parent }, at) => ({ from: parent, to: at + 1, width: 1, kind: undefined }));
    for (const wire of wires) {
      from.push(firstNode + wire.from);
      to.push(firstNode + wire.to);
      kind.push(WireKind[wire.kind ?? 'tree']);
      width.push(wire.width);
      wireDriver.push(firstDriver);
      if (wire.kind === 'link') linked.push(...[wire.from, wire.to].map((end) => firstDriver + (owner[end + 1] ?? 0)));
    }
    own.forEach(({ cell, arcs }, index) => {
      const output = taps[firstTap + index] as PinTime;
      const input = arcs[activeEdges[0]].map((arc) => arc.input).find((tap) => tap !== NONE && taps[tap]) ?? NONE;
      drivers.push({
        name: cell === NONE ? pinName(design, output.pin) : plainName(design.cells.names, cell),
        master: cell === NONE ? null : masterOf(design, cell).name,
        isBuffer: repeaterOf(design, cell) !== null,
        net: plainName(design.nets.names, net),
        node: nodeOfPin.get(output.pin) as number,
        parent: input === NONE ? NONE : driverOfTap[input],
        ...{ inputPs: (taps[input] ?? output).arrival, outputPs: output.arrival, slewPs: output.slew },
      });
    });
  }
  return {
    umPerUnit: 1 / design.floorplan.dbuPerUm,
    isPlaced: sinks.every(({ pin }) => isPinPlaced(design, pin)),
    layers: ['default'],
    ...{ x: Float64Array.from(x), y: Float64Array.from(y), from: Int32Array.from(from), to: Int32Array.from(to) },
    ...{ kind: Uint8Array.from(kind), layer: new Uint8Array(kind.length), width: Float64Array.from(width) },
    length: Float64Array.from(from, (a, wire) => Math.abs(x[a] - x[to[wire]]) + Math.abs(y[a] - y[to[wire]])),
    sinkNames: sinks.map(({ pin }) => pinName(design, pin)),
    sinkNode: Int32Array.from(sinks, ({ pin }) => nodeOfPin.get(pin) as number),
    sinkLoad: Float64Array.from(model.sinks, ({ tap }) => meanLoadOf(model, tap)),
    sinkDelay: Float64Array.from(sinks, ({ arrival }) => arrival),
    sinkSlew: Float64Array.from(sinks, ({ slew }) => slew),
    sinkDriver: Int32Array.from(model.sinks, ({ tap }) => driverOfTap[tap]),
    ...{
      drivers,
      wireDriver: Int32Array.from(wireDriver),
      linked: Int32Array.from(linked),
      outlines: outlinesOf(view),
    },
  };
}
