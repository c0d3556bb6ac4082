import { FatalError } from './errors.ts';

/** A step is about the work of touching one list element, or of copying this many characters. */
export const CHARACTERS_PER_STEP = 4;
export const STEPS_PER_COMMAND = 16;
const STEPS_PER_VISIT = 2000;
export const MAX_STRING_LENGTH = 2 ** 28;
export const MAX_NESTING = 200;

/** Limits that count work rather than time, so that a script passes or fails alike on every machine. */
export class Budget {
  readonly maxIterations: number;
  private maxSteps: number;
  private maxBytes: number;
  private readonly maxEarned: number;
  private steps = 0;
  private earned = 0;
  private bytes = 0;

  /** `objects` is the number of things that a script may fairly loop over. */
  constructor(objects: number, maxBytes = 2 ** 28 + 256 * objects) {
    this.maxIterations = 1_000_000 + objects;
    this.maxSteps = 50_000_000 + 64 * objects;
    this.maxEarned = 1000 * objects;
    this.maxBytes = maxBytes;
  }

  /** A longer script may do and keep more. */
  allowFor(characters: number): void {
    this.maxSteps += 16 * characters;
    this.maxBytes += 16 * characters;
  }

  /** Steps are counted afresh for each command that is outside every loop and procedure. */
  restart(): void {
    this.steps = this.earned = 0;
  }

  /** Visiting one element of a finite list pays for some work on it, which an endless loop cannot claim. */
  earn(): void {
    this.earned = Math.min(this.earned + STEPS_PER_VISIT, this.maxEarned);
  }

  spend(steps: number): void {
    this.steps += steps;
    if (this.steps > this.maxSteps + this.earned) {
      throw new FatalError('the script does too much work here: look for an endless loop or a runaway pattern');
    }
  }

  /** Counts memory that stays in use. A negative amount gives it back. */
  hold(bytes: number): void {
    this.bytes += bytes;
    if (bytes > 0) this.needRoom(0);
  }

  /** Call before building something large. */
  needRoom(bytes: number): void {
    if (this.bytes + bytes > this.maxBytes) {
      throw new FatalError(`the script needs more than ${Math.round(this.maxBytes / 2 ** 20)} MB for its values`);
    }
  }
}
