import { expect, test } from 'vitest';
import { DETOUR_DEF, DETOUR_SPEF, editedCopy, insertBuffer, shift } from '../../../testing/detour-sample.ts';
import {
  importSample,
  messagesOf,
  SAMPLE_SPEF,
  SAMPLE_VERILOG,
  textOfChunks,
} from '../../../testing/format-samples.ts';
import { findNet } from '../../design/queries.ts';
import { generateDesign } from '../../examples/generate.ts';
import { sampleLibrary } from '../../examples/sample-library.ts';
import { countWires } from '../../wires/net-wire.ts';
import { RcTree } from '../../wires/rc-tree.ts';
import { importDesign } from '../import.ts';
import { NoticeLog } from '../notices.ts';
import { sourceFromText } from '../source.ts';
import { readParasitics } from './parasitics.ts';
import { writeSpef } from './write.ts';

const { lef, lib } = sampleLibrary();
const files = { lef: [lef], lib: [lib], def: generateDesign({ cells: 330, seed: 3 }).def };
const spefOf = (ohmPerUm, fFPerUm) =>
  textOfChunks(writeSpef(importDesign({ ...files, wire: { ohmPerUm, fFPerUm } }).design));
const withSpef = (text) => importDesign({ ...files, spef: [sourceFromText('test.spef', text)] });

test('each corner’s estimate is fitted to its own SPEF', () => {
  const corner = (name, ...spefs) => ({ name, lib: [], spef: spefs.map((text) => sourceFromText(name, text)) });
  const corners = [corner('max', spefOf(9, 0.3)), corner('none'), corner('min', spefOf(2, 0.1))];
  const imported = importDesign({ ...files, corners });
  const fitted = (ohm, fF) => ({
    ohmPerUm: expect.closeTo(ohm),
    fFPerUm: expect.closeTo(fF),
    source: 'fitted to the SPEF',
  });
  const wires = imported.design.corners.map(({ wire }) => wire);
  expect(wires).toMatchObject([fitted(9, 0.3), importDesign(files).design.wire, fitted(2, 0.1)]);
  expect(messagesOf(imported)).not.toMatch(/The SPEF|This SPEF/);
});

test('a few nets of many are not taken for typical', () => {
  const few = spefOf(9, 0.9)
    .split(/(?=\*D_NET)/)
    .slice(0, 4)
    .join('');
  expect(withSpef(few).design.wire).toEqual(importDesign(files).design.wire);
});

test('warns of capacitances in the wrong unit', () => {
  expect(messagesOf(withSpef(spefOf(2, 0.2).replace('1 FF', '1 PF')))).toMatch(/has 200 fF for each µm.*\*C_UNIT/);
});

test('warns of the SPEF of another placement', () => {
  let count = 0;
  const shuffled = spefOf(2, 0.2).replace(
    /\*CAP\n(\S+ \S+)[^]*?\*RES/g,
    (_, first) => `*CAP\n${first} ${1 + (count++ % 7)}\n*RES`,
  );
  expect(messagesOf(withSpef(shuffled))).toContain('may be of another placement');
});

test('refuses the SPEF of an inner module, and warns of any other name', () => {
  const named = (name) => SAMPLE_SPEF.replace('"top"', `"${name}"`);
  expect(() => importSample({ verilog: SAMPLE_VERILOG, spef: named('part') })).toThrow(
    'test.spef:2: this file is for the module part inside top',
  );
  expect(messagesOf(importSample({ spef: named('other') }))).toContain('This SPEF is for other, not for top');
  expect(messagesOf(importSample({ spef: named('') }))).not.toContain('This SPEF');
});

test('parasitics that are read for an edited design are adjusted from that state', () => {
  const { design } = importSample({ def: DETOUR_DEF, spef: DETOUR_SPEF });
  const edited = editedCopy(design, insertBuffer('b', [50, 0], ['far', 'A']));
  const spef = sourceFromText('new.spef', textOfChunks(writeSpef(edited)).replace('1 FF', '2 FF'));
  const updated = { ...edited, ...readParasitics(edited, [spef], {}, new NoticeLog()) };
  expect(countWires(updated)).toMatchObject({ extracted: 3, adjusted: 0 });
  const tree = new RcTree();
  const fF = (own) => (tree.load(own, findNet(own, 'b_out')), tree.totalCapacitance());
  expect(fF(editedCopy(updated, shift('far', -9.9, 0)))).toBeCloseTo((2 * fF(edited) * 40) / 49.9);
});
