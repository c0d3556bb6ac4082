/** What a project file holds, as plain data. */
import type { ClockFigures } from '../../app/clock/network/figures.ts';
import type { Notice } from '../../app/common/errors.ts';
import type { WireModel } from '../../app/design/design.ts';
import type { TimingCoverage, TimingSummary } from '../../app/timing/report-types.ts';

/** The revision that holds the design as it was imported. */
export const IMPORTED = 0;

/** `sourced` is a file that an SDC file read with `source`. */
export type InputKind = 'lef' | 'lib' | 'def' | 'verilog' | 'spef' | 'sdc' | 'sourced';

export interface InputFile {
  kind: InputKind;
  name: string;
  content: Uint8Array;
}

export interface ImportSettings {
  top?: string;
  wire?: { ohmPerUm: number; fFPerUm: number };
  /** Which input answered each `source` command, so that reading again needs no file system. */
  sources: { from: string; asked: string; name: string }[];
}

export interface ImportReport extends TimingCoverage {
  notices: Notice[];
  wire: WireModel;
}

/** The command that made a revision, and its options. */
export type Origin = { command: string } & Record<string, unknown>;

export interface Revision {
  id: number;
  parent: number | null;
  /** ISO 8601, in UTC. */
  created: string;
  label: string;
  note: string;
  origin: Origin;
  editCount: number;
  /** As the timer gave them when the revision was made. `clock` describes the network that it changed, if any. */
  figures: TimingSummary & { clock?: ClockFigures };
}
