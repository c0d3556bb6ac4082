import type { MessagePort } from 'node:worker_threads';
import type { KernelState } from '../../app/parallel/team.ts';
import type { PartChanges } from './standing-parts.ts';

/** What a helper's one long Piscina task is given. */
export interface MemberTask {
  port: MessagePort;
  /** Counts the messages posted to the helpers, so that they can sleep between them. */
  bell: Int32Array;
}

/** One call of a kernel. A null job sends the helper home. */
export interface Job {
  /** Null if it only brings the standing parts. */
  kernel: string | null;
  /** Without its standing parts. */
  state: KernelState;
  parts: PartChanges;
  pieces: Int32Array;
  progress: Int32Array;
}

export type Reply = { piece: number; result: unknown } | { error: unknown };

// The entries of `Job.progress`, a cache line apart.
const NEXT = 0;
const DONE = 16;
const SLEEPERS = 32;
const FAILED = 48;
export const newProgress = (): Int32Array => new Int32Array(new SharedArrayBuffer(64 * 4));

/** A level of the timing graph takes microseconds, which is less than going to sleep does. */
const SPINS = 20_000;

/** Returns false if another thread has failed. */
export function waitForPieces(progress: Int32Array, count: number): boolean {
  for (let spin = 0; ; spin++) {
    const done = Atomics.load(progress, DONE);
    if (done >= count) return true;
    if (spin < SPINS) continue;
    if (Atomics.load(progress, FAILED)) return false;
    Atomics.add(progress, SLEEPERS, 1);
    Atomics.wait(progress, DONE, done, 50);
    Atomics.sub(progress, SLEEPERS, 1);
  }
}

export function reportFailure(progress: Int32Array): void {
  Atomics.store(progress, FAILED, 1);
}

/** Takes pieces until none is left. A thread that starts late, or never, only leaves more for the others. */
export function takePieces(
  { pieces, progress }: Pick<Job, 'pieces' | 'progress'>,
  work: (from: number, to: number) => unknown,
  deliver: (piece: number, result: unknown) => void,
): void {
  for (;;) {
    const piece = Atomics.add(progress, NEXT, 1);
    if (piece * 3 >= pieces.length || !waitForPieces(progress, pieces[piece * 3 + 2])) return;
    const result = work(pieces[piece * 3], pieces[piece * 3 + 1]);
    if (result !== undefined) deliver(piece, result);
    Atomics.add(progress, DONE, 1);
    if (Atomics.load(progress, SLEEPERS) > 0) Atomics.notify(progress, DONE);
  }
}
