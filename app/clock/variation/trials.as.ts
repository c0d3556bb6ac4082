// AssemblyScript. Four Monte Carlo trials at once, one in each single-precision lane. `simd-trials.ts` lays out the
// memory and calls these in order; `scalar-trials.ts` is the same computation in plain TypeScript.
// A parameter named in the plural is the address of an array. Tables hold addresses, and not indices.

import { addTo, VECTOR } from './lanes.as';

function mix(value: i32): i32 {
  value = (value ^ (value >>> 16)) * <i32>0x85ebca6b;
  value = (value ^ (value >>> 13)) * <i32>0xc2b2ae35;
  return value ^ (value >>> 16);
}

function mixLanes(value: v128): v128 {
  value = i32x4.mul(v128.xor(value, i32x4.shr_u(value, 16)), i32x4.splat(<i32>0x85ebca6b));
  value = i32x4.mul(v128.xor(value, i32x4.shr_u(value, 13)), i32x4.splat(<i32>0xc2b2ae35));
  return v128.xor(value, i32x4.shr_u(value, 16));
}

/** One step of Horner's rule. */
function horner(sum: v128, x: v128, coefficient: f32): v128 {
  return f32x4.add(f32x4.mul(sum, x), f32x4.splat(coefficient));
}

/** ln(value / 2²⁴): the exponent, plus the series of 2 artanh((m − 1) / (m + 1)) for a mantissa m around 1. */
function logOfFraction(value: v128): v128 {
  const exponent = i32x4.shr_s(i32x4.sub(value, f32x4.splat(<f32>Math.SQRT1_2)), 23);
  const mantissa = i32x4.sub(value, i32x4.shl(exponent, 23));
  const z = f32x4.div(f32x4.sub(mantissa, f32x4.splat(1)), f32x4.add(mantissa, f32x4.splat(1)));
  const zz = f32x4.mul(z, z);
  const series = horner(horner(horner(f32x4.splat(2.0 / 7), zz, 2.0 / 5), zz, 2.0 / 3), zz, 2);
  const octaves = f32x4.convert_i32x4_s(i32x4.sub(exponent, i32x4.splat(24)));
  return f32x4.add(f32x4.mul(series, z), f32x4.mul(octaves, f32x4.splat(<f32>Math.LN2)));
}

/** As `fillNormals` in `normals.ts`. `keys` holds each lane's two keys. */
export function fillNormals(normals: usize, count: i32, keys: usize): void {
  const radiusKey = v128.load(keys);
  const angleKey = v128.load(keys, VECTOR);
  // Two passes, because the processor overlaps short iterations far better than long ones.
  for (let index = 0, at = normals; index < count; index += 2, at += 2 * VECTOR) {
    const counter = i32x4.splat(mix(index + 1));
    v128.store(at, i32x4.add(i32x4.shr_u(mixLanes(v128.xor(counter, radiusKey)), 8), i32x4.splat(1)));
    v128.store(at, mixLanes(i32x4.add(counter, angleKey)), VECTOR);
  }
  for (let index = 0, at = normals; index < count; index += 2, at += 2 * VECTOR) {
    const radius = f32x4.sqrt(f32x4.mul(logOfFraction(f32x4.convert_i32x4_s(v128.load(at))), f32x4.splat(-2)));
    const bits = v128.load(at, VECTOR);
    const x = f32x4.mul(f32x4.convert_i32x4_s(i32x4.shr_s(bits, 8)), f32x4.splat(<f32>(Math.PI / 16777216)));
    const xx = f32x4.mul(x, x);
    // Taylor's series, good to 5e-7 over the half turn.
    let cosine = horner(horner(f32x4.splat(-1.0 / 3628800), xx, 1.0 / 40320), xx, -1.0 / 720);
    cosine = horner(horner(horner(cosine, xx, 1.0 / 24), xx, -0.5), xx, 1);
    let sine = horner(horner(f32x4.splat(-1.0 / 39916800), xx, 1.0 / 362880), xx, -1.0 / 5040);
    sine = horner(horner(horner(sine, xx, 1.0 / 120), xx, -1.0 / 6), xx, 1);
    v128.store(at, v128.xor(f32x4.mul(radius, cosine), i32x4.shl(bits, 31)));
    v128.store(at, f32x4.mul(radius, f32x4.mul(sine, x)), VECTOR);
  }
}

/** `corners` has four pairs for each item: a grid point's normal, and its weight. */
export function correlate(normals: usize, count: i32, ownShare: f32, corners: usize): void {
  for (let item = 0; item < count; item++, normals += VECTOR) {
    let normal = f32x4.mul(v128.load(normals), f32x4.splat(ownShare));
    for (let corner = 0; corner < 4; corner++, corners += 8) {
      normal = f32x4.add(normal, f32x4.mul(v128.load(load<u32>(corners)), v128.load32_splat(corners, 4)));
    }
    v128.store(normals, normal);
  }
}

function factorOf(normal: v128, sigma: v128, smallest: v128): v128 {
  return f32x4.pmax(f32x4.add(f32x4.mul(normal, sigma), f32x4.splat(1)), smallest);
}

/** Starts each node at the capacitance that does not vary, and empties the slots. */
export function reset(nodes: usize, count: i32, fixedCapacitances: usize, slots: usize, slotCount: i32): void {
  for (let node: usize = 0; node < <usize>count; node++) {
    v128.store(nodes + node * VECTOR, v128.load32_splat(fixedCapacitances + node * 4));
  }
  memory.fill(slots, 0, slotCount * VECTOR);
}

/** A wire is its slot, its two nodes, its conductance and half its area capacitance. */
export function addWires(wires: usize, count: i32, normals: usize, sigma: f32, smallest: f32): void {
  for (let wire = 0; wire < count; wire++, wires += 20, normals += VECTOR) {
    const factor = factorOf(v128.load(normals), f32x4.splat(sigma), f32x4.splat(smallest));
    const half = f32x4.mul(factor, v128.load32_splat(wires, 16));
    addTo(load<u32>(wires), f32x4.mul(factor, v128.load32_splat(wires, 12)));
    addTo(load<u32>(wires, 4), half);
    addTo(load<u32>(wires, 8), half);
  }
}

/** A sink is its node, its load, its nominal wire delay and its offset. */
export function addLoads(sinks: usize, count: i32, normals: usize, sigma: f32, smallest: f32): void {
  for (let sink = 0; sink < count; sink++, sinks += 16, normals += VECTOR) {
    const factor = factorOf(v128.load(normals), f32x4.splat(sigma), f32x4.splat(smallest));
    addTo(load<u32>(sinks), f32x4.mul(factor, v128.load32_splat(sinks, 4)));
  }
}

/**
 * Nodes stand in the order of elimination, with the source after the `count` others. `firstSlots` has each one's
 * first slot as a number, and `neighbours` each slot's node. Leaves the total capacitance at `total`.
 */
export function solve(
  nodes: usize,
  count: u32,
  firstSlots: usize,
  neighbours: usize,
  slots: usize,
  total: usize,
): void {
  for (let turn: u32 = 0; turn < count; turn++) {
    const first = load<u32>(firstSlots + turn * 4);
    const end = load<u32>(firstSlots + turn * 4, 4);
    const current = v128.load(nodes + turn * VECTOR);
    let conductance = v128.load(slots + first * VECTOR);
    if (end === first + 1) {
      v128.store(nodes + turn * VECTOR, f32x4.div(current, conductance));
      addTo(load<u32>(neighbours + first * 4), current);
      continue;
    }
    for (let slot = first + 1; slot < end; slot++)
      conductance = f32x4.add(conductance, v128.load(slots + slot * VECTOR));
    const inverse = f32x4.div(f32x4.splat(1), conductance);
    v128.store(nodes + turn * VECTOR, f32x4.mul(current, inverse));
    for (let slot = first; slot < end; slot++) {
      const neighbour = load<u32>(neighbours + slot * 4);
      const part = f32x4.mul(v128.load(slots + slot * VECTOR), inverse);
      v128.store(slots + slot * VECTOR, part);
      addTo(neighbour, f32x4.mul(part, current));
      let target = load<u32>(firstSlots + (neighbour - nodes) / 4);
      for (let later = slot + 1; later < end; later++) {
        const wanted = load<u32>(neighbours + later * 4);
        while (load<u32>(neighbours + target * 4) !== wanted) target++;
        addTo(slots + target * VECTOR, f32x4.mul(part, v128.load(slots + later * VECTOR)));
      }
    }
  }
  v128.store(total, v128.load(nodes + count * VECTOR));
  v128.store(nodes + count * VECTOR, f32x4.splat(0));
  for (let turn = count; turn-- > 0;) {
    const first = load<u32>(firstSlots + turn * 4);
    const end = load<u32>(firstSlots + turn * 4, 4);
    // The shares add up to 1. Counting from one neighbour keeps their rounding from scaling the whole delay.
    const base = v128.load(load<u32>(neighbours + first * 4));
    let rise = v128.load(nodes + turn * VECTOR);
    for (let slot = first + 1; slot < end; slot++) {
      const difference = f32x4.sub(v128.load(load<u32>(neighbours + slot * 4)), base);
      rise = f32x4.add(rise, f32x4.mul(v128.load(slots + slot * VECTOR), difference));
    }
    v128.store(nodes + turn * VECTOR, f32x4.add(base, rise));
  }
}

/**
 * `lanes` holds the change in the driver's delay, then a mask of the lanes that count, and receives the skew.
 * `sums` has four vectors for each sink, in the order of `SinkSums`.
 */
export function measure(sinks: usize, count: i32, sums: usize, lanes: usize): void {
  let earliest = f32x4.splat(Infinity);
  let latest = f32x4.splat(-Infinity);
  let total = f32x4.splat(0);
  for (let sink = 0, at = sinks; sink < count; sink++, at += 16) {
    const delay = v128.load(load<u32>(at));
    const arrival = f32x4.add(delay, v128.load32_splat(at, 12));
    earliest = f32x4.pmin(earliest, arrival);
    latest = f32x4.pmax(latest, arrival);
    total = f32x4.add(total, f32x4.sub(delay, v128.load32_splat(at, 8)));
  }
  v128.store(lanes, f32x4.sub(latest, earliest), 2 * VECTOR);
  const common = f32x4.div(total, f32x4.splat(<f32>count));
  const ofDriver = v128.load(lanes);
  const mask = v128.load(lanes, VECTOR);
  for (let sink = 0, at = sinks; sink < count; sink++, at += 16, sums += 4 * VECTOR) {
    const change = f32x4.sub(v128.load(load<u32>(at)), v128.load32_splat(at, 8));
    const relative = v128.and(f32x4.sub(change, common), mask);
    const absolute = v128.and(f32x4.add(change, ofDriver), mask);
    addTo(sums, relative);
    addTo(sums + VECTOR, f32x4.mul(relative, relative));
    addTo(sums + 2 * VECTOR, absolute);
    addTo(sums + 3 * VECTOR, f32x4.mul(absolute, absolute));
  }
}
