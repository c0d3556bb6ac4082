import { NONE } from '../../common/columns.ts';
import { FALL, RISE } from '../../common/lanes.ts';
import { pinName } from '../../design/queries.ts';
import type { Clock } from '../../timing/constraints/constraints.ts';
import { MAX_NESTING } from '../tcl/budget.ts';
import { INVERTED, SAME_SENSE } from './netlist-walk.ts';
import type { Derivation, Session } from './session.ts';

interface Wave {
  period: number;
  waveform: [number, number];
  masterEdges: [number, number];
}

function inverted({ period, waveform: [rise, fall], masterEdges }: Wave): Wave {
  const back = fall >= period ? period : 0;
  return { period, waveform: [fall - back, rise + period - back], masterEdges: [masterEdges[FALL], masterEdges[RISE]] };
}

function derive(wave: Wave, { divisor, multiplier, dutyPercent, edges, shifts }: Derivation): Wave {
  const { period, waveform, masterEdges } = wave;
  if (edges) {
    // Edges count from 1, the first rising one.
    const [rise, fall, next] = edges.map(
      (edge, at) => waveform[(edge - 1) % 2] + Math.floor((edge - 1) / 2) * period + shifts[at],
    );
    return {
      period: next - rise,
      waveform: [rise, fall],
      masterEdges: [masterEdges[(edges[0] - 1) % 2], masterEdges[(edges[1] - 1) % 2]],
    };
  }
  const scale = divisor / multiplier;
  // A chain of toggling registers sees only rising edges. For any other factor, SDC scales the master's waveform.
  const isCounter = divisor > 1 && Number.isInteger(Math.log2(divisor));
  const rise = isCounter ? waveform[RISE] : waveform[RISE] * scale;
  const duty =
    dutyPercent !== undefined ? dutyPercent / 100 : isCounter ? 0.5 : (waveform[FALL] - waveform[RISE]) / period;
  return {
    period: period * scale,
    waveform: [rise, rise + duty * period * scale],
    masterEdges: [masterEdges[RISE], masterEdges[divisor % 2 === 0 ? RISE : FALL]],
  };
}

/** Works out a generated clock, and first its masters. Returns why that failed, or null. */
export function resolveClock(session: Session, id: number, dependants: number[] = []): string | null {
  const { clocks, design } = session;
  const derivation = session.derivations.get(id);
  if (!derivation) return null;
  if (dependants.includes(id) || dependants.length > MAX_NESTING) return 'it is generated from itself';
  const arriving = clocks.reaching(design, derivation.source, session.budget, id);
  const masterId = derivation.master !== NONE ? derivation.master : Math.min(...arriving.keys());
  const master: Clock | undefined = clocks.all[masterId];
  const source = pinName(design, derivation.source);
  if (!master) return `no clock reaches its source "${source}"`;
  if (!clocks.isLive(masterId) || resolveClock(session, masterId, [...dependants, id])) {
    return `its master "${master.name}" is not defined`;
  }
  if (derivation.master === NONE && arriving.size > 1) {
    session.warn(
      `several clocks reach "${source}": "${master.name}" is taken as the master, for want of -master_clock`,
      derivation.place,
    );
  }
  let wave: Wave = { period: master.period, waveform: master.waveform, masterEdges: [RISE, FALL] };
  if (((arriving.get(masterId) ?? SAME_SENSE) === INVERTED) !== derivation.invertsBefore) wave = inverted(wave);
  wave = derive(wave, derivation);
  const [rise, fall] = wave.waveform;
  if (!(rise < fall && fall < rise + wave.period)) return 'its edges are not in order';
  const { period, waveform, masterEdges } = derivation.invertsAfter ? inverted(wave) : wave;
  Object.assign(clocks.all[id], { period, waveform, generated: { master: masterId, masterEdges } });
  return null;
}
