import { type Lanes, sameLanes } from '../../common/lanes.ts';
import { remembered } from '../../common/maps.ts';
import type { Uncertainty } from '../constraints/constraints.ts';
import { NO_PROGRESS, type Progress } from '../constraints/exceptions.ts';

/** The clock of a path that starts at an unclocked register, or at an input whose delay names no clock. */
export const NO_CLOCK = -1;

/** A kind of path. Paths with different tags are checked differently, so their arrivals are kept apart. */
export interface Tag {
  /** An `excluded` path is false. It is followed only to tell such endpoints from unconstrained ones. */
  kind: 'clock' | 'data' | 'excluded';
  clock: number;
  clockEdge: number;
  progress: Progress;
  /** For a clock: what pins upstream have set. NaN where they have not. */
  latency: Lanes;
  uncertainty: Uncertainty;
}

export const BLANK_TAG: Tag = {
  kind: 'data',
  clock: NO_CLOCK,
  clockEdge: 0,
  progress: NO_PROGRESS,
  latency: sameLanes(NaN),
  uncertainty: { setup: NaN, hold: NaN },
};

export const EMPTY_SET = 0;

/** Gives each distinct tag, and each distinct set of tags, an id. A tag's slot at a node is its index in the node's set. */
export class Tags {
  readonly list: Tag[] = [];
  /** Tag ids, ascending. */
  readonly sets: number[][] = [];
  private readonly tagIds = new Map<string, number>();
  private readonly setIds = new Map<string, number>();
  private readonly unions = new Map<number, number>();

  constructor() {
    this.setOf([]);
  }

  idOf(tag: Tag): number {
    const { kind, clock, clockEdge, progress, latency, uncertainty } = tag;
    const detail =
      kind === 'clock' ? [latency, uncertainty.setup, uncertainty.hold] : [...progress].sort((a, b) => a[0] - b[0]);
    return remembered(this.tagIds, [kind, clock, clockEdge, detail].join(), () => this.list.push(tag) - 1);
  }

  setOf(tags: number[]): number {
    const sorted = [...new Set(tags)].sort((a, b) => a - b);
    return remembered(this.setIds, sorted.join(), () => this.sets.push(sorted) - 1);
  }

  union(a: number, b: number): number {
    if (a === b || b === EMPTY_SET) return a;
    if (a === EMPTY_SET) return b;
    const key = pairKey(a, b);
    return this.unions.get(key) ?? remembered(this.unions, key, () => this.setOf([...this.sets[a], ...this.sets[b]]));
  }
}

/** One number for two ids. It stays a small integer, which hashes fastest, while the ids are small. */
export const pairKey = (a: number, b: number): number => (a >= b ? a * a + a + b : b * b + a);
