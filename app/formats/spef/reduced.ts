import { NONE } from '../../common/columns.ts';
import type { SpefContext } from './context.ts';
import { includedCapacitance, libraryCapacitance } from './pin-capacitance.ts';

interface ReducedNet {
  driver: number;
  /** The pi model: capacitance at the driver, resistance, capacitance beyond it. */
  near: number;
  kOhm: number;
  far: number;
  loads: { pin: number; delay: number }[];
}

/** Reads the body of an `*R_NET` into the context's network. Of several drivers' reductions, the first is used. */
export function readReducedNet(context: SpefContext, total: number): void {
  const { tokens, header, names, design, log } = context;
  const nextPin = (): number => {
    tokens.nextName();
    const delimiter = names.delimiterAt();
    return names.pinOf(names.wordAt(tokens.from, delimiter), delimiter);
  };
  const net: ReducedNet = { driver: NONE, near: total, kOhm: 0, far: 0, loads: [] };
  const seen = new Set<number>();
  for (let drivers = 0; tokens.keyword !== '*END'; tokens.next()) {
    if (tokens.keyword === '*D_NET' || tokens.keyword === '*R_NET') tokens.expected('*END');
    if (tokens.keyword === '*DRIVER' && drivers++ === 0) seen.add((net.driver = nextPin()));
    else if (drivers > 1) continue;
    else if (tokens.keyword === '*C2_R1_C1') {
      net.near = tokens.nextValue() * header.fF;
      net.kOhm = Math.max(tokens.nextValue(), 0) * header.kOhm;
      net.far = tokens.nextValue() * header.fF;
    } else if (tokens.keyword === '*RC') {
      if (Number.isNaN(header.ps)) tokens.fail('the header has no *T_UNIT');
      const [pin, delay] = [nextPin(), tokens.nextValue() * header.ps];
      if (!seen.has(pin)) net.loads.push({ pin, delay });
      seen.add(pin);
    }
  }
  // The loads lie beyond the resistor, so their capacitance comes out of that side first.
  net.far -= net.loads.reduce((sum, { pin }) => sum + includedCapacitance(design, header, pin), 0);
  net.near += Math.min(net.far, 0) - includedCapacitance(design, header, net.driver);
  net.far = Math.max(net.far, 0);
  buildLadder(context, net);
  log.inform(tokens, "Reduced nets become RC ladders with the same capacitance and each load's Elmore delay");
}

/**
 * Loads tap one chain of resistors in the order of their delays, each step sized for the capacitance beyond it.
 * The far capacitor hangs where the chain's resistance reaches the pi model's.
 */
function buildLadder({ network, design }: SpefContext, { driver, near, kOhm, far, loads }: ReducedNet): void {
  let last = network.addNode(driver);
  network.capacitance[last] = near;
  const extend = (pin: number, resistance: number): void => {
    const node = network.addNode(pin);
    network.addResistor(last, node, resistance);
    last = node;
  };
  let beyond = loads.reduce((sum, { pin }) => sum + libraryCapacitance(design, pin), far);
  let [delay, toFar] = [0, kOhm];
  const hangFar = (): void => {
    extend(NONE, toFar);
    network.capacitance[last] = far;
    delay += toFar * beyond;
    beyond -= far;
    toFar = Infinity;
  };
  for (const load of loads.sort((a, b) => a.delay - b.delay)) {
    if (toFar < Infinity && load.delay >= delay + toFar * beyond) hangFar();
    const step = beyond > 1e-6 ? Math.max(load.delay - delay, 0) / beyond : 0;
    extend(load.pin, step);
    delay += step * beyond;
    toFar -= step;
    beyond -= libraryCapacitance(design, load.pin);
  }
  if (toFar < Infinity) hangFar();
}
