import { expect, test } from 'vitest';
import { cornersFor, guessCorners } from './corner-names.ts';

const guess = (lib: string, spef = '') =>
  guessCorners(lib.split(' '), spef.split(' ').filter(Boolean)).map(({ name, lib, spef }) =>
    [name, ...lib, ...spef].join(' '),
  );

test('libraries are shared out by process, with the SPEF of the same speed', () => {
  expect(
    guess('a/hd__ss_100C_1v60.lib.gz hd__ff_n40C_1v95.lib ram.lib io_slow_3p0V.lib', 'x.min.spef x.max.spef'),
  ).toEqual(['ss a/hd__ss_100C_1v60.lib.gz io_slow_3p0V.lib x.max.spef', 'ff hd__ff_n40C_1v95.lib x.min.spef']);
  expect(
    guess('c_ss0p72v125c.lib c_ss0p72vm40c.lib c_ff0p88v125c.lib', 'x.nom.spef').map((line) => line.split(' ')[0]),
  ).toEqual(['ss_0p72v125c', 'ss_0p72vm40c', 'ff']);
});

test('the several libraries of one corner are not taken for corners', () => {
  expect(guess('asap7_AO_RVT_TT.lib asap7_AO_LVT_TT.lib sram_FF.lib')).toEqual([]);
  expect(guess('fast/cells.lib slow/more.lib')).toEqual([]);
});

test("a file finds the project's corners that it is for", () => {
  expect(cornersFor('top.max.spef', ['ss', 'tt', 'ff'])).toEqual(['ss']);
  expect(cornersFor('routed_hot.spef', ['hot', 'cold'])).toEqual(['hot']);
  expect(cornersFor('top.max.spef', ['min_ss_100C', 'max_ss_100C', 'max_ff_n40C'])).toEqual([
    'max_ss_100C',
    'max_ff_n40C',
  ]);
  expect(cornersFor('top.spef', ['ss', 'hot'])).toEqual([]);
});
