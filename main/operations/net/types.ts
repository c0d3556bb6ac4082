import type { AlgorithmName } from '../../../app/buffering/algorithms.ts';
import type { Booster, BoosterModel } from '../../../app/buffering/booster/model.ts';
import type { Approximations } from '../../../app/buffering/options.ts';
import type { DriverSizing } from '../../../app/optimize/plans/net-problem.ts';
import type { TimingSummary } from '../../../app/timing/report-types.ts';
import type { WireFacts } from '../../../app/wires/net-wire.ts';
import type { WorkspaceRequest } from '../../project/workspace.ts';

export const COST_UNITS = { area: 'µm²', count: 'cells', power: 'fF' };
export type CostKind = keyof typeof COST_UNITS;

/** A place on the curve, the fastest point, or the cheapest one that meets timing and the design's limits. */
export type PointChoice = number | 'fastest' | 'meets';

export interface NetRequest extends WorkspaceRequest {
  net: string;
  algorithm?: AlgorithmName | 'booster';
  cost?: CostKind;
  /** Asks for the fastest point alone, and not the curve. */
  fastestOnly?: boolean;
  /** Patterns of the cells to insert. */
  bufferCells?: string[];
  spacingUm?: number;
  widths?: number[];
  branchBuffers?: boolean;
  slewLimitPs?: number;
  designLimits?: boolean;
  driverSizing?: DriverSizing;
  areaWeight?: number;
  maxCandidates?: number;
  resolution?: number;
  approximations?: Partial<Approximations>;
  booster?: Partial<Booster> & { model?: BoosterModel; most?: number };
  /** The point to commit as a revision. */
  apply?: PointChoice;
}

export interface Place {
  xUm: number;
  yUm: number;
}

export interface NetPoint {
  cost: number;
  /** At the driver's input under the linear model, less the driver's penalty. */
  requiredTimePs: number;
  /** Null when no timed path crosses the net. */
  slackPs: number | null;
  /** Whether the model keeps to the library's and the constraints' slew and load limits. Null for boosters. */
  meetsDesignLimits: boolean | null;
  /** Null for a port. */
  driver: string | null;
  buffers: (Place & { cell: string })[];
  widths: { from: Place; to: Place; width: number }[];
  boosters?: Place[];
}

/** What an algorithm found. */
export interface NetFindings {
  algorithm: AlgorithmName | 'booster';
  costKind: CostKind;
  exact: boolean;
  /** The bound on candidates, if the lists were thinned to it. */
  thinnedTo: number | null;
  /** 0, or by how much the limits that were asked for are missed: ps of slew plus fF of load. */
  violation: number;
  notes: string[];
  /** Cheapest first, so the last is the fastest. */
  curve: NetPoint[];
}

export interface AppliedPoint {
  /** Says so if a check or limit that passed now fails, in any scenario. */
  warning?: string;
  point: number;
  /** Null when the point is the net as it stands. */
  revision: number | null;
  before: TimingSummary;
  after: TimingSummary;
}

export interface NetReport extends NetFindings, WireFacts {
  /** The slowest, whose delays the curve has. Slacks are the worst of all scenarios. */
  corner: string;
  net: string;
  /** The revision that was studied. */
  revision: number;
  sinks: number;
  positions: number;
  /** The cells that could be inserted. */
  library: string[];
  /** Of the net as it stands, under the linear model. */
  currentRequiredTimePs: number;
  bestRequiredTimePs: number;
  applied?: AppliedPoint;
}
