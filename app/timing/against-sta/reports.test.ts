import { describe, expect, test } from 'vitest';
import { needProgram } from '../../../testing/environment.ts';
import { endsIn, netlist, reportEnds, runSta, timerOf } from '../../../testing/sta.ts';
import { worstPaths } from '../reports/paths.ts';
import { limitViolations } from '../reports/summary.ts';

const verilog = netlist(
  'clk a b',
  'y',
  `BUF_X1 root A=clk Y=c0
   BUF_X1 b1 A=c0 Y=c1
   DFF_X1 r1 D=a CK=c1 Q=q1
   DFF_X2 r2 D=b CK=c0 Q=q2
   NAND2_X1 g1 A=q1 B=q2 Y=n1
   NOR2_X1 g2 A=q1 B=n1 Y=n2
   AOI21_X1 g3 A=n1 B=n2 C=q2 Y=n3
   OAI21_X1 g4 A=n3 B=n2 C=n1 Y=n4
   DFF_X1 r3 D=n4 CK=c1 Q=y
   DFF_X1 r4 D=n3 CK=c0`,
);
const clocked = 'create_clock -period 600 clk; set_input_delay 50 -clock clk {a b}; set_output_delay 70 -clock clk y';

describe('the worst paths', () => {
  const variants = {
    'ideal clocks': '',
    'an exception': 'set_multicycle_path 2 -through g2/Y',
    'credit that differs by startpoint':
      'set_propagated_clock clk; set_timing_derate -early 0.7; set_timing_derate -late 1.3',
  };
  for (const [title, commands] of Object.entries(variants)) {
    test.for(['setup', 'hold'] as const)(`with ${title}, for %s`, (check, context) => {
      needProgram(context, 'sta');
      const circuit = { verilog, sdc: `${clocked}; ${commands}` };
      const listed = endsIn(runSta(circuit, reportEnds(check, '-group_count 1000 -endpoint_count 1000'))).sort(
        (a, b) => a[1] - b[1],
      );
      // With derates sta lists some paths twice.
      const all = listed.filter(([, slack], index) => slack !== listed[index - 1]?.[1] || !commands.includes('derate'));
      expect(all.length).toBeGreaterThan(30);
      for (const count of [7, 1000]) {
        const paths = worstPaths(timerOf(circuit), { check, count, perEndpoint: count });
        expect(paths.map(({ endpoint, slackPs }) => [endpoint, slackPs])).toEqual(
          all.slice(0, count).map(([pin, slack]) => [pin, expect.closeTo(slack, 1)]),
        );
      }
    });
  }

  test('have the stages that sta reports', (context) => {
    needProgram(context, 'sta');
    const circuit = { verilog, sdc: `${clocked}; set_false_path -to y` };
    const report = runSta(circuit, 'report_checks -fields {input_pin slew} -digits 3').split('data arrival time')[0];
    const stages = [...report.matchAll(/^\s*(\S+)\s+\S+\s+(\S+) ([v^]) (\S+\/\S+)/gm)].map(
      ([, slew, arrival, arrow, pin]) => ({
        pin,
        edge: arrow === '^' ? 'rise' : 'fall',
        arrivalPs: expect.closeTo(Number(arrival), 1),
        slewPs: expect.closeTo(Number(slew), 1),
      }),
    );
    expect(stages.length).toBeGreaterThan(8);
    expect(worstPaths(timerOf(circuit), { check: 'setup', count: 1 })[0].stages).toMatchObject(stages);
  });
});

describe('limits', () => {
  const violations = (sdc, kind) =>
    limitViolations(timerOf({ verilog, sdc: `${clocked}; ${sdc}` })).filter((found) => found.kind === kind);

  test.for([
    ["the library's", 'set_load 70 [get_nets n2]'],
    ["the design's", 'set_max_transition 40 [current_design]'],
    ["a port's", 'set_load 20 y; set_max_transition 60 [get_ports y]'],
  ])('slews over %s limit', ([whose, sdc], context) => {
    needProgram(context, 'sta');
    const report = runSta(
      { verilog, sdc: `${clocked}; ${sdc}` },
      'report_check_types -max_transition -all_violators -digits 3',
    );
    // Debian's sta holds inputs to default_max_transition too. Current OpenSTA holds only outputs to it.
    const isChecked = ([pin]) => whose !== "the library's" || pin.endsWith('/Y');
    const expected = endsIn(report)
      .filter(isChecked)
      .map(([pin, slack]) => [pin, expect.closeTo(slack, 1)]);
    expect(expected).not.toEqual([]);
    expect(Object.fromEntries(violations(sdc, 'slew').map(({ pin, value, limit }) => [pin, limit - value]))).toEqual(
      Object.fromEntries(expected),
    );
  });

  // Debian's sta checks neither capacitance nor fanout, so these are by hand from the library.
  test('capacitance', () => {
    expect(violations('set_load 44 y', 'capacitance')).toEqual([]);
    expect(violations('set_load 46 y', 'capacitance')).toMatchObject([{ pin: 'r3/Q', value: 46, limit: 45 }]);
    // n1 feeds a NOR2 (1.55 fF), an AOI21 (1.8 fF) and the single input of an OAI21 (1.25 fF).
    expect(violations('set_max_capacitance 4.5 [current_design]', 'capacitance')).toMatchObject([
      { pin: 'g1/Y', value: expect.closeTo(4.6), limit: 4.5 },
    ]);
  });

  test('fanout', () => {
    expect(violations('set_max_fanout 3 [current_design]', 'fanout')).toEqual([]);
    expect(violations('set_max_fanout 2 [current_design]', 'fanout')).toMatchObject([
      { pin: 'g1/Y', value: 3, limit: 2 },
    ]);
  });
});
