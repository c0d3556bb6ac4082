import { evaluate } from '../../../app/buffering/evaluate.ts';
import { withoutLimits } from '../../../app/buffering/model.ts';
import { NO_SINK, type NetProblem, type NetSolution } from '../../../app/buffering/problem.ts';
import { NONE } from '../../../app/common/columns.ts';
import { RISE } from '../../../app/common/lanes.ts';
import { UserError } from '../../../app/common/errors.ts';
import type { Design } from '../../../app/design/design.ts';
import { findLoosely } from '../../../app/design/names.ts';
import { driverOf, isPinPlaced, loadsOf, pinName, pinsOfNet } from '../../../app/design/queries.ts';
import { NetProblems, type RealNetProblem } from '../../../app/optimize/plans/net-problem.ts';
import { createToolkit, type Toolkit } from '../../../app/optimize/library/toolkit.ts';
import { patternWarnings } from '../../../app/optimize/rules/scope.ts';
import type { Timer } from '../../../app/timing/timer.ts';
import type { CostKind, NetPoint, NetRequest, Place } from './types.ts';
import { Envelope } from '../../../app/optimize/campaign/envelope.ts';

const MOST_POSITIONS = 2_000_000;

/** One net of a design, posed as the problem that a request describes. */
export class NetStudy {
  readonly design: Design;
  /** Whose delays it has: the slowest. Each sink has its worst slack of all scenarios. */
  readonly corner: string;
  readonly kit: Toolkit;
  /** Has the design's own limits. */
  readonly real: RealNetProblem;
  readonly warnings: string[];
  /** Has the costs, limits and freedoms that were asked for. */
  readonly problem: NetProblem;

  constructor(timer: Timer, request: NetRequest) {
    const envelope = new Envelope(timer);
    const design = (this.design = envelope.base.design);
    const state = envelope.state();
    envelope.close();
    this.corner = envelope.base.corner;
    const net = bufferableNet(design, request.net);
    const { bufferCells = [], driverSizing, areaWeight, spacingUm } = request;
    this.warnings = patternWarnings(timer, { bufferCells });
    this.kit = createToolkit(
      timer,
      { bufferCells, allow: ['untimed'] },
      bufferCells.length > 0 ? Infinity : undefined,
      envelope.base,
    );
    const spacing = spacingUm === undefined ? undefined : Math.max(1, spacingUm * design.floorplan.dbuPerUm);
    this.real = new NetProblems(state, this.kit, { spacing, driverSizing, areaWeight }).build(net);
    const { tree } = this.real.problem;
    if (tree.nodeCount > MOST_POSITIONS) {
      throw new UserError(
        `That spacing gives more than ${MOST_POSITIONS} positions on ${request.net}. Use a wider one.`,
      );
    }
    if (!this.real.isTimed) tree.requiredTime.fill(0);

    const limited = request.designLimits ? this.real.problem : withoutLimits(this.real.problem);
    this.problem = {
      ...limited,
      ...this.costs(limited, request.cost ?? 'area'),
      slewLimit: Math.min(limited.slewLimit ?? Infinity, request.slewLimitPs ?? Infinity),
      wireSizing: request.widths && { widths: request.widths, areaShare: design.wire.areaShare },
      branchRepeaters: request.branchBuffers,
    };
  }

  /** The net as it stands. */
  get unchanged(): NetSolution {
    return { driver: this.real.currentDriver, repeaters: [], widths: [] };
  }

  cellName(type: number): string {
    return this.design.library.masters[this.kit.repeaters.cells[type].master].name;
  }

  placeOf(node: number): Place {
    const { dbuPerUm } = this.design.floorplan;
    return { xUm: this.real.sites.x[node] / dbuPerUm, yUm: this.real.sites.y[node] / dbuPerUm };
  }

  describe(solution: NetSolution, cost: number, requiredTime: number): NetPoint {
    const { real, problem } = this;
    const master = real.driverMasters[solution.driver];
    const underDesignLimits = evaluate({ ...real.problem, wireSizing: problem.wireSizing }, solution);
    return {
      cost: Number(cost.toFixed(6)),
      requiredTimePs: requiredTime,
      slackPs: real.isTimed ? requiredTime + problem.drivers[solution.driver].penalty - real.arrival : null,
      meetsDesignLimits: underDesignLimits.violation === 0,
      driver: master === NONE ? null : this.design.library.masters[master].name,
      buffers: solution.repeaters.map(({ node, type }) => ({ cell: this.cellName(type), ...this.placeOf(node) })),
      widths: solution.widths.map(({ node, width }) => {
        return { from: this.placeOf(problem.tree.parent[node]), to: this.placeOf(node), width };
      }),
    };
  }

  /** A driver costs what it has over its cheapest size, so a net with no buffer starts the curve at 0. */
  private costs({ repeaters, drivers, tree }: NetProblem, kind: CostKind): Partial<NetProblem> {
    const driverCosts = drivers.map(({ cost }, index) => {
      const master = this.real.driverMasters[index];
      if (kind === 'area') return cost;
      if (kind === 'count' || master === NONE) return 0;
      return this.design.library.masters[master].pins.reduce((sum, pin) => sum + pin.capacitance[RISE], 0);
    });
    const sinkLoad = tree.sinkLoad.reduce((sum, load, node) => sum + (tree.polarity[node] === NO_SINK ? 0 : load), 0);
    const offset = (kind === 'power' ? sinkLoad : 0) - Math.min(...driverCosts);
    return {
      drivers: drivers.map((driver, index) => ({ ...driver, cost: driverCosts[index] + offset })),
      repeaters: repeaters.map((type) => ({
        ...type,
        cost: { area: type.cost, count: 1, power: type.inputLoad }[kind],
      })),
      wireCost: kind === 'power' ? 1 : 0,
    };
  }
}

function bufferableNet(design: Design, name: string): number {
  const net = findLoosely(design.nets.names, name);
  if (net === NONE || design.nets.isRemoved[net]) throw new UserError(`${design.name} has no net named ${name}.`);
  if (driverOf(design, net) === NONE) throw new UserError(`Net ${name} has no driver.`);
  if (loadsOf(design, net).length === 0) throw new UserError(`Net ${name} has no sink.`);
  const unplaced = pinsOfNet(design, net).find((pin) => !isPinPlaced(design, pin));
  if (unplaced !== undefined) {
    throw new UserError(`Net ${name} has no route to buffer, because ${pinName(design, unplaced)} is not placed.`);
  }
  return net;
}
