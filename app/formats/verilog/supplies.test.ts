import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { edited } from '../../../testing/eco-lists.ts';
import { needProgram, scratchFolder } from '../../../testing/environment.ts';
import { SAMPLE_LIB, textOfChunks, wiring } from '../../../testing/format-samples.ts';
import { designFromText } from '../../../testing/load-design.ts';
import { ROUTED_SAMPLE } from '../../../testing/routed-sample.ts';
import { readDefSupplies } from '../def/supplies.ts';
import { sourceFromText } from '../source.ts';
import { readVerilogSupplies } from './supplies.ts';
import { writeVerilog } from './write.ts';

test("Yosys finds each cell on the DEF's supplies, a second supply and a tied pin included", (context) => {
  needProgram(context, 'yosys');
  const def = ROUTED_SAMPLE.def
    .replace('( g1 VSS ) ( b1 VSS ) ( fill VSS )', '( * VSS ) ( g1 B )')
    .replace('( g1 B ) ( ram D[0] )', '( ram D[0] )')
    .replace('SPECIALNETS 2 ;', 'SPECIALNETS 3 ; - low ( b1 VDD ) + USE POWER ;');
  const { design } = designFromText({ ...ROUTED_SAMPLE, def });
  const folder = scratchFolder();
  const verilog = writeVerilog(design, readDefSupplies(sourceFromText('in.def', def), design));
  writeFileSync(join(folder, 'lvs.v'), Buffer.concat(verilog));
  execFileSync('yosys', ['-q', '-p', 'read_verilog -noautowire lvs.v; write_json lvs.json'], { cwd: folder });
  const { ports, cells, netnames } = JSON.parse(readFileSync(join(folder, 'lvs.json'), 'utf8')).modules.top;
  expect(ports.VDD.direction).toBe('inout');
  expect(Object.keys(cells).sort()).toEqual(['b1', 'core/r[0]', 'decap', 'diode', 'fill', 'g1', 'ram', 'tap']);
  for (const [name, { connections }] of Object.entries<{ connections }>(cells)) {
    expect(connections, name).toMatchObject({
      VDD: netnames[name === 'b1' ? 'low' : 'VDD'].bits,
      VSS: netnames.VSS.bits,
    });
  }
  expect(cells.g1.connections.B).toEqual(netnames.VSS.bits);
});

test("a netlist's own supplies are followed through its modules, and a new cell takes its neighbours'", () => {
  const verilog = `module part (a, y, p, g); input a; output y; inout p, g;
  INV i (.A(a), .Y(n), .VPWR(p), .VGND(g)); INV j (.A(n), .Y(y), .VPWR(p), .VGND(g));
endmodule
module top (a, y, high, low); input a; output y; inout high, low; wire ground;
  BUF b (.A(a), .Y(w), .VPWR(high), .VGND(ground)); part u (w, y, low, ground);
endmodule`;
  const after = edited(
    designFromText({ lib: SAMPLE_LIB, verilog, sdc: '' }).design,
    { kind: 'addNet', net: 'm' },
    { kind: 'reconnect', pin: ['u/j', 'A'], from: 'u/n', to: 'm' },
    { kind: 'addCell', cell: 'new', master: 'BUF', at: null, connections: [['A', 'u/n'], ['Y', 'm']] }, // prettier-ignore
  );
  const text = textOfChunks(writeVerilog(after, readVerilogSupplies([sourceFromText('in.v', verilog)], after)));
  expect(
    [...text.matchAll(/(\S+) +\(\.VPWR\((\w+)\), \.VGND\(ground\)/g)].map(([, cell, net]) => `${cell} ${net}`),
  ).toEqual(['b high', '\\u/i low', '\\u/j low', 'new low']);
  expect(text.match(/\b(inout|wire) (high|low|ground)\w*/g)).toEqual(['inout high', 'inout low', 'wire ground']);
  expect(wiring(designFromText({ lib: SAMPLE_LIB, verilog: text, sdc: '' }).design)).toEqual(wiring(after));
});
