export const SYNTHESIS_TOPOLOGIES = ['tree', 'links', 'mesh'] as const;
export type SynthesisTopology = (typeof SYNTHESIS_TOPOLOGIES)[number];

export interface SynthesisOptions {
  /** Its master and the clocks generated from that are built with it. */
  clock?: string;
  topology?: SynthesisTopology;
  /** On the library's thresholds, in the slowest corner. */
  maxSlewPs?: number;
}
