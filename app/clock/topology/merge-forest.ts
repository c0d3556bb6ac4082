/**
 * The bottom-up half of deferred-merge embedding (Chao, Hsu, Ho, Boese and Kahng; Tsay's exact zero-skew merge). Each
 * subtree keeps all the places where its root could stand. In the turned coordinates u = x + y and v = x − y such a
 * region is an upright rectangle, and rectilinear distance is the larger of the gaps in u and in v.
 */
import { NONE } from '../../common/columns.ts';
import { type ClockLayer, type ClockSink, layerCapacitance } from '../../design/clock/sink-set.ts';

export type Leaf = Omit<ClockSink, 'name'>;

/** Rectangles as runs of four numbers: the least u and v, then the greatest. */
export function gapBetween(a: Float64Array, i: number, b: Float64Array, j: number): number {
  i *= 4;
  j *= 4;
  return Math.max(0, a[i] - b[j + 2], b[j] - a[i + 2], a[i + 1] - b[j + 3], b[j + 1] - a[i + 3]);
}

/** Leaves come first, then each merge in the order made; the last one is the root. */
export class MergeForest {
  readonly leafCount: number;
  count: number;
  readonly left: Int32Array;
  readonly right: Int32Array;
  readonly region: Float64Array;
  /** Of the wire from the parent. */
  readonly length: Float64Array;
  private readonly delay: Float64Array;
  private readonly load: Float64Array;
  private readonly resistance: number;
  private readonly capacitance: number;

  constructor(leaves: Leaf[], layer: ClockLayer) {
    const size = 2 * leaves.length - 1;
    this.count = this.leafCount = leaves.length;
    this.left = new Int32Array(size).fill(NONE);
    this.right = new Int32Array(size).fill(NONE);
    this.region = new Float64Array(size * 4);
    this.length = new Float64Array(size);
    this.delay = new Float64Array(size);
    this.load = new Float64Array(size);
    this.resistance = layer.resistance;
    this.capacitance = layerCapacitance(layer);
    leaves.forEach(({ x, y, load, offset }, leaf) => {
      this.region.set([x + y, x - y, x + y, x - y], leaf * 4);
      this.load[leaf] = load;
      this.delay[leaf] = offset;
    });
  }

  get root(): number {
    return this.count - 1;
  }

  /** The wire that a zero-skew merge of two subtrees takes: their distance, or more where one must be snaked. */
  cost(a: number, b: number): number {
    return Math.max(gapBetween(this.region, a, this.region, b), this.catchUp(a, b), this.catchUp(b, a));
  }

  /** The delay of two subtrees under a root halfway along a wire between them. */
  likelyDelay(a: number, b: number, length: number): number {
    const load = (this.load[a] + this.load[b]) / 2 + (this.capacitance * length) / 4;
    return (this.delay[a] + this.delay[b] + this.resistance * length * load) / 2;
  }

  merge(a: number, b: number): number {
    const { region, length, delay, load, resistance, capacitance } = this;
    const total = this.cost(a, b);
    const lead = delay[b] - delay[a] + resistance * total * (load[b] + (capacitance * total) / 2);
    const toA = total === 0 ? 0 : lead / (resistance * (capacitance * total + load[a] + load[b]));
    length[a] = Math.min(total, Math.max(0, toA));
    length[b] = total - length[a];

    const parent = this.count++;
    this.left[parent] = a;
    this.right[parent] = b;
    load[parent] = load[a] + load[b] + capacitance * total;
    delay[parent] = delay[a] + resistance * length[a] * (load[a] + (capacitance * length[a]) / 2);
    for (let axis = 0; axis < 2; axis++) {
      const low = Math.max(region[a * 4 + axis] - length[a], region[b * 4 + axis] - length[b]);
      const high = Math.min(region[a * 4 + axis + 2] + length[a], region[b * 4 + axis + 2] + length[b]);
      // Where the two only touch, rounding may leave them a hair apart.
      region[parent * 4 + axis] = Math.min(low, high);
      region[parent * 4 + axis + 2] = Math.max(low, high);
    }
    return parent;
  }

  /** Makes the merges of another forest over the same leaves, which may now have other loads. */
  mergeLike(other: MergeForest): this {
    for (let node = other.leafCount; node < other.count; node++) this.merge(other.left[node], other.right[node]);
    return this;
  }

  /** The length of wire that makes `fast` as slow as `slow`. */
  private catchUp(fast: number, slow: number): number {
    const gap = (this.delay[slow] - this.delay[fast]) / this.resistance;
    if (gap <= 0) return 0;
    const load = this.load[fast];
    return (2 * gap) / (load + Math.sqrt(load * load + 2 * this.capacitance * gap));
  }
}
