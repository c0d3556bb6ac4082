/** What a project file holds, as plain data. */
import type { ClockFigures } from '../../app/clock/network/figures.ts';
import type { Notice } from '../../app/common/errors.ts';
import type { WireModel } from '../../app/design/design.ts';
import type { TimingCoverage, TimingSummary } from '../../app/timing/report-types.ts';
import type { WireModelName } from '../../app/formats/link/wire-model.ts';

/** The revision that holds the design as it was imported. */
export const IMPORTED = 0;

/** `sourced` is a file that an SDC file read with `source`. */
export type InputKind = 'lef' | 'lib' | 'def' | 'verilog' | 'spef' | 'sdc' | 'saif' | 'sourced';

export interface InputEntry {
  kind: InputKind;
  name: string;
  /** The corner of a library or SPEF, or the mode of an SDC or SAIF file. Without one, the file is common to all. */
  scope?: string;
  /** The revision that the file came with, and whose netlist it describes. Left out until that is saved. */
  since?: number;
}

export interface InputFile extends InputEntry {
  content: Uint8Array;
}

export const isNetlist = ({ kind }: InputEntry): boolean => kind === 'def' || kind === 'verilog';

export interface FlowSettings {
  /** Patterns for the library cells that the flow excludes. */
  dontUse: string[];
  /** The cells and nets that it leaves alone: by name, and by a part of the name. */
  dontTouch: string[];
  dontTouchRegexp?: string;
}

export interface ImportSettings {
  top?: string;
  wire?: { ohmPerUm: number; fFPerUm: number };
  /** Without it, `plain`. */
  wireModel?: WireModelName;
  /** Their names, in order. Without any there is one, which has only the common files. */
  corners?: string[];
  modes?: string[];
  /** The design's instance in the SAIF files. Without it, that which fits best. */
  saifScope?: string;
  /** What SDC files find in `::env`. */
  env?: Record<string, string>;
  /** Only where the inputs are those of a flow's run. */
  flow?: FlowSettings;
  /** Which input answered each `source` command, so that reading again needs no file system. */
  sources: { from: string; asked: string; name: string }[];
}

export interface ImportReport extends TimingCoverage {
  notices: Notice[];
  wire: WireModel;
}

/** All that a revision was read from. Its descendants share it, until an update brings another. */
export interface InputSet {
  design: string;
  /** Already compressed. */
  inputs: InputFile[];
  settings: ImportSettings;
  report: ImportReport;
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
