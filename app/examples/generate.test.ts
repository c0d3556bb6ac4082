import { spawnSync } from 'node:child_process';
import { realpathSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { describe, expect, test } from 'vitest';
import { EXAMPLES } from '../../projects/index.ts';
import { needProgram, needShared, scratchFolder } from '../../testing/environment.ts';
import { loadDesign } from '../../testing/load-design.ts';
import { SHARED } from '../../testing/shared-data.ts';
import { NONE } from '../common/columns.ts';
import { Random } from '../common/random.ts';
import type { Design } from '../design/design.ts';
import { isUpsideDown } from '../design/floorplan.ts';
import { evaluateLogic } from '../design/logic.ts';
import { findLoosely } from '../design/names.ts';
import { cellCount, driverOf, masterOf, masterPinOf, netCount, outlineOf } from '../design/queries.ts';
import { columnAxisOf, lookUp } from '../design/tables.ts';
import { findMasterPin } from '../design/library.ts';
import { timingCoverage, timingSummary } from '../timing/reports/summary.ts';
import { Timer } from '../timing/timer.ts';
import { generateDesign } from './generate.ts';
import { sampleLibrary } from './sample-library.ts';

const { lef, lib } = sampleLibrary();
function load(cells: number, seed = 1) {
  const { def, sdc } = generateDesign({ cells, seed });
  return loadDesign({ lef: [lef], lib: [lib], def, sdc: [sdc] });
}
const example = loadDesign(EXAMPLES[0].build());
const ids = (count: number): number[] => [...Array(count).keys()];

/** Each register's next value, from the present ones, by the library's functions. */
function step(design: Design, state: Map<number, boolean>): Map<number, boolean> {
  const known = new Map<number, boolean>();
  const inputOf = (cell: number, name: string): boolean => {
    const net = design.pins.net[design.cells.firstPin[cell] + findMasterPin(masterOf(design, cell), name)];
    const driver = driverOf(design, net);
    const source = design.pins.cell[driver];
    if (source === NONE || masterOf(design, source).storage) return state.get(source) ?? false;
    if (!known.has(net))
      known.set(
        net,
        evaluateLogic(masterPinOf(design, driver).logic!, (pin) => inputOf(source, pin)),
      );
    return known.get(net)!;
  };
  const flops = ids(cellCount(design)).filter((cell) => masterOf(design, cell).storage?.kind === 'ff');
  return new Map(flops.map((cell) => [cell, inputOf(cell, 'D')]));
}

test.for([300, 450, 600, 750, 900])(
  'the multiplier among %i cells gives a product every cycle, two cycles late',
  (cells) => {
    const { design } = load(cells);
    const register = (name: string): number[] =>
      ids(32)
        .map((bit) => findLoosely(design.cells.names, `tile0_0/mul0/${name}_reg[${bit}]`))
        .filter((cell) => cell !== NONE);
    const [a, b, product] = ['a', 'b', 'product'].map(register);
    expect(product).toHaveLength(2 * a.length);
    const random = new Random(cells);
    const largest = 2 ** a.length - 1;
    const operands = [
      [largest, largest],
      [0, largest],
      [1, largest],
      ...ids(150).map(() => [random.below(largest + 1), random.below(largest + 1)]),
    ];
    let state = new Map<number, boolean>();
    const products = operands.map((values) => {
      [a, b].forEach((word, index) => word.forEach((cell, bit) => state.set(cell, ((values[index] >> bit) & 1) === 1)));
      state = step(design, state);
      return product.reduce((sum, cell, bit) => sum + Number(state.get(cell)) * 2 ** bit, 0);
    });
    expect(products.slice(1)).toEqual(operands.slice(0, -1).map(([x, y]) => x * y));
  },
);

test.for([1, 900, 2500, 5000, 10_000, 25_000])('about %i cells are legally placed', (cells) => {
  const { design, notices } = load(cells, cells);
  expect(notices.filter(({ severity }) => severity === 'warning')).toEqual([]);
  const { rows, blockages } = design.floorplan;
  const [{ x, y, step: width, height, siteCount }] = rows;
  const users = new Uint8Array(rows.length * siteCount);
  const occupy = ({ left, bottom, right, top }, by: number): void => {
    const bounds = [(left - x) / width, (right - x) / width, (bottom - y) / height, (top - y) / height];
    if (!bounds.every((at, side) => Number.isInteger(at) && at >= 0 && at <= (side < 2 ? siteCount : rows.length)))
      throw new Error('off the rows');
    for (let row = bounds[2]; row < bounds[3]; row++)
      for (let site = bounds[0]; site < bounds[1]; site++) users[row * siteCount + site] += by;
  };
  const [CELL, BLOCKAGE, MACRO] = [1, 16, 64];
  for (const blockage of blockages) occupy(blockage, BLOCKAGE);
  const flipped = ids(cellCount(design)).filter((cell) => {
    const isMacro = masterOf(design, cell).kind === 'block';
    occupy(outlineOf(design, cell), isMacro ? MACRO : CELL);
    return (
      !isMacro &&
      isUpsideDown(design.cells.orientation[cell]) !==
        isUpsideDown(rows[(design.cells.y[cell] - y) / height].orientation)
    );
  });
  expect(flipped).toEqual([]);
  expect(new Set(users)).toEqual(new Set([0, CELL, BLOCKAGE, BLOCKAGE + MACRO]));
  if (cells === 1) return;
  const count = (value: number): number => users.filter((user) => user === value).length;
  expect(count(CELL) / (count(CELL) + count(0))).toBeGreaterThan(0.6);
  expect(count(CELL) / (count(CELL) + count(0))).toBeLessThan(0.7);
  expect(Math.abs(cellCount(design) / cells - 1)).toBeLessThan(0.15);
});

test('a seed fixes the design, and another seed changes it', () => {
  const [first, again, other] = [7, 7, 8].map((seed) => Buffer.from(generateDesign({ cells: 600, seed }).def.bytes));
  expect([first.equals(again), first.equals(other)]).toEqual([true, false]);
});

test('the statistics of a cell do not change with the size', () => {
  const statistics = ({ design, constraints }) => {
    const { wireUm, cells, setup } = timingSummary(new Timer(design, constraints));
    return [
      wireUm / cells,
      design.pins.count / netCount(design),
      setup.failing / setup.endpoints,
      setup.tnsPs / cells,
      setup.worstSlackPs,
    ];
  };
  const [small, large] = [example, load(65_000)].map(statistics);
  for (const index of ids(small.length)) expect(Math.abs(large[index] / small[index] - 1)).toBeLessThan(0.1);
});

describe('the default example', () => {
  const timer = new Timer(example.design, example.constraints);
  const { setup, hold, slewViolations } = timingSummary(timer);

  test('is fully constrained, and fails setup but not hold', () => {
    expect(timingCoverage(timer)).toEqual({ unconstrainedEndpoints: [], brokenLoops: [] });
    expect(setup.failing / setup.endpoints).toBeGreaterThan(0.2);
    expect(slewViolations).toBeGreaterThan(0);
    expect(hold.failing).toBe(0);
  });

  test('is timed alike by the referee', (context) => {
    needShared(context);
    needProgram(context, 'sta');
    const folder = scratchFolder();
    const { def, sdc } = EXAMPLES[0].build();
    for (const { name, bytes } of [lef, lib, def, ...sdc]) writeFileSync(join(folder, name), bytes);
    writeFileSync(
      join(folder, 'platform.json'),
      JSON.stringify({ lef: [lef.name], lib: [lib.name], wire: example.design.wire }),
    );
    // The referee starts from its real place, also where the folder is reached by a link.
    const platform = relative(realpathSync(join(SHARED, 'platforms')), folder);
    writeFileSync(join(folder, 'design.json'), JSON.stringify({ platform, def: def.name, sdc: sdc[0].name }));
    const referee = join(SHARED, 'tools/referee/referee.mjs');
    const { stdout, stderr } = spawnSync(
      process.execPath,
      [referee, join(folder, 'design.json'), join(folder, def.name)],
      { encoding: 'utf8' },
    );
    expect(stderr).toBe('');
    const score = JSON.parse(stdout);
    expect(score).toMatchObject({
      faults: 0,
      setup: { endpoints: setup.endpoints },
      hold: { endpoints: hold.endpoints, failing: 0 },
    });
    expect(Math.abs(score.setup.tnsPs / setup.tnsPs - 1)).toBeLessThan(0.1);
  });
});

test("the library's delays grow with slew and load, bend, and fall with the drive", () => {
  const { masters, tables } = example.design.library;
  for (const master of masters) {
    const stronger = masters.find(({ name }) => name === master.name.replace(/_X1$/, '_X4'))!;
    master.arcs.forEach(({ delay, slew }, index) => {
      for (const edge of [0, 1].filter((edge) => slew[edge] !== NONE)) {
        const load = columnAxisOf(tables, delay[edge])[4];
        const [sharp, middling, slow] = [10, 150, 290].map((input) => lookUp(tables, delay[edge], input, load));
        expect(slow).toBeGreaterThan(middling);
        expect(middling - sharp).toBeGreaterThan(slow - middling);
        expect(lookUp(tables, delay[edge], 10, 2 * load)).toBeGreaterThan(sharp);
        if (stronger !== master) expect(lookUp(tables, stronger.arcs[index].delay[edge], 10, load)).toBeLessThan(sharp);
      }
    });
  }
});
