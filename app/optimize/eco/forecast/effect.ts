import { grown } from '../../../common/columns.ts';
import type { ViolationKind } from '../../../design/reason.ts';

/** The violation that gains most by a change, and what it wins in its own unit. */
export interface Win {
  check: ViolationKind;
  pin: number;
  won: number;
  /** How many other pins gain. */
  others: number;
  gain: number;
}

/**
 * What a change would do in one scenario: the delay that it adds at each pin, by edge. Delay at a driver holds up all
 * the net's loads, and delay at a load only the paths through it.
 */
export class Effect {
  count = 0;
  /** 2 pin + edge. */
  at = new Int32Array(256) as Int32Array;
  delay = new Float64Array(256) as Float64Array;

  add(pin: number, edge: number, delay: number): void {
    if (delay === 0) return;
    if (this.count === this.at.length) {
      this.at = grown(this.at, this.count + 1);
      this.delay = grown(this.delay, this.count + 1);
    }
    this.at[this.count] = pin * 2 + edge;
    this.delay[this.count++] = delay;
  }

  delayAt(pin: number, edge: number): number {
    let sum = 0;
    for (let index = 0; index < this.count; index++) if (this.at[index] === pin * 2 + edge) sum += this.delay[index];
    return sum;
  }
}
