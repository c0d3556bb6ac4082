/**
 * Adds cross links to a buffered clock, at any of its levels. Each round samples chips, prices every candidate by the
 * variance of arrival that its current would remove, and takes the best for their capacitance that are not neighbours.
 * Their load unbalances the tree, so the sinks are then levelled again.
 */
import { UserError } from '../../common/errors.ts';
import { requirePositive } from '../../design/clock/rc-graph.ts';
import { cloneDesign, type Design } from '../../design/design.ts';
import { diffDesigns } from '../../design/diff.ts';
import { type Edit, invertEdits } from '../../design/edits.ts';
import { pinName } from '../../design/queries.ts';
import { allowedWidths } from '../../design/wire-widths.ts';
import type { Timer } from '../../timing/timer.ts';
import { combined, drawingEdits, drawingOfNet } from '../../wires/drawing.ts';
import { Chip } from '../model/chip.ts';
import { TrainingChips } from '../model/draws.ts';
import { capacitanceOfClock, type ClockModel } from '../model/model.ts';
import { clockPermissions } from '../model/permissions.ts';
import { type ClockChoice, withProbe } from '../model/probe.ts';
import { Sensitivity } from '../model/sensitivity.ts';
import { traceClock } from '../model/trace.ts';
import { mean } from '../solver/series.ts';
import { WHOLE_LINK_BUDGET } from '../topology/options.ts';
import { type Variation, variationOf } from '../variation/model.ts';
import { sizeWholeClock } from '../whole-sizing/size-clock.ts';
import { type Candidate, findCandidates, kindsOf } from './candidates.ts';

export interface LinkOptions extends ClockChoice {
  /** The links' capacitance, as a share of the clock's. */
  capBudget?: number;
  /** The most links to add. */
  links?: number;
  variation?: Partial<Variation>;
  /** Leave the skew that the links' load causes. Otherwise buffers and wires are sized to level it. */
  keepSizes?: boolean;
  /** A round of links that takes the worst slew above this is taken back, and the next tries others, fewer at once. */
  maxSlewPs?: number;
}

const MOST_ROUNDS = 28;
const SAMPLES = 48;
/** A round leaves the candidates that are this much worse than its best for the next, which will know more. */
const WORST_OF_BEST = 0.4;
/** A link must remove at least this share of the first variance for each share of capacitance that it adds. */
const LEAST_RETURN = 0.05;
/** The nominal skew counts too, but sizing mends that more cheaply. */
const NOMINAL_WEIGHT = 0.3;
/** Skew comes from the outermost sinks, which a plain variance hardly notices when they are few. */
const POWER = 8;
/** Outliers hide each other, so the first link to a subtree is worth more than it shows until all have one. */
const JOINING_BONUS = 5;
/** Of the budget, what is kept for levelling the sinks again. */
const LEVELLING_SHARE = 0.1;

/** The square of a high norm of the sinks' distances from their mean. Leaves half its derivative by each in `weight`. */
function weighOutliers(times: Float64Array, weight: Float64Array): number {
  const centre = mean(times);
  const norm = mean(times.map((time) => (time - centre) ** POWER)) ** (1 / POWER) || 1;
  times.forEach((time, sink) => (weight[sink] = (((time - centre) / norm) ** (POWER - 1) * norm) / times.length));
  const shift = mean(weight);
  weight.forEach((own, sink) => (weight[sink] = own - shift));
  return norm * norm;
}

/** Gives each candidate the variance that it removes for a fF. Returns the variance. */
function price(chip: Chip, chips: TrainingChips, candidates: Candidate[], merit: Float64Array): number {
  const { model, gates } = chip;
  const nominal = chip.run().slice();
  const sensitivity = new Sensitivity(chip);
  const timeAt = (tap: number): number => {
    const { activeEdges, signals } = model.stages[model.taps.stage[tap]];
    return gates.signalTime[signals[activeEdges[0]][0].id * 2] + gates.tapDelay[tap * 4 + activeEdges[0]];
  };
  let variance = 0;
  for (const sample of chips.pick(SAMPLES)) {
    chips.fill(chip.factor, sample);
    const lateness = chip.run().map((arrival, sink) => arrival - (1 - NOMINAL_WEIGHT) * nominal[sink]);
    const weight = new Float64Array(lateness.length);
    variance += weighOutliers(lateness, weight) / SAMPLES;
    sensitivity.find(weight);
    const { ofCurrent, ofCapacitance } = sensitivity;
    candidates.forEach(({ a, b, fF, resistance }, index) => {
      const relief = ((timeAt(a) - timeAt(b)) / resistance) * (ofCurrent[a] - ofCurrent[b]);
      merit[index] += (relief / fF - (ofCapacitance[a] + ofCapacitance[b]) / 2) / SAMPLES;
    });
  }
  return variance;
}

function worstSlewIn(model: ClockModel): number {
  const chip = new Chip(model);
  chip.run(true);
  return chip.worstSlew;
}

/** Nets that links join become one, under the name of the oldest. */
function linkEdits(design: Design, links: [number, number][], width = 1): Edit[] {
  const leader = new Map<number, number>();
  const leaderOf = (net: number): number => (leader.has(net) ? leaderOf(leader.get(net) as number) : net);
  for (const ends of links) {
    const [a, b] = ends.map((pin) => leaderOf(design.pins.net[pin]));
    if (a !== b) leader.set(Math.max(a, b), Math.min(a, b));
  }
  return [...Map.groupBy(links, ([pin]) => leaderOf(design.pins.net[pin])).values()].flatMap((own) => {
    const nets = [...new Set(own.flat().map((pin) => design.pins.net[pin]))].sort((a, b) => a - b);
    const drawing = combined(nets.map((net) => drawingOfNet(design, net)));
    const pointOf = new Map(drawing.points.map(({ pin }, point) => [pin, point]));
    for (const ends of own) {
      const [from, to] = ends.map((pin) => pointOf.get(pin) as number);
      drawing.wires.push({ from, to, width, kind: 'link' });
    }
    return drawingEdits(design, nets, drawing);
  });
}

/** Applies its edits to the timer, and returns them. `report` takes the share done, and may throw to cancel. */
export function addLinks(timer: Timer, options: LinkOptions, report: (fraction: number) => void = () => {}): Edit[] {
  const { capBudget = WHOLE_LINK_BUDGET, links: most = Infinity, keepSizes, maxSlewPs, clock, scenario } = options;
  requirePositive("The links' budget", capBudget);
  const variation = variationOf(options.variation ?? {});
  const before = cloneDesign(timer.design);
  const permissions = clockPermissions(timer);
  const taken = new Set<string>();
  let [start, leastMerit, added, mostAtOnce] = [0, 0, 0, Infinity];
  withProbe(timer, options, (probe) => {
    const { design } = probe.scenario;
    for (let round = 0; round < MOST_ROUNDS && added < most; round++) {
      const model = traceClock(probe);
      start ||= capacitanceOfClock(model);
      let left = start * (1 + capBudget * (keepSizes ? 1 : 1 - LEVELLING_SHARE)) - capacitanceOfClock(model);
      report(Math.max(round / MOST_ROUNDS, 1 - left / (start * capBudget)));
      if (model.sinks.length < 2)
        throw new UserError('The clock reaches fewer than two registers, so it has nothing to link.');
      const chip = new Chip(model);
      chip.run();
      const slewLimit = maxSlewPs === undefined ? Infinity : Math.max(maxSlewPs, worstSlewIn(model));
      const candidates = findCandidates(probe.scenario, chip, permissions, taken);
      const merit = new Float64Array(candidates.length);
      const variance = price(chip, new TrainingChips(design, model, variation, round), candidates, merit);
      candidates.forEach(({ a, b }, index) => {
        if (model.taps.stage[a] !== model.taps.stage[b]) merit[index] *= JOINING_BONUS;
      });
      leastMerit ||= (LEAST_RETURN * variance) / start;
      const order = [...candidates.keys()]
        .filter((index) => candidates[index].fF <= left)
        .sort((a, b) => merit[b] - merit[a]);
      const [busy, links]: [Set<number>, [number, number][]] = [new Set(), []];
      for (const index of order) {
        const { a, b, fF, regions } = candidates[index];
        if (merit[index] <= Math.max(leastMerit, WORST_OF_BEST * merit[order[0]])) break;
        if (links.length >= Math.min(most - added, mostAtOnce)) break;
        if (fF > left || regions.some((region) => busy.has(region))) continue;
        const ends: [number, number] = [model.taps.pin[a], model.taps.pin[b]];
        for (const region of regions) busy.add(region);
        taken.add(ends.join(' ')).add(ends.toReversed().join(' '));
        links.push(ends);
        left -= fF;
      }
      if (links.length === 0) return;
      const edits = linkEdits(timer.design, links);
      timer.apply(edits);
      if (slewLimit === Infinity || worstSlewIn(traceClock(probe)) <= slewLimit) {
        added += links.length;
        mostAtOnce *= 2;
      } else {
        timer.apply(invertEdits(edits));
        mostAtOnce = Math.ceil(links.length / 2);
      }
    }
  });
  if (added > 0 && !keepSizes) {
    const ratio =
      (start * (1 + capBudget)) / withProbe(timer, options, (probe) => capacitanceOfClock(traceClock(probe)));
    sizeWholeClock(timer, { clock, scenario, objective: 'zero-skew', maxSlewPs, capBudget: Math.max(1, ratio) }, () =>
      report(1),
    );
  }
  return diffDesigns(before, timer.design);
}

/** One link between two pins of the clock. Applies its edits to the timer, and returns them. */
export function linkByHand(
  timer: Timer,
  choice: ClockChoice,
  { from, to, width = 1 }: { from: string; to: string; width?: number },
): Edit[] {
  const widths = allowedWidths(timer.design.library);
  if (!widths.includes(width))
    throw new UserError(`The technology's layers allow wires of ${widths.join(', ')} default widths.`);
  const permissions = clockPermissions(timer);
  const edits = withProbe(timer, choice, (probe) => {
    const model = traceClock(probe);
    const kinds = kindsOf(probe.scenario, model, permissions);
    const [a, b] = [from, to].map((name) => {
      const tap = model.taps.pin.findIndex((pin) => pinName(timer.design, pin) === name);
      if (tap < 0) throw new UserError(`The clock has no pin ${name}.`);
      const kind = kinds[model.taps.stage[tap]];
      if (kind === null)
        throw new UserError(`The net of ${name} is protected, or no buffer drives it, so it cannot be linked.`);
      return { pin: model.taps.pin[tap], kind };
    });
    if (a.pin === b.pin) throw new UserError('A link needs two different pins.');
    if (a.kind !== b.kind)
      throw new UserError(
        `${from} and ${to} differ in signal, level of the tree or wire width, so they cannot be linked.`,
      );
    return linkEdits(timer.design, [[a.pin, b.pin]], width);
  });
  timer.apply(edits);
  return edits;
}
