import { sampleLibrary } from '../app/examples/sample-library.ts';
import { pinName } from '../app/design/queries.ts';
import { importDesign } from '../app/formats/import.ts';
import { readSdc } from '../app/formats/sdc/read.ts';
import { sourceFromText } from '../app/formats/source.ts';

const VERILOG = `
module core (ck, d, q);
  input ck; input [1:0] d; output q;
  NAND2_X1 g1 (.A(d[0]), .B(d[1]), .Y(n));
  DFF_X1 \\state_reg[0]  (.D(n), .CK(ck), .Q(s));
  DFFR_X2 \\state_reg[1]  (.D(s), .CK(ck), .RN(d[0]), .Q(q));
endmodule
module top (clk, clk2, sel, din, dout, addr);
  input clk, clk2, sel; input [3:0] din; input [5:0] addr; output dout;
  INV_X1 turn (.A(clk), .Y(nclk));
  MUX2_X1 pick (.A(clk), .B(clk2), .S(sel), .Y(mclk));
  DFF_X1 div (.D(back), .CK(nclk), .Q(half));
  INV_X1 toggle (.A(half), .Y(back));
  core u1 (.ck(clk), .d(din[1:0]), .q(q));
  LATCH_X1 hold (.D(q), .G(mclk), .Q(held));
  BUF_X2 out (.A(held), .Y(dout));
  RAM64X16 ram (.CK(clk2), .A(addr));
endmodule`;

/** A small hierarchical design on the sample library, whose units are ps and fF. */
export const { design } = importDesign({
  lef: [],
  lib: [sampleLibrary().lib],
  verilog: [sourceFromText('top.v', VERILOG)],
});

/** Reads SDC against that design. `report` has each notice as `line: message`. */
export function read(text: string, sourced: Record<string, string> = {}) {
  const resolve = (path: string) => (Object.hasOwn(sourced, path) ? sourceFromText(path, sourced[path]) : null);
  const { constraints, notices } = readSdc(design, [sourceFromText('top.sdc', text)], resolve);
  return { ...constraints, notices, report: notices.map(({ line, message }) => `${line}: ${message}`) };
}

export const pinNames = (pins: number[]): string => pins.map((pin) => pinName(design, pin)).join(' ');
