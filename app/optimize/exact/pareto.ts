/** Thrown when a search has used up the work that it may do, or is told to stop. */
export class SearchAbandoned extends Error {}

const ASK_EVERY = 1e6;

/** Counts comparisons and not time, so that a circuit is solved or refused alike on every machine. */
export class Allowance {
  private readonly total: number;
  private readonly proceed: (done: number) => boolean;
  private used = 0;
  private askAt = 0;

  constructor(total: number, proceed: (done: number) => boolean) {
    this.total = total;
    this.proceed = proceed;
  }

  spend(work: number): void {
    this.used += work;
    if (this.used < this.askAt) return;
    this.askAt = this.used + ASK_EVERY;
    if (this.used > this.total || !this.proceed(this.used / this.total)) throw new SearchAbandoned();
  }
}

/** What it costs to make and hold a candidate, in comparisons. This also bounds the memory. */
export const CANDIDATE_WORK = 200;

/** Less is better in each entry of `vector`. */
export interface Vectored {
  vector: number[];
}

function compare({ vector: a }: Vectored, { vector: b }: Vectored): number {
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return a[at] < b[at] ? -1 : 1;
  return 0;
}

function covers(a: number[], b: number[]): boolean {
  for (let at = a.length - 1; at > 0; at--) if (a[at] > b[at]) return false;
  return true;
}

/** The candidates that no other matches or beats in every entry, in order of the first. Sorts its argument. */
export function nonRedundant<T extends Vectored>(candidates: T[], allowance: Allowance): T[] {
  const kept: T[] = [];
  // Neighbours in the order tend to fall to the same rival, so the last winner is asked first.
  const rivals: number[][] = [];
  for (const candidate of candidates.sort(compare)) {
    let at = rivals.length - 1;
    while (at >= 0 && !covers(rivals[at], candidate.vector)) at--;
    allowance.spend(rivals.length - at);
    if (at >= 0) rivals.push(rivals.splice(at, 1)[0]);
    else {
      kept.push(candidate);
      rivals.push(candidate.vector);
    }
  }
  return kept;
}
