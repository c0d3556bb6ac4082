/** A design's clock as a tree over time: arrival runs to the right, and each sink has a row of its own. */
import type { WholeClockDrawing } from '../../app/clock/view/whole-drawing.ts';
import { WireKind } from '../../app/design/clock/network.ts';

/** How many times wider than high it is drawn. */
const ASPECT = 1.9;

/** Its x is in ps. Sinks and drivers keep their numbers, so a selection holds in both pictures. */
export function arrivalTree(drawing: WholeClockDrawing): WholeClockDrawing {
  const { drivers, sinkDriver, sinkDelay, linked } = drawing;
  const sinks = sinkDelay.length;
  const x = Float64Array.from([...sinkDelay, ...drivers.map(({ outputPs }) => outputPs)]);
  const y = new Float64Array(x.length);
  const parentOf = (node: number): number => (node < sinks ? sinkDriver[node] : drivers[node - sinks].parent);
  const below = Map.groupBy(x.keys(), parentOf);
  const pitch = (x.reduce((a, b) => Math.max(a, b)) - x.reduce((a, b) => Math.min(a, b)) || 1) / ASPECT / x.length;
  let row = 0;
  const place = (node: number): void => {
    const children = node < sinks ? [] : (below.get(node - sinks) ?? []).sort((a, b) => x[a] - x[b]);
    children.forEach(place);
    const own = -pitch * row++;
    y[node] = children.length > 0 ? (y[children[0]] + y[children[children.length - 1]]) / 2 : own;
  };
  below.get(-1)?.forEach(place);

  const wires = [...x.keys()]
    .filter((node) => parentOf(node) >= 0)
    .map((node) => [node, sinks + parentOf(node), WireKind.tree]);
  for (let at = 0; at < linked.length; at += 2) wires.push([sinks + linked[at], sinks + linked[at + 1], WireKind.link]);
  return {
    ...drawing,
    x,
    y,
    from: Int32Array.from(wires, ([from]) => from),
    to: Int32Array.from(wires, ([, to]) => to),
    kind: Uint8Array.from(wires, ([, , kind]) => kind),
    width: new Float64Array(wires.length).fill(1),
    length: new Float64Array(wires.length),
    sinkNode: Int32Array.from(sinkDelay.keys()),
    drivers: drivers.map((driver, index) => ({ ...driver, node: sinks + index })),
    outlines: [],
  };
}
