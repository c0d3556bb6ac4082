import { NONE } from '../../common/columns.ts';
import { FALL, RISE } from '../../common/lanes.ts';
import type { Kernel } from '../../parallel/team.ts';
import type { Model, SweepJob } from './model.ts';
import { strainAt } from './sized-lookup.ts';
import { TreeSignals } from './tree-signals.ts';

/** A tree whose variables are unchanged keeps its delays until a slew into its driver moves by this many ps. */
const SLEW_TOLERANCE = 0.02;
/** A path that is earlier by this many widths of the smooth maximum adds nothing to it. */
const SMOOTH_REACH = 12;

/** Times a tree from the trees before it. */
class ForwardPass {
  private readonly model: Model;
  private readonly smoothing: number;
  private readonly signals: TreeSignals;

  constructor({ model, weights }: SweepJob) {
    this.model = model;
    this.smoothing = weights.smoothing;
    this.signals = new TreeSignals(model);
  }

  evaluate(tree: number): void {
    const { trees, slots } = this.model;
    if (trees.isStale[tree] || this.hasNewSlews(tree)) {
      trees.isStale[tree] = 0;
      this.signals.gatherLoads(tree);
      this.drive(tree);
      this.signals.spread(tree);
      this.storePins(tree);
    }
    for (let slot = trees.firstSlot[tree]; slot < trees.firstSlot[tree + 1]; slot++) {
      slots.smooth[slot] = slots.latest[slot] = -Infinity;
    }
    for (let step = trees.firstStep[tree], end = trees.firstStep[tree + 1]; step < end; step++) this.carry(step);
  }

  private hasNewSlews(tree: number): boolean {
    const { trees, steps, pins } = this.model;
    for (let step = trees.firstStep[tree], end = trees.firstCheck[tree]; step < end; step++) {
      const input = steps.input[step];
      if (input !== NONE && Math.abs(pins.slew[input] - steps.inputSlew[step]) > SLEW_TOLERANCE) return true;
    }
    return false;
  }

  private drive(tree: number): void {
    const { trees, steps, pins, gates } = this.model;
    const { lookup } = this.signals;
    lookup.load = trees.load[tree] = this.signals.load[0];
    trees.slew[tree * 2 + RISE] = trees.slew[tree * 2 + FALL] = 0;
    trees.slowestStep[tree * 2 + RISE] = trees.slowestStep[tree * 2 + FALL] = NONE;
    for (let step = trees.firstStep[tree]; step < trees.firstCheck[tree]; step++) {
      if (steps.tableField[step] === NONE) continue;
      const output = steps.output[step];
      lookup.size = gates.size[pins.gate[output >> 1]];
      lookup.inputSlew = steps.inputSlew[step] = steps.input[step] === NONE ? 0 : pins.slew[steps.input[step]];
      lookup.read(steps.tableField[step]);
      steps.delay[step] = lookup.delay;
      if (lookup.slew <= trees.slew[tree * 2 + (output & 1)]) continue;
      trees.slew[tree * 2 + (output & 1)] = lookup.slew;
      trees.slowestStep[tree * 2 + (output & 1)] = step;
    }
  }

  private storePins(tree: number): void {
    const { signals } = this;
    const { lookup } = signals;
    const { trees, nodes, pins, steps, gates } = this.model;
    const first = trees.firstNode[tree];
    let { strain } = signals;
    for (let node = first; node < trees.firstNode[tree + 1]; node++) {
      const pin = nodes.pin[node];
      for (let edge = RISE; pin !== NONE && edge <= FALL; edge++) {
        pins.delay[pin * 2 + edge] = signals.delay[(node - first) * 2 + edge];
        pins.slew[pin * 2 + edge] = signals.slew[(node - first) * 2 + edge];
        strain += strainAt(pins.slew[pin * 2 + edge] * pins.perMaxSlew[pin]);
      }
    }
    lookup.size = gates.size[pins.gate[trees.driver[tree]]];
    lookup.load = trees.load[tree];
    lookup.readStrain();
    trees.strain[tree] = strain + lookup.strain;
    for (let check = trees.firstCheck[tree]; check < trees.firstStep[tree + 1]; check++) {
      steps.delay[check] = steps.setupPerSlew[check] * pins.slew[steps.input[check]];
    }
  }

  /** Folds a step's links into their slots. The smooth maximum is the logarithm of a sum of exponentials. */
  private carry(step: number): void {
    const { smoothing } = this;
    const { steps, links, pins } = this.model;
    const { smooth, latest } = this.model.slots;
    const input = steps.input[step];
    const delay = steps.delay[step] + steps.correction[step] + (input === NONE ? 0 : pins.delay[input]);
    for (let link = steps.firstLink[step], end = steps.firstLink[step + 1]; link < end; link++) {
      const from = links.from[link];
      const to = links.to[link];
      const added = links.shift[link] + links.isDelayed[link] * delay;
      const time = from === NONE ? added : added + smooth[from];
      latest[to] = Math.max(latest[to], from === NONE ? added : added + latest[from]);
      const lead = time - smooth[to];
      if (Math.abs(lead) < SMOOTH_REACH * smoothing) {
        const odds = Math.exp(lead / smoothing);
        smooth[to] += smoothing * Math.log(1 + odds);
        links.share[link] = odds / (1 + odds);
      } else if (lead > 0) {
        smooth[to] = time;
        links.share[link] = 1;
      } else links.share[link] = 0;
    }
  }
}

export const relaxedForwardKernel: Kernel<SweepJob> = {
  name: 'differentiable forward',
  grain: 128,
  prepare(job) {
    const pass = new ForwardPass(job);
    return (from, to) => {
      for (let tree = from; tree < to; tree++) pass.evaluate(tree);
    };
  },
};
