import type { TrialKernel } from '../variation/simd-trials.ts';

export const LANES = 4;
export const VECTOR = 16;
const PAGE_BYTES = 65536;

/** Hands out a kernel's memory. Addresses count bytes. Nothing is written before `commit`. */
export class Arena {
  private end = 1024;
  private readonly tables: { address: number; values: ArrayLike<number>; kinds: string }[] = [];

  /** They start at zero. */
  vectors(count: number): number {
    return (this.end += count * VECTOR) - count * VECTOR;
  }

  /** `kinds` has a letter for each word of a row: `i` for a whole number or an address, and `f` for a float. */
  table(kinds: string, values: ArrayLike<number>): number {
    const address = this.vectors(Math.ceil(values.length / LANES));
    this.tables.push({ address, values, kinds });
    return address;
  }

  commit({ memory }: TrialKernel): { ints: Int32Array; floats: Float32Array } {
    memory.grow(Math.ceil(this.end / PAGE_BYTES));
    const [ints, floats] = [new Int32Array(memory.buffer), new Float32Array(memory.buffer)];
    for (const { address, values, kinds } of this.tables.splice(0)) {
      for (let at = 0; at < values.length; at++)
        (kinds[at % kinds.length] === 'i' ? ints : floats)[address / 4 + at] = values[at];
    }
    return { ints, floats };
  }
}
