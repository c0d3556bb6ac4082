import type { Direction, EdgeSpacing, RoutingLayer } from '../../design/library.ts';
import type { SourceFile } from '../source.ts';

/** One LEF file. Lengths are in microns. */
export interface Lef {
  file: SourceFile;
  /** 0 where the file does not say. */
  dbuPerUm: number;
  layers: RoutingLayer[];
  sites: LefSite[];
  macros: LefMacro[];
  edgeSpacings: EdgeSpacing[];
}

export interface LefSite {
  name: string;
  isPad: boolean;
  width: number;
  height: number;
}

export interface LefMacro {
  name: string;
  /** Its offset in the file. */
  from: number;
  /** The words after CLASS, in upper case. Empty where there are none. */
  className: string;
  subclass: string;
  width: number;
  height: number;
  site: string;
  pins: LefPin[];
  /** `level` has those of the top and the bottom. */
  edgeTypes: { left: string[]; right: string[]; level: string[] };
}

export interface LefPin {
  name: string;
  direction: Direction | null;
  isThreeState: boolean;
  /** The word after USE, in upper case, or empty. */
  use: string;
  /** The layers that its shapes are on. */
  layers: string[];
  /** The centre of its shapes, from the macro's lower left corner. */
  x: number;
  y: number;
}
