// A whole clock in ngspice, a stage at a time, each from what ngspice found at its inputs. A driver is a ramp behind
// its table's resistance, fitted so that the charge that it gives, as one capacitor, would have the table's delay and slew.
import { Chip } from '../app/clock/model/chip.ts';
import type { ClockModel } from '../app/clock/model/model.ts';
import { NONE } from '../app/common/columns.ts';
import { GateLookup } from '../app/timing/models/gate-tables.ts';
import { runNgspice } from '../main/clock/ngspice.ts';

interface Edge {
  time: number;
  slew: number;
}

function solved(isPast: (value: number) => boolean, high: number): number {
  let low = 0;
  for (let halving = 0; halving < 50; halving++)
    [low, high] = isPast((low + high) / 2) ? [low, (low + high) / 2] : [(low + high) / 2, high];
  return high;
}

/** When a ramp that takes `ramp` brings a capacitor behind a time constant to this share of the swing. */
function crossing(ramp: number, constant: number, share: number): number {
  const risen = (time: number) => (time > 0 ? time - constant * (1 - Math.exp(-time / constant)) : 0);
  return solved((time) => (risen(time) - risen(time - ramp)) / ramp >= share, ramp + 20 * constant);
}

/** Each sink's late arrival. */
export async function simulateClock(model: ClockModel): Promise<number[]> {
  const chip = new Chip(model);
  chip.run();
  const span = Math.min(model.slewSpan, 0.8);
  const levels = [0.5 - span / 2, 0.5, 0.5 + span / 2];
  const edges = new Map<number, Edge>();
  const lookup = new GateLookup();
  for (const [index, { shape, drivers, activeEdges, firstTap }] of model.stages.entries()) {
    for (const edge of activeEdges) {
      const run = chip.runs[index][edge];
      const sources = drivers.map(({ arcs }, driver) => {
        const arc = arcs[edge][run.leadingArc[driver]];
        const input = arc.input === NONE ? { time: 0, slew: 0 } : edges.get(arc.input * 2 + arc.inEdge)!;
        const pull = (run.time[shape.pinNode[driver]] - run.ownTime[driver]) / run.resistance[driver] || 0;
        [lookup.inputSlew, lookup.load] = [input.slew, Math.max(run.load[driver] + pull, 0.1)];
        lookup.read(model.tables, arc.table[0]);
        const slew = Math.max((lookup.slew * span) / model.slewSpan, 0.01);
        const kOhm = Math.max(
          1e-6,
          Math.min(lookup.resistance, (0.99 * slew) / Math.log((1 + span) / (1 - span)) / lookup.load),
        );
        const at = (ramp: number, level: number) => crossing(ramp, kOhm * lookup.load, level);
        const ramp = solved((own) => at(own, levels[2]) - at(own, levels[0]) >= slew, 2 * slew);
        return { start: input.time + lookup.delay - at(ramp, 0.5), ramp, kOhm };
      });
      const origin = Math.min(...sources.map(({ start }) => start)) - 1;
      const slowest = Math.max(
        ...Array.from(shape.pins, (_, pin) => chip.gates.tapSlew[(firstTap + pin) * 4 + edge]),
        1,
      );
      const stop = Math.max(...sources.map(({ start, ramp }) => start + ramp)) - origin + 4 * slowest;
      const deck = [
        '* One stage',
        ...sources.flatMap(({ start, ramp, kOhm }, driver) => [
          `V${driver} s${driver} 0 PWL(0 0 ${start - origin}p 0 ${start - origin + ramp}p 1)`,
          `Rs${driver} s${driver} n${shape.pinNode[driver]} ${kOhm}k`,
        ]),
        ...Array.from(
          shape.resistance,
          (kOhm, wire) => `R${wire} n${shape.from[wire]} n${shape.to[wire]} ${Math.max(kOhm, 1e-6)}k`,
        ),
        ...Array.from(shape.capacitance.subarray(1), (fF, node) => `C${node} n${node + 1} 0 ${fF}f`),
        ...Array.from(
          shape.pinNode,
          (node, pin) => `Cp${pin} n${node} 0 ${model.taps.load[(firstTap + pin) * 4 + edge]}f`,
        ),
        `.options noinit chgtol=1e-20 abstol=1e-15\n.tran ${stop / 600}p ${stop}p 0 ${stop / 600}p`,
        ...[...shape.pinNode].flatMap((node, pin) =>
          levels.map((level, at) => `.meas tran t${pin}_${at} when v(n${node})=${level} rise=1`),
        ),
        '.end\n',
      ];
      const printed = await runNgspice(deck.join('\n'));
      const times = new Map(
        Array.from(printed.matchAll(/^t(\d+_\d) *= *(\S+)/gm), ([, name, seconds]) => [
          name,
          Number(seconds) * 1e12 + origin,
        ]),
      );
      shape.pins.forEach((_, pin) => {
        const [low, time, high] = levels.map((_, at) => times.get(`${pin}_${at}`) ?? NaN);
        edges.set((firstTap + pin) * 2 + edge, { time, slew: ((high - low) * model.slewSpan) / span });
      });
    }
  }
  return model.sinks.map(({ tap, edge }) => edges.get(tap * 2 + edge)!.time);
}
