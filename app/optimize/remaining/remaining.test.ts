import { expect, test } from 'vitest';
import { generatedTexts } from '../../../testing/generated-design.ts';
import { designFromText } from '../../../testing/load-design.ts';
import { logicArea } from '../../timing/reports/summary.ts';
import { Timer } from '../../timing/timer.ts';
import { findOptimizer } from '../registry.ts';
import { exhaustedBy, fixesOf } from './budgets.ts';
import { whatRemains } from './remaining.ts';

const { lef, lib } = generatedTexts(100);
const DECAP = 'MACRO DECAP_1\n CLASS CORE SPACER ;\n SIZE 0.2 BY 1.6 ;\n SITE core ;\nEND DECAP_1\n';
const GATE_WIDTH = 1000 * Number(/MACRO NAND2_X1\b[^]*?SIZE (\S+)/.exec(lef)[1]);

/** What `auto` leaves of a chain of gates from `a` to `y`, `gap` µm apart along one row. */
function leftOf({ gates = 2, gap = 8, blockage = false, decaps = '', sdc = '', period = 120, options = {} }) {
  const each = (line) => Array.from({ length: gates }, (_, index) => line(index)).join('\n');
  const end = gates * gap * 1000;
  const sites = Array.from({ length: decaps ? end / 200 : 0 }, (_, site) => site * 200);
  const fill = sites
    .filter((x) => x % (gap * 1000) >= GATE_WIDTH)
    .map((x) => `- d${x} DECAP_1 + ${decaps} ( ${x} 0 ) N ;`);
  const last = (gates - 1) * gap * 1000;
  const def = `VERSION 5.8 ; DESIGN chain ; UNITS DISTANCE MICRONS 1000 ; DIEAREA ( 0 0 ) ( ${end} 1600 ) ;
ROW r core 0 0 N DO ${end / 200} BY 1 STEP 200 0 ;
COMPONENTS ${gates + fill.length} ;\n${each((at) => `- g${at} NAND2_X1 + PLACED ( ${at * gap * 1000} 0 ) N ;`)}
${fill.join('\n')}\nEND COMPONENTS
PINS 2 ;\n- a + NET n0 + DIRECTION INPUT + PLACED ( 0 800 ) N ;\n- y + NET n${gates} + DIRECTION OUTPUT + PLACED ( ${last + 2000} 800 ) N ;\nEND PINS
${blockage ? `BLOCKAGES 1 ;\n- PLACEMENT RECT ( 4000 0 ) ( ${last} 1600 ) ;\nEND BLOCKAGES` : ''}
NETS ${gates + 1} ;\n${each((at) => `- n${at} ( ${at === 0 ? 'PIN a' : `g${at - 1} Y`} ) ( g${at} A ) ( g${at} B ) ;`)}
- n${gates} ( g${gates - 1} Y ) ( PIN y ) ;\nEND NETS\nEND DESIGN`;
  const timing = `create_clock -name c -period ${period}\nset_input_delay 0 -clock c a\nset_output_delay 0 -clock c y\n${sdc}`;
  const { design, constraints } = designFromText({
    lef: lef.replace(/^MACRO/m, `${DECAP}MACRO`),
    lib,
    def,
    sdc: timing,
  });
  const timer = new Timer(design, constraints);
  const start = logicArea(design).areaUm2;
  const full = { effort: 'normal', timeLimitSeconds: Infinity, seed: 1, ...options };
  const edits = findOptimizer('auto').run({ timer, options: full, onProgress() {}, isCancelled: () => false });
  const run = { ...full, fix: fixesOf('auto', full), exhausted: exhaustedBy(design, edits, start, full) };
  return [...new Set(whatRemains(timer, run).map(({ kind, cause }) => `${kind}: ${cause}`))];
}

const HEAVY = 'set_load 40 y';
const EARLY = 'set_output_delay -min -60 -clock c y';
const BESIDE_THE_GATES = { left: 3000, bottom: 0, right: 7000, top: 1600 };

// Each row is a design, its cause, and the change to the design that lifts that cause and nothing else.
test.for([
  ['setup: logic-depth', { gates: 30 }, { gates: 3 }],
  ['setup: outside-delay', { sdc: 'set_input_delay 150 -clock c a' }, { sdc: '' }],
  ['setup: wire-length', { gap: 3000, period: 300 }, { gap: 8 }],
  ['setup: no-free-sites', { gap: 3000, blockage: true, period: 1800 }, { blockage: false }],
  ['setup: no-free-sites', { sdc: HEAVY, decaps: 'FIXED' }, { decaps: '' }],
  ['setup: decaps', { sdc: HEAVY, decaps: 'PLACED', options: { keepDecaps: true } }, { options: {} }],
  ['setup: scope', { sdc: HEAVY, options: { region: { ...BESIDE_THE_GATES, right: 3100 } } }, { options: {} }],
  ['setup: fixed-driver', { sdc: HEAVY, options: { dontTouch: ['*'] } }, { options: {} }],
  ['limit: preset', { gap: 3000, period: 1800, options: { preset: 'size-only' } }, { options: {} }],
  ['setup: dont-use', { sdc: HEAVY, options: { dontUse: ['*'] } }, { options: {} }],
  ['setup: area-limit', { sdc: HEAVY, options: { areaLimitPercent: 0 } }, { options: {} }],
  ['hold: not-asked', { period: 900, sdc: EARLY }, { options: { repairHold: true } }],
  ['hold: setup-conflict', { period: 50, sdc: EARLY, options: { repairHold: true } }, { period: 900 }],
  ['limit: tight-limit', { sdc: 'set_max_transition 0.5 y' }, { sdc: 'set_max_transition 50 y' }],
])('%s is named, and the failure goes with it', ([cause, chain, lifted]) => {
  expect(leftOf(chain)).toContain(cause);
  expect(leftOf(chain).filter((other) => other.split(':')[0] === cause.split(':')[0])).toEqual([cause]);
  expect(leftOf({ ...chain, ...lifted })).toEqual([]);
});

test('a limit that nothing can meet stops no other repair', () => {
  for (const where of ['y', '[current_design]', '[get_pins g1/A]'])
    expect(leftOf({ sdc: `${HEAVY}; set_max_transition 0.5 ${where}` })).toEqual(['limit: tight-limit']);
});
