// What a router will make of a Steiner tree: vias, the way to each pin, upper layers for long wires, and detours and
// neighbours where tracks are short. The constants are round figures from routed blocks in five processes.
import type { CongestionMap, Design, RouterModel, WireModel } from '../design/design.ts';
import type { RoutingLayer } from '../design/library.ts';
import { NONE } from '../common/columns.ts';
import { pitchOf, signalLayersOf, usageAt } from './congestion.ts';
import type { SteinerTree } from './steiner.ts';

/** Where the LEF does not say, a via has the resistance of this many pitches of wire. */
const PITCHES_A_VIA = 12;
/** A net of this many rows' heights has half of its wire on the upper layers. */
const CLIMBING_ROWS = 150;
const ACCESS_ROWS = 0.15;
const LEAST_DETOUR = 1.04;
/** Typical wire lies at this usage. Routers begin to go round at the second. */
const TYPICAL_USAGE = 0.4;
const CROWDED_USAGE = 0.5;
/** For each unit of usage. */
const DETOUR_RATE = 0.3;
const COUPLING_RATE = 0.3;

/** The uncertainties, as shares. Those of any wire also cover an error in the values for each µm. */
const Doubt = {
  capacitance: 0.15,
  resistance: 0.3,
  via: 0.5,
  access: 2,
  /** Of the length, for each unit of usage above the crowded. */
  detour: 1,
  /** Of the resistance on the way to a load, each time the loads double. */
  branching: 0.1,
};

const meanOf = (values: number[]): number => values.reduce((a, b) => a + b, 0) / values.length;

/** Without the LEF's values, a wire's section is taken to grow with the square of its width. */
function upperResistanceOf(layers: RoutingLayer[]): number {
  const isGiven = layers.slice(0, 4).every(({ ohmPerUm }) => ohmPerUm > 0);
  const values = layers.slice(0, 4).map(({ ohmPerUm, widthUm }) => (isGiven ? ohmPerUm : widthUm ** -2));
  return Math.min(meanOf(values.slice(2)) / meanOf(values.slice(0, 2)), 1) || 1;
}

/** `wire` has the values of typical wire on the lowest signal layers. */
export function withRouter(design: Design, wire: WireModel, congestion: CongestionMap): WireModel {
  const layers = signalLayersOf(design.library.layers);
  const rowUm = design.floorplan.rows[0].height / design.floorplan.dbuPerUm;
  const cuts = design.library.layers.slice(0, 2).flatMap(({ viaOhm }) => viaOhm ?? []);
  const pitchUm = layers.length > 0 ? pitchOf(layers[0]) : rowUm / 8;
  const viaOhm = cuts.length > 0 ? meanOf(cuts) : PITCHES_A_VIA * pitchUm * wire.ohmPerUm;
  const upperResistance = upperResistanceOf(layers);
  return { ...wire, router: { congestion, rowUm, viaOhm, upperResistance, doubt: 0, isExempt: null } };
}

/** What is common to all wires goes into the values for each µm, so that linear models see it too. */
export function withDoubt(wire: WireModel, doubt: number, isExempt: Uint8Array): WireModel {
  const { router, ohmPerUm, fFPerUm } = wire;
  if (!router) return wire;
  return {
    ...wire,
    ohmPerUm: ohmPerUm * (1 + doubt * Doubt.resistance),
    fFPerUm: fFPerUm * (1 + doubt * Doubt.capacitance),
    router: { ...router, viaOhm: router.viaOhm * (1 + doubt * Doubt.via), doubt, isExempt },
  };
}

/** The prediction for one tree. It is reused from net to net. */
export class Prediction {
  kOhmPerUm = 0.5;
  fFPerUm = 0.5;
  /** Of the turn on each edge, and of the stack of vias at the driver. */
  viaKOhm = 0.5;
  driverKOhm = 0.5;
  accessFF = 0.5;
  private length = 0.5;
  private usage = 0.5;
  private pins = 0;

  make(wire: WireModel, router: RouterModel, tree: SteinerTree, dbuPerUm: number): void {
    const { doubt, rowUm } = router;
    this.survey(tree, router.congestion);
    const { usage } = this;
    const um = this.length / dbuPerUm;
    const detour = LEAST_DETOUR + (DETOUR_RATE + doubt * Doubt.detour) * Math.max(usage - CROWDED_USAGE, 0);
    // A long wire may find the upper layers full, so doubt takes away what it would gain there.
    const climbed = um / (um + CLIMBING_ROWS * rowUm);
    const relief = (climbed * (1 - router.upperResistance)) / (1 + doubt);
    const branching = 1 + doubt * Doubt.branching * Math.log2(Math.max(this.pins - 1, 1));
    this.kOhmPerUm = (wire.ohmPerUm / 1000) * detour * (1 - relief) * branching;
    this.fFPerUm = wire.fFPerUm * detour * (1 + COUPLING_RATE * (usage - TYPICAL_USAGE));
    this.viaKOhm = router.viaOhm / 1000;
    this.driverKOhm = this.viaKOhm * (1.5 + 2 * climbed);
    this.accessFF = wire.fFPerUm * rowUm * ACCESS_ROWS * (1 + doubt * Doubt.access);
  }

  /** Usage is the mean along the wire, and counts no further than full. */
  private survey({ count, x, y, parent, point }: SteinerTree, map: CongestionMap): void {
    let length = 0;
    let weighted = 0;
    this.pins = 1;
    for (let node = 1; node < count; node++) {
      const dx = x[parent[node]] - x[node];
      const dy = y[parent[node]] - y[node];
      const span = Math.abs(dx) + Math.abs(dy);
      const samples = Math.min(Math.ceil(span / map.binSize / 2), 8);
      for (let sample = 0.5; sample < samples; sample++)
        weighted +=
          (span / samples) * usageAt(map, x[node] + (dx * sample) / samples, y[node] + (dy * sample) / samples);
      length += span;
      if (point[node] !== NONE) this.pins++;
    }
    this.length = length;
    this.usage = length > 0 ? Math.min(weighted / length, 1.5) : TYPICAL_USAGE;
  }
}
