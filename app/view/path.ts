import { NONE } from '../common/columns.ts';
import type { Design } from '../design/design.ts';
import { isPinPlaced, masterOf, pinX, pinY } from '../design/queries.ts';
import { repeaterPinsOf } from '../design/equivalents.ts';
import type { PathEnd } from '../timing/paths/find.ts';
import { describePath, worstPaths } from '../timing/reports/paths.ts';
import type { Check, PathStage, TimingPath } from '../timing/report-types.ts';
import type { Timer } from '../timing/timer.ts';
import { findReportedPin } from './search.ts';
import { ownerOfPin, type Target } from './targets.ts';

/** Where a reported pin is. */
export interface Located {
  pinId: number;
  owner: Target;
  at: { x: number; y: number } | null;
}

/** In ps. The parts add up to the arrival time, less the capturing clock's latency. */
export interface DelaySplit {
  logic: number;
  /** Buffers and inverters. */
  buffers: number;
  wire: number;
  /** The launching clock's latency less the capturing one's. */
  skew: number;
  /** Before an input port. */
  outside: number;
}

export interface PathView extends TimingPath {
  stages: (PathStage & Located)[];
  split: DelaySplit;
}

export function locate<T extends { pin: string }>(design: Design, item: T): T & Located {
  const pin = findReportedPin(design, item.pin);
  if (pin === NONE) return { ...item, pinId: pin, owner: { kind: 'port', id: NONE }, at: null };
  const at = isPinPlaced(design, pin) ? { x: pinX(design, pin), y: pinY(design, pin) } : null;
  return { ...item, pinId: pin, owner: ownerOfPin(design, pin), at };
}

/** The worst path into an endpoint, or of all. Null if there is none. */
export function pathView(timer: Timer, check: Check, endpoint?: number): PathView | null {
  const [path] = worstPaths(timer, { check, count: 1, endpoint });
  return path ? located(timer.design, path) : null;
}

export function viewOfPath(check: Check, path: PathEnd): PathView {
  const { first, credit, scenario } = path;
  const found = first && { first, credit, loss: first.loss };
  return located(scenario.design, describePath(check, { ...path, found }));
}

function located(design: Design, path: TimingPath): PathView {
  const stages = path.stages.map((stage) => locate(design, stage));
  const split: DelaySplit = { logic: 0, buffers: 0, wire: 0, skew: -path.captureLatencyPs, outside: 0 };
  for (const { via, owner, delayPs } of stages) {
    const isCell = owner.kind === 'cell';
    if (via === 'start') split[isCell ? 'skew' : 'outside'] += delayPs;
    else if (via === 'wire') split.wire += delayPs;
    else split[isCell && repeaterPinsOf(masterOf(design, owner.id)) ? 'buffers' : 'logic'] += delayPs;
  }
  return { ...path, stages, split };
}
