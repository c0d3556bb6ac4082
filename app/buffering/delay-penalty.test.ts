import { expect, test } from 'vitest';
import { randomProblem, repeater } from '../../testing/nets.ts';
import { DelayPenalty } from './delay-penalty.ts';

/** The least delay over every chain of up to seven repeaters. */
function enumerated(repeaters, load, inputSlew) {
  const best = (gate, slew, isInverted, room) => {
    const delay = (driven) =>
      Math.max(0, gate.intrinsicDelay + gate.resistance * driven + gate.slewSensitivity * (slew - gate.nominalSlew));
    const longer = (next) =>
      delay(next.inputLoad) +
      best(next, gate.intrinsicSlew + gate.slewResistance * next.inputLoad, isInverted !== next.inverting, room - 1);
    return Math.min(isInverted ? Infinity : delay(load), ...(room > 0 ? repeaters.map(longer) : []));
  };
  const smallest = repeaters.reduce((a, b) => (b.inputLoad < a.inputLoad ? b : a));
  return best(smallest, inputSlew, smallest.inverting, 6);
}

const libraryOf = (seed) =>
  randomProblem(seed, { nodes: 1, types: 4, inverters: seed % 3 > 0 }).repeaters.map((type) => ({
    ...type,
    inputLoad: (type.inputLoad * 2) / type.resistance,
    slewSensitivity: seed % 2 === 0 ? type.slewSensitivity : 0,
  }));

test('equals the best of all enumerated chains, with inverters and slews', () => {
  for (let seed = 0; seed < 40; seed++) {
    const repeaters = libraryOf(seed);
    const penalty = new DelayPenalty(repeaters, { inputSlew: 25 });
    for (const load of [15, 60, 2000]) expect(penalty.direct(load)).toBeCloseTo(enumerated(repeaters, load, 25), 9);
  }
});

test('the table is within 0.1% of the direct value, inside its range and beyond', () => {
  for (let seed = 0; seed < 20; seed++) {
    const repeaters = libraryOf(seed);
    const penalty = new DelayPenalty(repeaters);
    let worst = 0;
    for (let load = 1.0001 * Math.min(...repeaters.map((type) => type.inputLoad)); load < 1e6; load *= 1.0013) {
      worst = Math.max(worst, Math.abs(penalty.of(load) / penalty.direct(load) - 1));
    }
    expect(worst).toBeLessThan(0.001);
  }
});

test('a lone inverter is used twice, a small load is free, and area is charged', () => {
  const inverter = repeater({ inverting: true, inputLoad: 2, resistance: 3, intrinsicDelay: 5 });
  const penalty = new DelayPenalty([inverter], { areaWeight: 4 });
  expect(penalty.direct(10)).toBe(5 + 3 * 2 + 5 + 3 * 10);
  expect(penalty.of(2)).toBe(0);
  expect(penalty.of(1, 2.5)).toBe(10);
  expect(new DelayPenalty([]).of(10)).toBe(0);
});
