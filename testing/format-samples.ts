import { importDesign } from '../app/formats/import.ts';
import type { Notice } from '../app/common/errors.ts';
import { NONE } from '../app/common/columns.ts';
import type { Design } from '../app/design/design.ts';
import { findMaster, type Master } from '../app/design/library.ts';
import { plainName } from '../app/design/names.ts';
import { netCount, pinName, pinsOfNet } from '../app/design/queries.ts';
import { type DesignTexts, filesFromText } from './design-files.ts';

// One tiny design in every format, for the tests of the readers and writers.

const table = (name: string, template: string, base: number): string =>
  `${name} (${template}) { values ("${base}, ${base + 20}", \\\n "${base + 5}, ${base + 25}"); }`;

const delayArc = (from: string, base: number, attributes: string): string => `timing () {
        related_pin : "${from}"; ${attributes}
        ${['cell_rise', 'cell_fall', 'rise_transition', 'fall_transition'].map((name) => table(name, 'delay', base)).join('\n        ')}
      }`;

const SETUP = `timing () { related_pin : CK; timing_type : setup_rising;
        ${table('rise_constraint', 'check', 7)} ${table('fall_constraint', 'check', 9)} }`;

const gate = (name: string, inputs: string[], logic: string, sense: string, extra = ''): string => `
  cell (${name}) {
    area : 1; pg_pin (VDD) { pg_type : primary_power; } pg_pin (VSS) { pg_type : primary_ground; }
    ${inputs.map((pin) => `pin (${pin}) { direction : input; capacitance : 2; }`).join('\n    ')}
    pin (Y) {
      direction : output; function : "${logic}"; ${extra}
      ${inputs.map((pin) => delayArc(pin, 10, `timing_sense : ${sense}_unate;`)).join('\n      ')}
    }
  }`;

export const SAMPLE_LIB = `/* A library for tests. */
library (sample) {
  delay_model : table_lookup;
  time_unit : "1ps"; capacitive_load_unit (1, ff); pulling_resistance_unit : "1kohm";
  ${['rise', 'fall'].map((edge) => `slew_lower_threshold_pct_${edge} : 20; slew_upper_threshold_pct_${edge} : 80; input_threshold_pct_${edge} : 50; output_threshold_pct_${edge} : 50;`).join('\n  ')}
  lu_table_template (delay) {
    variable_1 : input_net_transition; variable_2 : total_output_net_capacitance;
    index_1 ("0, 100"); index_2 ("0, 10");
  }
  lu_table_template (check) {
    variable_1 : related_pin_transition; variable_2 : constrained_pin_transition;
    index_1 ("0, 100"); index_2 ("0, 100");
  }
  type (down) { base_type : array; data_type : bit; bit_width : 2; bit_from : 1; bit_to : 0; downto : true; }
  type (up) { base_type : array; data_type : bit; bit_width : 2; bit_from : 0; bit_to : 1; }
  ${gate('BUF', ['A'], 'A', 'positive')}
  ${gate('BUF2', ['A'], 'A', 'positive')}
  ${gate('INV', ['A'], '!A', 'negative')}
  ${gate('NAND', ['A', 'B'], '!(A & B)', 'negative')}
  ${gate('TBUF', ['A', 'E'], 'A', 'positive', 'three_state : "!E";')}
  cell (DFF) {
    ff (IQ, IQN) { clocked_on : CK; next_state : D; }
    pin (CK) { direction : input; clock : true; capacitance : 1; }
    pin (D) { direction : input; capacitance : 1; ${SETUP} }
    pin (Q) { direction : output; function : IQ; ${delayArc('CK', 30, 'timing_type : rising_edge;')} }
  }
  cell (RAM) {
    pin (CK) { direction : input; clock : true; capacitance : 5; }
    bus (D) { bus_type : down; direction : input; capacitance : 3; ${SETUP} }
    bus (Q) { bus_type : up; direction : output; ${delayArc('CK', 90, 'timing_type : rising_edge;')} }
  }
}
`;

function macro(name: string, kind: string, width: number, height: number, pins: string[]): string {
  const pin = (pinName: string, index: number): string => `  PIN ${pinName}
    DIRECTION ${/^[YQ]/.test(pinName) ? 'OUTPUT' : 'INPUT'} ;
    PORT LAYER m1 ; RECT ${index / 10} 0.4 ${(index + 1) / 10} 0.6 ; END
  END ${pinName}\n`;
  return `MACRO ${name}
  CLASS ${kind} ; SIZE ${width} BY ${height} ; SITE core ;
${pins.map(pin).join('')}  PIN VDD USE POWER ; END VDD
  PIN VSS USE GROUND ; END VSS
END ${name}\n`;
}

const layer = (name: string, ohmPerSquare: number): string => `LAYER ${name}
  TYPE ROUTING ; WIDTH 0.1 ; RESISTANCE RPERSQ ${ohmPerSquare} ;
  CAPACITANCE CPERSQDIST 0.0002 ; EDGECAPACITANCE 0.00004 ;
END ${name}\n`;

export const SAMPLE_LEF = `VERSION 5.8 ;
UNITS DATABASE MICRONS 1000 ; END UNITS
${layer('m1', 0.9)}${layer('m2', 0.4)}${layer('m3', 0.2)}SITE core
  CLASS CORE ; SIZE 0.2 BY 1 ;
END core
${[
  macro('BUF', 'CORE', 0.4, 1, ['A', 'Y']),
  macro('BUF2', 'CORE', 0.6, 1, ['A', 'Y']),
  macro('INV', 'CORE', 0.4, 1, ['A', 'Y']),
  macro('NAND', 'CORE', 0.6, 1, ['A', 'B', 'Y']),
  macro('TBUF', 'CORE', 0.6, 1, ['A', 'E', 'Y']),
  macro('DFF', 'CORE', 1, 1, ['CK', 'D', 'Q']),
  macro('RAM', 'BLOCK', 4, 2, ['CK', 'D[0]', 'D[1]', 'Q[0]', 'Q[1]']),
  macro('FILL', 'CORE SPACER', 0.2, 1, []),
  macro('TAP', 'CORE WELLTAP', 0.2, 1, []),
].join('')}END LIBRARY
`;

/** A DEF around these sections. */
export const defWith = (sections: string): string => `VERSION 5.8 ;
DESIGN top ;
UNITS DISTANCE MICRONS 1000 ;
DIEAREA ( 0 0 ) ( 20000 10000 ) ;
ROW r0 core 0 0 N DO 100 BY 1 STEP 200 0 ;
ROW r1 core 0 1000 FS DO 100 BY 1 STEP 200 0 ;
${sections}
END DESIGN
`;

export const SAMPLE_DEF = defWith(String.raw`COMPONENTS 6 ;
  - g1 NAND + PLACED ( 1000 0 ) N ;
  - b1 BUF + SOURCE TIMING + PLACED ( 3000 0 ) N + WEIGHT 2 ;
  - core/r\[0\] DFF + PLACED ( 5000 1000 ) FS ;
  - ram RAM + FIXED ( 10000 5000 ) N + HALO 100 200 300 400 ;
  - fill FILL + PLACED ( 0 0 ) N ;
  - tap TAP + FIXED ( 200 0 ) N ;
END COMPONENTS
PINS 5 ;
  - clk + NET clk + DIRECTION INPUT + LAYER m2 ( -50 -50 ) ( 50 50 ) + PLACED ( 0 500 ) N ;
  - in[0] + NET in[0] + DIRECTION INPUT + PLACED ( 0 1500 ) N ;
  - in[1] + NET in[1] + DIRECTION INPUT + PLACED ( 0 2500 ) N ;
  - out + NET q + DIRECTION OUTPUT + PLACED ( 20000 500 ) N ;
  - VDD + NET VDD + SPECIAL + DIRECTION INOUT + USE POWER ;
END PINS
BLOCKAGES 1 ;
  - PLACEMENT RECT ( 15000 0 ) ( 16000 2000 ) ;
END BLOCKAGES
SPECIALNETS 2 ;
  - VDD ( PIN VDD ) ( * VDD ) + USE POWER + ROUTED m1 100 + SHAPE FOLLOWPIN ( 0 1000 ) ( 20000 * ) ;
  - VSS ( g1 VSS ) ( b1 VSS ) ( fill VSS ) + USE GROUND ;
END SPECIALNETS
NETS 7 ;
  - clk ( PIN clk ) ( core/r\[0\] CK ) ( ram CK ) + USE CLOCK ;
  - in[0] ( PIN in[0] ) ( g1 A ) + ROUTED m2 ( 0 1500 ) ( 1050 * ) ;
  - in[1] ( PIN in[1] ) ( g1 B ) ( ram D[0] ) ;
  - n1 ( g1 Y ) ( b1 A ) # a comment; with ( brackets )
    + ROUTED m2 ( 1250 500 ) ( 3050 * ) NEW m1 ( 3050 500 ) via1
    + PROPERTY note "a ; + b" + WEIGHT 3 ;
  - n2 ( b1 Y ) ( core/r\[0\] D ) + USE SIGNAL + ROUTED m2 ( 3150 500 ) ( 5150 * ) ;
  - core/n3 ( core/r\[0\] Q ) ( ram D[1] ) ;
  - q ( ram Q[1] ) ( PIN out ) ;
END NETS`);

export const SAMPLE_VERILOG = String.raw`// The netlist of the sample DEF.
module part (input ck, d, output q);
  DFF \r[0]  (.CK(ck), .D(d), .Q(q));
endmodule

module top (clk, in, out);
  input clk;
  input [1:0] in;
  output out;
  wire n1, n2, n3, unused;
  wire [0:1] q;
  (* keep *) NAND g1 (.A(in[0]), .B(in[1]), .Y(n1));
  BUF b1 (.A(n1), .Y(n2));
  part core (clk, n2, n3);
  RAM ram (.CK(clk), .D({n3, in[1]}), .Q(q[0:1]));
  assign out = q[1], unused = 1'b0;
endmodule
`;

/** A SPEF in fF and kΩ around these nets. */
export const spefWith = (nets: string, flow = 'PIN_CAP NONE'): string => `*SPEF "IEEE 1481-1999"
*DESIGN "top"
*DESIGN_FLOW "${flow}"
*DIVIDER /
*DELIMITER :
*BUS_DELIMITER [ ]
*T_UNIT 1 PS
*C_UNIT 1 FF
*R_UNIT 1 KOHM
${nets}
`;

export const SAMPLE_SPEF = spefWith(String.raw`*NAME_MAP
*1 n1
*2 g1
*3 core/r\[0\]
*PORTS
out O *C 20 0.5

*D_NET *1 7
*CONN
*I *2:Y O *D NAND
*I b1:A I *C 3 0.5 *L 2
*CAP
1 *2:Y 1
2 *1:1 2 // a comment
3 n2:1 *1:1 4
*RES
1 *2:Y *1:1 0.5
2 *1:1 b1:A 0.25
3 *2:Y b1:A 3
*END

*R_NET n2 3
*DRIVER b1:Y
*CELL BUF
*C2_R1_C1 1 0.5 2
*LOADS
*RC *3:D 1.5
*END`);

export const SAMPLE_SDC = `create_clock -name clk -period 200 [get_ports clk]
set_input_delay 10 -clock clk [get_ports in*]
set_output_delay 10 -clock clk [get_ports out]
`;

/** Imports with the sample LEF and Liberty unless others are given. Without Verilog, the DEF is the sample too. */
export function importSample(texts: Partial<DesignTexts> = {}): { design: Design; notices: Notice[] } {
  const def = texts.verilog === undefined ? SAMPLE_DEF : undefined;
  return importDesign(filesFromText({ lef: SAMPLE_LEF, lib: SAMPLE_LIB, def, ...texts }));
}

export const masterNamed = ({ library }: Design, name: string): Master => library.masters[findMaster(library, name)];

/** Each net that has pins, with their names in order. */
export function connectivity(design: Design): Record<string, string[]> {
  const nets: Record<string, string[]> = {};
  for (let net = 0; net < netCount(design); net++) {
    if (design.nets.firstPin[net] === NONE) continue;
    nets[plainName(design.nets.names, net)] = pinsOfNet(design, net)
      .map((pin) => pinName(design, pin))
      .sort();
  }
  return nets;
}

/** The connectivity without the nets' names and without open pins, which formats are free to change. */
export const wiring = (design: Design): string[] =>
  Object.values(connectivity(design))
    .filter((pins) => pins.length > 1)
    .map(String)
    .sort();

export const messagesOf = ({ notices }: { notices: Notice[] }): string =>
  notices.map(({ message }) => message).join('\n');

export const textOfChunks = (chunks: Uint8Array[]): string => Buffer.concat(chunks).toString();
