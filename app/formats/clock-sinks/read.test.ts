import { expect, test } from 'vitest';
import { ispdText, sharedSinks, sinksAt } from '../../../testing/clocks.ts';
import { needShared } from '../../../testing/environment.ts';
import { clockFigures } from '../../clock/network/figures.ts';
import { buildNetwork } from '../../clock/topology/build.ts';
import { UserError } from '../../common/errors.ts';
import { Random } from '../../common/random.ts';
import { sourceFromText } from '../source.ts';
import { readClockSinks } from './read.ts';

const UCLA = `# Two sinks
NumPins : 2
PerUnitResistance : 0.005
PerUnitCapacitance : 3e-17

Sink : left
  Coordinate : 10 -20.5
  Capacitive Load : 4e-14
  Downstream_Delay: 2e-12
Sink : right
  Coordinate : 700 80
  Capacitive Load : 1e-14
`;
const ISPD = ispdText(
  sinksAt([
    [1, 2, 30],
    [3, 4, 40],
  ]),
);

const read = (text: string) => readClockSinks(sourceFromText('in/pair.gz', text));
const near = (value: number) => expect.closeTo(value, 12);

test('a UCLA file, in our units', () => {
  expect(read(UCLA)).toEqual({
    name: 'pair',
    umPerUnit: 0.1,
    source: null,
    driverResistance: 0.1,
    layers: [{ name: 'default', resistance: near(5e-6), areaCapacitance: near(0.03), fringeCapacitance: 0 }],
    sinks: [
      { name: 'left', x: 10, y: -20.5, load: near(40), offset: near(2) },
      { name: 'right', x: 700, y: 80, load: near(10), offset: 0 },
    ],
  });
});

test('an ISPD file, with its source, driver and wires', () => {
  expect(read(ISPD)).toMatchObject({
    umPerUnit: 0.001,
    source: { x: 0, y: 0 },
    driverResistance: 0.025,
    layers: [{ name: 'thin', resistance: near(1e-7), areaCapacitance: 0.0002 }, { name: 'thick' }],
    sinks: [{ name: 's0', x: 1000, y: 2000, load: 30 }, { name: 's1' }],
  });
  expect(read(ISPD.replace('9 9 25', '9 0 0')).driverResistance).toBe(0.1);
});

test('tabs, blank lines and comments change nothing', () => {
  for (const text of [UCLA, ISPD]) {
    expect(read(`\n${text.replaceAll(' ', '\t ').replaceAll('\n', ' // a note\n\n')}`)).toEqual(read(text));
  }
});

test.each([
  ['', /pair.gz: the file is empty/],
  ['library (cells) {', /looks like Liberty/],
  ['x,y,load\n1,2,3', /:1: expected "NumPins :"/],
  [UCLA.replace('4e-14', '0'), /:8: Capacitive Load must be positive, not 0/],
  [UCLA.replace('0.005', '-0.005'), /:3: PerUnitResistance must be positive/],
  [UCLA.replace('0.005', '0,005'), /:3: .* must be a number, not "0,005"/],
  [UCLA.replace(': 2\n', ': 3\n'), /NumPins is 3, but the file has 2 sinks/],
  [UCLA.replace('right', 'left'), /:10: there already is a sink "left"/],
  [UCLA.replace('  Coordinate : 700 80\n', ''), /:10: sink right has no Coordinate/],
  [UCLA.replace('PerUnitCapacitance : 3e-17', ''), /PerUnitCapacitance is missing/],
  [ISPD.replace('num sink 2', 'num sink 3'), /:6: "num sink 3" is followed by only 2 lines/],
  [ISPD.replace('num sink 2', 'num sink 1'), /:5: .*is a count too low/],
  [ISPD.replace('2000 30', '2000 -30'), /:4: the load of sink s0 must be positive/],
  [ISPD.replace('thin 0.0001', 'thin 0'), /:7: the resistance of wire thin must be positive/],
  [ISPD.slice(0, ISPD.indexOf('num wirelib')), /ends without a wire/],
])('a bad file gets its line and cause: %#', (text, message) => {
  expect(() => read(text)).toThrow(message);
});

test('a mutated file gives a network or a clear error', () => {
  const random = new Random(1);
  let built = 0;
  for (let round = 0; round < 1500; round++) {
    const words = random.pick([UCLA, ISPD]).split(/( |\n)/);
    words[random.below(words.length)] = random.pick([
      '',
      '0',
      '-1',
      '1e11',
      '1e-11',
      '1e999',
      'num',
      ':',
      '\n',
      'NaN',
      random.pick(words),
    ]);
    try {
      const network = buildNetwork(read(words.join('')), random.pick(['tree', 'mesh'] as const));
      expect(clockFigures(network).maxDelayPs).toBeGreaterThan(0);
      built++;
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
    }
  }
  expect(built).toBeGreaterThan(100);
});

test('the benchmark files are read whole', (context) => {
  needShared(context);
  const counts = {
    r1: 267,
    r4: 1903,
    p1: 269,
    s1423: 74,
    ispd09f11: 121,
    's1.diff_names': 4,
    s3r1: 131,
    s4r3: 623,
    lcd_vga: 17052,
  };
  for (const [name, count] of Object.entries(counts)) expect(sharedSinks(name).sinks).toHaveLength(count);
});
