import type { StageShape } from '../../wires/stage-shape.ts';

/** By node: the driver with the least resistance to it, whose subtree it counts as. */
export function ownersOf(shape: StageShape): Int32Array {
  const owner = new Int32Array(shape.capacitance.length);
  if (shape.drivers === 1) return owner;
  const distance = new Float64Array(owner.length).fill(Infinity);
  const around = Array.from(owner, (): number[] => []);
  shape.resistance.forEach((_, wire) => [shape.from[wire], shape.to[wire]].forEach((node) => around[node].push(wire)));
  const pending = [...shape.pinNode.subarray(0, shape.drivers)];
  pending.forEach((node, driver) => ([owner[node], distance[node]] = [driver, 0]));
  for (const node of pending) {
    for (const wire of around[node]) {
      const other = shape.from[wire] + shape.to[wire] - node;
      if (distance[node] + shape.resistance[wire] >= distance[other]) continue;
      [owner[other], distance[other]] = [owner[node], distance[node] + shape.resistance[wire]];
      pending.push(other);
    }
  }
  return owner;
}
