import { UserError } from '../../common/errors.ts';
import type { Design, WireModel } from '../../design/design.ts';
import type { RoutingLayer } from '../../design/library.ts';
import { congestionOf } from '../../wires/congestion.ts';
import { withRouter } from '../../wires/prediction.ts';

export interface GivenWire {
  ohmPerUm?: number;
  fFPerUm?: number;
}

/** `plain` is the Steiner tree alone, and `routed` predicts a router's wires. `auto` is `routed` unless values are given. */
export const WIRE_MODELS = ['auto', 'plain', 'routed'] as const;
export type WireModelName = (typeof WIRE_MODELS)[number];

/** A LEF gives a lone wire's capacitance. With its neighbours it has about this many times as much. */
const WITH_COUPLING = 1.65;
/** A LEF that gives less has left the edges out. */
const LEAST_FF_PER_UM = 0.03;

/** Round figures for the lower metal layers. Resistance climbs as wires narrow, while capacitance hardly changes. */
const TYPICAL_FF_PER_UM = 0.17;
const TYPICAL_AREA_SHARE = 0.3;
const typicalOhmPerUm = (widthUm: number): number => (widthUm < 0.04 ? 30 : widthUm < 0.1 ? 3.5 : 1);

export const GUESSED = 'assumed as typical';

const capacitanceOf = (layer: RoutingLayer): number => layer.areaFFPerUm + layer.edgeFFPerUm;

/** Most signal wire lies on the two layers above the lowest, which the cells themselves fill. */
function signalLayers(layers: RoutingLayer[], valueOf: (layer: RoutingLayer) => number): RoutingLayer[] {
  const hasValue = (layer: RoutingLayer): boolean => valueOf(layer) > 0;
  const upper = layers.slice(1).filter(hasValue);
  return (upper.length > 0 ? upper : layers.filter(hasValue)).slice(0, 2);
}

const coupledCapacitanceOf = (layer: RoutingLayer): number =>
  capacitanceOf(layer) < LEAST_FF_PER_UM ? 0 : WITH_COUPLING * capacitanceOf(layer);

function meanOver(layers: RoutingLayer[], valueOf: (layer: RoutingLayer) => number): number {
  return layers.reduce((sum, layer) => sum + valueOf(layer), 0) / layers.length;
}

/** Takes each value from the user, else the SPEF, else the LEF, else typical figures, which sets `isGuessed`. */
export function chooseWireModel(
  layers: RoutingLayer[],
  given: GivenWire,
  fitted: GivenWire = {},
  addsCoupling = false,
): { wire: WireModel; isGuessed: boolean } {
  let isGuessed = false;
  const choose = (
    what: string,
    key: keyof GivenWire,
    valueOf: (layer: RoutingLayer) => number,
    typical: number,
  ): [value: number, source: string] => {
    const value = given[key];
    if (value !== undefined) {
      if (!(value >= 0 && value <= 1e6)) throw new UserError(`The wire ${what} must be between 0 and 1,000,000.`);
      return [value, 'as given'];
    }
    if (fitted[key]) return [fitted[key], 'fitted to the SPEF'];
    const used = signalLayers(layers, valueOf);
    if (used.length > 0) return [meanOver(used, valueOf), `from LEF ${used.map(({ name }) => name).join(' and ')}`];
    isGuessed = true;
    return [typical, GUESSED];
  };
  const widthUm = signalLayers(layers, (layer) => layer.widthUm)[0]?.widthUm ?? 0.07;
  const [ohmPerUm, ofR] = choose('resistance', 'ohmPerUm', (layer) => layer.ohmPerUm, typicalOhmPerUm(widthUm));
  const [fFPerUm, ofC] = choose(
    'capacitance',
    'fFPerUm',
    addsCoupling ? coupledCapacitanceOf : capacitanceOf,
    TYPICAL_FF_PER_UM,
  );
  const split = signalLayers(layers, (layer) => layer.areaFFPerUm * layer.edgeFFPerUm);
  const areaShare =
    split.length > 0 ? meanOver(split, (layer) => layer.areaFFPerUm / capacitanceOf(layer)) : TYPICAL_AREA_SHARE;
  const source = ofR === ofC ? ofR : `resistance ${ofR}, capacitance ${ofC}`;
  return { wire: { ohmPerUm, fFPerUm, areaShare, source }, isGuessed };
}

/** For the corners of a placed design that have no SPEF. Null where the plain model is to stay. */
export function routedWireModel(
  design: Design,
  given: GivenWire,
  name: WireModelName,
): ReturnType<typeof chooseWireModel> | null {
  const isGiven = given.ohmPerUm !== undefined || given.fFPerUm !== undefined;
  const congestion = name === 'plain' || (name === 'auto' && isGiven) ? null : congestionOf(design);
  if (!congestion) return null;
  const { wire, isGuessed } = chooseWireModel(design.library.layers, given, {}, true);
  const source = `${wire.source}; with a router's vias, layers, neighbours and detours`;
  return { wire: withRouter(design, { ...wire, source }, congestion), isGuessed };
}

/** What reports say of a model. */
export const describeWire = ({ ohmPerUm, fFPerUm, areaShare, source }: WireModel): WireModel => ({
  ohmPerUm,
  fFPerUm,
  areaShare,
  source,
});
