import { NONE } from '../common/columns.ts';
import type { Design } from './design.ts';
import type { Direction } from './library.ts';
import { cellCount, masterOf } from './queries.ts';

export type SupplyConnection = [pin: string, net: string];

/** The power and ground connections of one revision. The timer has no use for them, so exports read them when needed. */
export interface Supplies {
  ports: { name: string; net: string; direction: Direction }[];
  of(cell: number): SupplyConnection[];
}

export interface SupplySummary {
  /** By supply pin: the net that most cells have on it. */
  usual: Map<string, string>;
  /** By supply pin: how many cells have it on no net. */
  open: Map<string, number>;
}

export function summarizeSupplies(design: Design, supplies: Supplies): SupplySummary {
  const [usual, open, counts] = [new Map<string, string>(), new Map<string, number>(), new Map<string, number>()];
  for (let cell = 0; cell < cellCount(design); cell++) {
    if (design.cells.master[cell] === NONE) continue;
    const connections = supplies.of(cell);
    for (const [pin, net] of connections) {
      const count = (counts.get(`${pin} ${net}`) ?? 0) + 1;
      if (count > (counts.get(`${pin} ${usual.get(pin)}`) ?? 0)) usual.set(pin, net);
      counts.set(`${pin} ${net}`, count);
    }
    for (const pin of masterOf(design, cell).supplyPins) {
      if (!connections.some(([name]) => name === pin)) open.set(pin, (open.get(pin) ?? 0) + 1);
    }
  }
  return { usual, open };
}
