// AssemblyScript. The wires and the slacks of a whole clock, for four trials at once. `stage-tables.ts` lays out the
// memory. `StageNetwork` and `StageModel.travel` are the same computations in plain TypeScript.
import { addTo, VECTOR } from '../variation/lanes.as';

/** The record of a stage. Its nodes stand in the order of elimination, and the ground after the `count` others. */
@unmanaged
class Stage {
  count: u32;
  drivers: u32;
  taps: u32;
  /** Tables: each node's first slot, each slot's node, each driver's slot, and each tap's node. All count vectors. */
  firstSlots: usize;
  neighbours: usize;
  tieSlots: usize;
  tapNodes: usize;
  /** Vectors by slot. */
  conductances: usize;
  shares: usize;
  /** Vectors by node. */
  capacitances: usize;
  inverses: usize;
  elmores: usize;
  seconds: usize;
  thirds: usize;
  times: usize;
  slews: usize;
  /** Three vectors for each driver: its conductance, its time and its slew. */
  sources: usize;
}

function at(array: usize, index: u32): usize {
  return array + <usize>index * VECTOR;
}

function entry(table: usize, index: u32): u32 {
  return load<u32>(table + <usize>index * 4);
}

function factorise(stage: Stage): void {
  const shares = stage.shares;
  const neighbours = stage.neighbours;
  for (let turn: u32 = 0; turn < stage.count; turn++) {
    const first = entry(stage.firstSlots, turn);
    const end = entry(stage.firstSlots, turn + 1);
    let total = v128.load(at(shares, first));
    for (let slot = first + 1; slot < end; slot++) total = f32x4.add(total, v128.load(at(shares, slot)));
    const inverse = f32x4.div(f32x4.splat(1), total);
    v128.store(at(stage.inverses, turn), inverse);
    for (let slot = first; slot < end; slot++) {
      const part = f32x4.mul(v128.load(at(shares, slot)), inverse);
      v128.store(at(shares, slot), part);
      let target = entry(stage.firstSlots, entry(neighbours, slot));
      for (let later = slot + 1; later < end; later++) {
        while (entry(neighbours, target) !== entry(neighbours, later)) target++;
        addTo(at(shares, target), f32x4.mul(part, v128.load(at(shares, later))));
      }
    }
  }
}

/** Turns the currents into the nodes into their voltages, in place. */
function substitute(stage: Stage, values: usize): void {
  const shares = stage.shares;
  const neighbours = stage.neighbours;
  const firstSlots = stage.firstSlots;
  for (let turn: u32 = 0, slot: u32 = 0; turn < stage.count; turn++) {
    const current = v128.load(at(values, turn));
    for (const end = entry(firstSlots, turn + 1); slot < end; slot++) {
      addTo(at(values, entry(neighbours, slot)), f32x4.mul(v128.load(at(shares, slot)), current));
    }
  }
  v128.store(at(values, stage.count), f32x4.splat(0));
  for (let turn = stage.count; turn-- > 0;) {
    let voltage = f32x4.mul(v128.load(at(values, turn)), v128.load(at(stage.inverses, turn)));
    for (let slot = entry(firstSlots, turn), end = entry(firstSlots, turn + 1); slot < end; slot++) {
      voltage = f32x4.add(
        voltage,
        f32x4.mul(v128.load(at(shares, slot)), v128.load(at(values, entry(neighbours, slot)))),
      );
    }
    v128.store(at(values, turn), voltage);
  }
}

function copyConductances(stage: Stage): void {
  memory.copy(stage.shares, stage.conductances, <usize>entry(stage.firstSlots, stage.count) * VECTOR);
}

/** A row is the address of a normal number, and the σ to multiply it by. */
export function gather(rows: usize, count: u32, into: usize): void {
  for (let item: u32 = 0; item < count; item++, rows += 8) {
    v128.store(at(into, item), f32x4.mul(v128.load(load<u32>(rows)), v128.load32_splat(rows, 4)));
  }
}

/** Finds the three moments at each node, with every driver held. */
export function reduce(stage: Stage, tie: f32): void {
  copyConductances(stage);
  for (let driver: u32 = 0; driver < stage.drivers; driver++)
    addTo(at(stage.shares, entry(stage.tieSlots, driver)), f32x4.splat(tie));
  factorise(stage);
  memory.copy(stage.elmores, stage.capacitances, <usize>stage.count * VECTOR);
  substitute(stage, stage.elmores);
  for (let node: u32 = 0; node < stage.count; node++) {
    const elmore = v128.load(at(stage.elmores, node));
    const weighted = f32x4.mul(v128.load(at(stage.capacitances, node)), elmore);
    v128.store(at(stage.seconds, node), weighted);
    v128.store(at(stage.thirds, node), f32x4.mul(weighted, elmore));
  }
  substitute(stage, stage.seconds);
  substitute(stage, stage.thirds);
}

function blend(stage: Stage): void {
  copyConductances(stage);
  memory.fill(stage.times, 0, <usize>stage.count * VECTOR);
  memory.fill(stage.slews, 0, <usize>stage.count * VECTOR);
  for (let driver: u32 = 0; driver < stage.drivers; driver++) {
    const source = at(stage.sources, 3 * driver);
    const conductance = v128.load(source);
    const node = entry(stage.tapNodes, driver);
    addTo(at(stage.shares, entry(stage.tieSlots, driver)), conductance);
    addTo(at(stage.times, node), f32x4.mul(conductance, v128.load(source, VECTOR)));
    addTo(at(stage.slews, node), f32x4.mul(conductance, v128.load(source, 2 * VECTOR)));
  }
  factorise(stage);
  substitute(stage, stage.times);
  substitute(stage, stage.slews);
}

/** Takes an edge from the sources to every tap, and leaves two vectors for each at `results`: its delay and its slew. */
export function travel(stage: Stage, results: usize, slewPerSpread: f32, derate: f32): void {
  const isShared = stage.drivers > 1;
  if (isShared) blend(stage);
  for (let tap: u32 = 0; tap < stage.taps; tap++, results += 2 * VECTOR) {
    const node = entry(stage.tapNodes, tap);
    const slew = v128.load(isShared ? at(stage.slews, node) : at(stage.sources, 2));
    const elmore = v128.load(at(stage.elmores, node));
    const second = v128.load(at(stage.seconds, node));
    const square = f32x4.mul(elmore, elmore);
    const variance = f32x4.pmax(f32x4.sub(f32x4.add(second, second), square), f32x4.splat(0));
    const stepSquare = f32x4.mul(variance, f32x4.splat(slewPerSpread * slewPerSpread));
    const slewSquare = f32x4.mul(slew, slew);
    const sharpness = f32x4.div(stepSquare, f32x4.add(f32x4.add(slewSquare, stepSquare), f32x4.splat(1e-30)));
    const sharp = f32x4.mul(sharpness, sharpness);
    const blur = f32x4.mul(stepSquare, f32x4.sub(f32x4.splat(2.1), f32x4.mul(f32x4.splat(0.9), sharp)));
    const root = f32x4.sqrt(f32x4.add(f32x4.mul(f32x4.add(variance, square), f32x4.splat(0.5)), f32x4.splat(1e-30)));
    const stepDelay = f32x4.div(f32x4.mul(square, f32x4.splat(<f32>Math.LN2)), root);
    const gain = f32x4.mul(f32x4.mul(sharp, f32x4.splat(0.6)), f32x4.sub(stepDelay, elmore));
    const delay = f32x4.mul(
      f32x4.add(elmore, v128.and(gain, f32x4.ge(sharpness, f32x4.splat(0.04)))),
      f32x4.splat(derate),
    );
    v128.store(results, isShared ? f32x4.add(delay, v128.load(at(stage.times, node))) : delay);
    v128.store(results, f32x4.sqrt(f32x4.add(slewSquare, blur)), VECTOR);
  }
}

/** A row is the addresses of a signal's time and a tap's results, then the sign, a `SlewEffect` and the nominal value. */
export function findPoints(rows: usize, count: u32, into: usize): void {
  const zero = f32x4.splat(0);
  for (let point: u32 = 0; point < count; point++, rows += 36) {
    const tap = load<u32>(rows, 4);
    const slew = v128.load(tap, VECTOR);
    let value = f32x4.add(
      f32x4.add(v128.load(load<u32>(rows)), v128.load(tap)),
      f32x4.mul(slew, v128.load32_splat(rows, 12)),
    );
    value = f32x4.add(
      value,
      f32x4.mul(f32x4.pmax(f32x4.sub(slew, v128.load32_splat(rows, 16)), zero), v128.load32_splat(rows, 20)),
    );
    value = f32x4.add(
      value,
      f32x4.mul(f32x4.pmax(f32x4.sub(v128.load32_splat(rows, 24), slew), zero), v128.load32_splat(rows, 28)),
    );
    v128.store(at(into, point), f32x4.sub(f32x4.mul(value, v128.load32_splat(rows, 8)), v128.load32_splat(rows, 32)));
  }
}

/** An endpoint is the address of its slack and the number of its paths. A path is its slack and four points' addresses. */
export function lowerSlacks(endpoints: usize, count: u32, paths: usize): void {
  for (let endpoint: u32 = 0; endpoint < count; endpoint++, endpoints += 8) {
    let least = v128.load(load<u32>(endpoints));
    for (let left = load<u32>(endpoints, 4); left > 0; left--, paths += 20) {
      const ends = f32x4.add(v128.load(load<u32>(paths, 4)), v128.load(load<u32>(paths, 8)));
      const credit = f32x4.add(v128.load(load<u32>(paths, 12)), v128.load(load<u32>(paths, 16)));
      least = f32x4.pmin(least, f32x4.add(v128.load32_splat(paths), f32x4.add(ends, credit)));
    }
    v128.store(load<u32>(endpoints), least);
  }
}

/**
 * A row is a slack's nominal value, and the address of a later slack that is at most this one. `sums` has three vectors
 * for each, and `mask` the lanes that count.
 */
export function tally(slacks: usize, count: u32, rows: usize, sums: usize, mask: usize): void {
  const counted = v128.load(mask);
  for (let index: u32 = 0; index < count; index++, rows += 8, sums += 3 * VECTOR) {
    const slack = v128.load(at(slacks, index));
    const worst = load<u32>(rows, 4);
    v128.store(worst, f32x4.pmin(v128.load(worst), slack));
    const change = v128.and(
      f32x4.sub(slack, v128.load32_splat(rows)),
      v128.and(counted, f32x4.lt(slack, f32x4.splat(Infinity))),
    );
    addTo(sums, v128.and(v128.and(f32x4.lt(slack, f32x4.splat(0)), counted), f32x4.splat(1)));
    addTo(sums + VECTOR, change);
    addTo(sums + 2 * VECTOR, f32x4.mul(change, change));
  }
}
