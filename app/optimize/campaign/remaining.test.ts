import { expect, test } from 'vitest';
import { generatedTexts } from '../../../testing/generated-design.ts';
import { designFromText } from '../../../testing/load-design.ts';
import { Timer } from '../../timing/timer.ts';
import { whatRemains } from './remaining.ts';

/** A chain of gates from `a` to `y`, `gap` µm apart along one row. */
function causesIn({ gates = 2, gap = 2, blockage = false, sdc = '', period = 100 }) {
  const { lef, lib } = generatedTexts(100);
  const each = (line) => Array.from({ length: gates }, (_, index) => line(index)).join('\n');
  const end = (gates - 1) * gap * 1000 + 2000;
  const def = `VERSION 5.8 ; DESIGN chain ; UNITS DISTANCE MICRONS 1000 ; DIEAREA ( 0 0 ) ( ${end} 1600 ) ;
ROW r core 0 0 N DO ${end / 200} BY 1 STEP 200 0 ;
COMPONENTS ${gates} ;\n${each((at) => `- g${at} NAND2_X1 + PLACED ( ${at * gap * 1000} 0 ) N ;`)}\nEND COMPONENTS
PINS 2 ;\n- a + NET n0 + DIRECTION INPUT + PLACED ( 0 800 ) N ;\n- y + NET n${gates} + DIRECTION OUTPUT + PLACED ( ${end} 800 ) N ;\nEND PINS
${blockage ? `BLOCKAGES 1 ;\n- PLACEMENT RECT ( 2000 0 ) ( ${gap * 1000} 1600 ) ;\nEND BLOCKAGES` : ''}
NETS ${gates + 1} ;\n${each((at) => `- n${at} ( ${at === 0 ? 'PIN a' : `g${at - 1} Y`} ) ( g${at} A ) ( g${at} B ) ;`)}
- n${gates} ( g${gates - 1} Y ) ( PIN y ) ;\nEND NETS\nEND DESIGN`;
  const timing = `create_clock -name c -period ${period}\nset_input_delay 0 -clock c a\nset_output_delay 0 -clock c y\n${sdc}`;
  const { design, constraints } = designFromText({ lef, lib, def, sdc: timing });
  return whatRemains(new Timer(design, constraints)).flatMap(({ kind, cause, example }) =>
    kind === 'setup' ? `${example}: ${cause}` : [],
  );
}

test.for([
  [{}, []],
  [{ gates: 30 }, ['y: logic-depth']],
  [{ sdc: 'set_input_delay 150 -clock c a' }, ['y: outside-delay']],
  [{ gap: 2000, blockage: true, period: 2000 }, ['y: no-free-sites']],
  [{ sdc: 'set_load 60 y\nset_dont_touch [get_cells g1]' }, ['y: fixed-driver']],
])('names the cause for %j', ([chain, causes]) => expect(causesIn(chain)).toEqual(causes));
