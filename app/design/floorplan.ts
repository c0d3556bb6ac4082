/** DEF's orientations. A cell's or row's orientation is an index into this list. */
export const ORIENTATIONS = ['N', 'S', 'FN', 'FS', 'W', 'E', 'FW', 'FE'] as const;
export type Orientation = (typeof ORIENTATIONS)[number];

export const isTurned = (orientation: number): boolean => orientation >= 4;
/** S and FS: the supply rails are swapped. */
export const isUpsideDown = (orientation: number): boolean => orientation === 1 || orientation === 3;

/** S and FN: left and right are swapped. */
export const isMirrored = (orientation: number): boolean => orientation === 1 || orientation === 2;

export interface Rect {
  left: number;
  bottom: number;
  right: number;
  top: number;
}

export const encloses = (outer: Rect, { left, bottom, right, top }: Rect): boolean =>
  outer.left <= left && right <= outer.right && outer.bottom <= bottom && top <= outer.top;

export const holdsPoint = ({ left, bottom, right, top }: Rect, x: number, y: number): boolean =>
  left <= x && x < right && bottom <= y && y < top;

export const overlaps = (a: Rect, b: Rect): boolean =>
  a.left < b.right && b.left < a.right && a.bottom < b.top && b.bottom < a.top;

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

/** A placement blockage. A soft one takes only repeaters. A partial one limits the first placement, and nothing after it. */
export interface Blockage extends Rect {
  isHard: boolean;
  isPartial?: true;
}

export const isSoft = ({ isHard, isPartial }: Blockage): boolean => !isHard && !isPartial;

/** Its members must stand inside it. A fence also keeps all other cells out. */
export interface Region {
  /** Null where a group or a component gives a rectangle in the place of a name. */
  name: string | null;
  rects: Rect[];
  isFence: boolean;
}

export interface Group {
  name: string;
  region: number;
  /** The members that are given with a `*`, which new cells may match too. */
  patterns: string[];
}

/** The regions that bind, and their members. `regions.ts` extends that to new cells. */
export interface Grouping {
  regions: Region[];
  groups: Group[];
  /** By imported cell, or NONE. */
  regionOfCell: Int32Array;
}

export interface Floorplan {
  dbuPerUm: number;
  die: Rect;
  rows: Row[];
  /** Includes the halos of macros and what a polygonal die cuts out of its bounding box. */
  blockages: Blockage[];
  /** The gates that were imported inside a soft blockage. The user's flow put them there, so they may stay. */
  softTenants?: number[];
  grouping?: Grouping;
  /** Cells are placed, but the file has no rows and none could be inferred. Then no outline may change. */
  isFrozen?: boolean;
}
