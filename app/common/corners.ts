/** A signal's edge. */
export const RISE = 0;
export const FALL = 1;

/** Late values serve setup checks and early ones hold checks. Add an edge to index a `Corners`. */
export const LATE = 0;
export const EARLY = 2;

/** Late rise, late fall, early rise, early fall. SDC calls late `-max` and early `-min`. */
export type Corners = [number, number, number, number];

export const sameCorners = (value: number): Corners => [value, value, value, value];
