/** Where planned repeaters may stand before they are legalised, and the ways between them. */
import { remembered } from '../../common/maps.ts';
import type { Design } from '../../design/design.ts';
import type { Placement } from '../../design/edits.ts';
import { Legalizer, type LegalizerRules } from '../../design/legalize/legalizer.ts';
import { Detours } from '../../wires/detours.ts';
import { type FreeArea, freeAreaOf, isFreeAt } from '../../wires/free-area.ts';
import { wireSharesOf } from './clusters.ts';
import type { Repeater } from './kit.ts';
import { distance, type Domain, type Point, type TreeNode } from './tree.ts';

const STEPS_A_HOP = 8;

export class Ground {
  readonly area: FreeArea;
  private readonly design: Design;
  private readonly legalizer: Legalizer;
  private readonly detours = new Map<number, Detours>();
  private readonly wireShares = new Map<string, Float64Array>();

  constructor(design: Design, rules: LegalizerRules) {
    this.design = design;
    this.area = freeAreaOf(design);
    this.legalizer = new Legalizer(design, rules);
  }

  /** The nearest place where it would be legal if it were the only new cell, with neighbours pushed aside if need be. */
  placeNear({ id, master }: Repeater, { x, y }: Point, domain: Domain | null): Placement {
    const [left, bottom] = [Math.round(x - master.width / 2), Math.round(y - master.height / 2)];
    const spot = this.legalizer.peek(id, left, bottom, { net: domain?.net, mayPush: true });
    return spot?.at ?? { x: left, y: bottom, orientation: 'N' };
  }

  /** Remembered, since every style starts from the same sinks. */
  wireSharesOf(loads: readonly TreeNode[]): Float64Array {
    const key = loads.map(({ x, y }) => `${x} ${y}`).join();
    return remembered(this.wireShares, key, () => wireSharesOf(this.design, loads));
  }

  /** Free points from one place to another, round whatever is too wide for a wire of length `hop` to cross. */
  way(from: Point, to: Point, hop: number): Point[] {
    const count = Math.ceil((STEPS_A_HOP * distance(from, to)) / hop) + 1;
    const straight = Array.from({ length: count }, (_, step) => ({
      x: from.x + ((to.x - from.x) * (step + 1)) / count,
      y: from.y + ((to.y - from.y) * (step + 1)) / count,
    }));
    if (straight.every(({ x, y }) => isFreeAt(this.area, x, y))) return straight;
    const detours = this.detours.get(hop) ?? new Detours(this.area, this.design.floorplan.die, hop / STEPS_A_HOP, hop);
    detours.longestHop = hop;
    this.detours.set(hop, detours);
    const found = detours.find(from.x, from.y, to.x, to.y, Infinity);
    if (!found) return straight;
    return [...Array.from({ length: found.length / 2 }, (_, at) => ({ x: found[at * 2], y: found[at * 2 + 1] })), to];
  }
}
