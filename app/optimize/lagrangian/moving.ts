// Small moves: a cell goes where the wires that it adds to its nets cost least, at the nets' prices of load.
import { NONE } from '../../common/columns.ts';
import { FALL, RISE } from '../../common/corners.ts';
import { CellStatus, DRIVES } from '../../design/design.ts';
import { masterOf, pinX, pinY } from '../../design/queries.ts';
import type { Kernel } from '../../parallel/team.ts';
import { NetFlag } from '../../timing/state.ts';
import { isFreeAt } from '../../wires/free-area.ts';
import { SteinerBuilder } from '../../wires/steiner.ts';
import { Ban, isBanned } from '../permissions.ts';
import { MOST_PINS } from './gate-cost.ts';
import { areaPriceAt, overLimitCost, overrunPrice, type TemperedState } from './prices.ts';

export interface MovingJob extends TemperedState {
  /** Where the design's own cells stood at the start, and how far they may go from there. Repeaters go anywhere. */
  homeX: Int32Array;
  homeY: Int32Array;
  reach: number;
}

export interface Move {
  cell: number;
  x: number;
  y: number;
  gain: number;
}

/** On a larger net, a pin is taken to hang from the nearest other one. */
const MOST_ROUTED_PINS = 12;
const MOST_SCANNED_PINS = 200;
/** The longest move in one round, as a share of the distance between buffer positions. */
const STEP = 0.3;

/** One of the nets of the cell at hand. */
interface Tie {
  net: number;
  pin: number;
  /** For each database unit of wire. */
  price: number;
  xs: number[];
  ys: number[];
}

class Mover {
  private readonly job: MovingJob;
  private readonly builder = new SteinerBuilder();
  private readonly fFPerDbu: number;

  constructor(job: MovingJob) {
    this.job = job;
    this.fFPerDbu = job.design.wire.fFPerUm / job.design.floorplan.dbuPerUm;
  }

  propose(cell: number): Move | null {
    const { job } = this;
    const { design, kit } = job;
    if (design.cells.master[cell] === NONE || design.cells.status[cell] !== CellStatus.placed) return null;
    if (isBanned(kit.permissions, cell, Ban.move) || !this.couldGain(cell)) return null;
    const ties = this.tiesOf(cell);
    const [x, y] = [design.cells.x[cell], design.cells.y[cell]];
    const { width, height, areaUm2 } = masterOf(design, cell);
    let [dx, dy] = [this.bestShift(ties, 'xs'), this.bestShift(ties, 'ys')];
    if (cell < job.homeX.length && !kit.repeaterPins[design.cells.master[cell]]) {
      const [awayX, awayY] = [x + dx - job.homeX[cell], y + dy - job.homeY[cell]];
      const excess = Math.max(1 - job.reach / (Math.abs(awayX) + Math.abs(awayY)), 0);
      [dx, dy] = [dx - excess * awayX, dy - excess * awayY];
    }
    // The prices are linear, and a wire's delay is so only over a short step.
    const step = Math.min((STEP * kit.repeaters.spacing) / (Math.abs(dx) + Math.abs(dy)), 1);
    const lengths = ties.map((tie) => this.lengthOf(tie, 0, 0));
    let best: Move | null = null;
    for (const share of [step, step / 2]) {
      const [shiftX, shiftY] = [Math.round(share * dx), Math.round((share * dy) / height) * height];
      if (
        Math.abs(shiftX) + Math.abs(shiftY) < height ||
        !isFreeAt(kit.freeArea, x + shiftX + width / 2, y + shiftY + height / 2)
      )
        continue;
      const rent = areaUm2 * (areaPriceAt(job, x + shiftX, y + shiftY) - areaPriceAt(job, x, y));
      const gain =
        -rent -
        this.costOf(
          ties,
          ties.map((tie, index) => this.lengthOf(tie, shiftX, shiftY) - lengths[index]),
        );
      if (gain > (best?.gain ?? this.leastGain(ties))) best = { cell, x: x + shiftX, y: y + shiftY, gain };
    }
    return best;
  }

  /** Legalising shifts a cell by about a row's height, so a gain smaller than that is noise. */
  private leastGain(ties: Tie[]): number {
    const dearest = ties.reduce((most, { price }) => Math.max(most, price), 0);
    return 2 * this.job.threshold + 0.7 * dearest * this.job.kit.freeArea.rowHeight;
  }

  private priceOf(net: number): number {
    const { prices, nets } = this.job;
    const wireDelay =
      (prices.nodeFlow[net * 2] + prices.nodeFlow[net * 2 + 1]) * nets.farShare[net] * nets.farTime[net];
    return (
      (prices.loadPrice[net * 2] + prices.loadPrice[net * 2 + 1]) * this.fFPerDbu +
      (1.5 * wireDelay) / (nets.length[net] + 1)
    );
  }

  private couldGain(cell: number): boolean {
    const { design, nets, threshold, reach } = this.job;
    const firstPin = design.cells.firstPin[cell];
    const pinCount = masterOf(design, cell).pins.length;
    let most = 0;
    for (let pin = firstPin; pin < firstPin + pinCount; pin++) {
      const net = design.pins.net[pin];
      if (net !== NONE) most += this.priceOf(net) * Math.min(nets.length[net], 2 * reach);
    }
    return pinCount <= MOST_PINS && most > 8 * threshold;
  }

  private tiesOf(cell: number): Tie[] {
    const { design, nets } = this.job;
    const firstPin = design.cells.firstPin[cell];
    const ties: Tie[] = [];
    for (let pin = firstPin; pin < firstPin + masterOf(design, cell).pins.length; pin++) {
      const net = design.pins.net[pin];
      if (net === NONE || nets.flags[net] & NetFlag.ideal || design.nets.pinCount[net] > MOST_SCANNED_PINS) continue;
      const tie = { net, pin, price: this.priceOf(net), xs: [pinX(design, pin)], ys: [pinY(design, pin)] };
      for (let other = design.nets.firstPin[net]; other !== NONE; other = design.pins.next[other]) {
        if (design.pins.cell[other] === cell) continue;
        tie.xs.push(pinX(design, other));
        tie.ys.push(pinY(design, other));
      }
      if (tie.xs.length > MOST_ROUTED_PINS) keepNearest(tie);
      if (tie.xs.length > 1) ties.push(tie);
    }
    return ties;
  }

  /** The weighted median of the edges of the nets' boxes, which minimises their weighted half perimeters. */
  private bestShift(ties: Tie[], axis: 'xs' | 'ys'): number {
    const edges = ties.flatMap(({ price, [axis]: [own, ...others] }) => [
      [Math.min(...others) - own, price],
      [Math.max(...others) - own, price],
    ]);
    let left = ties.reduce((sum, { price }) => sum + price, 0);
    edges.sort((a, b) => a[0] - b[0]);
    const index = edges.findIndex(([, price]) => (left -= price) <= 1e-12);
    if (index < 0) return 0;
    const [low, high] = [edges[index][0], left > -1e-12 ? (edges[index + 1]?.[0] ?? edges[index][0]) : edges[index][0]];
    return Math.min(Math.max(0, low), high);
  }

  private lengthOf({ xs, ys }: Tie, dx: number, dy: number): number {
    xs[0] += dx;
    ys[0] += dy;
    const { count, x, y, parent } = this.builder.build(xs, ys, xs.length, 0);
    xs[0] -= dx;
    ys[0] -= dy;
    let length = 0;
    for (let node = 1; node < count; node++)
      length += Math.abs(x[node] - x[parent[node]]) + Math.abs(y[node] - y[parent[node]]);
    return length;
  }

  /** Of these changes in the nets' lengths. A longer input delays the cell's own paths too, less what its output gains. */
  private costOf(ties: Tie[], changes: number[]): number {
    const { prices, nets, design, rates } = this.job;
    const delayOf = (index: number): number => {
      const { net, price } = ties[index];
      const flow = prices.nodeFlow[net * 2] + prices.nodeFlow[net * 2 + 1];
      return flow > 0 ? (changes[index] * price) / flow : 0;
    };
    const outputs = [...ties.keys()].filter((index) => design.pins.role[ties[index].pin] & DRIVES);
    const onward = outputs.length > 0 ? Math.max(...outputs.map(delayOf)) : 0;
    let cost = 0;
    let overrun = 0;
    const flow = outputs.reduce(
      (sum, index) => sum + prices.nodeFlow[ties[index].net * 2] + prices.nodeFlow[ties[index].net * 2 + 1],
      0,
    );
    ties.forEach(({ net, pin, price }, index) => {
      cost += price * changes[index];
      const added = changes[index] * this.fFPerDbu;
      if (added > Math.max(prices.loadRoom[net], 0)) cost += overLimitCost(1 + added / nets.load[net * 4], rates);
      if (outputs.includes(index)) return;
      for (let edge = RISE; edge <= FALL; edge++) {
        const own = prices.pinHeadroom[pin * 2 + edge];
        const others =
          own <= prices.nodeHeadroom[net * 2 + edge]
            ? prices.secondHeadroom[net * 2 + edge]
            : prices.nodeHeadroom[net * 2 + edge];
        overrun = Math.max(overrun, delayOf(index) + onward - own, delayOf(index) - others);
      }
    });
    return cost + overrunPrice(this.job, flow) * overrun;
  }
}

function keepNearest(tie: Tie): void {
  const { xs, ys } = tie;
  const distance = (index: number): number => Math.abs(xs[index] - xs[0]) + Math.abs(ys[index] - ys[0]);
  const nearest = [...xs.keys()].sort((a, b) => distance(a) - distance(b) || a - b).slice(0, MOST_ROUTED_PINS);
  [tie.xs, tie.ys] = [nearest.map((index) => xs[index]), nearest.map((index) => ys[index])];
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
