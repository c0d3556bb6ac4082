import { UserError } from '../common/errors.ts';
import { Random } from '../common/random.ts';
import { type SourceFile, sourceFromText } from '../formats/source.ts';
import { chipDef } from './chip-def.ts';
import { planTile } from './tile-floor.ts';
import { placeTile } from './tile-placer.ts';
import { buildTile, type Tile, type TileShape } from './tile.ts';

export interface GeneratorOptions {
  /** About how many cells, taps aside. */
  cells?: number;
  /** Varies the placement. */
  seed?: number;
}

const NAME = 'multipliers';
const MAX_CELLS = 10_000_000;
const USUAL: TileShape = { lanes: 3, bits: 12 };
/** From this size up every design has the usual tile, so that benchmarks compare like with like. */
const USUAL_FROM_CELLS = 9000;
const SMALL_SHAPES = [1, 2, 3, 4].flatMap((lanes) => [4, 6, 8, 10, 12].map((bits) => ({ lanes, bits })));

/** The grid of tiles that comes closest to the number of cells, and is not far from square. */
function chooseGrid(cells: number): { shape: TileShape; tile: Tile; columns: number; rows: number } {
  const candidates = (cells >= USUAL_FROM_CELLS ? [USUAL] : SMALL_SHAPES).flatMap((shape) => {
    const tile = buildTile(shape);
    const tiles = cells / tile.circuit.cells.length;
    return Array.from({ length: Math.ceil(Math.sqrt(tiles)) }, (_, index) => {
      const rows = index + 1;
      const columns = Math.max(1, Math.round(tiles / rows));
      const oblong = columns / rows + rows / columns - 2;
      // Wide operands make the more interesting design.
      const cost = Math.abs((columns * rows) / tiles - 1) + 0.12 * oblong + 0.02 * (USUAL.bits - shape.bits);
      return { shape, tile, columns, rows, cost };
    });
  });
  return candidates.reduce((best, candidate) => (candidate.cost < best.cost ? candidate : best));
}

/** Tight enough to fail as generated, and loose enough for buffering and sizing to mend most of it. */
const periodOf = ({ bits }: TileShape): number => 220 + 20 * bits;

function constraints(shape: TileShape): string {
  return `# Times are in ps and loads in fF, as in the sample library.
set period ${periodOf(shape)}
create_clock -name clk -period $period [get_ports clk]
set_clock_transition 25 [get_clocks clk]
set_clock_uncertainty -setup 15 [get_clocks clk]

set data_inputs [get_ports in*]
set_input_delay [expr {0.4 * $period}] -clock clk $data_inputs
set_driving_cell -lib_cell BUF_X2 -input_transition_rise 25 -input_transition_fall 25 $data_inputs
set_output_delay [expr {0.3 * $period}] -clock clk [all_outputs]
set_load 6 [all_outputs]
`;
}

/** A placed design for the sample library: rows of pipelined multipliers, with RAMs and blockages. */
export function generateDesign({ cells = 10_000, seed = 1 }: GeneratorOptions = {}): {
  def: SourceFile;
  sdc: SourceFile;
} {
  if (!(cells >= 1 && cells <= MAX_CELLS)) throw new UserError(`A generated design has from 1 to ${MAX_CELLS} cells`);
  const { shape, tile, columns, rows } = chooseGrid(cells);
  const random = new Random(seed);
  const layouts = [false, true].slice(0, columns).map((isRamOnRight) => {
    const floor = planTile(tile.circuit, isRamOnRight);
    return { floor, positions: placeTile(tile, floor, random) };
  });
  return {
    def: { name: `${NAME}.def`, bytes: chipDef({ name: NAME, tile, columns, rows, layouts }) },
    sdc: sourceFromText(`${NAME}.sdc`, constraints(shape)),
  };
}
