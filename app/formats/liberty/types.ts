import type { Master, MasterKind } from '../../design/library.ts';

/** One Liberty file in ps, fF and nW. Plain data, so that it can be read on one thread and linked on another. */
export interface Liberty {
  units: { ps: number; fF: number; kOhm: number };
  cells: LibertyCell[];
  /** The tables that the cells' arcs point into. */
  tables: Float32Array;
}

/** A master without its geometry. Its pins are in the file's order. */
export interface LibertyCell extends Omit<Master, 'kind' | 'width' | 'height' | 'site' | 'hasTiming'> {
  /** Its offset in the file. */
  from: number;
  /** What its attributes say that it is, if anything. */
  kind: MasterKind | null;
  /** What was left out or approximated, for the report if a design uses the cell. */
  caveats: string[];
}
