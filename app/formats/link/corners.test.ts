import { expect, test } from 'vitest';
import { scaledLibrary } from '../../../testing/corners.ts';
import { loadDesign } from '../../../testing/load-design.ts';
import { netlist } from '../../../testing/sta.ts';
import { sampleLibrary } from '../../examples/sample-library.ts';
import { worstPaths } from '../../timing/reports/paths.ts';
import { endpointSlacks, limitViolations } from '../../timing/reports/summary.ts';
import { Timer } from '../../timing/timer.ts';
import { sourceFromText, textOf } from '../source.ts';
import { isAboutTwoCorners } from './corners.ts';

const { lib } = sampleLibrary();
const slow = scaledLibrary(lib, 'slow', 1.5);
const changed = (file, change) => sourceFromText('changed.lib', change(textOf(file)));
const cellOf = (text, name) => new RegExp(`\\n *cell ?\\("?${name}"?\\)[^]*?(?=\\n *cell ?\\()`).exec(text)[0];

function load(libraries, sdc = '', middle = 'NAND2_X1 g2 A=n1 B=b Y=n2') {
  const verilog = netlist('a b', 'y', `INV_X1 g1 A=a Y=n1\n${middle}\nBUF_X1 g3 A=n2 Y=y`);
  const timing = `create_clock -name c -period 200; set_input_delay 0 -clock c {a b}; set_output_delay 0 -clock c y
    set_load 9 [get_nets n?]; ${sdc}`;
  const files = {
    lef: [],
    lib: [],
    verilog: [sourceFromText('top.v', verilog)],
    sdc: [sourceFromText('top.sdc', timing)],
  };
  const { design, constraints, notices } = loadDesign({ ...files, ...libraries });
  return { timer: new Timer(design, constraints), notices };
}

const corners = (second) => ({
  corners: [
    { name: 'tt', lib: [lib] },
    { name: 'ss', lib: [second] },
  ],
});

test('a corner whose file lists cells and arcs in another order is timed as it is alone', () => {
  const shuffled = changed(slow, (text) => {
    const cell = cellOf(text, 'NAND2_X1');
    const swapped = cell.replace(/related_pin : "([AB])"/g, (_, pin) => `related_pin : "${pin === 'A' ? 'B' : 'A'}"`);
    expect(swapped).not.toBe(cell);
    return text.replace(cell, '').replace(/\n *cell ?\(/, (first) => swapped + first);
  });
  const alone = endpointSlacks(load({ lib: [shuffled] }).timer, 'setup');
  expect(endpointSlacks(load(corners(shuffled)).timer.only('ss'), 'setup')).toEqual(alone);
  expect(alone.y).not.toBe(endpointSlacks(load({ lib: [slow] }).timer, 'setup').y);
});

test('a cell that one corner lacks is named, and is never chosen', () => {
  const { timer, notices } = load(corners(changed(slow, (text) => text.replace(cellOf(text, 'NAND2_X1'), ''))));
  expect(notices.map(({ message }) => message).join()).toContain(
    'The corner ss lacks timing for these cells, and takes it from another: NAND2_X1',
  );
  expect(timer.design.library.masters.find(({ name }) => name === 'NAND2_X1').dontUse).toBe(true);
});

test('two corners given as one get a warning that says how to name them', () => {
  expect(
    load({ lib: [lib, slow] })
      .notices.filter(isAboutTwoCorners)
      .map(({ file }) => file),
  ).toEqual(['slow.lib']);
  expect(load(corners(slow)).notices.filter(isAboutTwoCorners)).toEqual([]);
});

test('a library with other slew thresholds describes the same cell', () => {
  // The same inverter, with every slew in its file twice as large and a derate that says so.
  const twice = (text) => text.replace(/(?<![\w.])\d+(\.\d+)?/g, (number) => String(2 * Number(number)));
  const other = changed(lib, (text) => {
    const head = text.slice(0, text.search(/\n *cell ?\(/)).replace(/\blibrary\s*\([^)]*\)/, 'library (other)');
    const body = `${head}${cellOf(text, 'INV_X1').replace('INV_X1', 'OTHER')}\n}`;
    return body
      .replace(/\n *slew_derate_from_library[^;]*;/, '')
      .replace(/(library[^{]*\{)/, '$1\n slew_derate_from_library : 0.5;')
      .replace(/index_1 ?\([^)]*\)|max_transition[^;]*;/g, twice)
      .replace(/(_transition ?\([^]*?)(values ?\([^)]*\))/g, (_, before, values) => before + twice(values));
  });
  const limit = 'set_max_transition 1 [get_pins g2/A]';
  const [same, own] = ['INV_X1', 'OTHER'].map(
    (cell) => load({ lib: [lib, other] }, limit, `${cell} g2 A=n1 Y=n2`).timer,
  );
  expect(endpointSlacks(own, 'setup').y).toBeCloseTo(endpointSlacks(same, 'setup').y, 1);
  const slewAt = (timer) =>
    worstPaths(timer, { check: 'setup', count: 1 })[0].stages.find(({ pin }) => pin === 'g2/A').slewPs;
  expect(slewAt(own)).toBeCloseTo(2 * slewAt(same), 2);
  expect(limitViolations(own)[0]).toMatchObject({
    value: expect.closeTo(2 * limitViolations(same)[0].value, 2),
    limit: 1,
  });
});
