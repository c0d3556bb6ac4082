/** A path's full report as rows: how the data arrives, and how the required time comes about. */
import { NONE } from '../../common/columns.ts';
import { EARLY, LATE, RISE } from '../../common/lanes.ts';
import type { ClockEdge } from '../structure/clock-relations.ts';
import type { PathEnd } from './find.ts';
import { clockPoints, dataPoints, edgeTimes, type Point } from './points.ts';

export type PathPart = 'edge' | 'clock' | 'outside' | 'data' | 'uncertainty' | 'pessimism' | 'margin';

export interface PathRow {
  part: PathPart;
  /** Words, or a pin. */
  subject: string | number;
  /** From the row before. Null where the row only names a time. */
  delay: number | null;
  time: number;
  edge?: number;
  point?: Point;
}

export interface RowChoices {
  expandsClocks: boolean;
  /** Without them, a wire's delay counts towards the next cell's output. */
  listsInputs: boolean;
}

export interface PathRows {
  launch: PathRow[];
  capture: PathRow[];
  /** Unlike the path's own, these count from time zero. */
  arrival: number;
  required: number;
}

const MARGINS: Record<string, string> = {
  'output delay': 'output external delay',
  'latch setup': 'library setup time',
  'clock gating setup': 'clock gating setup time',
  'clock gating hold': 'clock gating hold time',
};

/** A clock that arrives inverted is written with a prime, and by the edge that the register sees. */
export function clockAt({ scenario }: PathEnd, { clock, clockEdge }: ClockEdge, edge: number): string | undefined {
  const name = scenario.constraints.clocks[clock]?.name;
  return name === undefined ? undefined : `${name}${edge === clockEdge ? '' : "'"}`;
}

/** Collects rows, and keeps the running time that each increment adds to. */
class Sheet {
  readonly rows: PathRow[] = [];
  time = 0;
  private readonly path: PathEnd;
  private readonly choices: RowChoices;

  constructor(path: PathEnd, choices: RowChoices) {
    this.path = path;
    this.choices = choices;
  }

  advance(part: PathPart, time: number, subject: string | number, edge?: number, point?: Point): void {
    this.rows.push({ part, subject, delay: time - this.time, time, edge, point });
    this.time = time;
  }

  /** A clock's edge, and its way to `end`. Returns whether that was shown pin by pin. */
  clock(clock: ClockEdge, time: number, end: Pick<Point, 'pin' | 'edge' | 'side' | 'arrival'>, slot: number): boolean {
    const { scenario } = this.path;
    const name = clockAt(this.path, clock, end.edge);
    if (name === undefined) return false;
    // A limit on a path's delay counts from 0, whichever edge starts the path.
    if (!edgeTimes(this.path).isDelayLimit)
      this.advance('edge', time, `clock ${name} (${end.edge === RISE ? 'rise' : 'fall'} edge)`);
    const { isPropagated } = scenario.constraints.clocks[clock.clock];
    if (!this.choices.expandsClocks || !isPropagated || slot === NONE) {
      this.advance('clock', time + end.arrival, `clock network delay (${isPropagated ? 'propagated' : 'ideal'})`);
      return false;
    }
    const points = clockPoints(scenario, slot, end);
    this.advance('clock', time + points[0].arrival - points[0].delay, 'clock source latency');
    this.points('clock', points, time);
    return true;
  }

  points(part: PathPart, points: Point[], offset: number): void {
    points.forEach((point, index) => {
      const isListed = point.isDriver || this.choices.listsInputs || index === 0 || index === points.length - 1;
      if (isListed) this.advance(part, offset + point.arrival, point.pin, point.edge, point);
    });
  }
}

function writeLaunch(sheet: Sheet, path: PathEnd, time: number): void {
  const { first, scenario, item } = path;
  const points = dataPoints(path);
  const [start] = points;
  if (first?.isLaunch) {
    const isExpanded = sheet.clock(item.launch, time, start, first.fromSlot);
    return sheet.points('data', points.slice(isExpanded ? 1 : 0), time);
  }
  const given = scenario.constraints.inputDelays.findLast(
    ({ pin, clock }) => pin === start.pin && (clock ?? NONE) === item.launch.clock,
  );
  const arrival = given ? scenario.graph.rules.outsideLatency(given, start.side) : start.arrival - start.delay;
  sheet.clock(item.launch, time, { ...start, edge: item.launch.clockEdge, arrival }, NONE);
  if (given) sheet.advance('outside', time + start.arrival - start.delay, 'input external delay', start.edge);
  sheet.points('data', points, time);
}

function writeCapture(sheet: Sheet, path: PathEnd, times: ReturnType<typeof edgeTimes>): void {
  const { scenario, pin, item, credit } = path;
  const { checks, constraints } = scenario;
  const { capture, uncertainty } = item;
  const sign = capture.side === LATE ? 1 : -1;
  checks.measure(pin, item);
  const hasClockPin = capture.clockOffset !== 0;
  const clock = {
    pin: pin + capture.clockOffset,
    edge: hasClockPin ? capture.clockEdge : capture.tag.clockEdge,
    side: constraints.onChipVariation ? EARLY - capture.side : capture.side,
    arrival: checks.captureLatency,
  };
  let isExpanded = false;
  if (times.isDelayLimit) {
    sheet.advance('edge', times.capture, sign > 0 ? 'max_delay' : 'min_delay');
    if (clock.arrival !== 0) sheet.advance('clock', sheet.time + clock.arrival, 'clock network delay');
  } else isExpanded = sheet.clock(capture.tag, times.capture, clock, capture.clockFlow.slot);
  if (uncertainty !== 0) sheet.advance('uncertainty', sheet.time - sign * uncertainty, 'clock uncertainty');
  sheet.advance(
    'pessimism',
    sheet.time + sign * credit,
    item.ignoresClockLatency ? 'clock latency ignored' : 'clock reconvergence pessimism',
  );
  if (hasClockPin && !isExpanded)
    sheet.rows.push({ part: 'clock', subject: clock.pin, delay: null, time: sheet.time, edge: clock.edge });
  const limit = times.launch + checks.required + sign * credit;
  if (capture.name !== 'path delay')
    sheet.advance('margin', limit, MARGINS[capture.name] ?? `library ${capture.name} time`);
  if (item.window > 0) sheet.advance('margin', times.launch + path.required, 'time not borrowed from the latch');
}

export function pathRows(path: PathEnd, choices: RowChoices): PathRows {
  const times = edgeTimes(path);
  const [launch, capture] = [new Sheet(path, choices), new Sheet(path, choices)];
  writeLaunch(launch, path, times.launch);
  writeCapture(capture, path, times);
  return {
    launch: launch.rows,
    capture: capture.rows,
    arrival: times.launch + path.arrival,
    required: times.launch + path.required,
  };
}
