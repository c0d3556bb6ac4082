import { describe } from 'vitest';
import { testFeatures } from '../../../testing/sta.ts';

const verilog = `
module stage (ck, d, q);
  input ck, d; output q;
  INV_X1 g (.A(d), .Y(n));
  DFF_X1 r (.D(n), .CK(ck), .Q(q));
endmodule
module divider (ck, half);
  input ck; output half;
  DFF_X1 r (.D(back), .CK(ck), .Q(state));
  INV_X1 turn (.A(state), .Y(back));
  BUF_X1 out (.A(state), .Y(half));
endmodule
module top (clk, a, y, z);
  input clk, a; output y, z;
  divider div (.ck(clk), .half(slow));
  stage first (.ck(clk), .d(a), .q(q1));
  stage second (.ck(clk), .d(q1), .q(y));
  stage third (.ck(slow), .d(q1), .q(z));
endmodule`;
const sdc = 'create_clock -period 600 clk; set_input_delay 50 -clock clk a; set_output_delay 70 -clock clk y';

describe('a flattened hierarchy', () => {
  testFeatures(
    { verilog, sdc },
    {
      'a cell by its path': 'set_false_path -from [get_cells first/r]',
      'wildcards at one level': 'set_multicycle_path 2 -to [get_pins */r/D]',
      '-hierarchical': 'set_false_path -through [get_cells -hierarchical g]',
      "through a module's input, and not its neighbour's on the same net":
        'set_false_path -through [get_pins second/d]',
      "through a module's output": 'set_false_path -through [get_pins second/q]',
      "a constant on a module's input": {
        sdc: 'set_case_analysis 0 [get_pins second/d]',
        forSta: 'set_case_analysis 0 second/g/A',
      },
      "a clock on a module's input": 'create_clock -name inner -period 450 [get_pins second/ck]',
      "a generated clock between a module's pins":
        'create_generated_clock -name half -source [get_pins div/ck] -divide_by 2 [get_pins div/half]; set_output_delay 70 -clock clk z',
    },
  );
});
