/** DEF's orientations. A cell's or row's orientation is an index into this list. */
export const ORIENTATIONS = ['N', 'S', 'FN', 'FS', 'W', 'E', 'FW', 'FE'] as const;
export type Orientation = (typeof ORIENTATIONS)[number];

export const isTurned = (orientation: number): boolean => orientation >= 4;
/** S and FS: the supply rails are swapped. */
export const isUpsideDown = (orientation: number): boolean => orientation === 1 || orientation === 3;

export interface Rect {
  left: number;
  bottom: number;
  right: number;
  top: number;
}

export const encloses = (outer: Rect, { left, bottom, right, top }: Rect): boolean =>
  outer.left <= left && right <= outer.right && outer.bottom <= bottom && top <= outer.top;

/** One horizontal run of sites. */
export interface Row {
  site: string;
  x: number;
  y: number;
  orientation: number;
  siteCount: number;
  /** The distance from one site to the next. */
  step: number;
  height: number;
}

/** A placement blockage. Soft and partial ones are drawn, but allow buffers. */
export interface Blockage extends Rect {
  isHard: boolean;
}

export interface Floorplan {
  dbuPerUm: number;
  die: Rect;
  rows: Row[];
  /** Includes the halos of macros and what a polygonal die cuts out of its bounding box. */
  blockages: Blockage[];
}
