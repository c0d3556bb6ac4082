import type { Design } from '../design/design.ts';
import type { Edit } from '../design/edits.ts';
import type { Rect } from '../design/floorplan.ts';
import type { PowerLibraries } from '../power/library.ts';
import type { Timer } from '../timing/timer.ts';
import type { BanReason } from './rules/bans.ts';
import type { Setting, SettingValues } from './settings.ts';

export const EFFORTS = ['quick', 'normal', 'thorough'] as const;
export type Effort = (typeof EFFORTS)[number];

/** The kinds of failure that can be repaired. `gating` is the clock-gating checks that other timers do not make. */
export const FIXES = ['setup', 'hold', 'limits', 'gating'] as const;
export type Fix = (typeof FIXES)[number];

/** Of leakage and of dynamic power. */
export const MOST_WEIGHT = 1000;

/** The kinds of change that a contest or a strict flow allows. */
export const PRESETS = ['size-and-buffer', 'size-only'] as const;
export type Preset = (typeof PRESETS)[number];

/** What may be used and changed, beside what the constraints say. Patterns take `*` and `?`. */
export interface Restrictions {
  /** Cells are only resized or, with `size-and-buffer`, get new buffers between them. Neighbours may still be pushed. */
  preset?: Preset;
  /** Patterns of the buffers and inverters to use. By default, all but clock buffers and delay cells. */
  bufferCells?: string[];
  /** Patterns of library cells. */
  dontUse?: string[];
  /** Patterns of cells and nets. */
  dontTouch?: string[];
  /** Decaps stay. By default they give way like fillers, unless they are fixed. */
  keepDecaps?: boolean;
  /** A changed cell takes free sites, and pushes no neighbour. */
  freeSitesOnly?: boolean;
  /** Only the cells in this rectangle, in database units, and the nets that touch them. */
  region?: Rect;
  /** Only the cells on failing paths into these endpoints, and the nets that touch them. */
  endpoints?: string[];
  /** The kinds of ban that are lifted. Users may lift those of `ALLOWANCES`. */
  allow?: readonly BanReason[];
  /** Takes the existing buffers out first, those at ports too. */
  removeBuffers?: boolean;
}

/** What every algorithm takes. Plain JSON, but for the time limit. */
export interface OptimizeOptions extends Restrictions {
  effort: Effort;
  /** When it has passed, the best legal result so far is returned. Infinity for none. */
  timeLimitSeconds: number;
  seed: number;
  /** The setup slack to aim for. */
  slackMarginPs?: number;
  /** The hold slack to keep in hand. An endpoint that has less keeps what it has. */
  holdMarginPs?: number;
  /** What to repair. Whatever is left out is only kept from getting worse. */
  fix?: Fix[];
  /** For `eco`: the most cells that may be added, removed, resized, moved or rewired. */
  maxChanges?: number;
  /** By how much the area of the standard cells may grow. */
  areaLimitPercent?: number;
  /** How dear leakage is, as a multiple of the usual. */
  leakageWeight?: number;
  /** For `auto`: how many percent of the area a percent of the dynamic power is worth. */
  dynamicWeight?: number;
  /** Also mends the hold checks that failed to begin with, where setup slack allows. */
  repairHold?: boolean;
  /** The algorithm's own, by name. */
  settings?: SettingValues;
}

export interface OptimizeProgress {
  stage: string;
  /** An estimate from 0 to 1 that never goes back. */
  fraction: number;
  worstSlackPs: number | null;
  tnsPs: number;
  areaUm2: number;
}

export interface OptimizeContext {
  /** Holds the design, its constraints and the threads. The optimiser leaves the design with its edits applied. */
  timer: Timer;
  options: OptimizeOptions;
  /** For `dynamicWeight`. Without them, internal power is not weighed. */
  powerLibraries?: PowerLibraries;
  onProgress(progress: OptimizeProgress): void;
  /** For a decision that the user should know of, in a sentence or two. */
  onNote?(note: string): void;
  /** Polled often. Once it is true the optimiser returns soon, with the best legal result so far. */
  isCancelled(): boolean;
}

export interface Optimizer {
  name: string;
  /** A plain name, for menus. */
  title?: string;
  summary: string;
  settings?: readonly Setting[];
  /** The kinds of ban that it lifts under these options, if those are not just `options.allow`. */
  allowances?(options: OptimizeOptions): BanReason[];
  /** The name of another algorithm, if it leaves this design to that one. */
  standIn?(design: Design, options: OptimizeOptions): string | null;
  /** Returns no edits when it finds nothing better than its input. */
  run(context: OptimizeContext): Edit[];
}
