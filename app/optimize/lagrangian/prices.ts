import { floatColumn, grown, NONE } from '../../common/columns.ts';
import { driverOf, netCount } from '../../design/queries.ts';
import type { TimingState } from '../../timing/state.ts';
import type { Rates } from '../campaign/score.ts';
import type { ToolState } from '../library/toolkit.ts';
import type { Design } from '../../design/design.ts';
import { limitAt } from '../../timing/reports/limits.ts';

/**
 * The relaxed problem's prices, all in ps of total negative slack. A flow is the price of a ps of delay: the sum of the
 * multipliers of the paths through a place, so what flows into a node flows out of it.
 */
export interface Prices {
  /** By pin and edge: an endpoint's own multiplier. It lasts from round to round. */
  multiplier: Float32Array;
  /** By pin: 1 for an endpoint that passed at the start, and so may not be traded for others. It lasts too. */
  mustPass: Float32Array;
  /** By input pin, then output, input edge and output edge: the logarithm of an arc's share of its output's flow. It lasts too. */
  preference: Float32Array;
  /** By driver pin: the flow at which its tree was last found to need no change, or 0. It lasts too. */
  settledFlow: Float32Array;
  /** By driver pin, the fields of `Settled`. It lasts too. */
  settledGate: Float32Array;
  /** By net: how many sinks its tree has if that is to be rebuilt, or 0. */
  treeSinks: Float32Array;
  stepFlow: Float32Array;
  /** By pin and edge. A slew's price is that of the delays and slews that it causes downstream. */
  pinFlow: Float32Array;
  pinSlewPrice: Float32Array;
  nodeFlow: Float32Array;
  nodeSlewPrice: Float32Array;
  /**
   * By step, by pin and edge, and by node: how much later the signal may come before any endpoint starts to fail or
   * fails by more. A node also has the second least among its pins.
   */
  stepHeadroom: Float32Array;
  pinHeadroom: Float32Array;
  nodeHeadroom: Float32Array;
  secondHeadroom: Float32Array;
  /** By node: of one more fF at the driver. */
  loadPrice: Float32Array;
  /** By net: the greatest driver slew that keeps every load within its limit. */
  slewRoom: Float32Array;
  /** By net: how many more fF it can take within its limits. */
  loadRoom: Float32Array;
  /** By node: what the sizing sweep has done to the slew, the price of load and the arrival so far. */
  slewShift: Float32Array;
  nextLoadPrice: Float32Array;
  arrivalShift: Float32Array;
}

export const PREFERENCES_A_PIN = 8;

/** How things stood when a gate was last found to need no change. See `gate-survey.ts`. */
export const Settled = { stake: 0, inputStake: 1, load: 2, lead: 3, size: 4 } as const;

/** Preferences belong to a signal, so they follow it when two pins exchange theirs. */
export function swapPreferences({ preference }: Prices, a: number, b: number): void {
  for (let at = 0; at < PREFERENCES_A_PIN; at++) {
    const kept = preference[a * PREFERENCES_A_PIN + at];
    preference[a * PREFERENCES_A_PIN + at] = preference[b * PREFERENCES_A_PIN + at];
    preference[b * PREFERENCES_A_PIN + at] = kept;
  }
}

export interface PricedState extends ToolState {
  prices: Prices;
  rates: Rates;
  /** The factor on the price of area in each bin of the die. */
  crowding: Crowding;
}

/** What a step that changes the design works on. */
export interface TemperedState extends PricedState {
  /** What a change must gain, which keeps the ECO list short and gates from flipping to and fro. */
  threshold: number;
  /** Of each line that the list of changes gains. What goes back to its state in `original` earns as much. */
  editPrice: number;
  original: Pick<Design['cells'], 'master' | 'x' | 'y'> & Pick<Design['pins'], 'net'>;
  /** The most loads that a rebuilt tree puts on one net, whatever the limits allow. */
  mostLoads: number;
  /** The price of each ps by which a change overruns its headroom. */
  wariness: number;
  /** Only a gate with less slack than this is moved, or has its inputs exchanged. */
  criticalBelow: number;
}

/** Paths that turn critical take over flow from their neighbours, so the price of an overrun grows with the flow nearby. */
export const overrunPrice = ({ wariness }: TemperedState, flow: number): number => wariness * (1 + 0.1 * flow);

export interface Crowding {
  left: number;
  bottom: number;
  binSize: number;
  columns: number;
  factor: Float32Array;
}

export function binAt({ crowding }: Pick<PricedState, 'crowding'>, x: number, y: number): number {
  const { left, bottom, binSize, columns, factor } = crowding;
  const column = Math.min(Math.max(Math.floor((x - left) / binSize), 0), columns - 1);
  const row = Math.min(Math.max(Math.floor((y - bottom) / binSize), 0), factor.length / columns - 1);
  return row * columns + column;
}

/** What the smallest repeater's area costs: the scale against which gains are small or large. */
export const unitPrice = ({ rates, kit }: PricedState): number => rates.perUm2 * kit.repeaters.smallestArea;

/** Of a µm² at a place. */
export const areaPriceAt = (state: PricedState, x: number, y: number): number =>
  state.rates.perUm2 * state.crowding.factor[binAt(state, x, y)];

/** `old` with room for the design as it is now. */
export function fitPrices({ design, steps }: TimingState, old?: Prices): Prices {
  const [pins, nets] = [design.pins.count, netCount(design)];
  const sizes: Record<keyof Prices, number> = {
    multiplier: pins * 2,
    mustPass: pins,
    preference: pins * PREFERENCES_A_PIN,
    settledFlow: pins,
    settledGate: pins * Settled.size,
    treeSinks: nets,
    stepFlow: steps.count,
    pinFlow: pins * 2,
    pinSlewPrice: pins * 2,
    nodeFlow: nets * 2,
    nodeSlewPrice: nets * 2,
    stepHeadroom: steps.count,
    pinHeadroom: pins * 2,
    nodeHeadroom: nets * 2,
    secondHeadroom: nets * 2,
    loadPrice: nets * 2,
    slewRoom: nets,
    loadRoom: nets,
    slewShift: nets * 2,
    nextLoadPrice: nets * 2,
    arrivalShift: nets * 2,
  };
  const prices = {} as Prices;
  for (const name of Object.keys(sizes) as (keyof Prices)[])
    prices[name] = grown(old?.[name] ?? floatColumn(0), sizes[name]);
  // Built key by key, it would stay a hash table.
  return { ...prices };
}

/** What going over a limit costs, given the ratio to a limit that has its margin. Eating into the margin is cheap at first. */
export const overLimitCost = (ratio: number, { perViolation }: Rates): number =>
  ratio <= 1 ? 0 : perViolation * (ratio < 1.1 ? 100 * (ratio - 1) * (ratio - 1) : 1 + 8 * (ratio - 1.1));

/** A fanout is known exactly, so it has no margin. */
export const fanoutCost = (ratio: number, rates: Rates): number => (ratio <= 1 ? 0 : overLimitCost(ratio + 0.1, rates));

/** How many lines the list of changes gains if a pin goes from one net to another: 1, 0 or -1. */
export function reconnections({ original }: TemperedState, pin: number, from: number, to: number): number {
  return pin < original.net.length ? Number(from === original.net[pin]) - Number(to === original.net[pin]) : 0;
}

/** Small gains add up along a critical path, so an edit there costs only this share. */
export const CRITICAL_SHARE = 0.4;

/** A cell that keeps its outline pushes no neighbour, so its edit costs only this share. */
export const IN_PLACE_SHARE = 0.1;

/** What it costs that a cell has this master and not its own. */
export function resizingPrice({ design, original, editPrice }: TemperedState, cell: number, master: number): number {
  const own = cell < original.master.length ? original.master[cell] : NONE;
  if (own === NONE || own === master) return 0;
  const { masters } = design.library;
  return masters[own].width === masters[master].width ? IN_PLACE_SHARE * editPrice : editPrice;
}

export const fanoutLimitOf = (state: TemperedState, net: number): number =>
  Math.min(limitAt(state, state.kit.limits, 'fanout', driverOf(state.design, net)), state.mostLoads);
