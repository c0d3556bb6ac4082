import type { Campaign } from '../campaign/campaign.ts';
import type { readSettings } from '../settings.ts';
import type { Weights } from './model.ts';

export const SETTINGS = [
  {
    name: 'rebranch',
    kind: 'switch',
    initial: true,
    summary: 'Joins critical sinks to their trees nearer the driver.',
  },
  {
    name: 'discrete',
    kind: 'switch',
    initial: true,
    summary: 'Keeps variables whole. Off, they are rounded at the end.',
  },
  { name: 'density', kind: 'switch', initial: true, summary: 'Charges for area where the placement is dense.' },
  {
    name: 'leakage-weight',
    kind: 'number',
    initial: 0.001,
    least: 0,
    most: 100,
    summary: 'Stage delays of total slack that the leakage of the smallest repeater is worth.',
  },
  {
    name: 'density-weight',
    kind: 'number',
    initial: 0.005,
    least: 0,
    most: 100,
    summary: 'Stage delays of total slack that the area of the smallest repeater is worth, where there is no room.',
  },
  {
    name: 'step-percent',
    kind: 'number',
    initial: 2,
    least: 0.01,
    most: 20,
    summary: 'The share of the promising changes that an iteration makes.',
  },
  {
    name: 'shrink-from',
    kind: 'number',
    initial: 50,
    least: 0,
    most: 10000,
    isWhole: true,
    summary: 'The first iteration in which gates shrink and buffers go.',
  },
  {
    name: 'smoothing',
    kind: 'number',
    initial: 0.7,
    least: 0,
    most: 10,
    summary: 'The width of the smooth maximum, in stage delays. At 0 only the worst path to each endpoint counts.',
  },
  {
    name: 'spacing-um',
    kind: 'number',
    initial: 0,
    least: 0,
    most: 10000,
    summary: 'The distance between buffer candidates on a wire. At 0 it suits the library and the wire.',
  },
  {
    name: 'start',
    kind: 'choice',
    initial: 'present',
    choices: ['present', 'smallest'],
    summary: 'The sizes that gates start from.',
  },
] as const;

export type Settings = ReturnType<typeof readSettings<typeof SETTINGS>>;

/** So little of a path could not pay for the smallest buffer. */
const FAINT_FLOW = 1e-3;

/** The weights count in the library's own scales of time, area and leakage, so that they suit any technology. */
export function weightsFor({ kit, design, rates }: Campaign, settings: Settings): Weights {
  const { stageDelay, smallestArea, cells } = kit.repeaters;
  const masters = cells.length > 0 ? cells.map(({ master }) => design.library.masters[master]) : design.library.masters;
  const leastLeakage = masters.reduce((least, { leakageNw }) => Math.min(least, leakageNw || Infinity), Infinity);
  return {
    perLeakageNw: (settings['leakage-weight'] * stageDelay) / leastLeakage,
    perDenseUm2: settings.density ? (settings['density-weight'] * stageDelay) / smallestArea : 0,
    perUm2: 0,
    perStrain: rates.perViolation,
    smoothing: 0,
    faintFlow: FAINT_FLOW,
  };
}
