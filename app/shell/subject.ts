import type { PowerLibrary } from '../power/library.ts';
import type { Mode } from '../timing/constraints/constraints.ts';
import type { Timer } from '../timing/timer.ts';
import type { HandEdit, Proposal } from '../view/hand-edits.ts';

/** What a shell works on: a design, with the changes that its commands have made so far. */
export interface Subject {
  readonly timer: Timer;
  readonly modes: readonly Mode[];
  /** Changes when the design or its constraints are replaced by other means than those below. */
  readonly generation: number;
  /** Makes the edit legal, and applies it. If it throws, nothing has changed. */
  edit(edit: HandEdit): Proposal;
  /** Adds a line to the SDC of a mode. `settings` is a line that must come before it. */
  constrain(mode: string, settings: string, command: string): void;
  /** Sets or clears dont_touch, as the workbench does. */
  mark(cells: number[], nets: number[], isSet: boolean): void;
  powerLibrary(corner: string): PowerLibrary;
}

/** How a shell reaches its user and their files. */
export interface Terminal {
  print(text: string): void;
  warn(text: string): void;
  read(path: string): string | null;
  write(path: string, text: string, appends: boolean): void;
  isInterrupted(): boolean;
}
