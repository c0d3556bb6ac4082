import { expect, test } from 'vitest';
import { Random } from '../../app/common/random.ts';
import { patched } from '../../app/view/layout-patch.ts';
import { Change, type Layout, Shape } from '../../app/view/layout.ts';
import { chipX, chipY, framing, visibleBox, zoomed } from './camera.ts';
import { CellIndex } from './cell-index.ts';
import { PALETTES } from './palette.ts';
import { rasterise } from './raster.ts';
import { coloursOf, Shader, shadesOf, slackBounds } from './shading.ts';

const COLOURS = PALETTES.dark;
const SLACK_COLOURS = COLOURS.slack;

function shadingOf(layout: Layout, added = true) {
  const scale = { values: layout.slack, bounds: slackBounds(-400, 1000) };
  const shades = shadesOf(layout, 'slack', scale, { cells: true, physical: true, added });
  return { colouring: 'slack' as const, shades, colours: coloursOf(COLOURS, 'slack') };
}

const die = { left: 0, bottom: 0, right: 4000, top: 4000 };

function layoutWith(cells: { x: number; y: number; width?: number; slack?: number; change?: number }[]): Layout {
  return {
    ...{ dbuPerUm: 1000, die, core: die, rowHeight: 10, rows: [], blockages: [] },
    left: Int32Array.from(cells, ({ x }) => x),
    bottom: Int32Array.from(cells, ({ y }) => y),
    width: Int32Array.from(cells, ({ width = 10 }) => width),
    height: Int32Array.from(cells, () => 10),
    shape: Uint8Array.from(cells, () => Shape.cell),
    change: Uint8Array.from(cells, ({ change = Change.none }) => change),
    slack: Float32Array.from(cells, ({ slack = 0 }) => slack),
    portX: Float64Array.of(NaN, -100),
    portY: Float64Array.of(NaN, 50),
  };
}

test('fitting shows the whole box, and zooming keeps the point under the pointer', () => {
  const camera = framing({ width: 200, height: 100 }, die, 1);
  expect(visibleBox(camera)).toEqual({ left: -2000, bottom: 0, right: 6000, top: 4000 });
  const closer = zoomed(camera, camera.scale * 7, 30, 80);
  expect(chipX(closer, 30)).toBeCloseTo(chipX(camera, 30));
  expect(chipY(closer, 80)).toBeCloseTo(chipY(camera, 80));
});

test('a slack of zero passes, and anything less has a failing colour', () => {
  const bounds = slackBounds(-400, 1000);
  expect(bounds).toEqual([-300, -200, -100, 0, 100, 200]);
  const slacks = [-1e6, -0.01, 0, 1e6, Infinity].map((slack) => ({ x: 0, y: 0, slack }));
  const layout = layoutWith([...slacks, { x: 0, y: 0, change: Change.added }]);
  const colours = (marksAdded: boolean) =>
    [...shadingOf(layout, marksAdded).shades].map((shade) => shadingOf(layout).colours[shade]);
  expect(colours(true)).toEqual([...[0, 3, 4, 6].map((bin) => SLACK_COLOURS[bin]), COLOURS.untimed, COLOURS.added]);
  expect(colours(false).at(-1)).toBe(SLACK_COLOURS[4]);
  expect(slackBounds(null, null).every(Number.isFinite)).toBe(true);
});

test('shades that follow patches are those of the whole layout, even if a patch or the style is skipped', () => {
  const random = new Random(2);
  const shader = new Shader();
  let layout = layoutWith(Array.from({ length: 20 }, () => ({ x: 0, y: 0 })));
  for (let trial = 0; trial < 200; trial++) {
    const cellCount = layout.shape.length + random.below(2);
    const cells = [[cellCount - 1, 0, 0, 10, 10, Shape.cell, random.below(4)]];
    const slackCells = Int32Array.of(random.below(cellCount), random.below(cellCount));
    const slacks = Float32Array.from(slackCells, () => 400 - random.below(800));
    layout = patched(layout, { cellCount, cells, slackCells, slacks });
    if (random.next() < 0.2) continue;
    const scale = { values: layout.slack, bounds: slackBounds(trial < 150 ? -400 : -200, 1000) };
    const layers = { cells: true, physical: true, added: trial % 50 < 25 };
    const colouring = trial % 20 < 15 ? 'slack' : 'change';
    expect(shader.shadesOf(layout, colouring, scale, layers)).toEqual(shadesOf(layout, colouring, scale, layers));
  }
});

test('a failing cell far smaller than a pixel still shows among passing ones', () => {
  const crowd = Array.from({ length: 200 }, (_, at) => ({ x: 1000, y: 2990, slack: at === 77 ? -500 : 500 }));
  const layout = layoutWith([...crowd, { x: -9000, y: 0 }, { x: 9000, y: 0 }]);
  const pixels = new Uint32Array(40 * 40);
  rasterise(layout, shadingOf(layout), new CellIndex(layout).tiles, framing({ width: 40, height: 40 }, die, 1), pixels);
  expect(pixels.filter(Boolean)).toHaveLength(1);
  expect(Buffer.from(pixels.buffer).readUInt32BE((10 * 40 + 10) * 4)).toBe(SLACK_COLOURS[0] * 256 + 255);
});

test('picking finds what a search of all cells finds, while cells move', () => {
  const random = new Random(1);
  const cells = Array.from({ length: 400 }, (_, row) => ({
    x: random.below(3000),
    y: row * 10,
    width: 1 + random.below(1000),
  }));
  const index = new CellIndex(layoutWith(cells));
  for (let trial = 0; trial < 500; trial++) {
    const moved = random.below(cells.length);
    cells[moved].x = random.below(3000);
    index.update(layoutWith(cells), [moved]);
    const [x, y] = [random.below(4000) + 0.5, random.below(4000) + 0.5];
    const id = cells.findIndex((cell) => x > cell.x && x < cell.x + cell.width && y > cell.y && y < cell.y + 10);
    expect(index.targetAt(x, y, 0.1)).toEqual(id < 0 ? null : { kind: 'cell', id });
  }
  expect(index.targetAt(-97, 50, 5)).toEqual({ kind: 'port', id: 1 });
});
