import type { RcTree } from './rc-tree.ts';

/** What delay calculation needs of a loaded RC tree. It reuses its memory from tree to tree. */
export class Moments {
  /** O'Brien and Savarino's π model: the share of the load behind the resistance, and that part's time constant. */
  farShare = 0.5;
  farTime = 0.5;
  /** By node: the mean and the standard deviation of the impulse response. */
  elmore = new Float64Array(0);
  spread = new Float64Array(0);

  /** The tree's capacitances must include its pins'. */
  match(tree: RcTree): void {
    const { count, capacitance } = tree;
    if (count > this.elmore.length) {
      this.elmore = new Float64Array(count * 2);
      this.spread = new Float64Array(count * 2);
    }
    const { elmore, spread: second } = this;
    let total = 0;
    for (let node = 0; node < count; node++) total += elmore[node] = capacitance[node];
    tree.solve(elmore);
    let weightedDelay = 0;
    let weightedSquare = 0;
    for (let node = 0; node < count; node++) {
      weightedDelay += second[node] = capacitance[node] * elmore[node];
      weightedSquare += second[node] * elmore[node];
    }
    this.farShare = weightedSquare > 0 ? (weightedDelay * weightedDelay) / (weightedSquare * total) : 0;
    this.farTime = weightedSquare > 0 ? weightedSquare / weightedDelay : 0;
    tree.solve(second);
    for (let node = 0; node < count; node++) {
      this.spread[node] = Math.sqrt(Math.max(2 * second[node] - elmore[node] * elmore[node], 0));
    }
  }
}
