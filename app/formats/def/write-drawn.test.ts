import { expect, test } from 'vitest';
import { bufferClock, ringEdits } from '../../../testing/buffered-clock.ts';
import { listBetween } from '../../../testing/eco-lists.ts';
import { textOfChunks } from '../../../testing/format-samples.ts';
import { generatedTexts } from '../../../testing/generated-design.ts';
import { designFromText } from '../../../testing/load-design.ts';
import { defOf } from '../../../testing/placement-rules.ts';
import { cloneDesign, type Design } from '../../design/design.ts';
import { applyEdits } from '../../design/edits.ts';
import { findNet } from '../../design/queries.ts';
import { routedLength } from '../../design/rerouting.ts';
import { layoutWarnings } from '../../eco/change-list.ts';
import { logicFaults } from '../../eco/logic-check.ts';
import { OPENROAD } from '../../eco/scripts/openroad.ts';
import { writeEcoScript } from '../../eco/scripts/write.ts';
import { drawingEdits, drawingOfNet } from '../../wires/drawing.ts';

const VIA = 'VIA V45 DEFAULT LAYER metal4 ; RECT 0 0 0.1 0.1 ; LAYER via4 ; LAYER metal5 ; END V45\n';

function widen(design: Design, net: number, widthOf: (wire: number) => number) {
  const drawing = drawingOfNet(design, net);
  drawing.wires.forEach((wire, index) => (wire.width = widthOf(index)));
  applyEdits(design, drawingEdits(design, [net], drawing));
}

function sample(editDef?: (text: string) => string) {
  const plain = generatedTexts(330, { editDef });
  const texts = { ...plain, lef: plain.lef.replace(/^MACRO/m, `${VIA}$&`) };
  const { design: before } = designFromText(texts);
  const design = cloneDesign(before);
  const names = bufferClock(design, 'BUF_X4', [5, 4]).flatMap((edit) => (edit.kind === 'addNet' ? edit.net : []));
  const link = (...nets: string[]) =>
    applyEdits(
      design,
      ringEdits(
        design,
        nets.map((net) => findNet(design, net)),
        2,
      ),
    );
  return { texts, before, design, names, link };
}

test('one width becomes a rule, which a second export does not repeat', () => {
  const { texts, before, design, names } = sample();
  for (const net of ['clk', names[0]]) widen(design, findNet(design, net), () => 2);
  widen(design, findNet(design, names[1]), (wire) => 1 + (wire % 2));
  const def = defOf(texts, before, design);
  const [first, second] = design.library.layers.map(({ widthUm }) => Math.round(widthUm * 1000));
  expect(def).toMatch(
    new RegExp(
      `- sl_width_2\\s+\\+ LAYER metal1 WIDTH ${first}\\s+\\+ LAYER metal2 WIDTH ${2 * second}\\s[^]*\\nCOMPONENTS`,
    ),
  );
  expect(layoutWarnings(design, 0)).toEqual([expect.stringContaining('wire widths of 1 net')]);

  const { design: again } = designFromText({ ...texts, def });
  const ruleOf = (net: string) => again.routing.rules[findNet(again, net)]?.nonDefault;
  expect(['clk', ...names.slice(0, 2)].map(ruleOf)).toEqual(['sl_width_2', 'sl_width_2', undefined]);
  const wider = cloneDesign(again);
  widen(wider, findNet(wider, 'clk'), () => 3);
  widen(wider, findNet(wider, names[2]), () => 2);
  const twice = defOf({ ...texts, def }, again, wider);
  expect(twice.match(/(-|NONDEFAULTRULE) sl_width_\d/g).map((text) => text[0] + text.at(-1))).toEqual([
    '-2',
    '-3',
    'N3',
    'N2',
    'N2',
  ]);
});

test('links are special wiring of their whole length, in the DEF and in the script', () => {
  const { texts, before, design, names, link } = sample();
  link(...names.slice(0, 6));
  const { points, wires } = drawingOfNet(design, findNet(design, names[0]));
  const spans = wires
    .filter(({ kind }) => kind)
    .map(({ from, to }) => [Math.abs(points[from].x - points[to].x), Math.abs(points[from].y - points[to].y)]);
  const def = defOf(texts, before, design);
  const { design: again } = designFromText({ ...texts, def });
  expect(routedLength(again, findNet(again, names[0]))).toBe(spans.flat().reduce((a, b) => a + b));
  const vias = def.match(/ V45\b/g).length;
  expect(vias).toBeGreaterThanOrEqual(spans.filter(([x, y]) => x > 0 && y > 0).length);

  const steps = (from: Design, to: Design, action: string) =>
    textOfChunks(writeEcoScript(listBetween(from, to), OPENROAD).chunks).match(
      new RegExp(`^sl_step ${action} .*`, 'gm'),
    );
  expect(steps(before, design, 'draw')).toHaveLength(def.match(/STRIPE \([^)]*\) \(/g).length);
  expect(steps(before, design, 'via')).toHaveLength(vias);
  expect(steps(design, design, 'draw')).toBeNull();
});

test('links rise above a layer that the supplies cover', () => {
  const plane = '$& + ROUTED metal4 60000 ( 30000 0 ) ( * 60000 )';
  const { design, names, link } = sample((def) => def.replace('( * VDD ) + USE POWER', plane));
  link(...names.slice(0, 3));
  expect(layoutWarnings(design, 0)).toEqual([expect.stringMatching(/on metal[56]( and metal6)?,/)]);
});

test('a link may join only buffers of one signal, and not a buffer to its own input', () => {
  const faultsOf = (pick: (names: string[], design: Design) => string[]) => {
    const { before, design, names, link } = sample();
    link(...pick(names, design));
    return logicFaults(before, design).join();
  };
  expect(faultsOf((names) => names.slice(0, 2))).toBe('');
  expect(faultsOf((names) => [names[0], names.at(-1)])).toContain('second driver');
  expect(faultsOf((names) => [names[0], names[0].replace('_0_', '_1_')])).toContain('second driver');
});
