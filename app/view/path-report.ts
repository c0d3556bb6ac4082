/** A path's full report, as the workbench lists it. */
import { NONE } from '../common/columns.ts';
import { RISE } from '../common/lanes.ts';
import { plainName } from '../design/names.ts';
import { loadsOf, masterOf, pinName } from '../design/queries.ts';
import type { PathEnd } from '../timing/paths/find.ts';
import { type PathPart, type PathRow, pathRows } from '../timing/paths/rows.ts';
import { type WireOrigin, wireOriginOf } from '../wires/net-wire.ts';
import { ownerOfPin, type Target } from './targets.ts';

export interface ReportRow {
  part: PathPart;
  /** Words, or a pin's name. */
  label: string;
  /** A pin's row has the wire that leads to it apart from its cell's delay. */
  wirePs: number | null;
  delayPs: number | null;
  timePs: number;
  edge?: 'rise' | 'fall';
  pin?: { owner: Target; master: string | null; slewPs: number | null };
  /** The net that the pin drives. */
  net?: { id: number; name: string; wire: WireOrigin; fanout: number; loadFF: number };
}

export interface ReportSheet {
  launch: ReportRow[];
  capture: ReportRow[];
  arrivalPs: number;
  requiredPs: number;
  slackPs: number;
  group: string;
}

function reportRow({ scenario: { design, state } }: PathEnd, row: PathRow): ReportRow {
  const { part, subject, delay, time, point } = row;
  const edge = row.edge === undefined ? undefined : row.edge === RISE ? 'rise' : 'fall';
  if (typeof subject === 'string') return { part, label: subject, wirePs: null, delayPs: delay, timePs: time, edge };
  const [cell, net] = [design.pins.cell[subject], design.pins.net[subject]];
  const delayPs = point?.isDriver ? point.delay : null;
  return {
    part,
    label: pinName(design, subject),
    wirePs: delay === null ? null : delay - (delayPs ?? 0),
    delayPs,
    timePs: time,
    edge,
    pin: {
      owner: ownerOfPin(design, subject),
      master: cell === NONE ? null : masterOf(design, cell).name,
      slewPs: point?.slew ?? null,
    },
    net: point?.isDriver
      ? {
          id: net,
          name: plainName(design.nets.names, net),
          wire: wireOriginOf(design, net),
          fanout: loadsOf(design, net).length,
          loadFF: state.nets.load[net * 4 + point.side + point.edge],
        }
      : undefined,
  };
}

export function reportSheet(path: PathEnd, expandsClocks: boolean): ReportSheet {
  const { launch, capture, arrival, required } = pathRows(path, { expandsClocks, listsInputs: false });
  return {
    launch: launch.map((row) => reportRow(path, row)),
    capture: capture.map((row) => reportRow(path, row)),
    arrivalPs: arrival,
    requiredPs: required,
    slackPs: path.slack,
    group: path.group,
  };
}
