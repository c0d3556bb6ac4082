/** Apart from the algorithms, so that hosts and the renderer can show the choices without loading them. */
export interface BuildOptions {
  /** For the tree and the stubs. */
  layer?: string;
  /** For the links or the mesh; the tree's if left out. */
  linkLayer?: string;
  /** The most links. */
  links?: number;
  /** The links' capacitance as a share of the plain tree's. */
  linkBudget?: number;
  /** Along the mesh's longer side. */
  meshLines?: number;
  meshTaps?: number;
}

export const DEFAULT_LINK_BUDGET = 0.08;
/** For a design's whole clock. With less, far clusters of registers often stay unlinked, and they then make the skew. */
export const WHOLE_LINK_BUDGET = 0.12;
export const MOST_MESH_LINES = 128;
