import type { Drawing } from './geometry.ts';

export interface Picked {
  kind: 'sink' | 'driver' | 'wire';
  id: number;
}

const gap = (value: number, a: number, b: number): number =>
  Math.max(0, Math.min(a, b) - value, value - Math.max(a, b));

function nearest(count: number, distanceTo: (id: number) => number): { id: number; distance: number } {
  let best = { id: -1, distance: Infinity };
  for (let id = 0; id < count; id++) {
    const distance = distanceTo(id);
    if (distance < best.distance) best = { id, distance };
  }
  return best;
}

/** The nearest sink or driver within reach of a point, or else the wire. */
export function pickAt(drawing: Drawing, atX: number, atY: number, reach: number): Picked | null {
  const { x, y, from, to, sinkNode } = drawing;
  const sink = nearest(sinkNode.length, (id) => Math.hypot(x[sinkNode[id]] - atX, y[sinkNode[id]] - atY));
  const drivers = 'drivers' in drawing ? drawing.drivers : [];
  const driver = nearest(drivers.length, (id) => Math.hypot(x[drivers[id].node] - atX, y[drivers[id].node] - atY));
  if (driver.distance <= Math.min(reach, sink.distance)) return { kind: 'driver', id: driver.id };
  if (sink.distance <= reach) return { kind: 'sink', id: sink.id };
  const wire = nearest(from.length, (id) => {
    const [a, b] = [from[id], to[id]];
    return Math.min(Math.hypot(gap(atX, x[a], x[b]), atY - y[a]), Math.hypot(atX - x[b], gap(atY, y[a], y[b])));
  });
  return wire.distance <= reach ? { kind: 'wire', id: wire.id } : null;
}
