/** Where planned repeaters may stand before they are legalised, and the ways between them. */
import type { Design } from '../../design/design.ts';
import type { Placement } from '../../design/edits.ts';
import { Detours } from '../../wires/detours.ts';
import { type FreeArea, freeAreaOf, isFreeAt, nearestFree } from '../../wires/free-area.ts';
import type { Repeater } from './kit.ts';
import { distance, type Point } from './tree.ts';

const STEPS_A_HOP = 8;

export class Ground {
  readonly area: FreeArea;
  private readonly design: Design;
  private readonly detours = new Map<number, Detours>();

  constructor(design: Design) {
    this.design = design;
    this.area = freeAreaOf(design);
  }

  /** As near to being centred on the point as macros and blockages allow. */
  placeNear({ master }: Repeater, { x, y }: Point): Placement {
    if (!isFreeAt(this.area, x, y)) [x, y] = nearestFree(this.area, x, y, Infinity) ?? [x, y];
    return { x: Math.round(x - master.width / 2), y: Math.round(y - master.height / 2), orientation: 'N' };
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
