import type { Master } from '../../design/library.ts';
import { splitBusBit } from '../text/spelling.ts';

/**
 * A cell's ports as Verilog sees them, each with its pins from left to right.
 * A bus runs as Liberty declares it. Bits that no bus declares run downwards.
 */
export function pinsByPort(master: Master): Map<string, string[]> {
  const ports = new Map(Object.entries(master.buses ?? {}));
  const inBus = new Set([...ports.values()].flat());
  const loose = new Map<string, number[]>();
  for (const { name, direction } of master.pins) {
    if (inBus.has(name) || direction === 'internal') continue;
    const bit = splitBusBit(name);
    if (!bit) ports.set(name, [name]);
    else if (!ports.has(bit.bus))
      loose
        .set(bit.bus, loose.get(bit.bus) ?? [])
        .get(bit.bus)
        ?.push(bit.index);
  }
  for (const [bus, indexes] of loose) {
    indexes.sort((a, b) => b - a);
    const names = indexes.map((index) => `${bus}[${index}]`);
    const isWhole = indexes[0] - indexes[indexes.length - 1] === indexes.length - 1;
    if (isWhole) ports.set(bus, names);
    else for (const name of names) ports.set(name, [name]);
  }
  return ports;
}
