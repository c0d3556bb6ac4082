import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { filesFromText, sharedFiles } from '../../testing/design-files.ts';
import { needProgram, needShared, scratchFolder } from '../../testing/environment.ts';
import * as samples from '../../testing/format-samples.ts';
import { NONE } from '../common/columns.ts';
import { applyEdits } from '../design/edits.ts';
import { driverOf, netCount, pinName } from '../design/queries.ts';
import { networkOfNet } from '../wires/rc-network.ts';
import { importDesign } from './import.ts';
import { textOf } from './source.ts';
import { writeSpef } from './spef/write.ts';
import { writeVerilog } from './verilog/write.ts';

const { importSample, SAMPLE_DEF, SAMPLE_LIB, textOfChunks, wiring } = samples;

/** Names that Verilog cannot take as they are: a keyword, a digit first, and nets called as a cell or a port is. */
const AWKWARD_DEF = SAMPLE_DEF.replaceAll('b1', 'wire')
  .replaceAll('g1', '1g$.x')
  .replace('- n1', '- ram')
  .replace('- n2', '- out')
  .replace('- core/n3', '- in[7]');

/** Each driver's total wire capacitance and resistance. */
function wiresOf(design) {
  const wires = {};
  for (let net = 0; net < netCount(design); net++) {
    const { capacitance, resistors } = networkOfNet(design, net);
    if (driverOf(design, net) === NONE || resistors.length === 0) continue;
    wires[pinName(design, driverOf(design, net))] = [
      capacitance.reduce((sum, value) => sum + value),
      resistors.reduce((sum, { resistance }) => sum + resistance, 0),
    ];
  }
  return wires;
}

const exported = (design) => ({ verilog: textOfChunks(writeVerilog(design)), spef: textOfChunks(writeSpef(design)) });

function runSta(files, commands) {
  const folder = scratchFolder();
  const script = `set_delay_calculator arnoldi\nread_liberty lib\nread_verilog verilog\nlink_design ${files.top}\nread_spef spef\n${commands}\n`;
  for (const [name, text] of Object.entries({ ...files, script })) writeFileSync(join(folder, name), text);
  const { stdout, stderr } = spawnSync('sta', ['-no_init', '-no_splash', '-exit', 'script'], {
    cwd: folder,
    encoding: 'utf8',
  });
  return stdout + stderr;
}

const CASES = [
  ['the sample', {}],
  ['awkward names', { def: AWKWARD_DEF }],
  ['escaped ports', { def: SAMPLE_DEF.replace(/in\[(\d)\]/g, 'in\\[$1\\]') }],
  ['a port bus with a gap', { def: SAMPLE_DEF.replaceAll('in[1]', 'in[5]') }],
  ['extracted loops', { spef: samples.SAMPLE_SPEF }],
];

test.each(CASES)('Verilog and SPEF of %s read back the same', (_, texts) => {
  const { design } = importSample(texts);
  const again = importSample(exported(design));
  expect(wiring(again.design)).toEqual(wiring(design));
  const close = (values) => values.map((value) => expect.closeTo(value, 4));
  expect(wiresOf(again.design)).toEqual(
    Object.fromEntries(Object.entries(wiresOf(design)).map(([pin, values]) => [pin, close(values)])),
  );
  expect(again.notices).toEqual([]);
});

test.for(CASES)('sta finds every wire of %s', ([, texts], context) => {
  needProgram(context, 'sta');
  const { design } = importSample({ ...texts, def: (texts.def ?? SAMPLE_DEF).replace(/.*tap TAP.*/, '') });
  const log = runSta(
    { lib: SAMPLE_LIB, top: 'top', ...exported(design) },
    'foreach net [get_nets *] { sta::report_net1 $net 1 1 0 [sta::cmd_corner] 4 }',
  );
  expect(log).not.toMatch(/warning|error/i);
  const found = [...log.matchAll(/Wire capacitance:\s+(\S+)/g)].map(([, value]) => Number(value)).filter(Boolean);
  const expected = Object.values(wiresOf(design)).map(([capacitance]) => capacitance);
  expect(found.sort((a, b) => a - b)).toEqual(expected.sort((a, b) => a - b).map((value) => expect.closeTo(value, 3)));
});

test('constants, feed-throughs, open bits and ascending buses survive', () => {
  const { design } = importSample({
    verilog: `module top (input [0:1] a, output [2:1] y, output z, inout io);
      RAM r (.D({1'b1, a[1]}), .Q({io, 1'bz})); assign y = {2{a[0]}}, z = 1'b0; endmodule`,
  });
  expect(textOfChunks(writeVerilog(design))).toBe(`module top (
  a,
  y,
  z,
  io
);
  input [0:1] a;
  output [2:1] y;
  output z;
  inout io;
  wire unconnected_1;
  assign y[2] = a[0];
  assign y[1] = a[0];
  assign z = 1'b0;
  RAM r (.D({1'b1, a[1]}), .Q({io, unconnected_1}));
endmodule
`);
});

test('a buffer before a port hands the port’s name to the new net', () => {
  const { design } = importDesign(filesFromText({ lib: SAMPLE_LIB, verilog: samples.SAMPLE_VERILOG }));
  applyEdits(design, [
    { kind: 'addNet', net: 'new' },
    {
      kind: 'addCell',
      cell: 'b2',
      master: 'BUF',
      at: null,
      connections: [
        ['A', 'out'],
        ['Y', 'new'],
      ],
    },
    { kind: 'reconnect', pin: [null, 'out'], from: 'out', to: 'new' },
  ]);
  const { verilog } = exported(design);
  expect(verilog).toContain('BUF b2 (.A(out_1), .Y(out));');
  expect(wiring(importSample({ verilog }).design)).toEqual(wiring(design));
});

test('sta times a real design the same from our files as from the originals', (context) => {
  needShared(context);
  needProgram(context, 'sta');
  const files = sharedFiles('gcd_spef');
  // The Arnoldi calculator cannot work with a wire-load model.
  const lib = textOf(files.lib[0]).replace(/default_wire_load.*/g, '');
  const common = { top: 'gcd', lib, sdc: textOf(files.sdc[0]) };
  const slacks = (netlist) => {
    const log = runSta({ ...common, ...netlist }, 'source sdc\nreport_checks -format end -group_count 999 -digits 4');
    return Object.fromEntries(
      [...log.matchAll(/^(\S+) .* (\S+) \((?:MET|VIOLATED)/gm)].map(([, pin, ns]) => [pin, Number(ns)]),
    );
  };
  const original = slacks({ verilog: textOf(files.verilog[0]), spef: textOf(files.spef[0]) });
  const ours = slacks(exported(importDesign(files).design));
  expect(Object.keys(ours).sort()).toEqual(Object.keys(original).sort());
  expect(Object.keys(ours)).toHaveLength(53);
  for (const pin of Object.keys(ours)) expect(Math.abs(ours[pin] - original[pin]), pin).toBeLessThan(0.01);
});
