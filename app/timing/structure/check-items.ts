import { NONE } from '../../common/columns.ts';
import { EARLY, LATE } from '../../common/lanes.ts';
import { type ClockEdge, ClockRelations } from './clock-relations.ts';
import type { Clock, PathException } from '../constraints/constraints.ts';
import { appliesTo } from '../constraints/exceptions.ts';
import type { Flow, TagRules } from './tag-rules.ts';
import { NO_CLOCK, type Tag } from './tags.ts';

/** A clock edge that may capture data, or the lack of one. */
export interface Capture {
  name: string;
  /** LATE for a setup check and EARLY for a hold check. */
  side: number;
  tag: Tag;
  /** The clock pin as an offset from the data pin, its edge, and how the clock arrives there. */
  clockOffset: number;
  clockEdge: number;
  clockFlow: Flow;
  /** The largest of these `ModelColumns.margins`, plus `margin`, is how far data must stay from the edge. */
  tables: number[];
  margin: number;
  /** At a transparent latch, how the opening edge arrives. */
  opening: Flow | null;
  /** The most that the latch may lend, besides its own limit. */
  borrowLimit: number;
  /** A gating hold check guards the pulse before the one that its setup check does. */
  isGating: boolean;
}

/** One kind of path against one capture, with all that does not depend on delays worked out. */
export interface CheckItem {
  capture: Capture;
  dataEdge: number;
  dataFlow: Flow;
  launch: ClockEdge;
  /** From the launching to the capturing edge, with uncertainty. */
  allowance: number;
  /** How long before the capturing edge a latch opens. 0 where no time is borrowed. */
  window: number;
  uncertainty: number;
  /** For a clock that is its own data: the credit for its source latency. Other paths must search for theirs. */
  fixedCredit: number;
  /** Whether the two clock paths may share cells, so that the credit must be searched for. */
  sharesClockPath: boolean;
  ignoresClockLatency: boolean;
  /**
   * OpenSTA takes a gating hold check's edge from the cycle in which the pulse begins, so where the pulse ends in the
   * next cycle it checks a period too early. This is what checking the pulse's real end adds to `allowance`.
   */
  pulseShift: number;
}

/** Why a pair of data and capture is not checked. */
export type Unchecked = 'false' | 'noLaunchClock' | 'noCaptureClock';

/** Applies clock relations and exceptions to pairs of data and capture. */
export class CheckItems {
  private readonly rules: TagRules;
  private readonly relations: ClockRelations;
  private readonly clocks: Clock[];

  constructor(rules: TagRules) {
    this.rules = rules;
    this.relations = new ClockRelations(rules.constraints);
    this.clocks = rules.constraints.clocks;
  }

  make(pin: number, dataEdge: number, dataFlow: Flow, capture: Capture): CheckItem | Unchecked {
    const { rules, relations, clocks } = this;
    const { side, tag } = capture;
    const launch = rules.tags.list[rules.asData(dataFlow.tag)];
    if (launch.kind === 'excluded' || relations.areExclusive(launch.clock, tag.clock)) return 'false';
    const end = { pin, edge: dataEdge, clock: tag.clock, clockEdge: tag.clockEdge };
    const matches = rules.exceptions.matching(launch.progress, end);
    const strongest = matches.find((exception) => appliesTo(exception, side));
    if (strongest?.kind === 'false') return 'false';
    const limit = strongest?.kind === 'delay' ? strongest : null;
    if (!limit && tag.clock < 0) return 'noCaptureClock';
    if (!limit && launch.clock === NO_CLOCK) return 'noLaunchClock';

    const ignoresClockLatency = limit?.ignoresClockLatency ?? false;
    const isClocked = tag.clock >= 0 && !ignoresClockLatency;
    const uncertainty = isClocked ? relations.uncertainty(launch, tag, side) : 0;
    const relation = limit ? limit.value : this.cycles(launch, capture, matches);
    const areRelated = isClocked && launch.clock >= 0 && relations.rootOf(launch.clock) === relations.rootOf(tag.clock);
    const { onChipVariation } = rules.constraints;
    const sharesClockPath =
      onChipVariation && areRelated && capture.clockFlow.slot >= 0 && clocks[launch.clock].isPropagated;
    const isOwnClock = launch.clock === tag.clock && rules.tags.list[dataFlow.tag].kind === 'clock';
    const pulseShift = capture.isGating && side === EARLY && !limit ? relations.wrapOf(tag) : 0;
    // OpenSTA gives a path delay to a port nothing for the latency of the clock outside.
    const isOutside = limit !== null && capture.clockFlow.tag === NONE;
    return {
      capture: isOutside ? { ...capture, clockFlow: { ...capture.clockFlow, lateShift: 0, earlyShift: 0 } } : capture,
      dataEdge,
      dataFlow,
      launch,
      allowance: relation - pulseShift + (side === LATE ? -uncertainty : uncertainty),
      window: capture.opening && !limit ? relations.phaseBefore(tag) : 0,
      uncertainty,
      fixedCredit: sharesClockPath && isOwnClock ? this.sourceSpread(launch, tag) : 0,
      sharesClockPath,
      ignoresClockLatency,
      pulseShift,
    };
  }

  private sourceSpread(...edges: ClockEdge[]): number {
    const { sourceLatency } = this.clocks[edges[0].clock];
    const spread = ({ clockEdge }: ClockEdge): number =>
      (sourceLatency[LATE + clockEdge] || 0) - (sourceLatency[EARLY + clockEdge] || 0);
    return Math.max(0, Math.min(...edges.map(spread)));
  }

  /** The default relation, moved by multicycle paths. A setup multiplier moves the hold edge with it. */
  private cycles(launch: ClockEdge, { tag, side, isGating }: Capture, matches: PathException[]): number {
    const { relations, clocks } = this;
    const shift = (forSide: number, base: number): number => {
      const found = matches.find((exception) => exception.kind === 'multicycle' && appliesTo(exception, forSide));
      if (!found) return 0;
      const counted = found.relativeTo === 'start' ? launch.clock : tag.clock;
      return (found.value - base) * clocks[counted].period;
    };
    if (side === LATE) return relations.between(launch, tag).setup + shift(LATE, 1);
    const opening = { clock: tag.clock, clockEdge: 1 - tag.clockEdge };
    const hold = isGating
      ? relations.between(launch, opening).hold + relations.phaseBefore(tag)
      : relations.between(launch, tag).hold;
    return hold + shift(LATE, 1) - shift(EARLY, 0);
  }
}
