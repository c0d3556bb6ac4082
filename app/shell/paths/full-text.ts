/** A path in the layout of OpenSTA's `-format full`, which flows parse. */
import { NONE } from '../../common/columns.ts';
import { LATE, RISE } from '../../common/lanes.ts';
import { DRIVES } from '../../design/design.ts';
import { plainName } from '../../design/names.ts';
import { loadsOf, masterOf, pinName } from '../../design/queries.ts';
import type { ClockEdge } from '../../timing/structure/clock-relations.ts';
import { describePin, type Style, verdict } from '../report.ts';
import type { PathEnd } from '../../timing/paths/find.ts';
import { dataPoints } from '../../timing/paths/points.ts';
import { clockAt, type PathRow, pathRows } from '../../timing/paths/rows.ts';

export const FIELDS = ['capacitance', 'slew', 'fanout', 'input_pins', 'nets', 'hierarchical_pins', 'src_attr'] as const;
export type Field = (typeof FIELDS)[number];

export interface PathLayout {
  style: Pick<Style, 'width' | 'time' | 'capacitance'>;
  fields: Field[];
  expandsClocks: boolean;
  namesScenario: boolean;
}

const COLUMNS = { fanout: 'Fanout', capacitance: 'Cap', slew: 'Slew', delay: 'Delay', time: 'Time' };
type Cells = Partial<Record<keyof typeof COLUMNS, string>>;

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

export function fullLines(path: PathEnd, { style, fields, expandsClocks, namesScenario }: PathLayout): string[] {
  const { design, state } = path.scenario;
  const optional = (['fanout', 'capacitance', 'slew'] as const).filter((field) => fields.includes(field));
  const line = (cells: Cells, description: string, edge?: number): string => {
    const mark = edge === undefined ? ' ' : edge === RISE ? '^' : 'v';
    const figures = [...optional, 'delay' as const, 'time' as const].map((column) =>
      (cells[column] ?? '').padStart(column === 'fanout' ? 6 : style.width),
    );
    return `${figures.join(' ')} ${mark} ${description}`;
  };
  const total = (time: number, description: string): string => line({ time: style.time(time) }, description);
  const linesOf = ({ subject, delay, time, edge, point }: PathRow): string[] => {
    const cells: Cells = { delay: delay === null ? '' : style.time(delay), time: style.time(time) };
    if (typeof subject === 'string') return [line(cells, subject, edge)];
    const net = design.pins.net[subject];
    if (point) cells.slew = style.time(point.slew);
    if (point?.isDriver) {
      cells.fanout = String(loadsOf(design, net).length);
      cells.capacitance = style.capacitance(state.nets.load[net * 4 + point.side + point.edge]);
    }
    const nets = point?.isDriver && fields.includes('nets') ? [`${plainName(design.nets.names, net)} (net)`] : [];
    return [line(cells, describePin(design, subject), edge), ...nets.map((name) => line({}, name))];
  };
  const rows = pathRows(path, { expandsClocks, listsInputs: fields.includes('input_pins') });
  const heading = line(COLUMNS, 'Description');
  const rule = '-'.repeat(heading.length + 28);
  const required = total(rows.required, 'data required time');
  return [
    ...[...headLines(path, namesScenario), heading, rule],
    ...[...rows.launch.flatMap(linesOf), total(rows.arrival, 'data arrival time'), ''],
    ...[...rows.capture.flatMap(linesOf), required, rule],
    ...[required, total(-rows.arrival, 'data arrival time'), rule],
    ...[total(path.slack, `slack ${verdict(path.slack)}`), '', ''],
  ];
}
