import { describe } from 'vitest';
import { netlist, testFeatures } from '../../../testing/sta.ts';

const circuit = {
  verilog: netlist(
    'clk a b [1:0]d',
    'y z',
    `NAND2_X1 g1 A=a B=b Y=n1
     DFF_X1 r1 D=n1 CK=clk Q=q1
     NOR2_X1 g2 A=d[0] B=d[1] Y=n2
     DFF_X1 r2 D=n2 CK=clk Q=q2
     INV_X1 g3 A=q1 Y=y
     AND2_X1 g4 A=q2 B=b Y=z`,
  ),
  sdc: `create_clock -name clk -period 500 [get_ports clk]
        create_clock -name io -period 500 -waveform {60 310}
        set_input_delay 50 -clock clk [get_ports {a b d*}]
        set_output_delay 70 -clock clk [all_outputs]`,
};

describe('input and output delays', () => {
  testFeatures(circuit, {
    'a later delay replaces an earlier one': 'set_input_delay 20 -clock clk a',
    '-max and -min': 'set_input_delay -max 120 -clock clk a; set_input_delay -min 5 -clock clk a',
    '-rise and -fall': 'set_input_delay -rise 140 -clock clk a; set_input_delay -fall 3 -clock clk b',
    'negative delays': 'set_input_delay -30 -clock clk a; set_output_delay -45 -clock clk y',
    '-clock_fall': 'set_input_delay 10 -clock clk -clock_fall {a b}; set_output_delay 10 -clock clk -clock_fall y',
    'another clock replaces the first': 'set_input_delay 40 -clock io {a b}; set_output_delay 25 -clock io y',
    '-add_delay keeps both clocks':
      'set_input_delay 40 -clock io -add_delay {a b}; set_output_delay 25 -clock io -add_delay y',
    '-add_delay keeps both edges': 'set_input_delay 40 -clock clk -clock_fall -add_delay a',
    '-add_delay keeps the worse of one clock': 'set_input_delay 90 -clock clk -add_delay {a b}',
    'output delays by edge and side':
      'set_output_delay -max -rise 160 -clock clk y; set_output_delay -min -fall 0 -clock clk z',
    'a bare bus bit': { sdc: 'set_input_delay 200 -clock clk d[1]', forSta: 'set_input_delay 200 -clock clk {d[1]}' },
    'a whole bus': 'set_input_delay 200 -clock clk [get_ports d]',
    'a delay without a clock': 'set_input_delay 200 {a d*}',
    'a delay that includes the source latency': {
      given: 'set_clock_latency -source 33 clk',
      sdc: 'set_input_delay 50 -clock clk -source_latency_included {a b}; set_output_delay 70 -clock clk -source_latency_included y',
    },
    'a delay that includes the network latency': {
      given: 'set_clock_latency 21 clk',
      sdc: 'set_input_delay 50 -clock clk -network_latency_included {a b}; set_output_delay 70 -clock clk -network_latency_included y',
    },
    'an input delay on an inner pin': 'set_input_delay 300 -clock clk [get_pins g1/Y]',
    'an output delay on an inner pin': 'set_output_delay 300 -clock clk [get_pins g2/Y]',
    'latency of a virtual clock': {
      given: 'set_input_delay 40 -clock io {a b}; set_output_delay 25 -clock io y',
      sdc: 'set_clock_latency 18 io; set_clock_latency -source 7 io',
    },
    // Debian's unset_output_delay rejects every call.
    'a removed delay': { sdc: 'unset_output_delay -clock clk y', forSta: 'set_false_path -to y' },
  });
});

describe('drives and loads', () => {
  testFeatures(circuit, {
    set_input_transition: 'set_input_transition 90 {a b}',
    'transitions by edge and side': 'set_input_transition -rise -max 200 a; set_input_transition -fall -min 30 b',
    'a slew beyond the tables': 'set_input_transition 1100 {a b}',
    set_drive: 'set_drive 6 {a b}',
    set_driving_cell: 'set_driving_cell -lib_cell INV_X1 {a b}',
    "the driving cell's input slews": {
      given: 'set_driving_cell -lib_cell INV_X1 {a b}',
      sdc: 'set_driving_cell -lib_cell INV_X1 -input_transition_rise 200 -input_transition_fall 60 {a b}',
    },
    "the driving cell's pins": 'set_driving_cell -lib_cell NOR3_X1 -from_pin C -pin Y {a b}',
    'a register as the driving cell': 'set_driving_cell -lib_cell DFF_X1 -pin Q {a b}',
    'driving cells by side':
      'set_driving_cell -max -lib_cell INV_X1 {a b}; set_driving_cell -min -lib_cell BUF_X8 {a b}',
    set_load: 'set_load 25 [all_outputs]',
    'loads by side': 'set_load -max 30 y; set_load -min 4 y',
    'a pin load and a wire load add up': { given: 'set_load -pin_load 10 y', sdc: 'set_load -wire_load 7 y' },
    'a load on a driven input': { given: 'set_driving_cell -lib_cell INV_X1 a', sdc: 'set_load 20 a' },
    'a load on a net': 'set_load 15 [get_nets n1]',
    // One wire load serves both edges, though a pin's capacitance differs between them.
    'a load on a net, less its pins': { sdc: 'set_load -subtract_pin_load 15 [get_nets n1]', tolerancePs: 0.2 },
    // Debian's sta accepts set_ideal_network and ignores it. An ideal input has no load, so its driver adds nothing.
    'an ideal network': {
      given: 'set_drive 5 a; set_load 20 a',
      sdc: 'set_ideal_network [get_ports a]',
      forSta: 'set_drive 0 a',
    },
    // Debian's sta only checks set_units against the library.
    set_units: {
      sdc: 'set_units -time ns -capacitance pF; set_load 0.02 y; set_input_delay 0.15 -clock clk a',
      forSta: 'set_load 20 y; set_input_delay 150 -clock clk a',
    },
  });
});

describe('scripts', () => {
  testFeatures(circuit, {
    'loops, procedures and expressions': `
      proc budget {share} { expr {$share * [get_property [get_clocks clk] period]} }
      foreach {port share} {a 0.3 b 0.25} { set_input_delay [budget $share] -clock clk [get_ports $port] }`,
    'a filter': 'set_load 12 [get_ports -filter "direction == output" *]',
    'a regular expression': 'set_input_transition 80 [get_ports -regexp {(a|b)}]',
    '-of_objects': 'set_load 9 [get_nets -of_objects [get_pins g1/Y]]',
    all_registers: 'set_false_path -to [all_registers -data_pins]',
    // Debian's sta has no collection commands.
    'collection commands': {
      sdc: 'foreach_in_collection port [remove_from_collection [all_inputs] {clk d}] { set_input_transition 120 $port }',
      forSta: 'set_input_transition 120 {a b}',
    },
  });
});
