/** A cycle simulator without delays, which runs 32 random tests side by side, and writes what it saw as SAIF. */
import { NONE } from '../app/common/columns.ts';
import { mix } from '../app/common/random.ts';
import { DRIVES } from '../app/design/design.ts';
import { findMasterPin } from '../app/design/library.ts';
import { plainName } from '../app/design/names.ts';
import { cellCount, driverOf, masterOf, masterPinOf, netCount, pinsOfCell, portCount } from '../app/design/queries.ts';
import { simulateLogic } from '../app/power/measured.ts';
import type { Timer } from '../app/timing/timer.ts';

export interface Simulation {
  /** In steps of half a cycle, each `stepPs` long. */
  steps: number;
  stepPs: number;
  /** By pin. */
  toggles: number[];
  highSteps: number[];
}

const ones = (word: number): number => (word >>> 0).toString(2).replaceAll('0', '').length;

/** Every clock runs at the first one's period, and an input changes in one cycle of four. Resets do nothing. */
export function simulate(timer: Timer, cycles: number): Simulation {
  timer.updateArrivals();
  timer.graph.sortedStages();
  const { design, constraints, state } = timer;
  const { pins, cells } = design;
  const value = new Int32Array(pins.count);
  const [stored, clocks, data] = [0, 1, 2].map(() => new Int32Array(cellCount(design)));
  const sourceOf = (pin: number): number =>
    pins.role[pin] & DRIVES || pins.net[pin] === NONE ? pin : driverOf(design, pins.net[pin]);
  const wordsAt = (cell: number) => (name: string) => {
    const master = masterOf(design, cell);
    const at = master.storage?.states.indexOf(name) ?? NONE;
    return at === NONE
      ? (value[sourceOf(cells.firstPin[cell] + findMasterPin(master, name))] ?? 0)
      : stored[cell] ^ -at;
  };
  const drivers = Array.from(state.order.subarray(0, netCount(design)), (net) => driverOf(design, net));
  const open = [...value.keys()].filter((pin) => pins.net[pin] === NONE && pins.role[pin] & DRIVES);
  const outputs = [...drivers, ...open].filter(
    (pin) => pin >= portCount(design) && cells.master[pins.cell[pin]] !== NONE,
  );
  const registers = [...stored.keys()].filter(
    (cell) => cells.master[cell] !== NONE && masterOf(design, cell).storage?.next,
  );
  const settle = (): void => {
    for (const pin of outputs) {
      const { logic } = masterPinOf(design, pin);
      if (logic) value[pin] = simulateLogic(logic, wordsAt(pins.cell[pin]));
    }
  };
  const sources = new Set(constraints.clocks.flatMap((clock) => clock.sources));
  let draws = 0;
  const random = (): number => mix(++draws);
  const [toggles, highSteps] = [0, 1].map(() => new Array<number>(pins.count).fill(0));
  for (let step = -2; step < 2 * cycles; step++) {
    const before = value.slice();
    for (const cell of registers) data[cell] = simulateLogic(masterOf(design, cell).storage!.next!, wordsAt(cell));
    for (let port = 0; port < portCount(design); port++) {
      if (sources.has(port)) value[port] = -(step & 1);
      else if (step === -2) value[port] = random();
      else if (step & 1) value[port] ^= random() & random();
    }
    settle();
    for (const cell of registers) {
      const { clock, kind } = masterOf(design, cell).storage!;
      const now = clock ? simulateLogic(clock, wordsAt(cell)) : 0;
      const takes = kind === 'latch' ? now : now & ~clocks[cell];
      [stored[cell], clocks[cell]] = [(data[cell] & takes) | (stored[cell] & ~takes), now];
    }
    settle();
    for (let pin = 0; step >= 0 && pin < pins.count; pin++) {
      if (!(pins.role[pin] & DRIVES)) continue;
      toggles[pin] += ones(value[pin] ^ before[pin]);
      highSteps[pin] += ones(value[pin]);
    }
  }
  const ofSources = (counts: number[]): number[] => counts.map((_, pin) => counts[sourceOf(pin)] ?? 0);
  const stepPs = constraints.clocks[0].period / 2;
  return { steps: 64 * cycles, stepPs, toggles: ofSources(toggles), highSteps: ofSources(highSteps) };
}

/** The design is `tb/dut`. It lists the ports and every pin of every cell, since OpenSTA reads no nets. */
export function saifOf({ design }: Timer, { steps, stepPs, toggles, highSteps }: Simulation): string {
  const escaped = (name: string): string => name.replace(/\W/g, '\\$&');
  const time = (count: number): number => Math.round(count * stepPs);
  const entry = (name: string, pin: number): string =>
    `(${escaped(name)} (T0 ${time(steps - highSteps[pin])}) (T1 ${time(highSteps[pin])}) (TX 0) (TC ${toggles[pin]}) (IG 0))`;
  const ports = Array.from({ length: portCount(design) }, (_, port) =>
    entry(plainName(design.ports.names, port), port),
  );
  const instances = [...Array(cellCount(design)).keys()].flatMap((cell) => {
    if (design.cells.master[cell] === NONE || pinsOfCell(design, cell).length === 0) return [];
    const own = pinsOfCell(design, cell).map((pin) => entry(masterPinOf(design, pin).name, pin));
    return `(INSTANCE ${escaped(plainName(design.cells.names, cell))} (NET\n${own.join('\n')}))`;
  });
  const header = `(SAIFVERSION "2.0") (DIRECTION "backward") (DIVIDER / ) (TIMESCALE 1 ps) (DURATION ${time(steps)})`;
  return `(SAIFILE\n${header}\n(INSTANCE tb (INSTANCE dut\n(NET\n${ports.join('\n')})\n${instances.join('\n')}\n)))\n`;
}
