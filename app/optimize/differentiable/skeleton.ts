// The trees on which buffers come and go. A buffer that the design already has is a candidate that starts out present.
import { doubleColumn, NONE } from '../../common/columns.ts';
import { driverOf, masterOf, pinsOfNet, pinX, pinY } from '../../design/queries.ts';
import { wireOfNet } from '../../wires/inheritance.ts';
import { NetRouter } from '../../wires/net-route.ts';
import { RcTree } from '../../wires/rc-tree.ts';
import { SiteTree } from '../../wires/site-tree.ts';
import type { SteinerTree } from '../../wires/steiner.ts';
import { isFrozen } from '../rules/permissions.ts';
import { netBehind } from '../plans/repeater-tree.ts';
import type { ToolState } from '../library/toolkit.ts';
import { type LadderBuilder, sharedDoubles, sharedInts } from './ladders.ts';
import type { Nodes } from './model.ts';
import { rebranch } from './rebranch.ts';

export interface SkeletonOptions {
  /** Between candidates, in database units. */
  spacing: number;
  /** By pin. Without it the Steiner trees stay as they are. */
  criticality?: Float64Array;
}

/** The net behind a buffer that the tree before it may do without, or NONE. */
export function netBehindBuffer(state: ToolState, cell: number): number {
  const pins = cell === NONE ? null : state.kit.repeaterPins[state.design.cells.master[cell]];
  const output = pins && !pins.inverts ? netBehind(state, cell) : NONE;
  if (!pins || output === NONE) return NONE;
  const input = state.design.pins.net[state.design.cells.firstPin[cell] + pins.input];
  const { tagSet } = state.nodes;
  const carriesSamePaths = tagSet[input * 2] === tagSet[output * 2] && tagSet[input * 2 + 1] === tagSet[output * 2 + 1];
  return carriesSamePaths ? output : NONE;
}

/** As a share of the spacing. */
const LEAST_GAP = 0.15;

const COLUMNS = ['parent', 'resistance', 'wireLoad', 'ownLoad', 'pin', 'cell', 'size', 'x', 'y'] as const;

export class SkeletonBuilder {
  private readonly state: ToolState;
  private readonly ladders: LadderBuilder;
  private readonly options: SkeletonOptions;
  private readonly newBuffer: number;
  private readonly sites: SiteTree;
  private readonly router = new NetRouter();
  private readonly wire = new RcTree();
  private readonly leastGap: number;
  /** By node of `sites`: its nearest node that was copied, and the length of wire from there. */
  private readonly keptAbove: number[] = [];
  private readonly lengthFromKept: number[] = [];
  private readonly children: number[] = [];
  private readonly columns = Object.fromEntries(COLUMNS.map((name) => [name, [] as number[]])) as Record<
    (typeof COLUMNS)[number],
    number[]
  >;

  constructor(state: ToolState, ladders: LadderBuilder, options: SkeletonOptions) {
    this.state = state;
    this.ladders = ladders;
    this.options = options;
    this.newBuffer = ladders.rungOfNewBuffer();
    this.leastGap = LEAST_GAP * options.spacing;
    this.sites = new SiteTree(state.kit.freeArea, options.spacing);
  }

  get nodeCount(): number {
    return this.columns.parent.length;
  }

  addTree(net: number): void {
    const { design, kit } = this.state;
    if (isFrozen(kit.permissions, net) || design.nets.pinCount[net] < 2) this.addFixedTree(net);
    else this.addTreeOfSites(net);
  }

  finish(): Nodes {
    const { parent, resistance, wireLoad, ownLoad, pin, cell, size, x, y } = this.columns;
    const zeros = (): Float64Array => doubleColumn(parent.length);
    return {
      parent: sharedInts(parent),
      resistance: sharedDoubles(resistance),
      wireLoad: sharedDoubles(wireLoad),
      ownLoad: sharedDoubles(ownLoad),
      pin: sharedInts(pin),
      cell: sharedInts(cell),
      size: sharedDoubles(size),
      x: sharedInts(x),
      y: sharedInts(y),
      presence: sharedDoubles(cell.map((buffer) => Number(buffer !== NONE))),
      presenceSlope: zeros(),
      up: zeros(),
      down: zeros(),
      potential: zeros(),
    };
  }

  private addTreeOfSites(rootNet: number): void {
    const { state, sites } = this;
    const { design } = state;
    const driver = driverOf(design, rootNet);
    const stages = [{ net: rootNet, node: sites.start(pinX(design, driver), pinY(design, driver)) }];
    const buffers = new Map<number, number>();
    for (const { net, node } of stages) {
      sites.graft(node, this.branchesOf(net), (pin, last) => {
        const [x, y, cell] = [pinX(design, pin), pinY(design, pin), design.pins.cell[pin]];
        const next = netBehindBuffer(state, cell);
        if (next === NONE) sites.addSink(last, x, y, pin);
        else {
          buffers.set(sites.count, cell);
          stages.push({ net: next, node: sites.addNode(last, x, y, true) });
        }
      });
    }
    this.copySites(driver, buffers);
  }

  /** Leaves out the nodes that only join two wires, and candidates right behind another that drives the same sinks. */
  private copySites(driver: number, buffers: Map<number, number>): void {
    const { sites, columns, children, keptAbove, lengthFromKept } = this;
    const { design } = this.state;
    const wire = wireOfNet(design, design.pins.net[driver]);
    const first = this.nodeCount;
    for (let node = 0; node < sites.count; node++) children[node] = lengthFromKept[node] = 0;
    for (let node = 1; node < sites.count; node++) children[sites.parent[node]]++;
    keptAbove[0] = 0;
    const kept = [0];
    this.addNode(NONE, driver);
    for (let node = 1; node < sites.count; node++) {
      const above = keptAbove[sites.parent[node]];
      const length = lengthFromKept[sites.parent[node]] + sites.lengthAbove(node);
      const cell = buffers.get(node) ?? NONE;
      const isTwin = sites.isSite[kept[above]] && children[kept[above]] === 1 && length < this.leastGap;
      const isCandidate = sites.isSite[node] && !(isTwin && !buffers.has(kept[above]));
      if (children[node] === 1 && cell === NONE && !isCandidate) {
        keptAbove[node] = above;
        lengthFromKept[node] = length;
        continue;
      }
      const at = this.addNode(above, sites.sink[node]);
      const um = length / design.floorplan.dbuPerUm;
      keptAbove[node] = at - first;
      kept.push(node);
      columns.resistance[at] = (um * wire.ohmPerUm) / 1000;
      columns.wireLoad[at] = um * wire.fFPerUm;
      columns.cell[at] = cell;
      columns.size[at] = cell !== NONE ? this.ladders.rungOfCell(cell) : isCandidate ? this.newBuffer : NONE;
      columns.x[at] = cell === NONE ? sites.x[node] : design.cells.x[cell] + (masterOf(design, cell).width >> 1);
      columns.y[at] = cell === NONE ? sites.y[node] : design.cells.y[cell] + (masterOf(design, cell).height >> 1);
    }
  }

  /** A net that is not frozen has all its pins placed. */
  private branchesOf(net: number): SteinerTree {
    const { criticality } = this.options;
    const tree = this.router.steinerTree(this.state.design, net) as SteinerTree;
    return criticality ? rebranch(tree, criticality) : tree;
  }

  /** The wire as the timer has it, less any resistors that close loops. */
  private addFixedTree(net: number): void {
    const { wire, columns } = this;
    const { design, nets } = this.state;
    const unreached = new Set(pinsOfNet(design, net));
    wire.load(design, net);
    if (nets.givenLoad[net] > 0 || wire.count === 0) columns.ownLoad[this.addNode(NONE, NONE)] = nets.givenLoad[net];
    else {
      for (let node = 0; node < wire.count; node++) {
        const at = this.addNode(wire.parent[node], unreached.delete(wire.pin[node]) ? wire.pin[node] : NONE);
        columns.resistance[at] = wire.resistance[node];
        columns.ownLoad[at] = wire.capacitance[node];
      }
    }
    for (const pin of unreached) this.addNode(0, pin);
  }

  private addNode(parent: number, pin: number): number {
    const { columns } = this;
    columns.resistance.push(0);
    columns.wireLoad.push(0);
    columns.ownLoad.push(0);
    columns.x.push(0);
    columns.y.push(0);
    columns.cell.push(NONE);
    columns.size.push(NONE);
    columns.pin.push(pin);
    return columns.parent.push(parent) - 1;
  }
}
