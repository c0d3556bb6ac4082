import { NONE } from '../common/columns.ts';
import { FALL, RISE } from '../common/lanes.ts';
import { CellStatus, type Design, DRIVES } from '../design/design.ts';
import type { Rect } from '../design/floorplan.ts';
import type { Direction } from '../design/library.ts';
import { plainName } from '../design/names.ts';
import { isPinPlaced, loadsOf, masterOf, outlineOf, pinName } from '../design/queries.ts';
import { pinsOfCell, pinsOfNet, pinX, pinY } from '../design/queries.ts';
import { repeaterPinsOf } from '../design/equivalents.ts';
import { type Permissions, permissionsFor } from '../optimize/rules/permissions.ts';
import { DelayCalculator } from '../timing/models/delay-calculator.ts';
import type { Check, LimitViolation } from '../timing/report-types.ts';
import { excessesOn, worstExcesses } from '../timing/reports/limits.ts';
import { netSlack } from '../timing/reports/summary.ts';
import type { ScenarioTimer } from '../timing/scenario.ts';
import { pinCapacitance, slewScaleAt } from '../timing/state.ts';
import type { Timer } from '../timing/timer.ts';
import { routeOfNet } from '../wires/net-route.ts';
import { type WireFacts, wireFactsOf } from '../wires/net-wire.ts';
import { lengthOfRoute } from '../wires/steiner-route.ts';
import { lockOn, swappablePins, takesDiode } from './hand-edits.ts';
import { Change, changeOf, enclosing, pointBox } from './layout.ts';
import type { RoutePoint } from './route-geometry.ts';
import { ownerOfPin, requireTarget, type Target } from './targets.ts';

export interface CellDetail {
  id: number;
  name: string;
  master: string;
  /** The master at import, if it was another. */
  oldMaster: string | null;
  isNew: boolean;
  isBuffer: boolean;
  isDontTouch: boolean;
  /** Why it cannot be changed, if it cannot. */
  lock: string | null;
  areaUm2: number;
  slackPs: number | null;
  outline: Rect | null;
  pins: {
    id: number;
    name: string;
    direction: Direction;
    slackPs: number | null;
    net: { id: number; name: string } | null;
  }[];
  swaps: { pins: [number, number]; names: string[] }[];
}

export interface PinDetail {
  id: number;
  name: string;
  owner: Target;
  setupSlackPs: number | null;
  holdSlackPs: number | null;
  slewPs: number | null;
  capacitanceFF: number;
  /** All that it drives, or null for a pin that drives nothing. */
  loadFF: number | null;
  /** The limits that it exceeds, each in its worst scenario. */
  violations: Omit<LimitViolation, 'pin'>[];
  /** Whether the library has an antenna diode that could guard it. */
  takesDiode: boolean;
  at: { x: number; y: number } | null;
}

export type DrawnRoute = (RoutePoint & { width: number; isPin: boolean })[];

export interface NetDetail extends WireFacts {
  id: number;
  name: string;
  isDontTouch: boolean;
  slackPs: number | null;
  /** The one that the load and the slew are of. */
  scenario: string;
  lengthUm: number;
  /** The wire's share of `loadFF`. */
  wireFF: number;
  loadFF: number;
  slewPs: number;
  pinCount: number;
  /** The first few: drivers, and then the loads with the least slack. */
  pins: { id: number; name: string; drives: boolean; slackPs: number | null; owner: Target }[];
  route: DrawnRoute;
  /** The buffers and inverters that carry its signal on, and the nets that they drive. */
  repeaters: { outline: Rect; net: number; route: DrawnRoute }[];
}

/** A cell comes with the net that it drives, and a pin or a port with its net. */
export interface Inspection {
  target: Target;
  cell: CellDetail | null;
  pin: PinDetail | null;
  net: NetDetail | null;
  /** What to bring into view. Null without placement. */
  bounds: Rect | null;
}

const LISTED_PINS = 50;
const DRAWN_REPEATERS = 200;
const finiteOrNull = (value: number): number | null => (Number.isFinite(value) ? value : null);

const cellSlack = (timer: Timer, cell: number, check: Check): number =>
  pinsOfCell(timer.design, cell).reduce((worst, pin) => Math.min(worst, timer.pinSlack(pin, check)), Infinity);

function cellDetail(imported: Design, timer: Timer, permissions: Permissions, cell: number, check: Check): CellDetail {
  const { design } = timer;
  const master = masterOf(design, cell);
  const change = changeOf(imported, design, cell);
  return {
    id: cell,
    name: plainName(design.cells.names, cell),
    master: master.name,
    oldMaster: change === Change.resized ? masterOf(imported, cell).name : null,
    isNew: change === Change.added,
    isBuffer: repeaterPinsOf(master)?.inverts === false,
    isDontTouch: timer.whole.scenarios.some(({ constraints }) => constraints.dontTouchCells.includes(cell)),
    lock: lockOn(timer, cell, permissions),
    areaUm2: master.areaUm2,
    slackPs: finiteOrNull(cellSlack(timer, cell, check)),
    outline: design.cells.status[cell] === CellStatus.unplaced ? null : outlineOf(design, cell),
    pins: master.pins.flatMap(({ name, direction }, index) => {
      const id = design.cells.firstPin[cell] + index;
      const netId = design.pins.net[id];
      const net = netId === NONE ? null : { id: netId, name: plainName(design.nets.names, netId) };
      return direction === 'internal'
        ? []
        : [{ id, name, direction, slackPs: finiteOrNull(timer.pinSlack(id, check)), net }];
    }),
    swaps: swappablePins(design, cell).map((pins) => ({ pins, names: pins.map((index) => master.pins[index].name) })),
  };
}

const worseEdge = (column: Float32Array, net: number): number =>
  Math.max(column[net * 4 + RISE], column[net * 4 + FALL]);

/** That of the pin's worst slack. Where no path crosses it, as on a clock, the one with the slowest edge. */
function scenarioAt(timer: Timer, pin: number, check: Check): ScenarioTimer {
  const net = timer.design.pins.net[pin];
  if (net === NONE || timer.pinSlack(pin, check) < Infinity) return timer.worstAt(pin, check);
  const slewIn = ({ state }: ScenarioTimer): number => worseEdge(state.nets.slew, net);
  return timer.scenarios.reduce((slowest, own) => (slewIn(own) > slewIn(slowest) ? own : slowest));
}

function pinDetail(timer: Timer, permissions: Permissions, pin: number, check: Check): PinDetail {
  const { design, state } = scenarioAt(timer, pin, check);
  timer.update();
  const net = design.pins.net[pin];
  const delays = new DelayCalculator(state);
  const slewOn = (edge: number): number => {
    delays.crossWire(net, pin, edge);
    return delays.pinSlew / slewScaleAt(state, pin);
  };
  const excesses = net === NONE ? [] : timer.scenarios.flatMap((scenario) => excessesOn(scenario, [net]));
  return {
    id: pin,
    name: pinName(design, pin),
    owner: ownerOfPin(design, pin),
    setupSlackPs: finiteOrNull(timer.pinSlack(pin)),
    holdSlackPs: finiteOrNull(timer.pinSlack(pin, 'hold')),
    slewPs: net === NONE ? null : finiteOrNull(Math.max(slewOn(RISE), slewOn(FALL))),
    capacitanceFF: Math.max(pinCapacitance(state, pin, RISE), pinCapacitance(state, pin, FALL)),
    loadFF: net !== NONE && design.pins.role[pin] & DRIVES ? worseEdge(state.nets.load, net) : null,
    violations: worstExcesses(excesses.filter((excess) => excess.pin === pin)).map(
      ({ kind, value, limit, scenario }) => ({ kind, value, limit, scenario: scenario.name }),
    ),
    takesDiode: permissions.diodeMasters.length > 0 && takesDiode(design, pin),
    at: isPinPlaced(design, pin) ? { x: pinX(design, pin), y: pinY(design, pin) } : null,
  };
}

const drawnRoute = (design: Design, net: number): DrawnRoute =>
  routeOfNet(design, net).map(({ x, y, parent, width, pin }) => ({ x, y, parent, width, isPin: pin !== NONE }));

function repeatersBeyond(design: Design, root: number): NetDetail['repeaters'] {
  const found: NetDetail['repeaters'] = [];
  const nets = new Set([root]);
  for (const net of nets) {
    for (const pin of loadsOf(design, net)) {
      const cell = design.pins.cell[pin];
      const ends = cell !== NONE && isPinPlaced(design, pin) && repeaterPinsOf(masterOf(design, cell));
      const next = ends ? design.pins.net[design.cells.firstPin[cell] + ends.output] : NONE;
      if (next === NONE || nets.has(next) || found.length === DRAWN_REPEATERS) continue;
      nets.add(next);
      found.push({ outline: outlineOf(design, cell), net: next, route: drawnRoute(design, next) });
    }
  }
  return found;
}

function netDetail(timer: Timer, net: number, check: Check): NetDetail {
  const { design } = timer;
  const { state, name: scenario } =
    design.nets.pinCount[net] > 0 ? scenarioAt(timer, design.nets.firstPin[net], check) : timer.scenarios[0];
  const slackPs = finiteOrNull(netSlack(timer, net, check));
  const route = drawnRoute(design, net);
  const facts = wireFactsOf(state.design, net);
  const drives = (pin: number): number => design.pins.role[pin] & DRIVES;
  const slackAt = (pin: number): number => timer.pinSlack(pin, check);
  return {
    id: net,
    name: plainName(design.nets.names, net),
    isDontTouch: timer.whole.scenarios.some(({ constraints }) => constraints.dontTouchNets.includes(net)),
    slackPs,
    scenario,
    ...facts,
    lengthUm: facts.routedUm ?? lengthOfRoute(routeOfNet(design, net)) / design.floorplan.dbuPerUm,
    wireFF: state.nets.wireCapacitance[net],
    loadFF: worseEdge(state.nets.load, net),
    slewPs: worseEdge(state.nets.slew, net),
    pinCount: design.nets.pinCount[net],
    pins: pinsOfNet(design, net)
      .sort((a, b) => drives(b) - drives(a) || slackAt(a) - slackAt(b) || a - b)
      .slice(0, LISTED_PINS)
      .map((pin) => ({
        id: pin,
        name: pinName(design, pin),
        drives: drives(pin) !== 0,
        slackPs: finiteOrNull(slackAt(pin)),
        owner: ownerOfPin(design, pin),
      })),
    route,
    repeaters: repeatersBeyond(design, net),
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

export function inspect(
  imported: Design,
  timer: Timer,
  target: Target,
  permissions = permissionsFor(timer, {}, 'hand'),
  check: Check = 'setup',
): Inspection {
  const { design } = timer;
  requireTarget(design, target);
  const cell = target.kind === 'cell' ? cellDetail(imported, timer, permissions, target.id, check) : null;
  const pin = target.kind === 'pin' || target.kind === 'port' ? pinDetail(timer, permissions, target.id, check) : null;
  const net = netOf(timer, target);
  const boxes = (net !== NONE ? pinsOfNet(design, net) : pin ? [pin.id] : [])
    .filter((one) => isPinPlaced(design, one))
    .map((one) => pointBox(pinX(design, one), pinY(design, one)));
  if (cell?.outline) boxes.push(cell.outline);
  return { target, cell, pin, net: net === NONE ? null : netDetail(timer, net, check), bounds: enclosing(boxes) };
}
