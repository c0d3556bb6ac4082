import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readInput } from '../../main/inputs/read.ts';
import { filesFromText, sharedFiles } from '../../testing/design-files.ts';
import { needShared } from '../../testing/environment.ts';
import * as samples from '../../testing/format-samples.ts';
import { SHARED } from '../../testing/shared-data.ts';
import { lookUp } from '../design/tables.ts';
import { importDesign } from './import.ts';
import { sourceFromText } from './source.ts';

const { importSample, masterNamed, messagesOf, SAMPLE_DEF, SAMPLE_LEF, SAMPLE_LIB } = samples;
const sampleFiles = () => filesFromText({ lef: SAMPLE_LEF, lib: SAMPLE_LIB, def: SAMPLE_DEF });

describe('the library', () => {
  test('joins geometry in the DEF’s units to timing, without the supply pins', () => {
    const nand = masterNamed(importSample({ def: SAMPLE_DEF.replace('MICRONS 1000', 'MICRONS 2000') }).design, 'NAND');
    expect(nand).toMatchObject({
      libraryName: 'sample',
      width: 1200,
      height: 2000,
      areaUm2: 0.6,
      supplyPins: ['VDD', 'VSS'],
    });
    expect(nand.pins.map(({ name, x, y }) => `${name} ${x} ${y}`)).toEqual(['A 100 1000', 'B 300 1000', 'Y 500 1000']);
    expect(nand.arcs.map(({ from, to, sense }) => `${from} ${to} ${sense}`)).toEqual(['0 2 negative', '1 2 negative']);
  });

  test('each Liberty file has its own units, and the first definition of a cell or macro holds', () => {
    const files = sampleFiles();
    files.lib.push(sourceFromText('slow.lib', SAMPLE_LIB.replace('"1ps"', '"1ns"').replace('(INV)', '(SLOW)')));
    files.lef.push(sourceFromText('again.lef', SAMPLE_LEF.replace('SIZE 4 BY 2', 'SIZE 5 BY 2')));
    const imported = importDesign(files);
    const { design } = imported;
    const delay = (name) => lookUp(design.library.tables, masterNamed(design, name).arcs[0].delay[0], 0, 5);
    expect([delay('BUF'), delay('SLOW'), masterNamed(design, 'RAM').width]).toEqual([20, 20000, 4000]);
    expect(design.library.units.ps).toBe(1);
    expect(messagesOf(imported)).toMatch(
      /repeated unchanged: BUF, BUF2, INV, NAND, TBUF and 3 more\.\n.*differently.*: RAM\.\n.*first definition: BUF/,
    );
  });

  test('a cell without a LEF macro cannot be placed, and one without Liberty is not timed', () => {
    expect(() => importSample({ lef: SAMPLE_LEF.replaceAll('NAND', 'X') })).toThrow(
      'NAND, which is in a Liberty file but in no LEF file',
    );
    expect(messagesOf(importSample({ lib: SAMPLE_LIB.replace('(NAND)', '(X)') }))).toMatch(/are not timed: NAND\.$/);
  });

  test.each([
    ['gap', 'CLASS CORE SPACER ;', 'filler'],
    ['FILLER4', 'CLASS CORE ; PIN VDD END VDD', 'filler'],
    ['capital__fill_2', '', 'filler'],
    ['FILLCAP4', 'CLASS CORE ;', 'decap'],
    ['lib__decap_4', 'CLASS CORE SPACER ;', 'decap'],
    ['DCAP8BWP', 'CLASS CORE ;', 'decap'],
    ['lib__endcap', 'CLASS CORE SPACER ;', 'physical'],
    ['lib__filltie', 'CLASS CORE SPACER ;', 'physical'],
    ['ball', 'CLASS COVER BUMP ;', 'cover'],
    ['TAP_WITH_FILLER', 'CLASS CORE WELLTAP ;', 'physical'],
    ['edge', 'CLASS ENDCAP PRE ;', 'physical'],
    ['DIODE', 'CLASS CORE ; PIN A END A', 'physical'],
    ['TIEHI', 'CLASS CORE TIEHIGH ; PIN Y DIRECTION OUTPUT ; END Y', 'core'],
    ['REFILL', 'CLASS CORE ; PIN Y DIRECTION OUTPUT ; END Y', 'core'],
    ['IOFILL', 'CLASS PAD SPACER ;', 'pad'],
    ['rom', 'CLASS BLOCK BLACKBOX ;', 'block'],
  ])('%s (%s) is %s', (name, body, kind) => {
    const lef = `${SAMPLE_LEF} MACRO ${name} SIZE 1 BY 1 ; ${body} END ${name}`;
    expect(masterNamed(importSample({ lef }).design, name).kind).toBe(kind);
  });
});

describe('wires', () => {
  test('come from the second and third LEF layers unless they are given', () => {
    expect(importSample().design.wire).toEqual({
      ohmPerUm: expect.closeTo(3),
      fFPerUm: expect.closeTo(0.1),
      areaShare: expect.closeTo(0.2),
      source: 'from LEF m2 and m3',
    });
    expect(importSample({ wire: { ohmPerUm: 0 } }).design.wire).toMatchObject({
      ohmPerUm: 0,
      source: 'resistance as given, capacitance from LEF m2 and m3',
    });
    expect(() => importSample({ wire: { fFPerUm: NaN } })).toThrow('The wire capacitance must be between');
  });

  test('are guessed, with a warning, where the LEF has no values', () => {
    const lef = SAMPLE_LEF.replace(/(RESISTANCE|\w*CAPACITANCE)[^;]*;/g, '');
    const { design, notices } = importSample({ lef });
    expect(design.wire).toMatchObject({ ohmPerUm: 1, fFPerUm: 0.17, source: 'assumed as typical' });
    expect(notices[0]).toMatchObject({ severity: 'warning', message: expect.stringContaining('a guess') });
    expect(importSample({ lef, wire: { ohmPerUm: 1, fFPerUm: 1 } }).notices).toEqual([]);
  });
});

describe('a file of the wrong kind', () => {
  const KINDS = {
    LEF: ['lef', SAMPLE_LEF],
    Liberty: ['lib', SAMPLE_LIB],
    DEF: ['def', SAMPLE_DEF],
    Verilog: ['verilog', samples.SAMPLE_VERILOG],
    SPEF: ['spef', samples.SAMPLE_SPEF],
    SDC: [null, samples.SAMPLE_SDC],
    HTML: [null, '<!DOCTYPE html>\n<html><body>Not found</body></html>'],
  };

  test.each(Object.entries(KINDS).filter(([, [slot]]) => slot))(
    'given as %s says what it looks like',
    (kind, [slot]) => {
      for (const [other, [, text]] of Object.entries(KINDS)) {
        if (other !== kind)
          expect(() => importSample({ [slot]: text })).toThrow(`given as ${kind}, but it looks like ${other}`);
      }
      expect(() => importSample({ [slot]: ' \n' })).toThrow('the file is empty');
    },
  );
});

test('the DEF and the Verilog of one real design give the same netlist', (context) => {
  needShared(context);
  const files = sharedFiles('nvdla_m');
  const verilog = [readInput(join(SHARED, 'designs/nvdla_m/nvdla_m.v.gz'))];
  const [fromDef, fromVerilog] = [files, { ...files, def: undefined, verilog }].map((each) =>
    samples.wiring(importDesign(each).design),
  );
  expect(fromDef.length).toBeGreaterThan(27000);
  expect(fromVerilog).toEqual(fromDef);
});

test('a library that matches no cell is refused, also where it is one corner of several', () => {
  const other = SAMPLE_LIB.replace(/cell ?\("?/g, '$&other_');
  expect(() => importSample({ lib: other })).toThrow(
    /test.lib: no cell of the design is in the Liberty\..*NAND.*other_/,
  );
  const corners = [SAMPLE_LIB, other].map((lib, at) => ({ name: `c${at}`, lib: filesFromText({ lib }).lib }));
  const files = filesFromText({ lef: SAMPLE_LEF, lib: '', def: SAMPLE_DEF });
  expect(() => importDesign({ ...files, lib: [], corners })).toThrow('the Liberty of the corner c1');
});
