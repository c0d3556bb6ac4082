import type { Design } from '../design/design.ts';

/** What a kernel works on. It must survive a structured clone, and whatever the kernel writes must be on shared columns. */
export interface KernelState {
  design: Design;
}

/** Work over a range of items that any thread can run. `workers/team-member.ts` lists every kernel. */
export interface Kernel<State extends KernelState, Result = void> {
  name: string;
  /** The most items that a thread takes at a time. */
  grain: number;
  prepare(state: State): (from: number, to: number) => Result;
}

/** The threads of one job. A kernel's items do not depend on each other, so neither do results on the team's size. */
export interface Team {
  readonly size: number;
  /**
   * Runs the items from `stages[0]` to the last entry, and returns what each piece returned, in order.
   * Stage `i` is the items from `stages[i]` to `stages[i + 1]`, and starts when the stages before it have ended.
   * The calling thread first does `meanwhile`, while the others begin. Neither work may depend on the other.
   */
  run<State extends KernelState, Result>(
    kernel: Kernel<State, Result>,
    state: State,
    stages: ArrayLike<number>,
    meanwhile?: () => void,
  ): Result[];
  /** Hands the helpers a design's library ahead of the first kernel, so that they unpack it while the caller prepares. */
  introduce?(design: Design): void;
}

/**
 * Cuts stages into pieces: triples of first item, end item, and the number of pieces that must be done first. Pieces
 * shrink towards the end of a stage, so that no thread waits long for the last.
 */
export function cutIntoPieces(stages: ArrayLike<number>, grain: number): Int32Array {
  const pieces: number[] = [];
  const least = Math.ceil(grain / 8);
  for (let stage = 0; stage + 1 < stages.length; stage++) {
    const earlier = pieces.length / 3;
    const end = stages[stage + 1];
    for (let from = stages[stage]; from < end;) {
      const to = Math.min(from + Math.min(Math.max((end - from) >> 2, least), grain), end);
      pieces.push(from, to, earlier);
      from = to;
    }
  }
  return Int32Array.from(pieces);
}

/**
 * Prepares kernels, and holds on to the last of each. Once the objects of a call have all been collected, V8 discards
 * the code that was compiled for them, and the next call starts cold.
 */
export class KernelShelf {
  private readonly kept = new Map<string, unknown>();

  prepare<State extends KernelState, Result>(
    kernel: Kernel<State, Result>,
    state: State,
  ): (from: number, to: number) => Result {
    const work = kernel.prepare(state);
    this.kept.set(kernel.name, [work, state]);
    return work;
  }
}

/** The calling thread alone. */
export function soloTeam(shelf = new KernelShelf()): Team {
  return {
    size: 1,
    run(kernel, state, stages, meanwhile) {
      meanwhile?.();
      const work = shelf.prepare(kernel, state);
      const pieces = cutIntoPieces(stages, kernel.grain);
      return Array.from({ length: pieces.length / 3 }, (_, piece) => work(pieces[piece * 3], pieces[piece * 3 + 1]));
    },
  };
}
