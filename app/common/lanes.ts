/** A signal's edge. */
export const RISE = 0;
export const FALL = 1;

/** Late values serve setup checks and early ones hold checks. Add an edge to index a `Lanes`. */
export const LATE = 0;
export const EARLY = 2;

/** Late rise, late fall, early rise, early fall. SDC calls late `-max` and early `-min`. */
export type Lanes = [number, number, number, number];

export const sameLanes = (value: number): Lanes => [value, value, value, value];
