// The corners of a mode share one timing graph, so their libraries must differ in numbers alone.
import { NONE } from '../../common/columns.ts';
import type { Notice } from '../../common/errors.ts';
import type { Master, TimingArc } from '../../design/library.ts';

export const TWO_CORNERS =
  'This Liberty file defines the cells of an earlier one again, so it is not used. If the two are corners, name each: --corner slow --lib FILE --corner fast --lib FILE';

export const isAboutTwoCorners = ({ message }: Notice): boolean => message.startsWith(TWO_CORNERS);

const hasTables = ({ delay }: TimingArc): string => delay.map((table) => table !== NONE).join();
const familyOf = (arc: TimingArc): string => `${arc.from} ${arc.to} ${arc.kind} ${hasTables(arc)}`;

/** Each arc under a key that no other arc of the list has. */
function keyed(arcs: TimingArc[]): Map<string, TimingArc> {
  const found = new Map<string, TimingArc>();
  for (const arc of arcs) {
    let key = `${familyOf(arc)} ${arc.sense} ${JSON.stringify(arc.when)}`;
    while (found.has(key)) key += '+';
    found.set(key, arc);
  }
  return found;
}

/**
 * One master in each corner, given what each corner's files say of it. All get the pins, logic and arcs of `shape`, and
 * the arcs that only some have. Where a corner lacks an arc, one of its own between the same pins stands in, and failing
 * that another corner's, for which `onBorrowed` is called.
 */
export function alignMasters(shape: Master, masters: Master[], onBorrowed: (corner: number) => void): Master[] {
  if (masters.every((master) => master === shape)) return masters;
  const pinIndexes = new Map(shape.pins.map(({ name }, index) => [name, index]));
  const arcsOf = ({ arcs, pins }: Master): TimingArc[] =>
    arcs
      .map((arc) => {
        const [from, to] = [arc.from, arc.to].map((pin) => pinIndexes.get(pins[pin].name) ?? NONE);
        return { ...arc, from, to };
      })
      .filter(({ from, to }) => from !== NONE && to !== NONE);
  const own = masters.map((master) => keyed(arcsOf(master)));
  const all = keyed(shape.arcs);
  for (const arcs of own) for (const [key, arc] of arcs) if (!all.has(key)) all.set(key, arc);
  const dontUse = masters.some((master) => master.dontUse);
  return masters.map((master, corner) => {
    const standIn = (arc: TimingArc): TimingArc => {
      const family = [...own[corner].values()].filter((other) => familyOf(other) === familyOf(arc));
      if (family.length === 0) onBorrowed(corner);
      return family.find(({ sense }) => sense === arc.sense) ?? family[0] ?? arc;
    };
    const arcs = [...all].map(([key, arc]) => {
      const { delay, slew } = own[corner].get(key) ?? standIn(arc);
      return { ...arc, delay, slew };
    });
    const pins = shape.pins.map((pin) => {
      const { capacitance, maxCapacitance, maxSlew, safeSlew, maxFanout, fanoutLoad } =
        master.pins.find(({ name }) => name === pin.name) ?? pin;
      return { ...pin, capacitance, maxCapacitance, maxSlew, safeSlew, maxFanout, fanoutLoad };
    });
    const { libraryName, leakageNw, slewSpan, voltage } = master;
    return { ...shape, libraryName, leakageNw, slewSpan, voltage, dontUse, pins, arcs };
  });
}
