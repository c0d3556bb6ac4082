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
export const MOST_MESH_LINES = 128;
