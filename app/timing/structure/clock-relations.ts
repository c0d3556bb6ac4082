import { LATE } from '../../common/lanes.ts';
import { remembered } from '../../common/maps.ts';
import type { Constraints } from '../constraints/constraints.ts';
import type { Tag } from './tags.ts';

/** Clocks whose periods have no common multiple within this many cycles are compared over that many. */
const MOST_CYCLES = 1000;

export type ClockEdge = Pick<Tag, 'clock' | 'clockEdge'>;

/** How the edges of two clocks stand to each other. */
export class ClockRelations {
  private readonly constraints: Constraints;
  private readonly known = new Map<string, { setup: number; hold: number }>();

  constructor(constraints: Constraints) {
    this.constraints = constraints;
  }

  /** The closest capture after a launch, and the closest that is not after one, as times from that launch. */
  between(launch: ClockEdge, capture: ClockEdge): { setup: number; hold: number } {
    return remembered(this.known, [launch.clock, launch.clockEdge, capture.clock, capture.clockEdge].join(), () => {
      const to = this.constraints.clocks[capture.clock];
      const from = this.constraints.clocks[launch.clock];
      const tolerance = 1e-6 * to.period;
      let [setup, hold] = [Infinity, -Infinity];
      for (let cycle = 0; cycle < MOST_CYCLES; cycle++) {
        const elapsed = cycle * from.period;
        if (cycle > 0 && Math.abs(elapsed - Math.round(elapsed / to.period) * to.period) < tolerance) break;
        const gap = to.waveform[capture.clockEdge] - from.waveform[launch.clockEdge] - elapsed;
        const before = gap - Math.ceil((gap - tolerance) / to.period) * to.period;
        setup = Math.min(setup, before + to.period);
        hold = Math.max(hold, before);
      }
      return { setup, hold };
    });
  }

  /** The time from a clock's other edge to this one. */
  phaseBefore({ clock, clockEdge }: ClockEdge): number {
    const { waveform, period } = this.constraints.clocks[clock];
    const gap = waveform[clockEdge] - waveform[1 - clockEdge];
    return gap - Math.floor(gap / period) * period;
  }

  /** A period if the phase before this edge began in the cycle before, and otherwise 0. */
  wrapOf({ clock, clockEdge }: ClockEdge): number {
    const { waveform, period } = this.constraints.clocks[clock];
    return waveform[clockEdge] < waveform[1 - clockEdge] ? period : 0;
  }

  areExclusive(a: number, b: number): boolean {
    if (a < 0 || b < 0) return false;
    return this.constraints.clockGroups.some((groups) => {
      const [first, second] = [a, b].map((clock) => groups.findIndex((group) => group.includes(clock)));
      return first !== second && (groups.length === 1 || (first >= 0 && second >= 0));
    });
  }

  uncertainty(launch: ClockEdge, capture: Tag, side: number): number {
    const check = side === LATE ? 'setup' : 'hold';
    const ofPair = this.constraints.clockPairUncertainties.findLast(
      (given) =>
        given.from === launch.clock &&
        given.to === capture.clock &&
        (given.fromEdges >> launch.clockEdge) & (given.toEdges >> capture.clockEdge) & 1 &&
        !Number.isNaN(given[check]),
    );
    const choices = [ofPair, capture.uncertainty, this.constraints.clocks[capture.clock].uncertainty];
    return choices.find((given) => given && !Number.isNaN(given[check]))?.[check] ?? 0;
  }

  /** The clock that this one is generated from, at any remove, or itself. */
  rootOf(clock: number): number {
    const { clocks } = this.constraints;
    for (let depth = 0; depth < clocks.length; depth++) clock = clocks[clock]?.generated?.master ?? clock;
    return clock;
  }
}
