import { expect, test } from 'vitest';
import { needShared } from '../../testing/environment.ts';
import { loadSharedDesign } from '../../testing/load-design.ts';
import { findMaster } from './library.ts';
import { equivalentsOf, inputExchanges, repeaterPinsOf, symmetricInputs } from './equivalents.ts';

test('functions, and not names, say which cells and pins are interchangeable', (context) => {
  needShared(context);
  const { library } = loadSharedDesign('c432').design;
  const master = (name) => library.masters[findMaster(library, name)];
  const family = (name) => equivalentsOf(library, findMaster(library, name)).map((id) => library.masters[id].name);
  expect(family('NAND2_X2')).toEqual(['NAND2_X1', 'NAND2_X2', 'NAND2_X4']);
  expect(family('BUF_X1')).toContain('CLKBUF_X2');
  // These two have the same pins, and open on opposite levels.
  expect([family('DLH_X1'), family('DFFR_X1')]).toEqual([
    ['DLH_X1', 'DLH_X2'],
    ['DFFR_X1', 'DFFR_X2'],
  ]);
  const pairs = (name) =>
    symmetricInputs(master(name)).map((pair) => pair.map((pin) => master(name).pins[pin].name).join());
  expect([pairs('AOI21_X1'), pairs('AOI22_X1'), pairs('MUX2_X1')]).toEqual([['B1,B2'], ['A1,A2', 'B1,B2'], []]);
  expect(pairs('FA_X1')).toEqual(['A,B', 'A,CI', 'B,CI']);
  const together = (name) =>
    inputExchanges(master(name))
      .filter(({ length }) => length > 1)
      .map((exchange) => exchange.map((pair) => pair.map((pin) => master(name).pins[pin].name).join('')).join());
  expect(['AOI22_X1', 'AOI211_X1', 'NAND4_X1'].map(together)).toEqual([['A1B1,A2B2', 'A1B2,A2B1'], [], []]);
  expect(['INV_X1', 'BUF_X1', 'TBUF_X1'].map((name) => repeaterPinsOf(master(name))?.inverts)).toEqual([
    true,
    false,
    undefined,
  ]);
});
