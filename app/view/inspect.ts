import { NONE } from '../common/columns.ts';
import { UserError } from '../common/errors.ts';
import { CellStatus, type Design, DRIVES } from '../design/design.ts';
import type { Rect } from '../design/floorplan.ts';
import type { Direction } from '../design/library.ts';
import { plainName } from '../design/names.ts';
import { cellCount, isPinPlaced, masterOf, netCount, outlineOf, pinName } from '../design/queries.ts';
import { pinsOfCell, pinsOfNet, pinX, pinY, portCount } from '../design/queries.ts';
import { cellSlacks, netSlack } from '../timing/reports.ts';
import type { Timer } from '../timing/timer.ts';
import { routeOfNet } from '../wires/net-route.ts';
import { Change, changeOf, enclosing, pointBox } from './layout.ts';

export const TARGET_KINDS = ['cell', 'net', 'port'] as const;

/** Something that can be selected, by its id in one revision. */
export interface Target {
  kind: (typeof TARGET_KINDS)[number];
  id: number;
}

export interface CellDetail {
  id: number;
  name: string;
  master: string;
  /** The master at import, if it was another. */
  oldMaster: string | null;
  isNew: boolean;
  isFixed: boolean;
  areaUm2: number;
  slackPs: number | null;
  outline: Rect | null;
  pins: { name: string; direction: Direction; net: { id: number; name: string } | null }[];
}

export interface NetDetail {
  id: number;
  name: string;
  slackPs: number | null;
  lengthUm: number;
  pinCount: number;
  /** The first few, drivers first. */
  pins: { name: string; drives: boolean; owner: Target }[];
  /** Parents first. An edge runs horizontally from the parent, then vertically. */
  route: { x: number; y: number; parent: number; width: number; isPin: boolean }[];
}

/** A cell comes with the net that it drives, and a port with its net. */
export interface Inspection {
  cell: CellDetail | null;
  net: NetDetail | null;
  /** What to bring into view. Null without placement. */
  bounds: Rect | null;
}

const LISTED_PINS = 200;
const finiteOrNull = (value: number): number | null => (Number.isFinite(value) ? value : null);

export const ownerOfPin = ({ pins }: Design, pin: number): Target =>
  pins.cell[pin] === NONE ? { kind: 'port', id: pin } : { kind: 'cell', id: pins.cell[pin] };

export function exists(design: Design, { kind, id }: Target): boolean {
  if (kind === 'port') return id < portCount(design);
  if (kind === 'net') return id < netCount(design) && !design.nets.isRemoved[id];
  return id < cellCount(design) && design.cells.master[id] !== NONE;
}

function cellDetail(imported: Design, timer: Timer, cell: number): CellDetail {
  const { design } = timer;
  const master = masterOf(design, cell);
  const change = changeOf(imported, design, cell);
  return {
    id: cell,
    name: plainName(design.cells.names, cell),
    master: master.name,
    oldMaster: change === Change.resized ? masterOf(imported, cell).name : null,
    isNew: change === Change.added,
    isFixed: design.cells.status[cell] === CellStatus.fixed,
    areaUm2: master.areaUm2,
    slackPs: finiteOrNull(cellSlacks(timer)[cell]),
    outline: design.cells.status[cell] === CellStatus.unplaced ? null : outlineOf(design, cell),
    pins: master.pins.flatMap(({ name, direction }, index) => {
      const id = design.pins.net[design.cells.firstPin[cell] + index];
      const net = id === NONE ? null : { id, name: plainName(design.nets.names, id) };
      return direction === 'internal' ? [] : [{ name, direction, net }];
    }),
  };
}

function netDetail(timer: Timer, net: number): NetDetail {
  const { design } = timer;
  const route = routeOfNet(design, net).map(({ x, y, parent, width, pin }) => {
    return { x, y, parent, width, isPin: pin !== NONE };
  });
  let length = 0;
  for (const { x, y, parent } of route.slice(1))
    length += Math.abs(x - route[parent].x) + Math.abs(y - route[parent].y);
  return {
    id: net,
    name: plainName(design.nets.names, net),
    slackPs: finiteOrNull(netSlack(timer, net)),
    lengthUm: length / design.floorplan.dbuPerUm,
    pinCount: design.nets.pinCount[net],
    pins: pinsOfNet(design, net)
      .slice(0, LISTED_PINS)
      .map((pin) => ({
        name: pinName(design, pin),
        drives: (design.pins.role[pin] & DRIVES) !== 0,
        owner: ownerOfPin(design, pin),
      })),
    route,
  };
}

function netOf(timer: Timer, { kind, id }: Target): number {
  const { pins } = timer.design;
  if (kind !== 'cell') return kind === 'net' ? id : pins.net[id];
  const driven = pinsOfCell(timer.design, id).filter((pin) => pins.role[pin] & DRIVES && pins.net[pin] !== NONE);
  const nets = driven.map((pin) => pins.net[pin]);
  return nets.length === 0
    ? NONE
    : nets.reduce((worst, net) => (netSlack(timer, net) < netSlack(timer, worst) ? net : worst));
}

export function inspect(imported: Design, timer: Timer, target: Target): Inspection {
  const { design } = timer;
  if (!exists(design, target)) throw new UserError(`This revision has no such ${target.kind}.`);
  const cell = target.kind === 'cell' ? cellDetail(imported, timer, target.id) : null;
  const net = netOf(timer, target);
  const pins = net === NONE ? (target.kind === 'port' ? [target.id] : []) : pinsOfNet(design, net);
  const boxes = pins
    .filter((pin) => isPinPlaced(design, pin))
    .map((pin) => pointBox(pinX(design, pin), pinY(design, pin)));
  if (cell?.outline) boxes.push(cell.outline);
  return { cell, net: net === NONE ? null : netDetail(timer, net), bounds: enclosing(boxes) };
}
