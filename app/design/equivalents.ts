// Which cells can stand in for each other, and which of a cell's inputs can, from their logic functions.
import { append } from '../common/maps.ts';
import type { Library, Master } from './library.ts';
import { evaluateLogic, type Logic, signalsOf } from './logic.ts';

/** A function of more inputs is compared as it is written. */
const MOST_TABULATED_INPUTS = 12;

function truthTable(logic: Logic, inputs: string[]): string {
  let table = '';
  for (let bits = 0; bits < 1 << inputs.length; bits++) {
    table += evaluateLogic(logic, (name) => ((bits >> inputs.indexOf(name)) & 1) === 1) ? '1' : '0';
  }
  return table;
}

/** Equal for masters that behave alike on the same pins. Null where the behaviour is not known. */
function behaviourOf(master: Master): string | null {
  const { pins, storage } = master;
  const outputs = pins.filter(({ direction }) => direction === 'output' || direction === 'inout');
  if (!master.hasTiming || master.kind !== 'core' || master.isPowerCell || outputs.length === 0) return null;
  if (outputs.some(({ logic }) => !logic) && !storage?.detail) return null;
  const describe = (logic: Logic | null | undefined): string => {
    if (!logic) return '';
    const inputs = signalsOf(logic);
    // Libraries name a register's state as they please.
    const names = inputs.map((name) => (storage?.states.includes(name) ? `#${storage.states.indexOf(name)}` : name));
    return inputs.length > MOST_TABULATED_INPUTS ? JSON.stringify(logic) : `${names}=${truthTable(logic, inputs)}`;
  };
  return JSON.stringify([
    master.height,
    master.width > 0,
    master.isClockGate,
    pins.map(({ name, direction, logic, threeState }) => [name, direction, describe(logic), describe(threeState)]),
    storage && [
      storage.kind,
      storage.detail,
      [storage.clock, storage.next, storage.clear, storage.preset].map(describe),
    ],
  ]);
}

const knownFamilies = new WeakMap<Library, Map<number, number[]>>();

/** The masters that can replace this one, itself included, smallest first. */
export function equivalentsOf(library: Library, master: number): number[] {
  let families = knownFamilies.get(library);
  if (!families) knownFamilies.set(library, (families = new Map()));
  if (!families.has(master)) {
    // Only masters with the same pins can match, which spares tabulating the whole library.
    const pinsOf = ({ pins }: Master): string => pins.map(({ name }) => name).join();
    const wanted = pinsOf(library.masters[master]);
    const groups = new Map<string, number[]>();
    library.masters.forEach((other, id) => {
      if (other.pins.length !== library.masters[master].pins.length || pinsOf(other) !== wanted) return;
      append(groups, behaviourOf(other) ?? `alone ${id}`, id);
    });
    for (const group of groups.values()) {
      group.sort((a, b) => library.masters[a].areaUm2 - library.masters[b].areaUm2 || a - b);
      for (const member of group) families.set(member, group);
    }
  }
  return families.get(master) as number[];
}

export interface RepeaterPins {
  input: number;
  output: number;
  inverts: boolean;
}

/** Null unless the master is a plain buffer or inverter. */
export function repeaterPinsOf(master: Master): RepeaterPins | null {
  const { pins } = master;
  const input = pins.findIndex(({ direction }) => direction === 'input');
  const output = pins.findIndex(({ direction }) => direction === 'output');
  if (pins.length !== 2 || input < 0 || output < 0 || master.storage || master.isPowerCell || master.kind !== 'core')
    return null;
  const { logic, threeState } = pins[output];
  if (!logic || threeState || master.arcs.length === 0 || signalsOf(logic).join() !== pins[input].name) return null;
  const table = truthTable(logic, [pins[input].name]);
  return table === '01' || table === '10' ? { input, output, inverts: table === '10' } : null;
}

/** Pairs of pins whose signals change places all at once. */
export type Exchange = [number, number][];

/**
 * The exchanges of inputs that change none of a gate's outputs: of one pair, and of two pairs that can only go together,
 * as the two halves of an AOI22 do.
 */
export function inputExchanges(master: Master): Exchange[] {
  const outputs = master.pins.filter(({ direction }) => direction !== 'input');
  if (master.storage || outputs.some(({ logic, threeState }) => !logic || threeState)) return [];
  const functions = outputs.map(({ logic }) => logic as Logic);
  const inputs = [...new Set(functions.flatMap(signalsOf))];
  const pins = inputs.map((input) =>
    master.pins.findIndex(({ name, direction }) => name === input && direction === 'input'),
  );
  if (inputs.length > MOST_TABULATED_INPUTS || pins.includes(-1)) return [];
  const tables = functions.map((logic) => truthTable(logic, inputs));
  const exchanged = (bits: number, [a, b]: [number, number]): number =>
    ((bits >> a) ^ (bits >> b)) & 1 ? bits ^ (1 << a) ^ (1 << b) : bits;
  const isHarmless = (exchange: Exchange): boolean =>
    tables.every((table) => {
      for (let bits = 0; bits < table.length; bits++)
        if (table[bits] !== table[exchange.reduce(exchanged, bits)]) return false;
      return true;
    });
  const pairs = [...inputs.keys()].flatMap((a) => [...inputs.keys()].slice(a + 1).map((b): [number, number] => [a, b]));
  const singles = pairs.filter((pair) => isHarmless([pair]));
  const others = pairs.filter((pair) => !singles.includes(pair));
  const doubles = others.flatMap((first, index) =>
    others
      .slice(index + 1)
      .flatMap((second): Exchange[] => (second.some((input) => first.includes(input)) ? [] : [[first, second]])),
  );
  return [...singles.map((pair) => [pair]), ...doubles.filter(isHarmless)].map((exchange) =>
    exchange.map(([a, b]) => [pins[a], pins[b]]),
  );
}

/** The pairs of input pins that can be exchanged without changing the gate's outputs. */
export const symmetricInputs = (master: Master): [number, number][] =>
  inputExchanges(master).flatMap((exchange) => (exchange.length === 1 ? exchange : []));
