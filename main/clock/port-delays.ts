/**
 * A propagated clock reaches the registers late, but not the world beyond the ports. Left so, every input would fail
 * hold and every output setup. These commands move the ports' delays by the tree's latency, as a chip's own tree would.
 */
import { withProbe } from '../../app/clock/model/probe.ts';
import { sinkTimesOf } from '../../app/clock/model/view.ts';
import { greatest, least } from '../../app/clock/solver/series.ts';
import { NONE } from '../../app/common/columns.ts';
import { EARLY, FALL, LATE, RISE } from '../../app/common/lanes.ts';
import { append } from '../../app/common/maps.ts';
import { pinName } from '../../app/design/queries.ts';
import { tclWord } from '../../app/eco/scripts/tcl.ts';
import type { Constraints, PortDelay } from '../../app/timing/constraints/constraints.ts';
import type { ScenarioTimer } from '../../app/timing/scenario.ts';
import type { Timer } from '../../app/timing/timer.ts';

/** By side: in the slowest corner, and in the fastest. */
export type Latency = Record<number, number>;

/** From the clock's source to its typical register, over these scenarios. Null where it reaches none. */
export function latencyOf(timer: Timer, clock: string, scenarios: readonly ScenarioTimer[]): Latency | null {
  const each = scenarios.flatMap(({ name, constraints }) =>
    withProbe(timer, { clock, scenario: name }, (probe) => {
      const arrivals = Float64Array.from(sinkTimesOf(probe), ({ arrival }) => arrival).sort();
      const outside = constraints.clocks[probe.clock].sourceLatency[LATE + RISE] || 0;
      return arrivals.length > 0 ? [arrivals[arrivals.length >> 1] - outside] : [];
    }),
  );
  return each.length > 0 ? { [LATE]: greatest(each), [EARLY]: least(each) } : null;
}

export interface LatencyChange {
  clock: string;
  /** Of the tree that the clock had, or null if it had none or was ideal. */
  before: Latency | null;
  after: Latency;
}

/** A virtual clock stands for the real one of its period, or for the only one. A generated one has its true latency. */
function realClockOf({ clocks }: Constraints, index: number): number {
  if (clocks[index].sources.length > 0) return clocks[index].generated ? NONE : index;
  const real = [...clocks.keys()].filter((own) => clocks[own].sources.length > 0 && !clocks[own].generated);
  return real.find((own) => clocks[own].period === clocks[index].period) ?? (real.length === 1 ? real[0] : NONE);
}

function shiftOf(constraints: Constraints, delay: PortDelay, side: number, changes: LatencyChange[]): number {
  const index = delay.clock === null ? NONE : realClockOf(constraints, delay.clock);
  const change = changes.find(({ clock }) => clock === constraints.clocks[index]?.name);
  if (!change) return 0;
  const { isPropagated, latency } = constraints.clocks[index];
  // An ideal clock's latency was added to its ports' delays, and a propagated one's is not.
  const wasOutsideToo = index === delay.clock && !delay.includesNetworkLatency;
  const assumed = isPropagated || wasOutsideToo ? 0 : latency[side + RISE] || 0;
  return change.after[side] - (change.before?.[side] ?? assumed);
}

/** The user's constraints may have left another unit than the library's in force. */
export const unitCommand = (ps: number): string =>
  `set_units -time ${ps === 1000 ? 'ns' : ps === 1 ? 'ps' : `${ps}ps`}\n`;

/** The lanes of a delay, in as few commands as their values allow. */
function laneFlags(values: number[]): [flags: string, lane: number][] {
  const isSame = (a: number, b: number): boolean => values[a] === values[b];
  if ([1, 2, 3].every((lane) => isSame(0, lane))) return [['', 0]];
  return [LATE, EARLY].flatMap((side): [string, number][] => {
    const flag = side === LATE ? ' -max' : ' -min';
    if (isSame(side + RISE, side + FALL)) return [[flag, side]];
    return [RISE, FALL].map((edge) => [`${flag} ${edge === RISE ? '-rise' : '-fall'}`, side + edge]);
  });
}

/** For one mode, whose constraints are still those of before the change. Empty if no port's delay is affected. */
export function portDelayCommands({ design, constraints }: ScenarioTimer, changes: LatencyChange[]): string {
  const unit = design.library.units.ps;
  const [replacing, adding] = [new Map<string, string[]>(), new Map<string, string[]>()];
  const kinds = [
    ['set_input_delay', constraints.inputDelays, 1],
    ['set_output_delay', constraints.outputDelays, -1],
  ] as const;
  for (const [command, delays, sign] of kinds) {
    for (const [pin, own] of Map.groupBy(delays, ({ pin }) => pin)) {
      if (own.every((delay) => shiftOf(constraints, delay, LATE, changes) === 0)) continue;
      const query = design.pins.cell[pin] === NONE ? 'get_ports' : 'get_pins';
      own.forEach((delay, index) => {
        const values = delay.delay.map((ps, lane) => ps + sign * shiftOf(constraints, delay, lane & EARLY, changes));
        for (const [flags, lane] of laneFlags(values).filter(([, lane]) => !Number.isNaN(values[lane]))) {
          const adds = own.slice(0, index).some((earlier) => !Number.isNaN(earlier.delay[lane]));
          const words = [
            `${command} ${Number((values[lane] / unit).toPrecision(6))}${flags}`,
            delay.clock !== null && `-clock [get_clocks [list ${tclWord(constraints.clocks[delay.clock].name)}]]`,
            delay.clockEdge === FALL && '-clock_fall',
            delay.includesSourceLatency && '-source_latency_included',
            delay.includesNetworkLatency && '-network_latency_included',
            adds && '-add_delay',
            `[${query} [list`,
          ];
          append(adds ? adding : replacing, words.filter(Boolean).join(' '), tclWord(pinName(design, pin)));
        }
      });
    }
  }
  const lines = [...replacing, ...adding].map(([start, names]) => `${start} ${names.join(' ')}]]\n`);
  return lines.length > 0 ? unitCommand(unit) + lines.join('') : '';
}
