/** The derivative of a weighted sum of sink delays by every width at once, for one more solve with the same factors. */
import { nodeCount } from '../../design/clock/rc-graph.ts';
import type { ElmoreSolver } from './elmore.ts';

export class Adjoint {
  private readonly solver: ElmoreSolver;
  private readonly voltage: Float64Array;

  constructor(solver: ElmoreSolver) {
    this.solver = solver;
    this.voltage = new Float64Array(nodeCount(solver.graph));
  }

  /** By the logarithm of each width. The solver must have been updated with `width`. */
  gradient(width: Float64Array, sinkWeight: Float64Array, into: Float64Array): void {
    const { solver, voltage } = this;
    const { wires, sinks, driverResistance } = solver.graph;
    const { from, to, resistance, areaCapacitance } = wires;
    const { wireDelay } = solver;
    voltage.fill(0);
    for (let sink = 0; sink < sinkWeight.length; sink++) voltage[sinks.node[sink]] += sinkWeight[sink];
    const atSource = solver.solve(voltage) * driverResistance;
    for (let wire = 0; wire < width.length; wire++) {
      const a = from[wire];
      const b = to[wire];
      const loading = areaCapacitance[wire] * (atSource + (voltage[a] + voltage[b]) / 2);
      const conducting = ((wireDelay[b] - wireDelay[a]) * (voltage[b] - voltage[a])) / resistance[wire];
      into[wire] = (loading - conducting) * width[wire];
    }
  }
}
