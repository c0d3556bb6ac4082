import { describe, expect, test } from 'vitest';
import {
  connectivity,
  importSample,
  messagesOf,
  SAMPLE_VERILOG,
  textOfChunks,
  wiring,
} from '../../../testing/format-samples.ts';
import { NetUse } from '../../design/design.ts';
import { findLoosely, nameOf, plainName } from '../../design/names.ts';
import { findPin, masterOf, pinName } from '../../design/queries.ts';
import { driversBefore, loadsBeyond } from './aliases.ts';
import { writeVerilog } from './write.ts';

const read = (verilog, more = {}) => importSample({ verilog, ...more });
const top = (body, before = '') => `${before}module top (a, y);\ninput [3:0] a; output [0:3] y;\n${body}\nendmodule\n`;
/** What each bit of y is wired to: a bit of a, a constant, or nothing. */
function outputs(body, before = '') {
  const { design } = read(top(body, before));
  return [0, 1, 2, 3]
    .map((bit) => {
      const net = design.pins.net[findPin(design, [null, `y[${bit}]`])];
      const name = nameOf(design.nets.names, net);
      return { [NetUse.tiedLow]: '0', [NetUse.tiedHigh]: '1' }[design.nets.use[net]] ?? (name[0] === 'y' ? 'z' : name);
    })
    .join(' ');
}

test('the sample is the netlist of the sample DEF, and needs no LEF', () => {
  const { design } = read(SAMPLE_VERILOG, { lef: undefined });
  expect(wiring(design)).toEqual(wiring(importSample().design));
  expect(nameOf(design.cells.names, 2)).toBe('core/r\\[0\\]');
  expect(Object.keys(connectivity(design)).sort()).toEqual(['clk', 'in[0]', 'in[1]', 'n1', 'n2', 'n3', 'out', 'q[0]']);
});

test.each([
  ['assign y = a;', 'a[3] a[2] a[1] a[0]'],
  ['assign {y[2:3], y[0]} = {a[0], {a[3:2]}};', 'a[2] z a[0] a[3]'],
  ["assign y = {{2{a[1]}}, 2'b01};", 'a[1] a[1] 0 1'],
  ['assign #0.1 y = a[1 +: 2];', '0 0 a[2] a[1]'],
  ['assign y[2 -: 2] = (a[1:0]);', 'z a[1] a[0] z'],
  ["assign y = 4 'h A;", '1 0 1 0'],
  ["assign y = 4'sb1_xz0;", '1 z z 0'],
  ["assign y = 12'o7_3;", '1 0 1 1'],
  ['tran (y[0], a[1]); tran t (a[2], y[1]);', 'a[1] a[2] z z'],
  ["assign y = 2'sb10;", '1 1 1 0'],
  ["assign y = (2'sb01);", '0 0 0 1'],
  ["assign y = 3'sh2;", '0 0 1 0'],
  ["assign y = 3'sd5;", '1 1 0 1'],
  ["assign y = {2'sb10};", '0 0 1 0'],
  ["assign y = -2'd1;", '1 1 1 1'],
  ["assign y = -2'sb10;", '0 0 1 0'],
  ['assign y = -3;', '1 1 0 1'],
  ['wire signed [1:0] s = a[1:0]; assign y = s;', 'a[1] a[1] a[1] a[0]'],
  ['wire signed [1:0] s = a[1:0]; assign y = s[1:0];', '0 0 a[1] a[0]'],
  ['assign y = $signed(a[3:1]);', 'a[3] a[3] a[2] a[1]'],
  ["assign y = $unsigned(2'sb10);", '0 0 1 0'],
  ['assign y = 6;', '0 1 1 0'],
  ["assign y = 4'bz;", 'z z z z'],
  ['wire [1:-2] w = a; assign y = {w[-2], w[1:-1]};', 'a[0] a[3] a[2] a[1]'],
  ['assign w = a; assign y[0] = w[1]; wire [3:0] w;', 'a[1] z z z'],
  [
    'assign \\w[0]\n = a[1], \\wire\t= a[2]; wire [0:0] w; assign y = {\\w[0] , w[0], \\wire , \\a [0]};',
    'a[1] z a[2] a[0]',
  ],
  [
    '`ifdef A\nassign y = 0;\n`ifdef B\n`else\nassign y = 2;\n`endif\n`elsif B\nassign y = 1;\n`else\nassign y = 3;\n`endif',
    '0 0 1 1',
  ],
  ['`define A 1\n`ifndef A\nassign y = `A;\n`else\nassign y = 1;\n`endif', '0 0 0 1'],
  ['parameter W = 4; specify (a => y) = 1; endspecify /* assign y = a; */ (* src = "*)" *) ;', 'z z z z'],
])('%s', (body, expected) => {
  expect(outputs(body, '`timescale 1ns / 1ps\n')).toBe(expected);
});

describe('hierarchy', () => {
  const PAIR = `module pair #(parameter P = 1) (input wire [1:0] i, output [1:0] o);
    wire \\m/x ; INV u (.A(i[0]), .Y(\\m/x )), v (.A(\\m/x ), .Y(o[0])); assign o[1] = i[1]; endmodule\n`;

  test('nets take their outermost name, and a feed-through joins its two sides', () => {
    const { design } = read(top('pair #(.P(2)) p (.o(y[0:1]), .i(a[1:0]));') + PAIR);
    expect(connectivity(design)).toMatchObject({
      'a[0]': ['a[0]', 'p/u/A'],
      'a[1]': ['a[1]', 'y[0]'],
      'y[1]': ['p/v/Y', 'y[1]'],
    });
    expect(nameOf(design.nets.names, design.pins.net[findPin(design, ['p/u', 'Y'])])).toBe('p/m\\/x');
  });

  test('a module’s pins stay known, with the leaf pins on either side', () => {
    const { design } = read(top('pair p (a[1:0], y[0:1]); BUF b (.A(a[0])), c (.A(y[1]));', PAIR));
    const sides = (name) =>
      [driversBefore, loadsBeyond].map((side) =>
        side(design, findLoosely(design.aliases.names, name)).map((pin) => pinName(design, pin)),
      );
    expect(sides('p/i[0]')).toEqual([['a[0]'], ['p/u/A']]);
    expect(sides('p/o[0]')).toEqual([['p/v/Y'], ['y[1]', 'c/A']]);
  });

  test('an array of instances shares a scalar and splits a bus', () => {
    const { design } = read(top('NAND g[1:0] (.A(a[3:2]), .B(a[0]), .Y(y[0:1]));'));
    expect(connectivity(design)).toMatchObject({ 'a[3]': ['a[3]', 'g[1]/A'], 'a[0]': ['a[0]', 'g[0]/B', 'g[1]/B'] });
  });

  test('a port may be renamed in the header', () => {
    const inner = 'module m (.p({r, s}), .q(t)); input r, s; output t; assign t = s; endmodule\n';
    expect(outputs('m u (.p(a[3:2]), .q(y[0]));', inner)).toBe('a[2] z z z');
  });

  test('the top is the module that nothing uses, or the one that is named', () => {
    expect(() => read(top('BUF b ();') + PAIR)).toThrow('Several Verilog modules could be the top one: top, pair.');
    expect(read(top('BUF b ();') + PAIR, { top: 'pair' }).design.name).toBe('pair');
    expect(() => read(PAIR, { top: 'x' })).toThrow('There is no module x in the Verilog. It has pair.');
  });

  test('a cell’s simulation model gives only the order of its ports', () => {
    const models = `module INV (Y, A); output Y; input A; endmodule
      module DFF (input D, CK, output reg Q); always @(*) Q <= D; endmodule\n`;
    const imported = read(top('INV i (y[0], a[0]); DFF f (.D(a[1])); NAND n (a[2], , y[1]);', models));
    expect(wiring(imported.design)).toEqual(['a[0],i/A', 'a[1],f/D', 'a[2],n/A', 'i/Y,y[0]', 'n/Y,y[1]']);
    expect(messagesOf(imported)).toMatch(/by position follow the order of the pins in Liberty.*: NAND\./);
  });
});

test('constants and supplies tie pins, and supply pins and unknown taps are accepted', () => {
  const { design } = read(top("supply1 up; NAND g (.A(1'b0), .B(up), .VDD(up), .VPB(up)); WELL w (.VSS());"));
  const useOf = (pin) => design.nets.use[design.pins.net[findPin(design, ['g', pin])]];
  expect([useOf('A'), useOf('B'), masterOf(design, 1).kind]).toEqual([NetUse.tiedLow, NetUse.power, 'physical']);
});

test('a connection of the wrong width is lined up at the right and reported', () => {
  const imported = read(top('RAM r (.D(a[3:1]), .Q(y[0]));'));
  expect(wiring(imported.design)).toEqual(['a[1],r/D[0]', 'a[2],r/D[1]', 'r/Q[1],y[0]']);
  expect(messagesOf(imported)).toMatch(/not of their pin's width.*: r\/D, r\/Q\./);
});

const tower = (depth, copies) =>
  Array.from({ length: depth }, (_, level) => {
    const instances = Array.from({ length: copies }, (_, copy) => `m${level + 1} u${copy} ();`);
    return `module m${level}; ${level + 1 < depth ? instances.join(' ') : 'BUF b ();'} endmodule\n`;
  }).join('');

test.each([
  ['(i, o)', "(2'sb10, y)", '1 1 1 0'],
  ['({i[1:0], i[3:2]}, o)', '(a, y)', 'a[1] a[0] a[3] a[2]'],
  ['(i[0], , i[3:1], o,)', '(a[3], a[0], a[2:0], y)', 'a[2] a[1] a[0] a[3]'],
  [
    '(.low(i[1:0]), .none(), .high({i[2], i[3]}), o)',
    '(.high(a[1:0]), .low(a[3:2]), .none(a[0]), .o(y))',
    'a[0] a[1] a[3] a[2]',
  ],
])('a module with the ports %s is connected by %s', (header, connections, expected) => {
  const inner = `module m ${header}; input [3:0] i; output [3:0] o; assign o = i; endmodule\n`;
  expect(outputs(`m u ${connections};`, inner)).toBe(expected);
});

test('the parts of a port expression of the top module are its ports', () => {
  const { design } = read(
    'module top ({p, y}, a[2:1], .r(a[0])); input p; input [3:0] a; output y; BUF b (.A(p), .Y(y)); endmodule',
  );
  const ports = Array.from(
    { length: design.ports.names.count },
    (_, port) => `${pinName(design, port)} ${design.pins.role[port]}`,
  );
  expect(ports).toEqual(['p 1', 'y 2', 'a[2] 1', 'a[1] 1', 'r 1']);
});

test('an escaped name keeps every character, also through an export', () => {
  const marks = Array.from({ length: 94 }, (_, at) => String.fromCharCode(33 + at)).filter((mark) => /\W/.test(mark));
  const names = ['gx', ...marks.flatMap((mark) => [`g${mark}x`, `${mark}g`, `g${mark}`, `g${mark}${mark}x`])];
  const body = names.map((name) => `BUF \\${name} (.A(a[0]), .Y(\\${name}n ));`).join('\n');
  const outputsOf = ({ design }) =>
    names.map(
      (_, cell) =>
        `${plainName(design.cells.names, cell)} ${plainName(design.nets.names, design.pins.net[design.cells.firstPin[cell] + 1])}`,
    );
  const first = read(top(body));
  expect(outputsOf(first)).toEqual(names.map((name) => `${name} ${name}n`));
  expect(outputsOf(read(textOfChunks(writeVerilog(first.design))))).toEqual(outputsOf(first));
  expect(names.map((name) => findLoosely(first.design.cells.names, name)).slice(0, 2)).toEqual([0, 1]);
});

test('outputs that meet on a net without loads are only a warning', () => {
  const imported = read(top("BUF b (.Y(n)); INV i (.Y(n)); BUF c (.Y(a[0])); BUF d (.Y(k)); assign k = 1'b0;"));
  expect(messagesOf(imported)).toMatch(/several drivers and no load.*: a\[0\], n, k/);
});

test.each([
  ['module top (a[4]); input [3:0] a; endmodule', "a port's selection does not fit a[3:0]"],
  [top('assign y = -a;'), 'the operator "-" is behavioural Verilog'],
  [top('BUF b (.Y(y[0]));\nINV i (.Y(y[0]));'), 'test.v:4: the net y[0] has two drivers, b/Y and i/Y'],
  [top('BUF b (.Y(y[0])); assign y = 0;'), 'the net y[0] has two drivers, a constant and b/Y'],
  [top('assign y = 0; assign y = 1;'), 'the net y[3] is tied both high and low'],
  [
    top('NOR n (.A(a[0]));'),
    'test.v:3: the instance n uses NOR, which is neither a cell of the libraries nor a module',
  ],
  [top('BUF b (.Z(y[0]));'), 'b connects the pin Z, which BUF does not have'],
  [top('BUF b (.A(a[0]), .A(a[1]));'), 'the pin b/A is connected twice'],
  [top('BUF b (); INV b ();'), 'there are two instances b'],
  [top('BUF b (.A(a[4]));'), 'this selection does not fit a[3:0]'],
  [top('BUF b (.A(c[4]));'), 'c is not declared as a bus'],
  [top('nand g (y[0], a[0], a[1]);'), 'nand, which is a gate primitive'],
  [top('assign y = a & a;'), 'test.v:3: the operator "&" is behavioural Verilog'],
  [top('always @(a) y = a;'), '"always" is behavioural Verilog'],
  [top('top again ();'), 'the module top contains itself'],
  [top('wire [99999999:0] w;'), 'a bus has more than 1,048,576 bits'],
  [top('assign y = {99999{{99999{a}}}};'), 'a bus has more than 1,048,576 bits'],
  [top(`assign y = ${'{'.repeat(9999)}a;`), 'nested more than 200 deep'],
  ['module top (a); endmodule', 'the port a is not declared'],
  [tower(5000, 1), 'modules are nested more than 200 deep'],
  [tower(60, 2), 'more than 2,000,000 instances of modules once flattened'],
])('refuses fault %#', (verilog, message) => {
  expect(() => read(verilog)).toThrow(message);
});
