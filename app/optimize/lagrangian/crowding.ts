import { floatColumn, NONE } from '../../common/columns.ts';
import type { Design } from '../../design/design.ts';
import { type FillRules, givesWay } from '../../design/legalize/fillers.ts';
import { standsInRows } from '../../design/library.ts';
import { cellCount } from '../../design/queries.ts';
import type { FreeArea } from '../../wires/free-area.ts';
import { binAt, type Crowding } from './prices.ts';
import { usageAt } from '../../wires/congestion.ts';

const ROWS_A_BIN = 16;
const MOST_BINS = 250_000;
/** Fuller than this, a bin can take a new cell only by pushing many others far. */
const FULL = 0.85;

/** The price of area rises by this much for each unit of the tracks' usage above `CONGESTED`. */
const CONGESTION_RATE = 2;
const CONGESTED = 0.8;

const sum = (values: Float64Array): number => values.reduce((a, b) => a + b, 0);

/** Raises the price of area where the rows fill up, so that what is chosen can be legalised close to where it is. */
export class CrowdingMeter {
  readonly crowding: Crowding;
  private readonly design: Design;
  private readonly rules: FillRules;
  /** In µm², by bin. */
  private readonly allowance: Float64Array;
  private readonly local: Float64Array;
  private readonly overallAllowance: number;
  /** By bin: more cells mean more wires, so area is dearer where tracks are short. */
  private readonly congested: Float64Array;
  private overall = 1;
  private surcharge = 1;

  constructor(design: Design, { bottom, left, right, rowHeight }: FreeArea, rules: FillRules = {}) {
    this.rules = rules;
    this.design = design;
    const { die, dbuPerUm } = design.floorplan;
    const [width, height] = [Math.max(die.right - die.left, 1), Math.max(die.top - die.bottom, 1)];
    const binSize =
      rowHeight > 0 ? Math.max(ROWS_A_BIN * rowHeight, Math.sqrt((width * height) / MOST_BINS)) : width + height;
    const columns = Math.ceil(width / binSize);
    const factor = floatColumn(columns * Math.ceil(height / binSize)).fill(1);
    this.crowding = { left: die.left, bottom: die.bottom, binSize, columns, factor };
    this.local = new Float64Array(this.crowding.factor.length).fill(1);
    const map = design.wire.router?.congestion;
    this.congested = this.local.map((_, bin) => {
      const [x, y] = [die.left + (bin % columns) * binSize, die.bottom + Math.floor(bin / columns) * binSize];
      const usages = map
        ? [0.25, 0.75].flatMap((up) =>
            [0.25, 0.75].map((across) => usageAt(map, x + across * binSize, y + up * binSize)),
          )
        : [0];
      return 1 + CONGESTION_RATE * Math.max(Math.min(Math.max(...usages), 1.5) - CONGESTED, 0);
    });
    const room = new Float64Array(this.crowding.factor.length).fill(rowHeight > 0 ? 0 : Infinity);
    bottom.forEach((y, strip) => {
      for (let x = left[strip]; x < right[strip];) {
        const end = Math.min(die.left + (Math.floor((x - die.left) / binSize) + 1) * binSize + 1e-6, right[strip]);
        room[binAt(this, Math.ceil(x), y + (rowHeight >> 1))] += ((end - x) * rowHeight) / (dbuPerUm * dbuPerUm);
        x = end;
      }
    });
    // A bin that starts nearly full may use half of what it has left, and any bin can spill a row into its neighbours.
    const spill = (binSize * rowHeight) / (dbuPerUm * dbuPerUm);
    const atStart = this.usage();
    this.overallAllowance = Math.max((sum(atStart) + sum(room)) / 2, FULL * sum(room), sum(atStart));
    this.allowance = atStart.map((used, bin) => Math.max(FULL * room[bin] + spill, (used + room[bin]) / 2, used));
  }

  /** `areaRatio` is the design's area over its limit, which raises the price everywhere, as does `surcharge`. */
  update(areaRatio: number, surcharge = 1): void {
    // Half way there, or the area would swing to and fro.
    this.surcharge = Math.sqrt(this.surcharge * surcharge);
    const { local } = this;
    const used = this.usage();
    areaRatio = Math.max(areaRatio, sum(used) / this.overallAllowance);
    const step = areaRatio > 1 ? Math.min(0.5 + 40 * (areaRatio - 1), 1.5) : Math.max(20 * (areaRatio - 1), -0.3);
    this.overall = Math.min(Math.max(this.overall * Math.exp(step), 1), 1e6);
    for (let bin = 0; bin < used.length; bin++) {
      const fullness = used[bin] / (this.allowance[bin] + 1e-9);
      if (fullness > 1 || local[bin] > 1)
        local[bin] = Math.min(Math.max(1, local[bin] * Math.min(Math.max(fullness ** 6, 0.8), 2)), 1e4);
      this.crowding.factor[bin] = local[bin] * this.congested[bin] * this.overall * this.surcharge;
    }
  }

  private usage(): Float64Array {
    const { design } = this;
    const { master, x, y } = design.cells;
    const used = new Float64Array(this.crowding.factor.length);
    for (let cell = 0; cell < cellCount(design); cell++) {
      if (master[cell] === NONE) continue;
      const type = design.library.masters[master[cell]];
      const { areaUm2, width, height } = type;
      if (!standsInRows(type) || givesWay(design, cell, this.rules)) continue;
      used[binAt(this, x[cell] + (width >> 1), y[cell] + (height >> 1))] += areaUm2;
    }
    return used;
  }
}
