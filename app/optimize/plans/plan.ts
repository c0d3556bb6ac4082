/** In a plan, what the root net's own driver feeds. */
export const ROOT = -1;

export interface PlannedRepeater {
  master: number;
  /** Its centre. */
  x: number;
  y: number;
  /** An earlier repeater of the plan, or ROOT. */
  parent: number;
  /** The cell of the old tree that it keeps, in its place, or NONE for a new one. */
  cell: number;
  /** The kept cell leaves its place for this one. */
  isMoved?: boolean;
}

/** What is to stand between a driver and its sinks. */
export interface TreePlan {
  net: number;
  /** NONE keeps the driver as it is. */
  driverMaster: number;
  /** The repeaters that stand there now. */
  oldCells: number[];
  repeaters: PlannedRepeater[];
  sinks: number[];
  /** For each sink, the repeater that feeds it, or ROOT. */
  feeds: number[];
}
