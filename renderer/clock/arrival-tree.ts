/** A design's clock as a tree over time: arrival runs to the right, and each sink has a row of its own. */
import type { WholeClockDrawing } from '../../app/clock/view/whole-drawing.ts';
import { WireKind } from '../../app/design/clock/network.ts';

/** How many times wider than high it is drawn. */
const ASPECT = 1.9;

/**
 * Its x is in ps. A driver stands at its input's time, and a line leads on to its output's, where its loads branch off.
 * Sinks and drivers keep their numbers, so a selection holds in both pictures.
 */
export function arrivalTree(drawing: WholeClockDrawing): WholeClockDrawing {
  const { drivers, sinkDriver, sinkDelay, linked } = drawing;
  const sinks = sinkDelay.length;
  const x = Float64Array.from([
    ...sinkDelay,
    ...drivers.map(({ inputPs }) => inputPs),
    ...drivers.map(({ outputPs }) => outputPs),
  ]);
  const nodes = [...Array(sinks + drivers.length).keys()];
  const outputOf = (driver: number): number => nodes.length + driver;
  const y = new Float64Array(x.length);
  const parentOf = (node: number): number => (node < sinks ? sinkDriver[node] : drivers[node - sinks].parent);
  const below = Map.groupBy(nodes, parentOf);
  const pitch = (x.reduce((a, b) => Math.max(a, b)) - x.reduce((a, b) => Math.min(a, b)) || 1) / ASPECT / nodes.length;
  let row = 0;
  const place = (node: number): void => {
    const children = node < sinks ? [] : (below.get(node - sinks) ?? []).sort((a, b) => x[a] - x[b]);
    children.forEach(place);
    const own = -pitch * row++;
    y[node] = children.length > 0 ? (y[children[0]] + y[children[children.length - 1]]) / 2 : own;
  };
  below.get(-1)?.forEach(place);
  y.copyWithin(nodes.length, sinks, nodes.length);

  // Each has its two ends, its kind, and the driver whose net it is.
  const wires = [
    ...nodes
      .filter((node) => parentOf(node) >= 0)
      .map((node) => [node, outputOf(parentOf(node)), WireKind.tree, parentOf(node)]),
    ...drivers.map((_, driver) => [outputOf(driver), sinks + driver, WireKind.tree, driver]),
  ];
  for (let at = 0; at < linked.length; at += 2)
    wires.push([outputOf(linked[at]), outputOf(linked[at + 1]), WireKind.link, linked[at]]);
  return {
    ...drawing,
    x,
    y,
    from: Int32Array.from(wires, ([from]) => from),
    to: Int32Array.from(wires, ([, to]) => to),
    kind: Uint8Array.from(wires, ([, , kind]) => kind),
    wireDriver: Int32Array.from(wires, ([, , , driver]) => driver),
    width: new Float64Array(wires.length).fill(1),
    length: new Float64Array(wires.length),
    sinkNode: Int32Array.from(sinkDelay.keys()),
    drivers: drivers.map((driver, index) => ({ ...driver, node: sinks + index })),
    outlines: [],
  };
}
