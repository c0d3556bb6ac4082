/**
 * The format of the ISPD 2009 and 2010 clock contests, in nm, fF and ohms. Its blockages and limits concern buffers,
 * which these networks do not have, so they are checked and left aside.
 */
import { DEFAULT_DRIVER_RESISTANCE, type SinkSet } from '../../design/clock/sink-set.ts';
import { type Lines, quoted } from './lines.ts';

const UM_PER_UNIT = 0.001;
/** How many words each section's lines have. */
const SECTIONS = new Map([
  ['sink', 4],
  ['wirelib', 3],
  ['buflib', 6],
  ['blockage', 4],
]);

export function readIspd(lines: Lines): Omit<SinkSet, 'name'> {
  const set: Omit<SinkSet, 'name'> = {
    umPerUnit: UM_PER_UNIT,
    source: null,
    driverResistance: DEFAULT_DRIVER_RESISTANCE,
    layers: [],
    sinks: [],
  };
  const bufferResistance = new Map<string, number>();
  let driver = '';

  const addItem = (section: string, [name, ...values]: string[]): void => {
    if (section === 'sink') {
      const [x, y] = [lines.number(values[0], 'x'), lines.number(values[1], 'y')];
      set.sinks.push({ name, x, y, load: lines.positive(values[2], `the load of sink ${name}`), offset: 0 });
    } else if (section === 'wirelib') {
      const resistance = lines.positive(values[0], `the resistance of wire ${name}`, 1e-3);
      const areaCapacitance = lines.positive(values[1], `the capacitance of wire ${name}`);
      set.layers.push({ name, resistance, areaCapacitance, fringeCapacitance: 0 });
    } else if (section === 'buflib') {
      const resistance = lines.number(values[4], `the resistance of buffer ${name}`, 1e-3);
      if (resistance < 0) lines.fail(`the resistance of buffer ${name} is negative`);
      bufferResistance.set(name, resistance);
    }
  };

  const readSection = (section: string, count: number): void => {
    const size = SECTIONS.get(section) ?? lines.fail(`there is no section ${quoted(`num ${section}`)}`);
    const names = new Set<string>();
    for (let item = 0; item < count; item++) {
      const words = lines.next()?.split(/\s+/);
      if (!words || words[0] === 'num') lines.fail(`"num ${section} ${count}" is followed by only ${item} lines`);
      if (words.length !== size) lines.fail(`a ${section} line has ${size} fields, but this has ${words.length}`);
      if (section !== 'blockage' && names.has(words[0]))
        lines.fail(`there already is a ${section} ${quoted(words[0])}`);
      names.add(words[0]);
      addItem(section, words);
    }
  };

  for (let text = lines.next(); text !== null; text = lines.next()) {
    const words = text.split(/\s+/);
    const keyword = words[0].toLowerCase();
    if (keyword === 'source') {
      if (set.source) lines.fail('there already is a source');
      set.source = { x: lines.number(words[2], "the source's x"), y: lines.number(words[3], "the source's y") };
      driver = words[4];
    } else if (keyword === 'num') readSection(words[1]?.toLowerCase() ?? '', lines.count(words[2], 'the count'));
    else if (keyword !== 'simulation' && keyword !== 'limit') {
      lines.fail(`expected source, num, simulation or limit, but found ${quoted(text)}; is a count too low?`);
    }
  }
  if (!set.source) lines.fail('the source line is missing', 0);
  if (set.layers.length === 0) lines.fail('the file ends without a wire: "num wirelib" is missing or 0');
  // Some files give their buffers only as SPICE models, with a resistance of 0 here.
  return { ...set, driverResistance: bufferResistance.get(driver) || DEFAULT_DRIVER_RESISTANCE };
}
