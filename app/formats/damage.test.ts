import { expect, test } from 'vitest';
import { filesFromText } from '../../testing/design-files.ts';
import * as samples from '../../testing/format-samples.ts';
import { InputError, UserError } from '../common/errors.ts';
import { Random } from '../common/random.ts';
import { cloneDesign } from '../design/design.ts';
import { writeDef } from './def/write.ts';
import { importDesign } from './import.ts';
import { writeSpef } from './spef/write.ts';
import { writeVerilog } from './verilog/write.ts';

const TEXTS = {
  lef: samples.SAMPLE_LEF,
  lib: samples.SAMPLE_LIB,
  def: samples.SAMPLE_DEF,
  verilog: samples.SAMPLE_VERILOG,
  spef: samples.SAMPLE_SPEF,
};
const ROUNDS = Number(process.env.MUTATION_ROUNDS ?? 400);
const ODD_WORDS = [
  ...'; ( ) { } [ ] " \\ * + - # , : . ` \' /* // (* 0 -1 0.5 1e999 1e-999 1e29 4294967296 END __proto__ constructor é'.split(
    ' ',
  ),
  '\0',
  '\n',
  '9'.repeat(400),
  '('.repeat(3000),
  '{'.repeat(3000),
];

function mutated(text, random) {
  const pieces = text.match(/\w+|\s+|./g);
  for (let count = 1 + random.below(3); count > 0; count--) {
    const [at, other, length] = [random.below(pieces.length), random.below(pieces.length), 1 + random.below(40)];
    const numbers = [...pieces.keys()].filter((index) => /^\d/.test(pieces[index]));
    const changes = [
      () => pieces.splice(at, 1),
      () => pieces.splice(at, length),
      () => pieces.splice(at, 1, random.pick(ODD_WORDS)),
      () => pieces.splice(at, 0, random.pick(ODD_WORDS)),
      () => pieces.splice(at, 1, pieces[other]),
      () => pieces.splice(at, 0, ...pieces.slice(other, other + length)),
      () => pieces.splice(random.pick(numbers), 1, random.pick(['0', '-1', '7', '1e29', '2147483647', '0.0001'])),
    ];
    random.pick(changes)();
  }
  return pieces.join('');
}

const filesWith = (slot, text) =>
  filesFromText({ ...TEXTS, [slot === 'verilog' ? 'def' : 'verilog']: undefined, [slot]: text });

function expectSoundNumbers({ library, floorplan, extraction }) {
  const columns = [library.tables, extraction.nodeCapacitance, extraction.resistance];
  const shapes = [
    ...library.masters,
    ...library.masters.flatMap((master) => master.pins),
    ...floorplan.rows,
    ...floorplan.blockages,
  ];
  expect(columns.every((column) => column.every(Number.isFinite))).toBe(true);
  expect(shapes.some((shape) => Object.values(shape).flat().some(Number.isNaN))).toBe(false);
}

test.each(Object.keys(TEXTS))('a mutated %s gives a design that can be written, or a clear error', (slot) => {
  const outcomes = { read: 0, refused: 0 };
  for (let seed = 0; seed < ROUNDS; seed++) {
    const files = filesWith(slot, mutated(TEXTS[slot], new Random(seed)));
    let design;
    try {
      ({ design } = importDesign(files));
    } catch (error) {
      if (!(error instanceof UserError)) throw new Error(`seed ${seed} crashed`, { cause: error });
      expect(error.message, `seed ${seed}`).not.toMatch(/undefined|NaN|\[object|\n/);
      outcomes.refused++;
      continue;
    }
    outcomes.read++;
    expectSoundNumbers(design);
    writeVerilog(design);
    writeSpef(design);
    if (!files.def) continue;
    const written = Buffer.concat(writeDef(files.def, design, cloneDesign(design)));
    expect(written.equals(files.def.bytes), `seed ${seed}`).toBe(true);
  }
  expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(ROUNDS / 30);
});

// LEF and SPEF need no closing statement, so they are cut inside their last macro or net.
test.each([
  ['lib', 'library (', '}'],
  ['def', 'DESIGN top', 'END DESIGN'],
  ['verilog', 'module top', 'endmodule'],
  ['lef', 'MACRO TAP', 'END TAP'],
  ['spef', '*D_NET *1', '*END\n\n'],
])('a %s that is cut short anywhere is called truncated', (slot, first, last) => {
  const text = TEXTS[slot];
  const [from, to] = [text.indexOf(first) + first.length, text.lastIndexOf(last) + last.trim().length];
  for (let end = from; end < to; end += 1 + Math.floor((to - from) / 500)) {
    const error = (() => {
      try {
        return importDesign(filesWith(slot, text.slice(0, end)));
      } catch (thrown) {
        return thrown;
      }
    })();
    expect(error, text.slice(end - 40, end)).toBeInstanceOf(InputError);
    expect(error.message, text.slice(end - 40, end)).toContain('truncated');
  }
});
