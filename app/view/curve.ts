/** An optimiser's figures over time. */

export interface Sample {
  seconds: number;
  worstSlackPs: number | null;
  tnsPs: number;
  areaUm2: number;
}

const MOST_SAMPLES = 120;

/** With the figures added, if there are any. A long curve is thinned, but keeps both its ends. */
export function extended(
  curve: readonly Sample[],
  { seconds, worstSlackPs = null, tnsPs, areaUm2 }: Partial<Sample>,
): readonly Sample[] {
  if (seconds === undefined || tnsPs === undefined || areaUm2 === undefined) return curve;
  const kept = curve.length < MOST_SAMPLES ? curve : curve.filter((_, index) => index % 2 === 0);
  return [...kept, { seconds, worstSlackPs, tnsPs, areaUm2 }];
}
