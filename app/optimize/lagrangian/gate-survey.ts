// Finds the gates that a sizing sweep can pass over: those with too little at stake, and those whose prices and load
// have moved by less than would make another size their best.
import { NONE } from '../../common/columns.ts';
import { DRIVES } from '../../design/design.ts';
import { cellDynamic } from '../power/dynamic.ts';
import { areaPriceAt, IN_PLACE_SHARE, resizingPrice, Settled, type TemperedState } from './prices.ts';

/** A gate's best change wins about this share of what its delay and load cost. */
const WINNABLE = 0.25;

const sumAt = (byEdge: Float32Array, item: number): number => byEdge[item * 2] + byEdge[item * 2 + 1];
const leastAt = (byEdge: Float32Array, item: number): number => Math.min(byEdge[item * 2], byEdge[item * 2 + 1]);

export class GateSurvey {
  /** Of the gate last asked about: what its delay and load cost, and what its inputs' loads do. */
  stake = 0.5;
  private inputStake = 0.5;
  /** How much later its output comes for what the sweep has done before it. */
  private shift = 0.5;
  private readonly job: TemperedState;

  constructor(job: TemperedState) {
    this.job = job;
  }

  needsLook(net: number, cell: number): boolean {
    const { design, prices, nets, kit } = this.job;
    const load = nets.load[net * 4];
    this.stake = sumAt(prices.loadPrice, net) * load + sumAt(prices.nodeFlow, net) * kit.repeaters.stageDelay;
    if (prices.loadRoom[net] >= 0 && this.isAtRest(net, cell)) return false;
    this.lookAtInputs(net, cell);
    const { settledGate } = prices;
    const at = design.nets.firstPin[net] * Settled.size;
    const drift =
      Math.abs(this.stake - settledGate[at + Settled.stake]) +
      2 * Math.abs(this.inputStake - settledGate[at + Settled.inputStake]) +
      this.stake * Math.abs(load / (settledGate[at + Settled.load] + 1e-9) - 1);
    if (!(WINNABLE * drift < settledGate[at + Settled.lead]) || prices.loadRoom[net] < 0) return true;
    prices.arrivalShift[net * 2] = prices.arrivalShift[net * 2 + 1] = this.shift;
    return false;
  }

  /** Notes by how much the gate's own size leads the next best. With none, it is looked at again. */
  settle(net: number, lead: number): void {
    const { design, prices, nets, threshold } = this.job;
    const at = design.nets.firstPin[net] * Settled.size;
    prices.settledGate[at + Settled.stake] = this.stake;
    prices.settledGate[at + Settled.inputStake] = this.inputStake;
    prices.settledGate[at + Settled.load] = nets.load[net * 4];
    prices.settledGate[at + Settled.lead] = Math.min(lead, this.stake + threshold);
  }

  /** Neither its delay nor its area could repay a change. */
  private isAtRest(net: number, cell: number): boolean {
    const { job } = this;
    const { design, prices, cells, kit } = job;
    const master = design.cells.master[cell];
    const smallest = kit.sizes[cells.model[cell]]?.[0].master ?? master;
    let spare = kit.bulk[master] - kit.bulk[smallest];
    if (kit.dynamic)
      spare += cellDynamic(design, kit.dynamic, cell, master) - cellDynamic(design, kit.dynamic, cell, smallest);
    const saving = spare > 0 ? spare * areaPriceAt(job, design.cells.x[cell], design.cells.y[cell]) : 0;
    const paid = resizingPrice(job, cell, master);
    return (
      !(paid > 0 && saving > 0) &&
      WINNABLE * this.stake + saving < job.threshold + (paid > 0 ? 0 : IN_PLACE_SHARE * job.editPrice) &&
      leastAt(prices.nodeHeadroom, net) > 2 * kit.repeaters.stageDelay
    );
  }

  private lookAtInputs(net: number, cell: number): void {
    const { design, prices, nets, models, cells } = this.job;
    const { pins } = design;
    const firstPin = design.cells.firstPin[cell];
    const rowOffset = models.firstRow[cells.model[cell]] - firstPin;
    const headroom = leastAt(prices.nodeHeadroom, net);
    this.inputStake = this.shift = 0;
    for (let pin = firstPin; pin < pins.count && pins.cell[pin] === cell; pin++) {
      const from = pins.net[pin];
      if (from === NONE || pins.role[pin] & DRIVES) continue;
      const price = prices.loadRoom[from] < 0 ? Infinity : sumAt(prices.loadPrice, from);
      this.inputStake += price * models.capacitance[(rowOffset + pin) * 4];
      if (nets.level[from] >= nets.level[net]) continue;
      const lag = leastAt(prices.pinHeadroom, pin) - headroom;
      const late = Math.max(prices.arrivalShift[from * 2], prices.arrivalShift[from * 2 + 1]) - lag;
      if (late > this.shift) this.shift = late;
    }
  }
}
