/** The clock workspace's part of the API's contract. Ranges that need the network are checked by the operations. */
import { z } from 'zod';
import { TOPOLOGIES } from '../../app/design/clock/network.ts';
import { METHODS, OBJECTIVES } from '../../app/clock/sizing/options.ts';
import { SYNTHESIS_TOPOLOGIES } from '../../app/clock/synthesis/options.ts';

const id = z.int32().min(0);
const text = z.string().regex(/^[^\0]{1,4096}$/);
const number = z.number().optional();
const ofNetwork = z.strictObject({ project: text, revision: id.optional(), net: text.optional() });
const choice = { clock: text.optional(), scenario: text.optional() };
const ofClock = z.strictObject({ project: text, revision: id.optional(), ...choice });
const ofEither = ofNetwork.extend(choice);
const ends = z.strictObject({ from: text, to: text });
const variation = z.strictObject({
  driverPercent: number,
  widthPercent: number,
  loadPercent: number,
  correlation: number,
  correlationLengthUm: number,
});

export const CLOCK_CALLS = {
  clockOverview: ofNetwork,
  clockDrawing: ofNetwork,
  clockDecomposition: ofNetwork,
  designClock: ofClock,
  designClockDrawing: ofClock,
  clockRun: z.strictObject({ project: text, run: id, skewLimitPs: z.number().positive().optional() }),
  clockSpreads: z.strictObject({ project: text, run: id }),
};

export const CLOCK_JOB_REQUESTS = {
  clockBuild: ofNetwork.extend({
    topology: z.enum(TOPOLOGIES),
    sinks: text.optional(),
    unitUm: number,
    driverOhms: number,
    layer: text.optional(),
    linkLayer: text.optional(),
    links: id.optional(),
    linkBudget: number,
    meshLines: number,
    meshTaps: number,
  }),
  clockLinks: ofClock.extend({ capBudget: number, links: id.optional(), variation: variation.optional() }),
  clockSynthesize: z.strictObject({
    project: text,
    revision: id.optional(),
    clock: text.optional(),
    topology: z.enum(SYNTHESIS_TOPOLOGIES).optional(),
    maxSlewPs: number,
  }),
  clockSize: ofEither.extend({
    maxSlewPs: number,
    keepBuffers: z.boolean().optional(),
    method: z.enum(METHODS).optional(),
    objective: z.enum(OBJECTIVES.map(({ name }) => name)).optional(),
    capBudget: number,
    minWidth: number,
    maxWidth: number,
    widths: z.array(z.number()).max(1000).optional(),
    maxDelayPs: number,
    weights: z.array(z.strictObject({ sink: text, weight: z.number() })).optional(),
    variation: variation.optional(),
    seed: id.optional(),
  }),
  clockEdit: ofEither.extend({
    change: z.discriminatedUnion('action', [
      ends.extend({ action: z.literal('addLink'), layer: text.optional(), width: number }),
      ends.extend({ action: z.literal('removeLink') }),
      ends.extend({ action: z.literal('setWidth'), width: z.number() }),
    ]),
  }),
  clockMonteCarlo: ofEither.extend({
    trials: id.optional(),
    seed: id.optional(),
    variation: variation.optional(),
    skewLimitPs: number,
    extend: id.optional(),
  }),
  clockRetune: ofNetwork,
  clockCheck: ofNetwork,
};
