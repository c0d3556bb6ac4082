// DEF's regions and groups, and which of them a cell belongs to.
import { NONE } from '../common/columns.ts';
import { type Design, DRIVES } from './design.ts';
import { haveSamePins } from './changer.ts';
import { repeaterPinsOf } from './equivalents.ts';
import { type Grouping, holdsPoint, type Region } from './floorplan.ts';
import { plainName, withoutEscapes } from './names.ts';
import { driverOf, masterOf, outlineOf, pinsOfCell, pinsOfNet } from './queries.ts';

/** DEF's patterns, in which `*` stands for any characters. */
export function matchesPattern(pattern: string, name: string): boolean {
  const [head, ...pieces] = withoutEscapes(pattern).split('*');
  const tail = pieces.pop() ?? '';
  if (!name.startsWith(head)) return false;
  let at = head.length;
  for (const piece of pieces) {
    at = name.indexOf(piece, at);
    if (at < 0) return false;
    at += piece.length;
  }
  return name.length - tail.length >= at && name.endsWith(tail);
}

const isImported = ({ regionOfCell }: Grouping, cell: number): boolean => cell < regionOfCell.length;

/** The region that any tool will put a new cell in, because its name matches a group's pattern. */
export function regionByName(design: Design, cell: number): number {
  const name = plainName(design.cells.names, cell);
  const groups = design.floorplan.grouping?.groups ?? [];
  return groups.find(({ patterns }) => patterns.some((pattern) => matchesPattern(pattern, name)))?.region ?? NONE;
}

/** The regions of the imported cells that drive a net or load it, through any new cells between. A port has none. */
function regionsAlong(design: Design, grouping: Grouping, start: number, towards: 'driver' | 'loads'): number[] {
  const { pins } = design;
  const [nets, found] = [new Set([start]), new Set<number>()];
  const isDriver = (pin: number): boolean => (pins.role[pin] & DRIVES) !== 0;
  for (const net of nets) {
    if (net === NONE) continue;
    const ends =
      towards === 'driver' ? [driverOf(design, net)] : pinsOfNet(design, net).filter((pin) => !isDriver(pin));
    for (const pin of ends.filter((end) => end !== NONE)) {
      const cell = pins.cell[pin];
      if (cell === NONE || isImported(grouping, cell)) found.add(cell === NONE ? NONE : grouping.regionOfCell[cell]);
      else if (towards === 'driver' && !repeaterPinsOf(masterOf(design, cell))) found.add(fenceAround(design, cell));
      else for (const own of pinsOfCell(design, cell)) if (isDriver(own) !== isDriver(pin)) nets.add(pins.net[own]);
    }
  }
  return [...found];
}

/** A repeater may join its driver's region, or the one that all its loads share. A net that only passes gets neither. */
export function regionsForRepeater(design: Design, input: number, output = input): number[] {
  const { grouping } = design.floorplan;
  if (!grouping) return [NONE];
  const [driver = NONE] = regionsAlong(design, grouping, input, 'driver');
  const loads = regionsAlong(design, grouping, output, 'loads');
  if (loads.length !== 1 || loads[0] === driver) return [driver];
  // It will be named inside its loads' module, so their pattern would claim it wherever it stood.
  const isClaimed = grouping.groups.some(({ region, patterns }) => region === loads[0] && patterns.length > 0);
  return isClaimed ? loads : [driver, loads[0]];
}

/** The regions that a cell may be placed in. NONE stands for all that is outside the fences. */
export function regionsOpenTo(design: Design, cell: number): number[] {
  const { grouping } = design.floorplan;
  if (!grouping) return [NONE];
  if (isImported(grouping, cell)) return [grouping.regionOfCell[cell]];
  const named = regionByName(design, cell);
  if (named !== NONE) return [named];
  const { pins } = design;
  const own = pinsOfCell(design, cell).filter((pin) => pins.net[pin] !== NONE);
  const [output, inputs] = [
    own.find((pin) => pins.role[pin] & DRIVES),
    own.filter((pin) => !(pins.role[pin] & DRIVES)),
  ];
  const [inputNet, outputNet] = [inputs[0], output].map((pin) => (pin === undefined ? NONE : pins.net[pin]));
  if (repeaterPinsOf(masterOf(design, cell))) return regionsForRepeater(design, inputNet, outputNet);
  // A clone stays with the gate that it copies, and any other cell, such as a diode, with the loads that it serves.
  const isTwin = (other: number): boolean =>
    other !== NONE &&
    isImported(grouping, other) &&
    haveSamePins(masterOf(design, other), masterOf(design, cell)) &&
    inputs.every((pin) => pinsOfCell(design, other).some((theirs) => pins.net[theirs] === pins.net[pin]));
  const twins =
    inputNet === NONE
      ? []
      : pinsOfNet(design, inputNet)
          .map((pin) => pins.cell[pin])
          .filter(isTwin);
  const isCopy = output !== undefined && twins.length > 0;
  const regions = isCopy
    ? twins.map((twin) => grouping.regionOfCell[twin])
    : regionsAlong(design, grouping, output === undefined ? inputNet : outputNet, 'loads');
  return regions.length > 0 ? [...new Set(regions)] : [NONE];
}

function standsIn(design: Design, cell: number, { rects }: Region): boolean {
  const { left, bottom, right, top } = outlineOf(design, cell);
  return [left, right - 1].every((x) => rects.some((rect) => holdsPoint(rect, x, (bottom + top) / 2)));
}

const areaOf = ({ rects }: Region): number =>
  rects.reduce((sum, box) => sum + (box.right - box.left) * (box.top - box.bottom), 0);

/** The innermost fence that a cell stands in, or NONE. */
function fenceAround(design: Design, cell: number): number {
  const regions = design.floorplan.grouping?.regions ?? [];
  const around = [...regions.keys()].filter((at) => regions[at].isFence && standsIn(design, cell, regions[at]));
  return around.sort((a, b) => areaOf(regions[a]) - areaOf(regions[b]))[0] ?? NONE;
}

/**
 * The region of a cell that has been legalised, or NONE. Edits do not record a new cell's, so it follows from where
 * the cell stands: the legaliser let it into a fence only if it could join.
 */
export function regionOf(design: Design, cell: number): number {
  const { grouping } = design.floorplan;
  if (!grouping) return NONE;
  if (isImported(grouping, cell)) return grouping.regionOfCell[cell];
  const fence = fenceAround(design, cell);
  if (fence !== NONE) return fence;
  return regionsOpenTo(design, cell).find((at) => at !== NONE && standsIn(design, cell, grouping.regions[at])) ?? NONE;
}
