// Small moves: a cell goes where the wires that it adds to its nets cost least, at the nets' prices of load.
import { NONE } from '../../common/columns.ts';
import { FALL, RISE } from '../../common/lanes.ts';
import { CellStatus, DRIVES } from '../../design/design.ts';
import { masterOf, pinX, pinY } from '../../design/queries.ts';
import type { Kernel } from '../../parallel/team.ts';
import { NetFlag } from '../../timing/state.ts';
import { isFreeAt } from '../../wires/free-area.ts';
import { SteinerBuilder } from '../../wires/steiner.ts';
import { Ban, isBanned } from '../rules/permissions.ts';
import { MOST_PINS } from './gate-cost.ts';
import { areaPriceAt, CRITICAL_SHARE, overLimitCost, overrunPrice, type TemperedState } from './prices.ts';
import { MOST_COSTED_PINS, WireCost } from './wire-cost.ts';

export interface MovingJob extends TemperedState {
  /** How far the design's own cells may go from where they stood at the start. Repeaters go anywhere. */
  reach: number;
}

export interface Move {
  cell: number;
  x: number;
  y: number;
  gain: number;
}

/** Of a larger net, only the pins nearest to the cell count. */
const MOST_ROUTED_PINS = 8;
const MOST_SCANNED_PINS = 200;
/** The longest move in one round, as a share of the distance between buffer positions. */
const STEP = 0.3;

/** One of the nets of the cell at hand. Point 0 is the cell's own pin. */
class Tie {
  net = NONE;
  pin = NONE;
  /** For each database unit of wire. */
  price = 0.5;
  count = 0;
  readonly xs = new Int32Array(MOST_ROUTED_PINS);
  readonly ys = new Int32Array(MOST_ROUTED_PINS);
  /** The net's length now, and what the move at hand adds to that and to its cost. */
  length = 0;
  change = 0;
  cost = 0.5;

  /** Once it is full, it keeps the points nearest to the cell's. */
  add(x: number, y: number): void {
    const { xs, ys } = this;
    let at = this.count;
    if (at === MOST_ROUTED_PINS) {
      let furthest = Math.abs(x - xs[0]) + Math.abs(y - ys[0]);
      for (let index = 1; index < MOST_ROUTED_PINS; index++) {
        const distance = Math.abs(xs[index] - xs[0]) + Math.abs(ys[index] - ys[0]);
        if (distance <= furthest) continue;
        furthest = distance;
        at = index;
      }
      if (at === MOST_ROUTED_PINS) return;
    } else this.count++;
    xs[at] = x;
    ys[at] = y;
  }
}

/** How far apart the least and the greatest of the first `count` values are. */
function spanOf(values: Int32Array, count: number): number {
  let [low, high] = [values[0], values[0]];
  for (let index = 1; index < count; index++) {
    if (values[index] < low) low = values[index];
    if (values[index] > high) high = values[index];
  }
  return high - low;
}

class Mover {
  private readonly job: MovingJob;
  private readonly builder = new SteinerBuilder();
  private readonly wireCost: WireCost;
  private readonly fFPerDbu: number;
  private readonly ties = Array.from({ length: MOST_PINS }, () => new Tie());
  private tieCount = 0;
  /** The edges of the nets' boxes along one axis, in order, and their prices. */
  private readonly edges = new Int32Array(2 * MOST_PINS + 1);
  private readonly edgePrices = new Float64Array(2 * MOST_PINS);

  constructor(job: MovingJob) {
    this.job = job;
    this.wireCost = new WireCost(job);
    this.fFPerDbu = job.design.wire.fFPerUm / job.design.floorplan.dbuPerUm;
  }

  propose(cell: number): Move | null {
    const { job, ties } = this;
    const { design, kit } = job;
    if (design.cells.master[cell] === NONE || design.cells.status[cell] !== CellStatus.placed) return null;
    if (isBanned(kit.permissions, cell, Ban.move) || !this.couldGain(cell)) return null;
    this.findTies(cell);
    const [x, y] = [design.cells.x[cell], design.cells.y[cell]];
    const { width, height, areaUm2 } = masterOf(design, cell);
    let [dx, dy] = [this.bestShift(false), this.bestShift(true)];
    if (cell < job.original.master.length && !kit.repeaterPins[design.cells.master[cell]]) {
      const [awayX, awayY] = [x + dx - job.original.x[cell], y + dy - job.original.y[cell]];
      const excess = Math.max(1 - job.reach / (Math.abs(awayX) + Math.abs(awayY)), 0);
      [dx, dy] = [dx - excess * awayX, dy - excess * awayY];
    }
    if (Math.abs(dx) + Math.abs(dy) < height / 2) return null;
    // The prices are linear, and a wire's delay is so only over a short step.
    const step = Math.min((STEP * kit.repeaters.spacing) / (Math.abs(dx) + Math.abs(dy)), 1);
    let dearest = 0;
    for (let index = 0; index < this.tieCount; index++) {
      ties[index].length = this.lengthOf(ties[index], 0, 0);
      dearest = Math.max(dearest, ties[index].price);
    }
    // Legalising shifts a cell by about a row's height, so a gain smaller than that is noise.
    const isHome = job.original.x[cell] === x && job.original.y[cell] === y;
    let most =
      2 * job.threshold + (isHome ? 2 * CRITICAL_SHARE * job.editPrice : 0) + 0.7 * dearest * kit.freeArea.rowHeight;
    let best: Move | null = null;
    for (let share = step; share >= step / 2; share /= 2) {
      const [shiftX, shiftY] = [Math.round(share * dx) | 0, (Math.round((share * dy) / height) * height) | 0];
      const [toX, toY] = [x + shiftX, y + shiftY];
      if (Math.abs(shiftX) + Math.abs(shiftY) < height) break;
      if (!isFreeAt(kit.freeArea, toX + (width >> 1), toY + (height >> 1))) continue;
      for (let index = 0; index < this.tieCount; index++) {
        const tie = ties[index];
        tie.change = this.lengthOf(tie, shiftX, shiftY) - tie.length;
        tie.cost = tie.price * tie.change;
      }
      const rent = areaUm2 * (areaPriceAt(job, toX, toY) - areaPriceAt(job, x, y));
      if (-rent - this.costOfChanges() <= most) continue;
      // A price for each unit of length favours the moves that it gets most wrong, so their wires are worked out.
      for (let index = 0; index < this.tieCount; index++) {
        const { net } = ties[index];
        if (design.nets.pinCount[net] > MOST_COSTED_PINS) continue;
        ties[index].cost = this.wireCost.of(net, cell, shiftX, shiftY) - this.wireCost.of(net, cell, 0, 0);
      }
      const gain = -rent - this.costOfChanges();
      if (gain <= most) continue;
      most = gain;
      best = { cell, x: toX, y: toY, gain };
    }
    return best;
  }

  private flowOf(net: number): number {
    return this.job.prices.nodeFlow[net * 2] + this.job.prices.nodeFlow[net * 2 + 1];
  }

  private priceOf(net: number): number {
    const { prices, nets } = this.job;
    const wireDelay = this.flowOf(net) * nets.farShare[net] * nets.farTime[net];
    return (
      (prices.loadPrice[net * 2] + prices.loadPrice[net * 2 + 1]) * this.fFPerDbu +
      (1.5 * wireDelay) / (nets.length[net] + 1)
    );
  }

  private couldGain(cell: number): boolean {
    const { design, nets, pins, threshold, reach, criticalBelow } = this.job;
    const firstPin = design.cells.firstPin[cell];
    const pinCount = masterOf(design, cell).pins.length;
    let most = 0;
    let isCritical = false;
    for (let pin = firstPin; pin < firstPin + pinCount; pin++) {
      const net = design.pins.net[pin];
      if (net === NONE) continue;
      isCritical ||= Math.min(pins.slack[pin * 4], pins.slack[pin * 4 + 1]) < criticalBelow;
      // The more pins a net has, the less of its length is owed to one of them.
      const own = (2 * nets.length[net]) / design.nets.pinCount[net];
      most += this.priceOf(net) * Math.min(own, 2 * reach);
    }
    return isCritical && pinCount <= MOST_PINS && most > 8 * threshold;
  }

  private findTies(cell: number): void {
    const { design, nets } = this.job;
    const firstPin = design.cells.firstPin[cell];
    this.tieCount = 0;
    for (let pin = firstPin; pin < firstPin + masterOf(design, cell).pins.length; pin++) {
      const net = design.pins.net[pin];
      if (net === NONE || nets.flags[net] & NetFlag.ideal || design.nets.pinCount[net] > MOST_SCANNED_PINS) continue;
      const tie = this.ties[this.tieCount];
      tie.net = net;
      tie.pin = pin;
      tie.price = this.priceOf(net);
      tie.count = 0;
      tie.add(pinX(design, pin), pinY(design, pin));
      for (let other = design.nets.firstPin[net]; other !== NONE; other = design.pins.next[other])
        if (design.pins.cell[other] !== cell) tie.add(pinX(design, other), pinY(design, other));
      if (tie.count > 1) this.tieCount++;
    }
  }

  /** The weighted median of the edges of the nets' boxes, which minimises their weighted half perimeters. */
  private bestShift(isVertical: boolean): number {
    const { edges, edgePrices } = this;
    let left = 0;
    for (let index = 0; index < this.tieCount; index++) {
      const { price, count, xs, ys } = this.ties[index];
      const along = isVertical ? ys : xs;
      let [low, high] = [along[1], along[1]];
      for (let point = 2; point < count; point++) {
        low = Math.min(low, along[point]);
        high = Math.max(high, along[point]);
      }
      this.insertEdge(2 * index, low - along[0], price);
      this.insertEdge(2 * index + 1, high - along[0], price);
      left += price;
    }
    const count = 2 * this.tieCount;
    for (let index = 0; index < count; index++) {
      left -= edgePrices[index];
      if (left > 1e-12) continue;
      const isFlat = left > -1e-12 && index + 1 < count;
      return Math.min(Math.max(0, edges[index]), edges[isFlat ? index + 1 : index]);
    }
    return 0;
  }

  private insertEdge(count: number, edge: number, price: number): void {
    const { edges, edgePrices } = this;
    let at = count;
    for (; at > 0 && edges[at - 1] > edge; at--) {
      edges[at] = edges[at - 1];
      edgePrices[at] = edgePrices[at - 1];
    }
    edges[at] = edge;
    edgePrices[at] = price;
  }

  private lengthOf({ xs, ys, count }: Tie, dx: number, dy: number): number {
    xs[0] += dx;
    ys[0] += dy;
    let length = 0;
    if (count <= 3) length = spanOf(xs, count) + spanOf(ys, count);
    else {
      const { count: nodes, x, y, parent } = this.builder.build(xs, ys, count, 0);
      for (let node = 1; node < nodes; node++)
        length += Math.abs(x[node] - x[parent[node]]) + Math.abs(y[node] - y[parent[node]]);
    }
    xs[0] -= dx;
    ys[0] -= dy;
    return length;
  }

  private delayOf({ net, cost }: Tie): number {
    return this.flowOf(net) > 0 ? cost / this.flowOf(net) : 0;
  }

  /** A longer input delays the cell's own paths too, less what its output gains. */
  private costOfChanges(): number {
    const { prices, nets, design, rates } = this.job;
    let onward = -Infinity;
    let flow = 0;
    for (let index = 0; index < this.tieCount; index++) {
      const tie = this.ties[index];
      if (!(design.pins.role[tie.pin] & DRIVES)) continue;
      onward = Math.max(onward, this.delayOf(tie));
      flow += this.flowOf(tie.net);
    }
    if (onward === -Infinity) onward = 0;
    let cost = 0;
    let overrun = 0;
    for (let index = 0; index < this.tieCount; index++) {
      const { net, pin, change } = this.ties[index];
      cost += this.ties[index].cost;
      const added = change * this.fFPerDbu;
      if (added > Math.max(prices.loadRoom[net], 0)) cost += overLimitCost(1 + added / nets.load[net * 4], rates);
      if (design.pins.role[pin] & DRIVES) continue;
      const delay = this.delayOf(this.ties[index]);
      for (let edge = RISE; edge <= FALL; edge++) {
        const own = prices.pinHeadroom[pin * 2 + edge];
        const least = prices.nodeHeadroom[net * 2 + edge];
        const others = own <= least ? prices.secondHeadroom[net * 2 + edge] : least;
        overrun = Math.max(overrun, delay + onward - own, delay - others);
      }
    }
    return cost + overrunPrice(this.job, flow) * overrun;
  }
}

export const movingKernel: Kernel<MovingJob, Move[] | undefined> = {
  name: 'moving',
  grain: 256,
  prepare(job) {
    const mover = new Mover(job);
    return (from, to) => {
      const moves: Move[] = [];
      for (let cell = from; cell < to; cell++) {
        const move = mover.propose(cell);
        if (move) moves.push(move);
      }
      return moves.length > 0 ? moves : undefined;
    };
  },
};
