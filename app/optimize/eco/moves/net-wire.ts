import { NONE } from '../../../common/columns.ts';
import type { Design } from '../../../design/design.ts';
import { loadsOf } from '../../../design/queries.ts';
import { routeOfNet } from '../../../wires/net-route.ts';

/** A wire has about this many positions for buffers, beside its pins and forks. */
const POSITIONS = 12;

/** Something that hangs on a node of a wire: its capacitance, and then the delay to it in database units times fF. */
export interface Tap {
  node: number;
  load: number;
  delay: number;
}

/** A net's route, thinned to its pins, its forks and evenly spaced positions. Parents come first, and lengths are as routed. */
export class NetWire {
  readonly x: number[] = [];
  readonly y: number[] = [];
  readonly parent: number[] = [];
  /** Of the wire above each node. */
  readonly lengths: number[] = [];
  readonly length: number;
  /** In the order of a walk round the tree, so that neighbours in the list are close on the wire. */
  readonly sinks: number[] = [];
  readonly nodeOf = new Map<number, number>();

  /** Positions are between `least` and `most` apart. */
  constructor(design: Design, net: number, least: number, most: number) {
    const route = routeOfNet(design, net);
    const spanTo = (node: number): number =>
      Math.abs(route[node].x - route[route[node].parent].x) + Math.abs(route[node].y - route[route[node].parent].y);
    const children = route.map((): number[] => []);
    let length = 0;
    for (let node = 1; node < route.length; node++) {
      children[route[node].parent].push(node);
      length += spanTo(node);
    }
    this.length = length;
    const spacing = Math.max(Math.min(length / POSITIONS, most), least, 1);
    this.add(NONE, route[0]?.x ?? 0, route[0]?.y ?? 0, 0);
    const waiting = (children[0] ?? []).map((node) => ({ node, above: 0, run: 0 }));
    for (let next = waiting.pop(); next; next = waiting.pop()) {
      let { above, run } = next;
      const [{ x, y, pin }, from, span] = [route[next.node], route[route[next.node].parent], spanTo(next.node)];
      let done = 0;
      for (; run + span - done > 1.5 * spacing && span - done > spacing - run; run = 0) {
        const step = Math.max(spacing - run, 0);
        done += step;
        const across = Math.min(done, Math.abs(x - from.x));
        above = this.add(
          above,
          from.x + Math.sign(x - from.x) * across,
          from.y + Math.sign(y - from.y) * (done - across),
          run + step,
        );
      }
      run += span - done;
      if (pin !== NONE || children[next.node].length !== 1) [above, run] = [this.add(above, x, y, run), 0];
      if (pin !== NONE) this.addSink(pin, above);
      for (const node of children[next.node]) waiting.push({ node, above, run });
    }
    for (const pin of loadsOf(design, net)) if (!this.nodeOf.has(pin)) this.addSink(pin, 0);
  }

  get count(): number {
    return this.x.length;
  }

  /** The node closest to a point. */
  nearest(x: number, y: number): number {
    let best = 0;
    for (let node = 1; node < this.count; node++)
      if (this.distanceTo(node, x, y) < this.distanceTo(best, x, y)) best = node;
    return best;
  }

  distanceTo(node: number, x: number, y: number): number {
    return Math.abs(this.x[node] - x) + Math.abs(this.y[node] - y);
  }

  /** Keeps only the wire that joins `root` to the taps. Returns its length, and sets each tap's Elmore delay. */
  span(root: number, taps: Tap[], loadPerLength: number): number {
    const { count, parent, lengths } = this;
    if (count > held.length) [held, below, reached] = [0, 1, 2].map(() => new Float64Array(2 * count));
    held.fill(0, 0, count);
    below.fill(0, 0, count);
    held[root] = ROOT_MARK;
    for (const { node, load } of taps) {
      held[node]++;
      below[node] += load;
    }
    const all = ROOT_MARK + taps.length;
    let length = 0;
    for (let node = count - 1; node > 0; node--) {
      if (held[node] === 0) continue;
      const own = held[node] < all ? lengths[node] : 0;
      length += own;
      held[parent[node]] += held[node];
      below[parent[node]] += below[node] + own * loadPerLength;
    }
    reached[0] = 0;
    for (let node = 1; node < count; node++) {
      const own = held[node] > 0 && held[node] < all ? lengths[node] : 0;
      const half = 0.5 * own * loadPerLength;
      // Above the root the signal runs upwards, and charges all that is not below.
      const charged = held[node] >= ROOT_MARK ? -(below[0] - below[node] - half) : below[node] + half;
      reached[node] = reached[parent[node]] + own * charged;
    }
    for (const tap of taps) tap.delay = reached[tap.node] - reached[root];
    return length;
  }

  private add(parent: number, x: number, y: number, length: number): number {
    this.y.push(Math.round(y));
    this.parent.push(parent);
    this.lengths.push(length);
    return this.x.push(Math.round(x)) - 1;
  }

  private addSink(pin: number, node: number): void {
    this.sinks.push(pin);
    this.nodeOf.set(pin, node);
  }
}

const ROOT_MARK = 2 ** 30;
/** By node, for `span`: the taps in its subtree, with a mark for the root; their load; and the delay to it. */
let [held, below, reached] = [0, 1, 2].map(() => new Float64Array(256));
