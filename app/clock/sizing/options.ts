/** Apart from the algorithms, so that hosts and the renderer can list the choices without loading them. */
import type { Variation } from '../variation/model.ts';

export const METHODS = ['direct', 'ntws'] as const;
export type Method = (typeof METHODS)[number];

/** Each method's first objective is its default. */
export const OBJECTIVES = [
  {
    name: 'variation',
    title: 'Least variation',
    method: 'direct',
    summary: 'The least variation of skew, at zero nominal skew',
  },
  { name: 'zero-skew', title: 'Zero skew', method: 'ntws', summary: 'The least delay at zero skew' },
  {
    name: 'weighted-delay',
    title: 'Mean delay',
    method: 'ntws',
    summary: "The least weighted mean of the sinks' delays",
  },
  { name: 'max-delay', title: 'Worst delay', method: 'ntws', summary: 'The least delay to the latest sink' },
  { name: 'area', title: 'Least area', method: 'ntws', summary: 'The least wire area under a delay bound' },
  {
    name: 'power',
    title: 'Least power',
    method: 'ntws',
    summary: 'The least switched capacitance under a delay bound',
  },
] as const;
export type ObjectiveName = (typeof OBJECTIVES)[number]['name'];

export const needsDelayBound = (objective: ObjectiveName): boolean => objective === 'area' || objective === 'power';

export const DEFAULT_WIDTHS = { min: 1, max: 8 };

/** Wider wires always vary less, so `direct` needs a budget even when none is given. */
export const DIRECT_CAP_BUDGET = 1.1;

export interface SizingOptions {
  method?: Method;
  objective?: ObjectiveName;
  minWidth?: number;
  maxWidth?: number;
  /** Instead of a range. */
  widths?: number[];
  /** The most wire capacitance, as a ratio to the network's present one. */
  capBudget?: number;
  maxDelayPs?: number;
  /** For `weighted-delay`. Other sinks weigh 1. */
  weights?: { sink: string; weight: number }[];
  /** These two are for `direct`. */
  variation?: Partial<Variation>;
  seed?: number;
}
