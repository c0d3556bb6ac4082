// The routing trees on which a repeater tree is rebuilt.
import { NONE } from '../../common/columns.ts';
import type { Design } from '../../design/design.ts';
import { driverOf, pinX, pinY } from '../../design/queries.ts';
import type { SiteTree } from '../../wires/site-tree.ts';
import { SteinerBuilder } from '../../wires/steiner.ts';
import type { RepeaterTree } from '../plans/repeater-tree.ts';

/** Sinks that share a Steiner tree. A `pathWeight` near 1 keeps its paths short. */
export interface SinkGroup {
  sinks: number[];
  pathWeight?: number;
}

/**
 * Ways to divide a tree's sinks: by polarity; not at all; and, where the tree `isCritical`, with the few sinks that
 * carry most of the flow on short paths of their own, or with short paths for all.
 */
export function groupingsOf({ sinks, inverted }: RepeaterTree, flow: number[], isCritical: boolean): SinkGroup[][] {
  const all = sinks.map((_, sink) => sink);
  const byPolarity = (some: number[], pathWeight?: number): SinkGroup[] => {
    const [plain, other]: number[][] = [[], []];
    for (let index = 0; index < some.length; index++) (inverted[some[index]] === 0 ? plain : other).push(some[index]);
    const groups = plain.length > 0 ? [{ sinks: plain, pathWeight }] : [];
    if (other.length > 0) groups.push({ sinks: other, pathWeight });
    return groups;
  };
  const groupings = [byPolarity(all)];
  if (sinks.length < 3) return groupings;
  if (groupings[0].length > 1) groupings.push([{ sinks: all, pathWeight: undefined }]);
  if (!isCritical) return groupings;
  const mean = flow.reduce((sum, value) => sum + value, 0) / sinks.length;
  const [urgent, rest] = [all.filter((sink) => flow[sink] > mean), all.filter((sink) => flow[sink] <= mean)];
  if (urgent.length > 0 && rest.length > 0) groupings.push([...byPolarity(urgent, 0.7), ...byPolarity(rest)]);
  if (sinks.length > 4) groupings.push(byPolarity(all, 0.8));
  return groupings;
}

export class Topologies {
  /** The old repeater that stands at a node of the tree last built. */
  readonly standing = new Map<number, number>();
  private readonly design: Design;
  private readonly sites: SiteTree;
  private readonly builder = new SteinerBuilder();
  private xs = new Int32Array(0);
  private ys = new Int32Array(0);

  constructor(design: Design, sites: SiteTree) {
    this.design = design;
    this.sites = sites;
  }

  /** The wires as they are, with a position at each repeater. */
  existing(tree: RepeaterTree): void {
    const { sites, design } = this;
    const { sinks, repeaters } = tree;
    const loads = Array.from({ length: repeaters.length + 1 }, (): number[] => []);
    tree.feeds.forEach((feed, sink) => loads[feed + 1].push(sink));
    repeaters.forEach(({ parent }, index) => loads[parent + 1].push(sinks.length + index));
    const roots = [this.start(tree)];
    for (let index = 0; index < repeaters.length; index++) roots.push(NONE);
    loads.forEach((own, stage) => {
      const { xs, ys } = this;
      xs[0] = sites.x[roots[stage]];
      ys[0] = sites.y[roots[stage]];
      for (let index = 0; index < own.length; index++) {
        const load = own[index];
        xs[index + 1] = load < sinks.length ? pinX(design, sinks[load]) : repeaters[load - sinks.length].x;
        ys[index + 1] = load < sinks.length ? pinY(design, sinks[load]) : repeaters[load - sinks.length].y;
      }
      sites.graft(roots[stage], this.builder.build(xs, ys, own.length + 1), (point, node) => {
        const load = own[point - 1];
        if (load < sinks.length) return sites.addSink(node, xs[point], ys[point], load);
        const site = sites.addNode(node, xs[point], ys[point], true);
        roots[load - sinks.length + 1] = site;
        this.standing.set(site, repeaters[load - sinks.length].cell);
      });
    });
  }

  /** A Steiner tree from the driver for each group of sinks. */
  grouped(tree: RepeaterTree, groups: SinkGroup[]): void {
    const { sites, design } = this;
    const root = this.start(tree);
    // A second position at the driver lets two repeaters stand in a row there.
    const hub = tree.sinks.length > 3 ? sites.addNode(root, sites.x[root], sites.y[root], sites.isSite[root]) : root;
    for (const { sinks, pathWeight } of groups) {
      const { xs, ys } = this;
      xs[0] = sites.x[hub];
      ys[0] = sites.y[hub];
      for (let index = 0; index < sinks.length; index++) {
        xs[index + 1] = pinX(design, tree.sinks[sinks[index]]);
        ys[index + 1] = pinY(design, tree.sinks[sinks[index]]);
      }
      const from = groups.length > 1 ? sites.addNode(hub, xs[0], ys[0], sites.isSite[hub]) : hub;
      const steiner = this.builder.build(xs, ys, sinks.length + 1, pathWeight);
      sites.graft(from, steiner, (point, node) => sites.addSink(node, xs[point], ys[point], sinks[point - 1]));
    }
  }

  private start({ net, sinks, repeaters }: RepeaterTree): number {
    if (sinks.length + repeaters.length >= this.xs.length) {
      this.xs = new Int32Array(2 * (sinks.length + repeaters.length) + 1);
      this.ys = new Int32Array(this.xs.length);
    }
    const driver = driverOf(this.design, net);
    if (this.standing.size > 0) this.standing.clear();
    return this.sites.start(pinX(this.design, driver), pinY(this.design, driver));
  }
}
