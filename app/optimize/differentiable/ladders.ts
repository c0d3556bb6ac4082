// The sizes of a cell form a ladder from the weakest to the strongest. A size is a number: a whole one is a rung, and
// between two rungs every property is interpolated.
import { doubleColumn, intColumn, NONE } from '../../common/columns.ts';
import { FALL, RISE } from '../../common/lanes.ts';
import { GateLookup } from '../../timing/models/gate-tables.ts';
import { limitAt } from '../../timing/reports/limits.ts';
import { Arc, pinCapacitance } from '../../timing/state.ts';
import { type Size, sizesOf, type ToolState } from '../library/toolkit.ts';

/** The fields of a rung. Those of a buffer or port are fixed; a cell's go on with a load a pin, then a table an arc. */
export const Field = {
  area: 0,
  leakage: 1,
  perMaxLoad: 2,
  perMaxSlew: 3,
  inputLoad: 4,
  edgeTables: 5,
  pins: 7,
} as const;

export interface Ladders {
  /** By rung: where its fields start in `values`. */
  row: Int32Array;
  values: Float64Array;
  /** NONE for a port. */
  master: Int32Array;
  /** The next rung, or the rung itself at an end of its ladder. */
  above: Int32Array;
  below: Int32Array;
}

export const fieldOf = ({ row, values }: Ladders, rung: number, field: number): number => values[row[rung] + field];

export function valueAt(ladders: Ladders, size: number, field: number): number {
  const rung = size | 0;
  const value = fieldOf(ladders, rung, field);
  return size === rung ? value : value + (size - rung) * (fieldOf(ladders, rung + 1, field) - value);
}

/** On a rung the slopes to its two sides differ, and each is exactly what one step that way changes. */
export const slopeUp = (ladders: Ladders, size: number, field: number): number =>
  fieldOf(ladders, ladders.above[size | 0], field) - fieldOf(ladders, size | 0, field);

export function slopeDown(ladders: Ladders, size: number, field: number): number {
  const rung = Math.ceil(size) | 0;
  return fieldOf(ladders, rung, field) - fieldOf(ladders, ladders.below[rung], field);
}

export function sharedInts(values: ArrayLike<number>): Int32Array {
  const column = intColumn(values.length);
  column.set(values);
  return column;
}

export function sharedDoubles(values: ArrayLike<number>): Float64Array {
  const column = doubleColumn(values.length);
  column.set(values);
  return column;
}

/** What a ps of output slew costs the next stage. */
const SLEW_DELAY = 0.2;
/** Sizes are ranked behind a driver with this share of the weakest size's resistance. */
const UPSTREAM_SHARE = 0.5;
/** The price of the smallest repeater's area in that ranking, in stage delays. */
const AREA_PRICE = 0.02;

export class LadderBuilder {
  private readonly state: ToolState;
  private readonly lookup = new GateLookup();
  private readonly rungs = {
    row: [] as number[],
    master: [] as number[],
    above: [] as number[],
    below: [] as number[],
  };
  private readonly values: number[] = [];
  private readonly rungOfModel = new Map<number, number>();

  constructor(state: ToolState) {
    this.state = state;
  }

  /** The rung that a cell stands on now. Its table fields follow the order of its present model's arcs. */
  rungOfCell(cell: number): number {
    const { state } = this;
    const own = { master: state.design.cells.master[cell], model: state.cells.model[cell] };
    const family = sizesOf(state, state.kit, cell);
    const key = family.length > 1 ? own.model : -1 - own.model;
    let rung = this.rungOfModel.get(key);
    if (rung === undefined) {
      const keys = this.arcsOf(own).map((arc) => this.keyOf(arc));
      const tablesOf = (size: Size): number[] => {
        const arcs = new Map(this.arcsOf(size).map((arc) => [this.keyOf(arc), this.tableOf(arc)]));
        return keys.map((arcKey) => arcs.get(arcKey) ?? NONE);
      };
      const alike = family.filter((size) => !tablesOf(size).includes(NONE));
      const sizes = this.worthClimbing(alike, own.master);
      rung = this.addLadder(sizes, tablesOf) + sizes.findIndex(({ master }) => master === own.master);
      this.rungOfModel.set(key, rung);
    }
    return rung;
  }

  /** A port is a gate of one size, whose tables are those of the driver outside. */
  rungOfPort(port: number): number {
    const { state } = this;
    const load = (pinCapacitance(state, port, RISE) + pinCapacitance(state, port, FALL)) / 2;
    const { driveTable } = state.ports;
    return this.addRung(
      NONE,
      [
        0,
        0,
        perLimit(limitAt(state, state.kit.limits, 'capacitance', port)),
        0,
        load,
        driveTable[port * 4 + RISE],
        driveTable[port * 4 + FALL],
      ],
      true,
      true,
    );
  }

  /** The middle of the ladder of the buffers that may be inserted, or NONE if there are none. */
  rungOfNewBuffer(): number {
    const { repeaters, plainModels } = this.state.kit;
    const buffers = repeaters.cells
      .filter(({ inverting }) => !inverting)
      .map(({ master }) => ({ master, model: plainModels[master] }))
      .filter((size) => !this.edgeTables(size).includes(NONE));
    if (buffers.length === 0) return NONE;
    const sizes = this.worthClimbing(buffers, NONE);
    return this.addLadder(sizes, () => []) + Math.floor((sizes.length - 1) * 0.4);
  }

  finish(): Ladders {
    const { row, master, above, below } = this.rungs;
    return {
      row: sharedInts(row),
      values: sharedDoubles(this.values),
      master: sharedInts(master),
      above: sharedInts(above),
      below: sharedInts(below),
    };
  }

  private addLadder(sizes: Size[], tablesOf: (size: Size) => number[]): number {
    const { design, kit } = this.state;
    const first = this.rungs.row.length;
    sizes.forEach((size, index) => {
      const { areaUm2, leakageNw, pins } = design.library.masters[size.master];
      const outputs = pins.filter(({ direction }) => direction === 'output');
      const maxLoad = Math.min(kit.limits.capacitance.design, ...outputs.map((pin) => pin.maxCapacitance));
      const buffer = kit.repeaterPins[size.master];
      const maxSlew = Math.min(kit.limits.slew.design, buffer ? pins[buffer.input].maxSlew : Infinity);
      const loads = this.pinLoads(size);
      const own = [areaUm2, leakageNw, perLimit(maxLoad), perLimit(maxSlew), buffer ? loads[buffer.input] : 0];
      const fields = [...own, ...this.edgeTables(size), ...loads, ...tablesOf(size)];
      this.addRung(size.master, fields, index === 0, index === sizes.length - 1);
    });
    return first;
  }

  private addRung(master: number, fields: number[], isLowest: boolean, isHighest: boolean): number {
    const { rungs, values } = this;
    const rung = rungs.row.push(values.length) - 1;
    for (const value of fields) values.push(value);
    rungs.master.push(master);
    rungs.below.push(isLowest ? rung : rung - 1);
    rungs.above.push(isHighest ? rung : rung + 1);
    return rung;
  }

  /**
   * Keeps the smallest size, `kept`, and those that are best for some load, weakest first. A step to a size that is
   * never best would look like a loss, and bar the way to the good ones beyond it.
   */
  private worthClimbing(sizes: Size[], kept: number): Size[] {
    if (sizes.length < 2) return sizes;
    const { stageDelay, smallestArea } = this.state.kit.repeaters;
    const areaOf = ({ master }: Size): number => this.state.design.library.masters[master].areaUm2;
    const meanLoad = (size: Size): number => this.pinLoads(size).reduce((a, b) => a + b, 0) / this.inputCount(size);
    const probe = 4 * Math.max(...sizes.map(meanLoad), 1e-3);
    const fits = sizes.map((size) => {
      const [light, heavy] = [this.meanDelay(size, probe / 4), this.meanDelay(size, probe)];
      const resistance = Math.max((heavy - light) / (0.75 * probe), 1e-6);
      return { size, resistance, intrinsic: heavy - resistance * probe, inputLoad: meanLoad(size) };
    });
    fits.sort((a, b) => b.resistance - a.resistance);
    const [weakest, strongest] = [fits[0].resistance, fits[fits.length - 1].resistance];
    const least = (cost: (fit: (typeof fits)[number]) => number): Size =>
      fits.reduce((best, fit) => (cost(fit) < cost(best) ? fit : best)).size;
    const winners = new Set([least(({ size }) => areaOf(size))]);
    for (let load = (0.05 * stageDelay) / weakest; load < (8 * stageDelay) / strongest; load *= 1.1) {
      winners.add(
        least(
          ({ size, resistance, intrinsic, inputLoad }) =>
            intrinsic +
            resistance * load +
            UPSTREAM_SHARE * weakest * inputLoad +
            (AREA_PRICE * stageDelay * areaOf(size)) / smallestArea,
        ),
      );
    }
    return fits.map(({ size }) => size).filter((size) => winners.has(size) || size.master === kept);
  }

  private meanDelay(size: Size, load: number): number {
    const { lookup, state } = this;
    const arcs = this.arcsOf(size);
    lookup.inputSlew = state.kit.repeaters.typicalSlew;
    lookup.load = load;
    let total = 0;
    for (const arc of arcs) {
      lookup.read(state.models.tables, this.tableOf(arc));
      total += lookup.delay + SLEW_DELAY * lookup.slew;
    }
    return total / Math.max(arcs.length, 1);
  }

  private inputCount({ master }: Size): number {
    return this.state.design.library.masters[master].pins.filter(({ direction }) => direction === 'input').length || 1;
  }

  private pinLoads({ master }: Size): number[] {
    const { pins } = this.state.design.library.masters[master];
    return pins.map(({ capacitance }) => (capacitance[RISE] + capacitance[FALL]) / 2);
  }

  private edgeTables(size: Size): number[] {
    const { arcs } = this.state.models;
    return [RISE, FALL].map((edge) => {
      const found = this.arcsOf(size).find((arc) => arcs[arc * Arc.size + Arc.outEdge] === edge);
      return found === undefined ? NONE : this.tableOf(found);
    });
  }

  private arcsOf({ master, model }: Size): number[] {
    const { firstRow, firstArcInto } = this.state.models;
    const first = firstArcInto[firstRow[model]];
    const end = firstArcInto[firstRow[model] + this.state.design.library.masters[master].pins.length];
    return Array.from({ length: end - first }, (_, index) => first + index);
  }

  private keyOf(arc: number): string {
    return this.state.models.arcs.subarray(arc * Arc.size, arc * Arc.size + Arc.lateTable).join();
  }

  private tableOf(arc: number): number {
    return this.state.models.arcs[arc * Arc.size + Arc.lateTable];
  }
}

/** Limits are kept as reciprocals, so that the lack of one is 0. */
export const perLimit = (limit: number): number => (limit > 0 ? 1 / limit : 0);
