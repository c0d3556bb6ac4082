import { expect, test } from 'vitest';
import { timerOf } from '../../../testing/sta.ts';
import { InputError } from '../../common/errors.ts';
import { Random } from '../../common/random.ts';
import { pinName } from '../../design/queries.ts';
import { NoticeLog } from '../notices.ts';
import { sourceFromText } from '../source.ts';
import { readSaif } from './read.ts';

const { design: hierarchy } = timerOf({
  verilog: `module block (i, o); input i; output o; wire \\odd.name ;
      INV_X1 u (.A(i), .Y(\\odd.name )); NAND2_X1 \\g[0] (.A(\\odd.name ), .B(i), .Y(o)); endmodule
    module top (d, y); input [1:0] d; output y; wire n;
      AND2_X1 g (.A(d[0]), .B(d[1]), .Y(n)); block b (.i(n), .o(y)); endmodule`,
  sdc: '',
});

const SAIF = `/** A comment */
(SAIFILE (SAIFVERSION "2.0") (DIRECTION "backward") (DESIGN ) (DATE "Mon (noon)") (DIVIDER / )
(TIMESCALE 10 ps) (DURATION 1000.00)
(INSTANCE tb // the test bench
  (NET (y (T0 1000) (T1 0) (TC 99)) (stimulus (T0 1) (T1 1) (TC 1)))
  (INSTANCE "top" dut
    (PORT (d\\[0\\] (T0 750) (T1 250) (TX 0) (TC 10) (IG 0)) (d[1] (T0 300) (T1 100) (TX 600) (TC 20)))
    (INSTANCE g (PORT (A (T0 750) (T1 250) (TC 11)) (Y (T1 100) (COND (A*B) (RISE) (IOPATH A (TC 3)) COND_DEFAULT (TC 2)))))
    (INSTANCE b
      (NET (odd\\.name (T0 100) (T1 900) (TC 5)) (gone (T0 1) (T1 1) (TC 1)) (i (T0 0) (T1 0) (TX 1000) (TC 0)))
      (INSTANCE g\\[0\\] (NET (Y (T0 500) (T1 500) (TC 4)))))))
)`;

function read(text: string, scope?: string, design = hierarchy) {
  const log = new NoticeLog();
  const { rate, high } = readSaif(design, [sourceFromText('a.saif', text)], scope, log);
  const known = [...rate.keys()].filter((pin) => rate[pin] >= 0);
  const pins = known.map((pin) => [pinName(design, pin), `${Math.round(rate[pin] * 1e4)} ${high[pin].toFixed(2)}`]);
  return { pins: Object.fromEntries(pins), notices: log.list().map(({ message }) => message) };
}

const PINS = { 'd[0]': '10 0.25', 'd[1]': '20 0.25', 'g/Y': '5 0.10', 'b/u/Y': '5 0.90', 'b/g[0]/Y': '4 0.50' };

test('nets, ports and pins are found through the hierarchy, under the instance that fits best', () => {
  expect(read(SAIF)).toEqual({
    pins: PINS,
    notices: [
      'The instance tb/dut gives the activity of 5 of the 5 nets.',
      'Signals that the netlist does not have are left out: b/gone.',
    ],
  });
  for (const scope of ['tb/dut', 'tb.dut', '/tb/dut']) expect(read(SAIF, scope).pins).toEqual(PINS);
  expect(read(SAIF, 'tb').pins).toEqual({ 'b/g[0]/Y': '99 0.00' });
  expect(
    read(SAIF.replace('TIMESCALE 10 ps', 'TIMESCALE 0.01ns').replace('INSTANCE tb', 'INSTANCE a/tb')).pins,
  ).toEqual(PINS);
});

test('a gate takes the activity of its inverter, where only that is given', () => {
  expect(read(SAIF.replace(/\(INSTANCE g .*/, '')).pins).toEqual(PINS);
});

test("a SAIF of the RTL finds registers by synthesis's names, also in generate blocks", () => {
  const verilog = `module top (c, d, y); input c, d; output y; wire n;
    DFF_X1 \\u/g[0].q_reg[3] (.CK(c), .D(d), .Q(n)); DFF_X1 r_reg_1_ (.CK(c), .D(n), .Q(y)); endmodule`;
  const text = `(SAIFILE (TIMESCALE 1ps) (DURATION 10000) (INSTANCE top (NET (r[1] (T1 1000) (TC 2)))
    (INSTANCE u (INSTANCE g[0] (NET (q[3] (T1 3000) (TC 7)))))))`;
  expect(read(text, undefined, timerOf({ verilog, sdc: '' }).design).pins).toEqual({
    'u/g[0].q_reg[3]/Q': '7 0.30',
    'r_reg_1_/Q': '2 0.10',
  });
});

test.each([
  ['(DURATION 1000.00)', '', 4, /no DURATION/],
  ['1000.00', '0', 3, /nothing was simulated/],
  ['10 ps', '10 parsecs', 3, /TIMESCALE such as 1 ps/],
  ['backward', 'forward', 2, /forward SAIF/],
  ['(TC 20)', '(TC -20)', 7, /not negative/],
  ['(TC 20)', '(TC 2,5)', 7, /expected a number/],
  ['(T1 900)', '(T1 9000)', 10, /longer than the DURATION/],
  ['(TC 4)', '(TC 4', 12, /truncated/],
  [/\(NET \(y.*|\(INSTANCE g .*/gs, '))', 0, /no signal in this file is one of top; its first instances are tb/],
  [SAIF, '*SPEF "IEEE 1481"', 0, /looks like SPEF/],
])('%s as %s is refused', (from, to, line, message) => {
  expect(() => read(SAIF.replace(from, to))).toThrow(
    expect.objectContaining({ file: 'a.saif', line, message: expect.stringMatching(message) }),
  );
});

test('a scope that is not there is refused, with those that are', () => {
  expect(() => read(SAIF, 'tb/uut')).toThrow(/no instance tb\/uut.*tb, tb\/dut/);
});

test('a damaged file gives sound figures or a clear error', () => {
  for (let seed = 0; seed < 500; seed++) {
    const random = new Random(seed);
    const pieces = SAIF.match(/\w+|\s+|./g)!;
    pieces.splice(
      random.below(pieces.length),
      random.below(4),
      random.pick(['', '(', ')', '"', '\\', '1e999', '0', '/*']),
    );
    try {
      expect(Object.values(read(pieces.join('')).pins).join()).not.toMatch(/NaN|Infinity|-/);
    } catch (error) {
      expect(error, `seed ${seed}`).toBeInstanceOf(InputError);
    }
  }
});
