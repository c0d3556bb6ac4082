/** A path in the layout of OpenSTA's `-format full`, which flows parse. */
import { NONE } from '../../common/columns.ts';
import { EARLY, LATE, RISE } from '../../common/lanes.ts';
import { DRIVES } from '../../design/design.ts';
import { plainName } from '../../design/names.ts';
import { loadsOf, masterOf, pinName } from '../../design/queries.ts';
import type { ClockEdge } from '../../timing/structure/clock-relations.ts';
import { describePin, type Style, verdict } from '../report.ts';
import type { PathEnd } from './find.ts';
import { clockPoints, dataPoints, edgeTimes, type Point } from './points.ts';

export const FIELDS = ['capacitance', 'slew', 'fanout', 'input_pins', 'nets', 'hierarchical_pins', 'src_attr'] as const;
export type Field = (typeof FIELDS)[number];

export interface PathLayout {
  style: Style;
  fields: Field[];
  expandsClocks: boolean;
  namesScenario: boolean;
}

const COLUMNS = { fanout: 'Fanout', capacitance: 'Cap', slew: 'Slew', delay: 'Delay', time: 'Time' };
type Cells = Partial<Record<keyof typeof COLUMNS, string>>;

const MARGINS: Record<string, string> = {
  'output delay': 'output external delay',
  'latch setup': 'library setup time',
  'clock gating setup': 'clock gating setup time',
  'clock gating hold': 'clock gating hold time',
};

/** A clock that arrives inverted is written with a prime, and by the edge that the register sees. */
function clockAt({ scenario }: PathEnd, { clock, clockEdge }: ClockEdge, edge: number): string | undefined {
  const name = scenario.constraints.clocks[clock]?.name;
  return name === undefined ? undefined : `${name}${edge === clockEdge ? '' : "'"}`;
}

function describeEnd(path: PathEnd, pin: number, clock: ClockEdge, edge: number, check?: string): string {
  const { design } = path.scenario;
  const cell = design.pins.cell[pin];
  const isOutside = cell === NONE || check === 'output delay' || check === 'path delay' || edge === NONE;
  const name = clockAt(path, clock, isOutside ? clock.clockEdge : edge);
  const by = name === undefined ? '' : ` clocked by ${name}`;
  if (cell === NONE) return `${pinName(design, pin)} (${design.pins.role[pin] & DRIVES ? 'in' : 'out'}put port${by})`;
  if (isOutside) return `${pinName(design, pin)} (internal path ${check ? 'end' : 'start'}point${by})`;
  const instance = plainName(design.cells.names, cell);
  const rising = edge === RISE ? 'rising' : 'falling';
  if (check === 'recovery' || check === 'removal')
    return `${instance} (${check} check against ${rising}-edge clock ${name})`;
  if (check?.includes('gating')) return `${instance} (${rising} clock gating-check end-point${by})`;
  if (masterOf(design, cell).storage?.kind !== 'latch') return `${instance} (${rising} edge-triggered flip-flop${by})`;
  // A latch launches as it opens, and is checked as it closes.
  return `${instance} (${(edge === RISE) === !check ? 'positive' : 'negative'} level-sensitive latch${by})`;
}

export function headLines(path: PathEnd, namesScenario: boolean): string[] {
  const { first, item, group, scenario } = path;
  const { capture } = item;
  return [
    `Startpoint: ${describeEnd(path, dataPoints(path)[0].pin, item.launch, first?.isLaunch ? first.inEdge : NONE)}`,
    `Endpoint: ${describeEnd(path, path.pin, capture.tag, capture.clockEdge, capture.name)}`,
    `Path Group: ${group}`,
    `Path Type: ${capture.side === LATE ? 'max' : 'min'}`,
    ...(namesScenario ? [`Corner: ${scenario.name}`] : []),
    '',
  ];
}

/** Writes the rows, and keeps the running time that each increment adds to. */
class Sheet {
  readonly lines: string[] = [];
  time = 0;
  private readonly path: PathEnd;
  private readonly layout: PathLayout;
  private readonly columns: (keyof Cells)[];

  constructor(path: PathEnd, layout: PathLayout) {
    this.path = path;
    this.layout = layout;
    const optional = (['fanout', 'capacitance', 'slew'] as const).filter((field) => layout.fields.includes(field));
    this.columns = [...optional, 'delay', 'time'];
    this.row(COLUMNS, 'Description');
    this.rule();
  }

  row(cells: Cells, description: string, edge?: number): void {
    const mark = edge === undefined ? ' ' : edge === RISE ? '^' : 'v';
    const { width } = this.layout.style;
    const figures = this.columns.map((column) => (cells[column] ?? '').padStart(column === 'fanout' ? 6 : width));
    this.lines.push(`${figures.join(' ')} ${mark} ${description}`);
  }

  rule(): void {
    this.lines.push('-'.repeat(this.lines[0].length + 28));
  }

  total(time: number, description: string, edge?: number): void {
    this.row({ time: this.layout.style.time(time) }, description, edge);
  }

  advance(time: number, description: string, cells: Cells = {}, edge?: number): void {
    const { style } = this.layout;
    this.row({ ...cells, delay: style.time(time - this.time), time: style.time(time) }, description, edge);
    this.time = time;
  }

  /** A clock's edge, and its way to `end`. Returns whether that was shown pin by pin. */
  clock(clock: ClockEdge, time: number, end: Pick<Point, 'pin' | 'edge' | 'side' | 'arrival'>, slot: number): boolean {
    const { scenario } = this.path;
    const name = clockAt(this.path, clock, end.edge);
    if (name === undefined) return false;
    // A limit on a path's delay counts from 0, whichever edge starts the path.
    if (!edgeTimes(this.path).isDelayLimit)
      this.advance(time, `clock ${name} (${end.edge === RISE ? 'rise' : 'fall'} edge)`);
    const { isPropagated } = scenario.constraints.clocks[clock.clock];
    if (!this.layout.expandsClocks || !isPropagated || slot === NONE) {
      this.advance(time + end.arrival, `clock network delay (${isPropagated ? 'propagated' : 'ideal'})`);
      return false;
    }
    const points = clockPoints(scenario, slot, end);
    this.advance(time + points[0].arrival - points[0].delay, 'clock source latency');
    this.points(points, time);
    return true;
  }

  points(points: Point[], offset: number): void {
    const { style, fields } = this.layout;
    const { design, state } = this.path.scenario;
    points.forEach(({ pin, edge, side, arrival, slew, isDriver }, index) => {
      if (!isDriver && !fields.includes('input_pins') && index > 0 && index < points.length - 1) return;
      const net = design.pins.net[pin];
      const load = isDriver && {
        fanout: String(loadsOf(design, net).length),
        capacitance: style.capacitance(state.nets.load[net * 4 + side + edge]),
      };
      this.advance(offset + arrival, describePin(design, pin), { ...load, slew: style.time(slew) }, edge);
      if (isDriver && fields.includes('nets')) this.row({}, `${plainName(design.nets.names, net)} (net)`);
    });
  }
}

function writeLaunch(sheet: Sheet, path: PathEnd, time: number): void {
  const { first, scenario, item } = path;
  const points = dataPoints(path);
  const [start] = points;
  if (first?.isLaunch) {
    const isExpanded = sheet.clock(item.launch, time, start, first.fromSlot);
    return sheet.points(points.slice(isExpanded ? 1 : 0), time);
  }
  const given = scenario.constraints.inputDelays.findLast(
    ({ pin, clock }) => pin === start.pin && (clock ?? NONE) === item.launch.clock,
  );
  const arrival = given ? scenario.graph.rules.outsideLatency(given, start.side) : start.arrival - start.delay;
  sheet.clock(item.launch, time, { ...start, edge: item.launch.clockEdge, arrival }, NONE);
  if (given) sheet.advance(time + start.arrival - start.delay, 'input external delay', {}, start.edge);
  sheet.points(points, time);
}

function writeCapture(sheet: Sheet, path: PathEnd, times: ReturnType<typeof edgeTimes>): void {
  const { scenario, pin, item, credit } = path;
  const { checks, design, constraints } = scenario;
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
  sheet.time = 0;
  if (times.isDelayLimit) {
    sheet.advance(times.capture, sign > 0 ? 'max_delay' : 'min_delay');
    if (clock.arrival !== 0) sheet.advance(sheet.time + clock.arrival, 'clock network delay');
  } else isExpanded = sheet.clock(capture.tag, times.capture, clock, capture.clockFlow.slot);
  if (uncertainty !== 0) sheet.advance(sheet.time - sign * uncertainty, 'clock uncertainty');
  sheet.advance(
    sheet.time + sign * credit,
    item.ignoresClockLatency ? 'clock latency ignored' : 'clock reconvergence pessimism',
  );
  if (hasClockPin && !isExpanded) sheet.total(sheet.time, describePin(design, clock.pin), clock.edge);
  const limit = times.launch + checks.required + sign * credit;
  if (capture.name !== 'path delay') sheet.advance(limit, MARGINS[capture.name] ?? `library ${capture.name} time`);
  if (item.window > 0) sheet.advance(times.launch + path.required, 'time not borrowed from the latch');
}

export function fullLines(path: PathEnd, layout: PathLayout): string[] {
  const times = edgeTimes(path);
  const [arrival, required] = [times.launch + path.arrival, times.launch + path.required];
  const sheet = new Sheet(path, layout);
  writeLaunch(sheet, path, times.launch);
  sheet.total(arrival, 'data arrival time');
  sheet.lines.push('');
  writeCapture(sheet, path, times);
  sheet.total(required, 'data required time');
  sheet.rule();
  sheet.total(required, 'data required time');
  sheet.total(-arrival, 'data arrival time');
  sheet.rule();
  sheet.total(path.slack, `slack ${verdict(path.slack)}`);
  return [...headLines(path, layout.namesScenario), ...sheet.lines, '', ''];
}
