import { expect, test } from 'vitest';
import { liveCells } from '../../testing/design-checks.ts';
import { generatedDesign } from '../../testing/generated-design.ts';
import { Random } from '../common/random.ts';
import { masterOf, outlineOf } from '../design/queries.ts';
import { freeAreaOf } from './free-area.ts';
import { SiteTree } from './site-tree.ts';
import { SteinerBuilder } from './steiner.ts';

test('buffer positions lie in the rows, off macros and blockages', () => {
  const { design } = generatedDesign(10_000);
  const { die, blockages, rows } = design.floorplan;
  const macros = liveCells(design).filter((cell) => masterOf(design, cell).kind === 'block');
  const obstacles = [...blockages.filter(({ isHard }) => isHard), ...macros.map((cell) => outlineOf(design, cell))];
  expect(macros.length).toBeGreaterThan(0);
  const sites = new SiteTree(freeAreaOf(design), 3000);
  const random = new Random(1);
  let positions = 0;
  for (let net = 0; net < 40; net++) {
    const [xs, ys] = [die.right, die.top].map((range) => Array.from({ length: 6 }, () => random.below(range)));
    const root = sites.start(xs[0], ys[0]);
    sites.graft(root, new SteinerBuilder().build(xs, ys, 6), (point, node) =>
      sites.addSink(node, xs[point], ys[point], point),
    );
    const nodes = [...Array(sites.count).keys()];
    expect(
      nodes
        .map((node) => sites.sink[node])
        .filter((sink) => sink >= 0)
        .sort(),
    ).toEqual([1, 2, 3, 4, 5]);
    for (const node of nodes.filter((id) => sites.isSite[id])) {
      const [x, y] = [sites.x[node], sites.y[node]];
      const isInside = ({ left, bottom, right, top }) => x > left && x < right && y > bottom && y < top;
      const isInRow = (row) =>
        y >= row.y && y <= row.y + row.height && x >= row.x && x <= row.x + row.siteCount * row.step;
      expect([obstacles.some(isInside), rows.some(isInRow)]).toEqual([false, true]);
      positions++;
    }
  }
  expect(positions).toBeGreaterThan(2000);
});
