/** What one iteration may do. */
export interface Phase {
  /** Whether gates may shrink and buffers go. */
  shrinks: boolean;
  /** How much the area may still grow. */
  spareUm2: number;
}

export interface Outcome {
  hasMoved: boolean;
  /** The area limit stood in the way. */
  lacksArea: boolean;
}

/** A rule that moves a model's variables by the slopes that the objective has left in it. */
export interface Update {
  step(phase: Phase): Outcome;
}
