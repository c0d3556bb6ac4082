import { expect, test } from 'vitest';
import { needProgram } from '../../../testing/environment.ts';
import { netlist, runSta, timerOf } from '../../../testing/sta.ts';
import { Shell } from '../shell.ts';
import { TOPICS } from '../topics.ts';

const CIRCUIT = {
  verilog: netlist(
    'fast slow a b rn en',
    'x y z w',
    `BUF_X1 cb A=fast Y=c0
    AND2_X1 gate A=c0 B=en Y=gated
    DFF_X1 r0 D=a CK=c0 Q=q0
    NAND2_X1 g1 A=q0 B=b Y=n1
    INV_X1 g2 A=n1 Y=n2
    NAND2_X1 g3 A=n2 B=q0 Y=n3
    DFFR_X1 r1 D=n3 CK=slow RN=rn Q=x
    DFFN_X1 r2 D=n2 CKN=gated Q=y
    LATCH_X1 l1 D=n3 G=c0 Q=z
    INV_X1 g4 A=b Y=w`,
  ),
  sdc: `create_clock -name fast -period 400 -waveform {50 250} fast
    create_clock -name slow -period 600 slow
    set_propagated_clock [get_clocks fast]
    set_clock_latency 30 [get_clocks slow]
    set_clock_uncertainty 10 [all_clocks]
    set_input_delay 100 -clock slow {a rn}
    set_input_delay 20 -clock fast -clock_fall {b en}
    set_output_delay 50 -clock fast {x y}
    set_max_delay 300 -to w
    set_multicycle_path 2 -from r0 -through g2/Y -to r1/D`,
};

function ours(script: string): string {
  const timer = timerOf(CIRCUIT);
  let printed = '';
  const print = (text: string) => void (printed += text);
  const subject = { timer, generation: 0, modes: [{ name: 'default', constraints: timer.constraints }] };
  new Shell(subject as never, { print, warn: print, isInterrupted: () => false } as never, TOPICS).tcl.runFile(
    '',
    script,
  );
  return printed;
}

/** What both must agree on: the ends, each pin and clock edge with its time, and the totals. */
const essentials = (report: string) =>
  [
    ...report.matchAll(
      /^(?:Start|End)point: \S+|\S+ +(?:[v^] \S+ \(\S+\)|clock \S+ \(\w+ edge\)|data \w+ time|slack .*)$|No paths/gm,
    ),
  ].map(([line]) => line.split(/\s+/).map((word) => (/^-?\d/.test(word) ? Number(word) : word)));

test.for([
  '-to r0/D -path_delay min_max',
  '-to r1/D -endpoint_count 3 -group_count 3',
  '-from r0 -through g2/Y -to r1/D',
  '-from r0 -through g2/Y -through g1/Y',
  '-from [get_clocks slow] -to [get_ports x]',
  '-to r1/RN -path_delay min_max',
  '-to gate/B -path_delay min_max',
  '-to r2/D -format full_clock_expanded',
  '-to l1/D -path_delay min',
  '-rise_through g4/A',
])('report_checks %s is as in sta', (flags, context) => {
  needProgram(context, 'sta');
  const command = `report_checks ${flags} -digits 3`;
  const expected = essentials(runSta(CIRCUIT, command));
  expect(expected.length).toBeGreaterThan(0);
  expect(essentials(ours(command))).toEqual(
    expected.map((line) => line.map((word) => (typeof word === 'number' ? expect.closeTo(word, 1) : word))),
  );
});
