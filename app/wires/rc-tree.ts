import { NONE } from '../common/columns.ts';
import { formerSelfOf, standsAsBefore } from '../design/baseline.ts';
import type { Design, RouterModel } from '../design/design.ts';
import { driverOf, netSignature } from '../design/queries.ts';
import { cutFormerWires, type CutWires, followsCut, loadCut, spanOfCut, stretchNetwork } from './adjust.ts';
import { type Inheritance, inheritanceFrom, inheritanceOf, joinedInheritance, totalsOf } from './inheritance.ts';
import { RcColumns } from './rc-columns.ts';
import { chosenRoute, isWhollyPlaced, lengthAbove, lengthOfTree, NetRouter, type RouteNode } from './steiner-route.ts';
import type { SteinerTree } from './steiner.ts';
import { Prediction } from './prediction.ts';

/** Whether the net has the pins that the SPEF file described, on cells that stand where they stood. */
export function hasExtraction(design: Design, net: number): boolean {
  const { extraction } = design;
  if (!extraction || net >= extraction.nodeCount.length || extraction.nodeCount[net] === 0) return false;
  return extraction.signature[net] === netSignature(design, net);
}

/** Loads the wire that the timer sees on a net. That depends only on the inputs and on the design as it now is. */
export class RcTree extends RcColumns {
  /** Of the net's chosen route, or else of its Steiner tree, in database units. */
  length = 0;
  private readonly router = new NetRouter();
  private readonly prediction = new Prediction();
  // What the net has in every corner. The Steiner tree is built when it is first needed.
  private net = NONE;
  private chosen: RouteNode[] | null = null;
  private steiner: SteinerTree | null | undefined;
  private cut: CutWires | null = null;

  /** Takes a chosen route first, then extracted parasitics as edits have left them, then the Steiner estimate. */
  load(design: Design, net: number): void {
    this.net = net;
    this.chosen = chosenRoute(design, net);
    this.steiner = undefined;
    this.cut = null;
    this.reload(design);
  }

  /** Loads the last net again, in this corner of its design, which must not have changed since. */
  reload(design: Design): void {
    const { net, chosen } = this;
    const { extraction } = design;
    if (design.wire.router?.isExempt?.[net]) design = { ...design, wire: design.corners[design.corner].wire };
    const former = extraction && !chosen ? formerSelfOf(design, extraction.baseline, net) : NONE;
    const isDescribed = extraction !== null && former !== NONE && extraction.nodeCount[former] > 0;
    if (isDescribed && standsAsBefore(design, extraction.baseline, net)) {
      this.start(extraction.nodeCount[former]);
      this.addExtracted(extraction, former, driverOf(design, net));
      this.length = extraction.span[former] || 0;
      return;
    }
    if (chosen) return this.loadChosen(design, chosen);
    const steiner = this.steinerTree(design);
    const inherited = isDescribed ? inheritanceFrom(extraction, [former]) : inheritanceOf(design, net);
    if (inherited && driverOf(design, net) !== NONE) this.loadAdjusted(design, inherited, isDescribed);
    else if (steiner) this.loadSteiner(design, steiner);
    else this.start((this.length = 0));
  }

  /**
   * `pin` takes the tree's points. With the inheritance of a net, the tree has the totals that the timer would give it as
   * a piece of that net.
   */
  loadSteiner(design: Design, tree: SteinerTree, inherited: Inheritance | null = null): void {
    const { count, x, y, parent, point } = tree;
    if (design.wire.router && !inherited) return this.loadPredicted(design, design.wire.router, tree);
    this.start(count);
    this.length = 0;
    this.addWire(design, NONE, point[0], 0, 1);
    for (let node = 1; node < count; node++) {
      const above = parent[node];
      this.addWire(design, above, point[node], Math.abs(x[node] - x[above]) + Math.abs(y[node] - y[above]), 1);
    }
    if (inherited && !Number.isNaN(inherited.span)) this.spread(tree, totalsOf(design, inherited, this.length));
  }

  private loadPredicted({ wire, floorplan }: Design, router: RouterModel, tree: SteinerTree): void {
    const { count, x, y, parent, point } = tree;
    const { prediction } = this;
    prediction.make(wire, router, tree, floorplan.dbuPerUm);
    this.start(count);
    this.length = 0;
    this.addNode(NONE, point[0], 0, count > 1 ? prediction.accessFF : 0);
    // The driver's branches share its vias. Each gets them as many times over, which keeps the tree's nodes.
    let branches = 0;
    while (branches + 1 < count && parent[branches + 1] === 0) branches++;
    for (let node = 1; node < count; node++) {
      const span = Math.abs(x[node] - x[parent[node]]) + Math.abs(y[node] - y[parent[node]]);
      const um = span / floorplan.dbuPerUm;
      const vias = prediction.viaKOhm + (node <= branches ? branches * prediction.driverKOhm : 0);
      this.addEdge(parent[node], point[node], um * prediction.kOhmPerUm + vias, um * prediction.fFPerUm);
      if (point[node] !== NONE) this.capacitance[node] += prediction.accessFF;
      this.length += span;
    }
  }

  private steinerTree(design: Design): SteinerTree | null {
    if (this.steiner === undefined) this.steiner = this.router.steinerTree(design, this.net);
    return this.steiner;
  }

  private loadAdjusted(design: Design, inherited: Inheritance, hasSamePins: boolean): void {
    const { net, steiner } = this;
    this.length = steiner ? lengthOfTree(steiner) : 0;
    const span = steiner && isWhollyPlaced(design, net) ? this.length : NaN;
    if (hasSamePins) return stretchNetwork(this, design, net, inherited, span);
    const { cut } = (this.cut = cutFormerWires(design, net, inherited, this.cut));
    if (Number.isNaN(span + inherited.span)) return loadCut(this, design, this.cut);
    const totals = totalsOf(design, inherited, spanOfCut(cut, inherited, span));
    if (!followsCut(design, cut, inherited, span)) return this.spread(steiner as SteinerTree, totals);
    loadCut(this, design, this.cut);
    const fF = this.totalCapacitance();
    if (fF > 0) this.scale(1, totals.fF / fF);
    else this.capacitance[0] = totals.fF;
  }

  /** Shares the totals out by length. */
  private spread({ count, x, y, parent, point }: SteinerTree, { kOhm, fF }: { kOhm: number; fF: number }): void {
    this.start(count);
    this.addNode(NONE, point[0], 0, this.length > 0 ? 0 : fF);
    for (let node = 1; node < count; node++) {
      const share = (Math.abs(x[node] - x[parent[node]]) + Math.abs(y[node] - y[parent[node]])) / this.length || 0;
      this.addEdge(parent[node], point[node], share * kOhm, share * fF);
    }
  }

  private loadChosen(design: Design, route: RouteNode[]): void {
    const joined = joinedInheritance(design, this.net);
    const inherited = joined ?? inheritanceOf(design, this.net);
    const steiner = !joined && inherited && !Number.isNaN(inherited.span) && this.steinerTree(design);
    const span = joined?.span ?? (steiner ? lengthOfTree(steiner) : 0);
    if (inherited && span > 0) {
      const { kOhm, fF } = totalsOf(design, inherited, span);
      const um = span / design.floorplan.dbuPerUm;
      design = { ...design, wire: { ...design.wire, ohmPerUm: (1000 * kOhm) / um, fFPerUm: fF / um } };
    }
    this.start(route.length + 1);
    this.length = 0;
    route.forEach(({ parent, pin, width }, node) => this.addWire(design, parent, pin, lengthAbove(route, node), width));
    for (const { from, to, width } of design.routes[this.net].loops ?? []) {
      const span = Math.abs(route[from].x - route[to].x) + Math.abs(route[from].y - route[to].y);
      this.addWire(design, from, NONE, span, width);
      this.joinLastTo(to);
    }
  }

  private addWire({ wire, floorplan }: Design, parent: number, pin: number, span: number, width: number): void {
    const um = span / floorplan.dbuPerUm;
    const fF = um * wire.fFPerUm * (1 + wire.areaShare * (width - 1));
    this.addEdge(parent, pin, (um * wire.ohmPerUm) / (1000 * width), fF);
    this.length += span;
  }
}
