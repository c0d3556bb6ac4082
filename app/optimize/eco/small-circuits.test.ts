import { expect, test } from 'vitest';
import { runEco } from '../../../testing/eco-runs.ts';
import { designFromText } from '../../../testing/load-design.ts';
import { sampleLibrary } from '../../examples/sample-library.ts';
import { textOf } from '../../formats/source.ts';

const { lef, lib } = sampleLibrary();

/** Each cell is its name, its master, and `pin=net` for each pin. They stand apart, four to a row. */
function circuit(cells: string[], sdc: string) {
  const nets = new Map([
    ['clk', ['( PIN clk )']],
    ['in', ['( PIN in )']],
  ]);
  const components = cells.map((text, index) => {
    const [name, master, ...pins] = text.split(' ');
    for (const [pin, net] of pins.map((pair) => pair.split('=')))
      nets.set(net, [...(nets.get(net) ?? []), `( ${name} ${pin} )`]);
    return `- ${name} ${master} + PLACED ( ${(index % 4) * 8000} ${(index >> 2) * 3200} ) N ;`;
  });
  const rows = Array.from(
    { length: 12 },
    (_, row) => `ROW r${row} core 0 ${row * 1600} ${row % 2 ? 'FS' : 'N'} DO 160 BY 1 STEP 200 0 ;`,
  );
  const port = (name) =>
    `- ${name} + NET ${name} + DIRECTION INPUT + LAYER metal3 ( 0 0 ) ( 70 70 ) + PLACED ( 0 800 ) N ;`;
  const def = `VERSION 5.8 ; DESIGN t ; UNITS DISTANCE MICRONS 1000 ; DIEAREA ( 0 0 ) ( 32000 19200 ) ;
${rows.join('\n')}
COMPONENTS ${cells.length} ; ${components.join('\n')} END COMPONENTS
PINS 2 ; ${port('clk')} ${port('in')} END PINS
NETS ${nets.size} ; ${[...nets].map(([net, pins]) => `- ${net} ${pins.join(' ')} ;`).join('\n')} END NETS
END DESIGN`;
  return designFromText({ lef: textOf(lef), lib: textOf(lib), def, sdc });
}

const clock = (period) => `create_clock -name clk -period ${period} [get_ports clk]\n`;
const added = (edits) => edits.filter(({ kind }) => kind === 'addCell');

test('one delay serves all the endpoints behind it', () => {
  const ends = [0, 1, 2, 3, 4, 5].flatMap((bit) => [`g${bit} INV_X1 A=q Y=d${bit}`, `r${bit} DFF_X1 D=d${bit} CK=clk`]);
  const cells = [...ends, 'first DFF_X1 D=in CK=clk Q=q'];
  const { hold } = runEco(circuit(cells, clock(1000))).before;
  const { before, after, edits } = runEco(
    circuit(cells, `${clock(1000)}set_clock_uncertainty -hold ${hold.worstSlackPs + 8} clk`),
  );
  expect([before.hold.failing, after.hold.failing]).toEqual([6, 0]);
  expect(added(edits).length).toBeLessThanOrEqual(2);
  for (const { reason } of added(edits)) expect(reason).toMatchObject({ check: 'hold', others: 5 });
});

test('a buffer that only delays a failing path is removed', () => {
  const cells = ['a DFF_X1 D=in CK=clk Q=q', 'slow BUF_X1 A=q Y=d', 'b DFF_X1 D=d CK=clk'];
  const { setup } = runEco(circuit(cells, clock(1000))).before;
  const { after, changed, edits } = runEco(circuit(cells, clock(1000 - setup.worstSlackPs - 1)), { slackMarginPs: 5 });
  expect([after.setup.failing, [...changed], edits[0].kind]).toEqual([0, ['slow'], 'removeCell']);
});

test('a clock buffer lends the slack of the next stage, but only on request', () => {
  const gates = [0, 1, 2, 3, 4, 5].map((at) => `g${at} NAND2_X1 A=n${at} B=n${at} Y=n${at + 1}`);
  const cells = [
    'root BUF_X4 A=clk Y=ck',
    'a DFF_X1 D=in CK=ck Q=n0',
    ...gates,
    'b DFF_X1 D=n6 CK=ck Q=q',
    'c DFF_X1 D=q CK=ck',
  ];
  const sdc = (period) => `${clock(period)}set_propagated_clock clk\nset_dont_touch [get_cells g*]`;
  const { setup } = runEco(circuit(cells, sdc(1000))).before;
  const loaded = circuit(cells, sdc(1000 - setup.worstSlackPs - 10));
  const usual = runEco(loaded);
  expect([usual.after.setup.failing, usual.edits.filter(({ from }) => from === 'ck')]).toEqual([1, []]);
  const { after, edits } = runEco(loaded, { settings: { 'clock-buffers': true } });
  expect([after.setup.failing, after.hold.failing]).toEqual([0, 0]);
  expect(edits.filter(({ kind }) => kind === 'reconnect').map(({ pin }) => pin.join('/'))).toContain('b/CK');
});
