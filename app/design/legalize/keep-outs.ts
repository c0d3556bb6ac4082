import type { Rect } from '../floorplan.ts';
import { type Lanes, sitesWithin } from './lanes.ts';
import { sitesBeside, type Span, type Stretches } from './stretches.ts';

/** Where in each lane a cell may stand, whatever its neighbours do. */
export class KeepOuts {
  private readonly lanes: Lanes;
  private readonly region: Rect | undefined;
  /** By lane: the cells that are off the sites or overlap, and may not be moved. */
  private readonly stuck: Map<number, Span>[] = [];
  private readonly known: (Stretches | undefined)[];

  constructor(lanes: Lanes, region?: Rect) {
    this.lanes = lanes;
    this.region = region;
    this.known = lanes.list.map(() => undefined);
  }

  addStuck(lane: number, cell: number, span: Span): void {
    (this.stuck[lane] ??= new Map()).set(cell, span);
    this.known[lane] = undefined;
  }

  removeStuck(lane: number, cell: number): void {
    if (this.stuck[lane]?.delete(cell)) this.known[lane] = undefined;
  }

  stretchesIn(index: number): Stretches {
    return (this.known[index] ??= this.survey(index));
  }

  private survey(index: number): Stretches {
    const lane = this.lanes.list[index];
    const barred = [...(this.stuck[index]?.values() ?? [])];
    if (this.region) {
      const [start, end] = sitesWithin(lane, this.region);
      barred.push([0, start], [end, lane.siteCount]);
    }
    return sitesBeside(barred, lane.siteCount);
  }
}
