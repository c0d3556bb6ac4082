import { expect, test } from 'vitest';
import { Random } from '../common/random.ts';
import { Detours } from './detours.ts';
import { isFreeAt } from './free-area.ts';

const [SIDE, ROW, SPACING, STAGE] = [40_000, 200, 1000, 5000];
const DIE = { left: 0, bottom: 0, right: SIDE, top: SIDE };

/** Rows across the die, less one obstacle. */
function areaAround({ left, bottom, right, top }) {
  const strips = Array.from({ length: SIDE / ROW }, (_, row) => row * ROW).flatMap((y) =>
    y + ROW <= bottom || y >= top
      ? [[y, 0, SIDE]]
      : [
          [y, 0, left],
          [y, right, SIDE],
        ],
  );
  const column = (at) => Int32Array.from(strips, (strip) => strip[at]);
  return { bottom: column(0), left: column(1), right: column(2), rowHeight: ROW };
}

const hopsOf = (way) =>
  Array.from({ length: way.length / 2 - 1 }, (_, hop) => way.slice(hop * 2, hop * 2 + 4)).map(
    ([x, y, toX, toY]) => Math.abs(toX - x) + Math.abs(toY - y),
  );

test('the way past an obstacle costs what the better of jumping and going round does', () => {
  const random = new Random(3);
  const choices = new Set();
  for (let trial = 0; trial < 40; trial++) {
    const [width, height] = [1000 * (4 + random.below(20)), 1000 * (4 + random.below(30))];
    const block = { left: 6000, bottom: 3000, right: 6000 + width, top: 3000 + height };
    const area = areaAround(block);
    const detours = new Detours(area, DIE, SPACING, STAGE);
    const y = block.bottom + random.below(height);
    const way = detours.find(1500, y, 38_500, y, Infinity);
    const jump = 37_000 - width + detours.costOfHop(width);
    const round = 37_000 + 2 * Math.min(y - block.bottom, block.top - y);
    const cost = hopsOf(way).reduce((sum, hop) => sum + detours.costOfHop(hop), 0);
    expect(Math.abs(cost - Math.min(jump, round))).toBeLessThan(3 * SPACING);
    for (let at = 0; at < way.length; at += 2) expect(isFreeAt(area, way[at], way[at + 1])).toBe(true);
    choices.add(Math.max(...hopsOf(way)) > width - 2 * SPACING);
  }
  expect(choices.size).toBe(2);
});

test('a jump that would break the slew limit gives way to a long detour, and no way is given that is too dear', () => {
  const detours = new Detours(
    areaAround({ left: 15_000, bottom: 3000, right: 24_000, top: 25_000 }),
    DIE,
    SPACING,
    STAGE,
  );
  const longest = () => Math.max(...hopsOf(detours.find(10_000, 14_000, 30_000, 14_000, Infinity)));
  expect(longest()).toBeGreaterThanOrEqual(9000);
  detours.longestHop = 8000;
  expect(longest()).toBeLessThan(STAGE);
  expect(detours.find(10_000, 14_000, 30_000, 14_000, 30_000)).toBeNull();
});
