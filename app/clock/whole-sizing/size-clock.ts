/** Sizes a whole clock's wires and buffers in its model, and makes the result legal edits. */
import { UserError } from '../../common/errors.ts';
import { requirePositive } from '../../design/clock/rc-graph.ts';
import { cloneDesign, type Design } from '../../design/design.ts';
import { diffDesigns } from '../../design/diff.ts';
import { type Edit, invertEdits, resizeEdit } from '../../design/edits.ts';
import { applyLegally } from '../../design/legalize/legal-edits.ts';
import { NoRoomError } from '../../design/legalize/legalizer.ts';
import { allowedWidths } from '../../design/wire-widths.ts';
import type { Permissions } from '../../optimize/rules/permissions.ts';
import { legalizerRules } from '../../optimize/rules/placing.ts';
import type { Timer } from '../../timing/timer.ts';
import { drawingEdits, drawingOfNet } from '../../wires/drawing.ts';
import { TrainingChips } from '../model/draws.ts';
import { capacitanceOfClock, type ClockModel } from '../model/model.ts';
import { clockPermissions } from '../model/permissions.ts';
import { type ClockChoice, type ClockProbe, withProbe } from '../model/probe.ts';
import { traceClock } from '../model/trace.ts';
import { chosenWires } from '../model/view.ts';
import { requireWidth } from '../sizing/limits.ts';
import { DIRECT_CAP_BUDGET, type ObjectiveName, type SizingOptions } from '../sizing/options.ts';
import { chooseObjective } from '../sizing/size.ts';
import { variationOf } from '../variation/model.ts';
import { decomposedMoves } from './decomposed.ts';
import { Estimator, type Move } from './estimate.ts';
import { sizeKnobsOf, widthKnobsOf } from './knobs.ts';
import { measureFor, sinkWeightsOf } from './objectives.ts';
import { attempt, search, type SearchSpace } from './search.ts';

export interface WholeSizingOptions extends SizingOptions, ClockChoice {
  /** At any load of the clock. A little above the worst that it has now, if left out. */
  maxSlewPs?: number;
  /** Size the wires alone. */
  keepBuffers?: boolean;
}

type Report = (fraction: number) => void;

const ROUNDS = { sampled: 48, nominal: 250 };
const MOST_TRIES = 3;
const SAMPLES_TO_JUDGE = 256;
/** A share of capacitance must bring at least this share of the objective. */
const LEAST_RETURN = 0.05;
/** Of the budget, what is left for the wires of buffers that have to move. */
const MARGIN = 0.002;

/** Nearly every change moves the worst slew of a linked clock a little, so a limit at the present one would bar them all. */
const SLEW_LEEWAY = 1.03;

function widthsFor({ library }: Design, { widths, minWidth, maxWidth }: SizingOptions): number[] {
  if (widths && (minWidth ?? maxWidth) !== undefined)
    throw new UserError('Give either a list of widths or a range, not both.');
  widths?.forEach(requireWidth);
  const allowed = allowedWidths(library);
  const chosen = widths ?? allowed.filter((width) => width >= (minWidth ?? 0) && width <= (maxWidth ?? Infinity));
  const tabled = library.layers.some(({ widthsUm }) => widthsUm);
  if (chosen.length === 0 || chosen.some((width) => width < 1 || (tabled && !allowed.includes(width)))) {
    throw new UserError(`The technology's layers allow wires of ${allowed.join(', ')} default widths.`);
  }
  return [...new Set(chosen)].sort((a, b) => a - b);
}

function estimatorFor(
  design: Design,
  model: ClockModel,
  objective: ObjectiveName,
  options: SizingOptions,
  seed: number,
): Estimator {
  const chips =
    objective === 'variation' ? new TrainingChips(design, model, variationOf(options.variation ?? {}), seed) : null;
  return new Estimator(model, measureFor(objective, sinkWeightsOf(design, model, options.weights)), chips);
}

function descend(design: Design, space: SearchSpace, options: WholeSizingOptions, report: Report): void {
  const { name, method } = chooseObjective(options);
  const { model } = space.estimator.chip;
  const start = space.estimator.value();
  const price = (LEAST_RETURN * Math.abs(start) + 1e-9) / capacitanceOfClock(model);
  if (method === 'ntws') {
    attempt(
      space,
      decomposedMoves(space, sinkWeightsOf(design, model, options.weights), price),
      (value) => value < start,
    );
  }
  const rules = {
    rounds: method === 'ntws' ? ROUNDS.nominal : ROUNDS.sampled,
    costOf: ({ fF }: Move) => fF,
    price,
    report,
  };
  const bound = options.maxDelayPs;
  if (bound === undefined) return search(space, rules);
  requirePositive('The delay bound', bound);
  if (start > bound) search(space, { ...rules, report: (done) => report(done / 2) });
  const least = space.estimator.value();
  if (least > bound)
    throw new UserError(
      `A delay of ${bound} ps cannot be met: within these limits the least found is ${least.toFixed(2)} ps.`,
    );
  const { wire, library } = design;
  const um2PerFF = (library.layers[1]?.widthUm ?? 0) / (wire.fFPerUm * wire.areaShare) || 0;
  const areaOf = ({ knob, fF, areaUm2 }: Move): number => ('width' in knob ? fF * um2PerFF : areaUm2);
  search(space, {
    ...rules,
    ...(name === 'area' && { costOf: areaOf }),
    bound,
    report: (done) => report((1 + done) / 2),
  });
}

/** A buffer that finds no room keeps its size. */
function applySizes(timer: Timer, permissions: Permissions, { sizeKnobs }: SearchSpace): Edit[] {
  const { design } = timer;
  for (let left = sizeKnobs.filter(({ cell, size }) => size.master !== design.cells.master[cell]); left.length > 0;) {
    try {
      return applyLegally(
        timer,
        left.map(({ cell, size }) => resizeEdit(design, cell, size.master)),
        legalizerRules(design, permissions),
      );
    } catch (error) {
      if (!(error instanceof NoRoomError)) throw error;
      const others = left.filter(({ cell }) => cell !== error.cell);
      left = others.length < left.length ? others : [];
    }
  }
  return [];
}

function applyWidths(timer: Timer, { widthKnobs, estimator }: SearchSpace): Edit[] {
  const { design } = timer;
  const changed = Map.groupBy(
    widthKnobs.filter(({ width, first }) => width !== first),
    ({ stage }) => stage,
  );
  const edits = [...changed].flatMap(([stage, knobs]) => {
    const { net } = estimator.chip.model.stages[stage];
    const drawing = drawingOfNet(design, net);
    // Without a chosen route the net is one knob, whose wires may be those of a SPEF.
    const isChosen = chosenWires(design, net).length > 0;
    for (const { wires, width } of knobs)
      for (const wire of isChosen ? wires : drawing.wires.keys()) drawing.wires[wire].width = width;
    return drawingEdits(design, [net], drawing);
  });
  timer.apply(edits);
  return edits;
}

/** `reserved` of the budget is not spent. If the result is over the budget all the same, undoes it and returns by how much. */
function sizeProbed(
  timer: Timer,
  probe: ClockProbe,
  permissions: Permissions,
  options: WholeSizingOptions,
  reserved: number,
  report: Report,
): number {
  const { name: objective, method } = chooseObjective(options);
  const { capBudget = method === 'direct' ? DIRECT_CAP_BUDGET : Infinity, seed = 1, maxSlewPs, maxDelayPs } = options;
  if (capBudget < Infinity) requirePositive('The capacitance budget', capBudget);
  if (maxSlewPs !== undefined) requirePositive('The slew limit', maxSlewPs);
  const { scenario } = probe;
  const { design } = scenario;
  const judge = (): number => {
    const estimator = estimatorFor(design, traceClock(probe), objective, options, seed + 1);
    estimator.resample(SAMPLES_TO_JUDGE);
    return estimator.value();
  };
  const model = traceClock(probe);
  if (model.sinks.length === 0) throw new UserError('The clock reaches no register, so it has nothing to size.');
  const [before, capacitance] = [judge(), capacitanceOfClock(model)];
  const sizeKnobs = options.keepBuffers ? [] : sizeKnobsOf(scenario, model, permissions);
  const estimator = estimatorFor(design, model, objective, options, seed);
  estimator.run();
  const space: SearchSpace = {
    ...{
      estimator,
      sizeKnobs,
      widthKnobs: widthKnobsOf(scenario, model, permissions),
      widths: widthsFor(design, options),
    },
    slewLimit: Math.max(estimator.chip.worstSlew + 1e-6, maxSlewPs ?? estimator.chip.worstSlew * SLEW_LEEWAY),
    room: Math.max(capacitance * (capBudget - 1 - MARGIN) - reserved, capBudget < 1 ? -Infinity : 0),
  };
  const strays = space.widthKnobs.filter(({ width }) => !space.widths.includes(width));
  for (const knob of strays) {
    const to = space.widths.find((width) => width > knob.width) ?? space.widths[space.widths.length - 1];
    space.room -= (to - knob.width) * knob.fFPerWidth;
    estimator.make({ knob, to, change: NaN, fF: NaN, areaUm2: 0 });
  }
  const isForced = strays.length > 0 || space.room < 0;
  descend(design, space, options, report);
  if (space.room < -MARGIN * capacitance) {
    const ratio = capBudget - MARGIN - space.room / capacitance;
    throw new UserError(
      `A capacitance budget of ${capBudget} cannot be met: the least ratio found is ${ratio.toFixed(3)}.`,
    );
  }
  const edits = [...applyWidths(timer, space), ...applySizes(timer, permissions, space)];
  // Legal places, and the wires of a net that is routed afresh, are not quite the model's.
  const after = judge();
  const excess = capacitanceOfClock(traceClock(probe)) - capBudget * capacitance;
  const isBetter = maxDelayPs === undefined ? isForced || after < before : after <= maxDelayPs * (1 + MARGIN);
  if (isBetter && excess <= 0) return 0;
  timer.apply(invertEdits(edits));
  if (isBetter) return excess + Math.max(space.room, 0);
  if (maxDelayPs !== undefined && before > maxDelayPs) {
    throw new UserError(
      `A delay of ${maxDelayPs} ps cannot be met: with legal places the least found is ${after.toFixed(2)} ps.`,
    );
  }
  return 0;
}

/** Applies its edits to the timer, and returns them. `report` takes the share done, and may throw to cancel. */
export function sizeWholeClock(timer: Timer, options: WholeSizingOptions, report: Report = () => {}): Edit[] {
  const before = cloneDesign(timer.design);
  const permissions = clockPermissions(timer);
  withProbe(timer, options, (probe) => {
    for (let [tries, reserved] = [0, 0]; tries < MOST_TRIES; tries++) {
      const excess = sizeProbed(timer, probe, permissions, options, reserved, report);
      if (excess === 0) return;
      reserved += 1.5 * excess;
    }
  });
  return diffDesigns(before, timer.design);
}
