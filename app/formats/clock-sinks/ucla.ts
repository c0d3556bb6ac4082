/** The UCLA/IBM clock benchmark format: `Key : value` lines, in ohms, farads and seconds, with no source. */
import { type ClockSink, DEFAULT_DRIVER_RESISTANCE, type SinkSet } from '../../design/clock/sink-set.ts';
import { type Lines, quoted } from './lines.ts';

/** The files do not say what their unit is. Li's dissertation takes it to be this. */
const UM_PER_UNIT = 0.1;

export function readUcla(lines: Lines, firstLine: string): Omit<SinkSet, 'name'> {
  const header: { count?: number; resistance?: number; capacitance?: number } = {};
  const found: (Partial<ClockSink> & { line: number })[] = [];
  const names = new Set<string>();
  const describe = (field: 'x' | 'load' | 'offset', key: string): Partial<ClockSink> => {
    const sink = found.at(-1) ?? lines.fail(`${key} comes before the first Sink`);
    return sink[field] === undefined ? sink : lines.fail(`sink ${sink.name} has a second ${key}`);
  };

  for (let text: string | null = firstLine; text !== null; text = lines.next()) {
    const colon = text.indexOf(':');
    if (colon < 0) lines.fail(`expected "Key : value", but found ${quoted(text)}`);
    const [key, value] = [text.slice(0, colon).trim(), text.slice(colon + 1).trim()];
    switch (key.replace(/[\s_]/g, '').toLowerCase()) {
      case 'numpins':
        header.count = lines.count(value, key);
        break;
      case 'perunitresistance':
        header.resistance = lines.positive(value, key, 1e-3);
        break;
      case 'perunitcapacitance':
        header.capacitance = lines.positive(value, key, 1e15);
        break;
      case 'sink':
        if (value === '') lines.fail('the sink has no name');
        if (names.has(value)) lines.fail(`there already is a sink ${quoted(value)}`);
        names.add(value);
        found.push({ name: value, line: lines.line });
        break;
      case 'coordinate': {
        const [x, y, extra] = value.split(/\s+/);
        if (extra !== undefined) lines.fail('a Coordinate has two numbers');
        Object.assign(describe('x', key), { x: lines.number(x, 'x'), y: lines.number(y, 'y') });
        break;
      }
      case 'capacitiveload':
        describe('load', key).load = lines.positive(value, key, 1e15);
        break;
      case 'downstreamdelay':
        describe('offset', key).offset = lines.number(value, key, 1e12);
        break;
      default:
        lines.fail(`${quoted(key)} is not a key of the UCLA clock format`);
    }
  }

  const sinks = found.map(({ name = '', x, y = 0, load, offset = 0, line }) => ({
    name,
    x: x ?? lines.fail(`sink ${name} has no Coordinate`, line),
    y,
    load: load ?? lines.fail(`sink ${name} has no Capacitive Load`, line),
    offset,
  }));
  if (header.count !== undefined && header.count !== sinks.length) {
    lines.fail(`NumPins is ${header.count}, but the file has ${sinks.length} sinks`);
  }
  const layer = {
    name: 'default',
    resistance: header.resistance ?? lines.fail('PerUnitResistance is missing', 0),
    areaCapacitance: header.capacitance ?? lines.fail('PerUnitCapacitance is missing', 0),
    fringeCapacitance: 0,
  };
  return { umPerUnit: UM_PER_UNIT, source: null, driverResistance: DEFAULT_DRIVER_RESISTANCE, layers: [layer], sinks };
}
