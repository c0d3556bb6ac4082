// Cells are charges, and their potential says how crowded a place is. The field is screened, ∇²Φ = (Φ - ρ) / λ², so
// that it follows the room that the legaliser will look for nearby, and not the distance from the middle of the chip.
import { NONE } from '../../common/columns.ts';
import type { Design } from '../../design/design.ts';
import type { FreeArea } from '../../wires/free-area.ts';
import { Field, valueAt } from './ladders.ts';
import type { Devices, Model } from './model.ts';

/** The side of a bin, which is also the screening length λ. */
const ROWS_A_BIN = 6;
const MOST_BINS = 250_000;
/** Each Gauss-Seidel sweep leaves under two thirds of the error. */
const SWEEPS = 16;

export class DensityField {
  private readonly design: Design;
  private readonly binSize: number;
  private readonly columns: number;
  private readonly rows: number;
  /** The share of each bin where no cell can stand: macros, blockages and what lies outside the rows. */
  private readonly blocked: Float64Array;

  constructor(design: Design, { bottom, left, right, rowHeight }: FreeArea) {
    const { die } = design.floorplan;
    const [width, height] = [Math.max(die.right - die.left, 1), Math.max(die.top - die.bottom, 1)];
    this.design = design;
    // Bins of whole rows, so that each holds the same number of them.
    const rowsABin = Math.max(ROWS_A_BIN, Math.ceil(Math.sqrt((width * height) / MOST_BINS) / rowHeight));
    const binSize = (this.binSize = rowHeight > 0 ? rowsABin * rowHeight : width + height);
    this.columns = Math.ceil(width / binSize);
    this.rows = Math.ceil(height / binSize);
    this.blocked = new Float64Array(this.columns * this.rows).fill(1);
    bottom.forEach((y, strip) => {
      for (let x = left[strip]; x < right[strip];) {
        const end = Math.min(die.left + (Math.floor((x - die.left) / binSize) + 1) * binSize, right[strip]);
        this.blocked[this.binAt(x, y + rowHeight / 2)] -= ((end - x) * rowHeight) / (binSize * binSize);
        x = end;
      }
    });
  }

  /**
   * Sets the potential at every device, from 0 in empty rows to 1 where there is no room. Returns by how much that
   * alone has raised the sum of area times potential.
   */
  update({ gates, nodes, ladders }: Model): number {
    const { library, floorplan } = this.design;
    const perUm2 = (floorplan.dbuPerUm / this.binSize) ** 2;
    const charge = this.blocked.slice();
    const deposit = ({ size, x, y }: Devices, device: number, presence: number): void => {
      const kind = size[device] === NONE ? null : library.masters[ladders.master[size[device] | 0]]?.kind;
      if (kind !== 'core' && kind !== 'physical') return;
      charge[this.binAt(x[device], y[device])] += presence * perUm2 * valueAt(ladders, size[device], Field.area);
    };
    for (let gate = 0; gate < gates.size.length; gate++) deposit(gates, gate, 1);
    nodes.presence.forEach((presence, node) => presence > 0 && deposit(nodes, node, presence));
    const field = this.solve(charge);
    let rise = 0;
    for (const devices of [gates, nodes]) {
      const { size, potential, x, y } = devices;
      for (let device = 0; device < size.length; device++) {
        if (size[device] === NONE) continue;
        const next = Math.min(Math.max(field[this.binAt(x[device], y[device])], 0), 1);
        const presence = devices === gates ? 1 : nodes.presence[device];
        rise += presence * valueAt(ladders, size[device], Field.area) * (next - potential[device]);
        potential[device] = next;
      }
    }
    return rise;
  }

  /** No field leaves the die. */
  private solve(charge: Float64Array): Float64Array {
    const { columns, rows } = this;
    const field = charge.slice();
    for (let sweep = 0; sweep < SWEEPS; sweep++) {
      for (let row = 0, bin = 0; row < rows; row++) {
        for (let column = 0; column < columns; column++, bin++) {
          const beside = field[column > 0 ? bin - 1 : bin] + field[column < columns - 1 ? bin + 1 : bin];
          const around = beside + field[row > 0 ? bin - columns : bin] + field[row < rows - 1 ? bin + columns : bin];
          field[bin] = (charge[bin] + around) / 5;
        }
      }
    }
    return field;
  }

  private binAt(x: number, y: number): number {
    const { die } = this.design.floorplan;
    const column = Math.min(Math.max(Math.floor((x - die.left) / this.binSize), 0), this.columns - 1);
    const row = Math.min(Math.max(Math.floor((y - die.bottom) / this.binSize), 0), this.rows - 1);
    return row * this.columns + column;
  }
}
