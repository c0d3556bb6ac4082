/**
 * Runs a whole clock's trials four at a time. The kernel does what there is much of: wires, pins and paths. The gates,
 * which are few and read tables, are timed here in between.
 */
import { slewPerTimeConstant } from '../../timing/models/stage-model.ts';
import { HOLDING_TIE, LEAST_DRIVER_RESISTANCE } from '../../wires/stage-network.ts';
import { Chip } from '../model/chip.ts';
import { Gates } from '../model/gates.ts';
import { type ClockModel, firstLoadItem, firstStrengthItem, itemCount, type Stage } from '../model/model.ts';
import { SMALLEST_FACTOR } from '../variation/model.ts';
import { trialKey } from '../variation/normals.ts';
import type { TrialKernel } from '../variation/simd-trials.ts';
import type { TrialRunner } from '../variation/trials.ts';
import { Arena, LANES, VECTOR } from './arena.ts';
import { nominalSlacks, sumCountOf, firstSlackSum, type WholeClockPlan, WORST_SLACKS } from './plan.ts';
import { layOutScenario, POINT_WORDS, type ScenarioTables, type StageTables } from './stage-tables.ts';

class ScenarioRunner {
  private readonly kernel: TrialKernel;
  private readonly floats: Float32Array;
  private readonly model: ClockModel;
  private readonly at: ScenarioTables;
  private readonly slewPerSpread: number;
  /** One for each trial of the four. */
  private readonly gates: Gates[];
  /** By trial: the stage's capacitance, and each driver's share of it. */
  private readonly total = new Float64Array(LANES);
  private readonly loadShare: Float64Array;

  constructor(kernel: TrialKernel, floats: Float32Array, model: ClockModel, at: ScenarioTables) {
    [this.kernel, this.floats, this.model, this.at] = [kernel, floats, model, at];
    this.slewPerSpread = slewPerTimeConstant(model.slewSpan);
    this.gates = Array.from({ length: LANES }, () => new Gates(model));
    this.loadShare = new Float64Array(this.gates[0].time.length * LANES);
    // The normal numbers are still zero, so this finds the values that the points' changes count from.
    this.findPoints();
    for (let point = 0; point < at.pointCount; point++) {
      floats[at.pointRows / 4 + (point + 1) * POINT_WORDS - 1] = floats[at.points / 4 + point * LANES];
    }
  }

  findPoints(): void {
    const { kernel, model, at } = this;
    kernel.gather(at.draws, itemCount(model), at.deviations);
    kernel.reset(at.nodes, at.nodeCount, at.fixed, at.slots, at.slotCount);
    kernel.addWires(at.wires, model.wireCount, at.deviations, 1, SMALLEST_FACTOR);
    const ofLoads = at.deviations + firstLoadItem(model) * VECTOR;
    for (const loads of at.loads) kernel.addLoads(loads, model.taps.pin.length, ofLoads, 1, SMALLEST_FACTOR);
    for (let index = 0; index < model.stages.length; index++) {
      this.reduce(model.stages[index], at.stages[index]);
      for (let lane = 0; lane < 4; lane++) this.switch(model.stages[index], at.stages[index], lane);
    }
    kernel.findPoints(at.pointRows, at.pointCount, at.points);
  }

  private reduce({ firstDriver }: Stage, own: StageTables): void {
    const { floats, total, loadShare } = this;
    const count = own.driverNodes.length;
    const strengths = this.at.deviations / 4 + (firstStrengthItem(this.model) + firstDriver) * LANES;
    this.kernel.reduce(own.record, HOLDING_TIE);
    for (let trial = 0; trial < LANES; trial++) {
      const gates = this.gates[trial];
      let held = 0;
      for (let driver = 0; driver < count; driver++)
        held += floats[(own.elmores + own.driverNodes[driver]) / 4 + trial];
      total[trial] = held * HOLDING_TIE;
      for (let driver = 0; driver < count; driver++) {
        const word = own.driverNodes[driver] / 4 + trial;
        const first = floats[own.elmores / 4 + word];
        const second = floats[own.seconds / 4 + word];
        const third = floats[own.thirds / 4 + word];
        loadShare[driver * LANES + trial] = held > 0 ? first / held : 1 / count;
        gates.farTime[firstDriver + driver] = third > 0 ? third / second : 0;
        gates.farShare[firstDriver + driver] = third > 0 ? (second * second) / (first * third) : 0;
        gates.strength[firstDriver + driver] = Math.max(
          SMALLEST_FACTOR,
          1 + floats[strengths + driver * LANES + trial],
        );
      }
    }
  }

  private switch(stage: Stage, own: StageTables, lane: number): void {
    const { floats, at } = this;
    const count = own.driverNodes.length;
    const signals = stage.signals[lane & 1];
    for (let trial = 0; trial < LANES; trial++) {
      const gates = this.gates[trial];
      const load = this.total[trial] + floats[own.extraLoads / 4 + lane * LANES + trial];
      for (let driver = 0; driver < count; driver++)
        gates.load[stage.firstDriver + driver] = load * this.loadShare[driver * LANES + trial];
      gates.drive(stage, lane);
      for (let driver = 0, word = own.sources / 4 + trial; driver < count; driver++, word += 3 * LANES) {
        floats[word] = 1 / Math.max(gates.resistance[driver], LEAST_DRIVER_RESISTANCE);
        floats[word + LANES] = gates.time[driver];
        floats[word + 2 * LANES] = gates.slew[driver];
      }
      for (let index = 0; index < signals.length; index++) {
        const signal = signals[index].id * 2 + (lane >> 1);
        floats[at.signalTimes / 4 + signal * LANES + trial] = gates.signalTime[signal];
      }
    }
    const results = at.tapResults + lane * this.model.taps.pin.length * 2 * VECTOR;
    this.kernel.travel(own.record, results + stage.firstTap * 2 * VECTOR, this.slewPerSpread, stage.wireDerate[lane]);
    for (let trial = 0; trial < LANES; trial++) {
      const { tapDelay, tapSlew } = this.gates[trial];
      for (let index = 0; index < own.feedingTaps.length; index++) {
        const tap = own.feedingTaps[index];
        const word = results / 4 + tap * 2 * LANES + trial;
        tapDelay[tap * 4 + lane] = floats[word];
        tapSlew[tap * 4 + lane] = floats[word + LANES];
      }
    }
  }
}

export function wholeClockTrials(plan: WholeClockPlan, kernel: TrialKernel): TrialRunner {
  const { scenarios, endpoints, mixing, seed } = plan;
  const arena = new Arena();
  const slackCount = endpoints.length + WORST_SLACKS.length;
  const [keys, lanes, normals] = [arena.vectors(2), arena.vectors(3), arena.vectors(mixing.normalCount)];
  const [slacks, sums] = [arena.vectors(slackCount), arena.vectors(sumCountOf(plan))];
  const tables = scenarios.map((scenario) => layOutScenario(arena, scenario, normals, slacks));
  const corners = arena.table(
    'if',
    Array.from(mixing.corner).flatMap((normal, at) => [normals + normal * VECTOR, mixing.cornerWeight[at]]),
  );
  const worstAt = (index: number): number =>
    slacks + (endpoints.length + WORST_SLACKS.indexOf(endpoints[index]?.check ?? 'both')) * VECTOR;
  const slackRows = arena.table(
    'fi',
    nominalSlacks(plan).flatMap((slack, index) => [slack, worstAt(index)]),
  );
  const { model, paths } = scenarios[0];
  const sinkPoints = tables[0].points + paths.points.length * VECTOR;
  const sinkRows = arena.table(
    'ifff',
    [...new Chip(model).run()].flatMap((arrival, sink) => [sinkPoints + sink * VECTOR, 0, 0, arrival]),
  );
  const { ints, floats } = arena.commit(kernel);
  const runners = scenarios.map((own, index) => new ScenarioRunner(kernel, floats, own.model, tables[index]));

  const runLanes = (firstTrial: number, used: number): void => {
    for (let lane = 0; lane < LANES; lane++) {
      ints[keys / 4 + lane] = trialKey(seed, firstTrial + lane, 0);
      ints[keys / 4 + LANES + lane] = trialKey(seed, firstTrial + lane, 1);
      ints[lanes / 4 + LANES + lane] = lane < used ? -1 : 0;
    }
    kernel.fillNormals(normals, mixing.normalCount, keys);
    if (mixing.corner.length > 0) kernel.correlate(normals, mixing.corner.length / 4, mixing.ownShare, corners);
    floats.fill(Infinity, slacks / 4, slacks / 4 + slackCount * LANES);
    runners.forEach((runner, index) => {
      runner.findPoints();
      kernel.lowerSlacks(tables[index].endpoints, scenarios[index].endpointIds.length, tables[index].paths);
    });
    kernel.measure(sinkRows, model.sinks.length, sums, lanes);
    kernel.tally(slacks, slackCount, slackRows, sums + firstSlackSum(plan) * VECTOR, lanes + VECTOR);
  };

  return (from, to) => {
    const skews = new Float32Array(to - from);
    const sinkSums = new Float64Array(sumCountOf(plan));
    floats.fill(0, sums / 4, sums / 4 + sinkSums.length * LANES);
    for (let trial = from; trial < to; trial += LANES) {
      const used = Math.min(LANES, to - trial);
      runLanes(trial, used);
      for (let lane = 0; lane < used; lane++) skews[trial - from + lane] = floats[lanes / 4 + 2 * LANES + lane];
    }
    for (let index = 0, word = sums / 4; index < sinkSums.length; index++, word += LANES) {
      sinkSums[index] = floats[word] + floats[word + 1] + floats[word + 2] + floats[word + 3];
    }
    return { skews, sinkSums };
  };
}
