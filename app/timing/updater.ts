import { grown, intColumn } from '../common/columns.ts';
import { IdSet } from '../common/id-set.ts';
import { Changer, type EditListener } from '../design/changer.ts';
import { type Design, inCorner } from '../design/design.ts';
import { netCount, pinsOfCell } from '../design/queries.ts';
import type { Team } from '../parallel/team.ts';
import type { Constraints, Mode } from './constraints/constraints.ts';
import { forwardKernel } from './numbers/forward.ts';
import { Parasitics, parasiticsKernel } from './numbers/parasitics.ts';
import { type ScenarioHost, ScenarioTimer } from './scenario.ts';
import { jobOf, NetFlag, shareStructure } from './state.ts';
import { traceLatencies } from './structure/clock-branches.ts';
import { TimingGraph } from './structure/graph.ts';
import { tracedClocks } from './structure/tag-rules.ts';

/** An ideal clock can have a hundred thousand pins, and would take long to route for nothing. */
const LARGE_NET_PINS = 100;
/** In nets. The helpers may never be called on for a smaller design. */
const INTRODUCED_FROM = 2000;

/** Holds all scenarios of a design, tells them of edits, and updates several at once, so that they share the work. */
export class Updater implements EditListener, ScenarioHost {
  readonly design: Design;
  readonly team: Team;
  /** Mode by mode, and corner by corner within each. */
  readonly scenarios: ScenarioTimer[] = [];
  readonly changer: Changer;
  appliedEdits = 0;
  private graphs: TimingGraph[] = [];
  private readonly parasitics = new Parasitics();
  private readonly chosen = new IdSet();
  private listedNets = intColumn(0);

  constructor(design: Design, modes: readonly Mode[], team: Team) {
    this.design = design;
    this.team = team;
    this.changer = new Changer(design, this);
    if (netCount(design) > INTRODUCED_FROM) team.introduce?.(design);
    const corners = design.corners.map((_, corner) => inCorner(design, corner));
    for (const { name: mode, constraints } of modes) {
      for (const group of tracedClocks(constraints).length > 0 ? corners.map((corner) => [corner]) : [corners]) {
        const graph = new TimingGraph(group, constraints);
        this.graphs.push(graph);
        for (const state of graph.states) {
          const corner = design.corners[state.design.corner].name;
          const name = modes.length > 1 ? `${mode}/${corner}` : corner;
          this.scenarios.push(new ScenarioTimer({ name, mode, corner }, graph, state, this));
        }
      }
    }
  }

  sketch(constraints: Constraints, corner: number): ScenarioTimer {
    const graph = new TimingGraph([inCorner(this.design, corner)], constraints);
    this.graphs.push(graph);
    const name = this.design.corners[corner].name;
    return new ScenarioTimer({ name, mode: '', corner: name }, graph, graph.states[0], this);
  }

  dismiss({ graph }: ScenarioTimer): void {
    this.graphs = this.graphs.filter((other) => other !== graph);
  }

  cellChanged(cell: number): void {
    for (const graph of this.graphs) graph.cellChanged(cell);
  }

  pinReconnected(pin: number, oldNet: number): void {
    for (const graph of this.graphs) graph.pinReconnected(pin, oldNet);
  }

  netChanged(net: number): void {
    for (const graph of this.graphs) graph.netChanged(net);
  }

  updateArrivals(scenarios: readonly ScenarioTimer[]): void {
    for (let stale = scenarios.filter(isStale); stale.length > 0; stale = stale.filter(isStale)) {
      if (!this.followEdits(stale)) continue;
      const swept = stale.filter((scenario) => !scenario.spreadChanges());
      for (const [graph, own] of Map.groupBy(swept, ({ graph }) => graph)) this.sweep(graph, own);
      for (const scenario of stale) {
        scenario.settleLatches();
        if (traceLatencies(scenario.state, scenario.graph.rules)) scenario.graph.isRebuilding = true;
      }
    }
  }

  /**
   * Brings the scenarios' graphs and wires up to date. Wires are reduced while graphs are built, and so before it is
   * known which nets are ideal and need none. Returns false if a graph turns out to need rebuilding.
   */
  private followEdits(wanted: ScenarioTimer[]): boolean {
    const { chosen, design } = this;
    const graphs = this.graphs.filter((graph) => graph.isStale && wanted.some((own) => own.graph === graph));
    for (const graph of graphs) graph.bind();
    const isWhole = wanted.some(({ graph, needs }) => graph.isRebuilding || needs.wires);
    const isLarge = (net: number): boolean => design.nets.pinCount[net] > LARGE_NET_PINS;
    chosen.clear();
    for (const graph of graphs) chosen.addAll(graph.rewired);
    for (const { unreduced } of wanted) chosen.addAll(unreduced);
    let built: TimingGraph[] = [];
    const build = (): void => void (built = graphs.filter((graph) => graph.build()));
    this.rewire(wanted, isWhole ? this.netsWhere((net) => !isLarge(net)) : chosen.members(), build);

    chosen.clear();
    for (const graph of built) {
      chosen.addAll(graph.reclassed);
      // Cutting a loop gives a cell another model, which the other threads may have seen half made.
      for (const cell of graph.isRebuilding ? graph.binding.loopCuts.keys() : [])
        for (const pin of pinsOfCell(design, cell)) if (design.pins.net[pin] >= 0) chosen.add(design.pins.net[pin]);
    }
    const isIdeal = (net: number): boolean => built.some(({ states }) => states[0].nets.flags[net] & NetFlag.ideal);
    const isLeft = (net: number): boolean => isLarge(net) || chosen.has(net) || isIdeal(net);
    this.rewire(wanted, isWhole ? this.netsWhere(isLeft) : chosen.members());

    for (const scenario of wanted) {
      scenario.needs.wires = false;
      scenario.unreduced.clear();
    }
    for (const own of new Set([...wanted, ...this.scenarios]))
      if (built.includes(own.graph)) own.hearGraph(wanted.includes(own));
    for (const graph of built) graph.isRebuilding = false;
    return built.length === graphs.length;
  }

  private netsWhere(isWanted: (net: number) => boolean): Int32Array {
    const count = netCount(this.design);
    const nets = (this.listedNets = grown(this.listedNets, count));
    let found = 0;
    for (let net = 0; net < count; net++) if (isWanted(net)) nets[found++] = net;
    return nets.subarray(0, found);
  }

  private rewire(scenarios: ScenarioTimer[], nets: Int32Array, meanwhile?: () => void): void {
    for (const { graph, state } of scenarios) shareStructure(graph.states[0], state);
    const states = scenarios.map(({ state }) => state);
    if (nets.length < parasiticsKernel.grain) {
      meanwhile?.();
      for (let index = 0; index < nets.length; index++) this.parasitics.reduce(states, nets[index]);
      return;
    }
    // In the order of their ids, so that the threads do not write side by side.
    this.team.run(parasiticsKernel, { ...jobOf(states), chosenNets: nets.sort() }, [0, nets.length], meanwhile);
  }

  private sweep(graph: TimingGraph, scenarios: ScenarioTimer[]): void {
    const stages = graph.sortedStages();
    this.team.run(forwardKernel, jobOf(scenarios.map(({ state }) => state)), stages);
    const { flags } = graph.states[0].nets;
    const endpointNets = this.netsWhere((net) => (flags[net] & NetFlag.hasEndpoint) !== 0);
    for (const scenario of scenarios) scenario.checkAll(endpointNets);
  }
}

const isStale = (scenario: ScenarioTimer): boolean => scenario.isStale;
