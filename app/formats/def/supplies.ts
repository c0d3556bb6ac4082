import { NONE } from '../../common/columns.ts';
import type { Design } from '../../design/design.ts';
import { plainName } from '../../design/names.ts';
import { masterOf } from '../../design/queries.ts';
import type { Supplies, SupplyConnection } from '../../design/supplies.ts';
import type { SourceFile } from '../source.ts';
import { OPEN_PAREN } from '../text/ascii.ts';
import { Connections, matchesPattern, SUPPLY } from './connections.ts';
import { EXTRA_SHAPE, isSupplyPin, readPinEntry } from './pins.ts';
import { DefWords } from './words.ts';

interface PinNets {
  byCell: Map<number, string>;
  patterns: { pattern: string; net: string }[];
}

/** The supply connections in a DEF that describes `design`. As for signals, a pin that is named overrides a pattern. */
export function readDefSupplies(file: SourceFile, design: Design): Supplies {
  const words = new DefWords(file);
  const connections = new Connections(words, design);
  const ports: Supplies['ports'] = [];
  const byPin = new Map<string, PinNets>();

  const readPort = (name: string): void => {
    const entry = readPinEntry(words);
    if (isSupplyPin(entry) && !EXTRA_SHAPE.test(name))
      ports.push({ name, net: entry.net, direction: entry.direction ?? 'inout' });
  };
  const readNet = (net: string): void => {
    while (words.next() === OPEN_PAREN) {
      connections.read();
      const { kind, cell, name } = connections;
      const isNamed = kind === 'cell' && cell !== NONE;
      if (isNamed ? connections.pinIndex(design.cells.master[cell], connections.pin) !== SUPPLY : kind !== 'pattern')
        continue;
      const pin = connections.plainPin(connections.pin);
      let nets = byPin.get(pin);
      if (!nets) byPin.set(pin, (nets = { byCell: new Map(), patterns: [] }));
      if (isNamed) nets.byCell.set(cell, net);
      else nets.patterns.push({ pattern: name, net });
    }
    words.skipStatement();
  };
  const readEntries = (section: string, read: (name: string) => void): void => {
    // Past the count.
    words.next();
    while (words.nextEntry(section)) {
      words.nextName();
      read(words.name());
    }
  };

  for (let section = words.nextStatement(); section !== null; section = words.nextStatement()) {
    const read = section === 'PINS' ? readPort : section === 'NETS' || section === 'SPECIALNETS' ? readNet : null;
    if (read) readEntries(section, read);
    else words.skip(section);
  }

  const matches = (pattern: string, cell: number): boolean =>
    pattern === '*' || matchesPattern(pattern, plainName(design.cells.names, cell));
  const connection = (cell: number, pin: string): SupplyConnection[] => {
    const nets = byPin.get(pin);
    const net = nets?.byCell.get(cell) ?? nets?.patterns.find(({ pattern }) => matches(pattern, cell))?.net;
    return net === undefined ? [] : [[pin, net]];
  };
  return { ports, of: (cell) => masterOf(design, cell).supplyPins.flatMap((pin) => connection(cell, pin)) };
}
