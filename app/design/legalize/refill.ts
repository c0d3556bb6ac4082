// Takes out the fillers and decaps that changed cells have landed on, and fills the gaps that the change has opened.
import { NONE } from '../../common/columns.ts';
import type { Design } from '../design.ts';
import { cellRecord, type Edit, type Placement, placementOf } from '../edits.ts';
import { isUpsideDown, type Rect } from '../floorplan.ts';
import { findMaster, isFill, type Master } from '../library.ts';
import { findCell, masterOf, outlineOf } from '../queries.ts';
import { FillKit } from './fill-kit.ts';
import {
  cellsByLane,
  cellsPlacedBy,
  type FillRules,
  givesWay,
  masterCounts,
  outlineAt,
  spansByLane,
} from './fillers.ts';
import { type Lane, Lanes, sitesUnder, sitesWithin } from './lanes.ts';
import { meets, sitesBeside, type Span, spansOf, stretchesOf } from './stretches.ts';

/** Flows find their fill again by this word at the start of its name. */
export const FILL_PREFIX = 'FILLER_sl_';

export interface Refill {
  removals: Edit[];
  /** They apply after the removals, whose names they may take. */
  additions: Edit[];
}

/** Where the cells that some applied edits name stood before them. Fill is left out: who removes it wants it gone. */
export function formerOutlines(design: Design, edits: readonly Edit[]): Rect[] {
  const former = new Map<string, { master?: string; at?: Placement | null }>();
  for (const edit of edits.toReversed()) {
    if (edit.kind === 'addCell') former.set(edit.cell, { at: null });
    else if (edit.kind === 'removeCell') former.set(edit.cell, edit);
    else if (edit.kind === 'resize') former.set(edit.cell, { ...former.get(edit.cell), master: edit.from });
    else if (edit.kind === 'move') former.set(edit.cell, { ...former.get(edit.cell), at: edit.from });
  }
  return [...former].flatMap(([name, was]) => {
    const cell = findCell(design, name);
    const at = was.at === undefined ? placementOf(design, cell) : was.at;
    if (!at) return [];
    const master =
      design.library.masters[was.master ? findMaster(design.library, was.master) : design.cells.master[cell]];
    return isFill(master) ? [] : [outlineAt(master, at)];
  });
}

/** One lane that a change has touched, in sites. */
interface Touched {
  lane: Lane;
  /** The fill that may go. */
  fill: { cell: number; span: Span }[];
  /** All else that takes sites. */
  solid: Span[];
  taken: Span[];
  vacated: Span[];
  /** Where a fence begins or ends. */
  borders: number[];
}

const lengthOf = (spans: Span[]): number => spans.reduce((sum, [start, end]) => sum + end - start, 0);

/** The gaps to fill in a lane. Adds to `gone` the fill that must go too, because a gap beside it is too narrow. */
function gapsIn({ lane, fill, solid, vacated }: Touched, gone: Set<number>, kit: FillKit): Span[] {
  // Freed sites get fill only in a lane that was filled, and not just sprinkled with decaps.
  const empty = sitesBeside([...solid, ...vacated, ...fill.map(({ span }) => span)], lane.siteCount);
  const wasFilled = lengthOf(spansOf(empty)) <= lengthOf(fill.map(({ span }) => span));
  for (;;) {
    const [going, staying] = [true, false].map((goes) => fill.filter(({ cell }) => gone.has(cell) === goes));
    const opened = [...going.map(({ span }) => span), ...(wasFilled ? vacated : [])];
    const closed = [...solid, ...staying.map(({ span }) => span), ...spansOf(sitesBeside(opened, lane.siteCount))];
    const gaps = spansOf(sitesBeside(closed, lane.siteCount));
    const { size } = gone;
    for (const [start, end] of gaps.filter(([start, end]) => !kit.fills(end - start))) {
      const beside = staying.filter(({ span }) => span[1] === start || span[0] === end);
      const helpers = beside.filter(({ span }) => kit.fills(end - start + span[1] - span[0]));
      for (const { cell } of helpers.slice(0, 1)) gone.add(cell);
    }
    if (gone.size === size) return gaps;
  }
}

/** No filler reaches across a fence's border, where the supplies may differ, unless only that fills the gap. */
function cutAt(borders: number[], [start, end]: Span, kit: FillKit): Span[] {
  const border = borders.find((site) => start < site && site < end && kit.fills(site - start) && kit.fills(end - site));
  return border === undefined
    ? [[start, end]]
    : [...cutAt(borders, [start, border], kit), ...cutAt(borders, [border, end], kit)];
}

function touchedLanes(design: Design, edits: readonly Edit[], rules: FillRules, holes: Rect[]): Map<number, Touched> {
  const lanes = new Lanes(design);
  const placed = cellsPlacedBy(design, edits).filter((cell) => !isFill(masterOf(design, cell)));
  const taken = spansByLane(
    lanes,
    placed.map((cell) => outlineOf(design, cell)),
  );
  const vacated = spansByLane(lanes, formerOutlines(design, edits).concat(holes));
  const blocked = spansByLane(
    lanes,
    design.floorplan.blockages.filter(({ isHard }) => isHard),
  );
  const fenced = spansByLane(
    lanes,
    design.floorplan.grouping?.regions.flatMap(({ isFence, rects }) => (isFence ? rects : [])) ?? [],
  );
  const touched = new Map<number, Touched>();
  for (const [index, cells] of cellsByLane(
    design,
    lanes,
    [...taken.keys(), ...vacated.keys()].sort((a, b) => a - b),
  )) {
    const lane = lanes.list[index];
    const [fill, solid]: [Touched['fill'], Span[]] = [[], blocked.get(index) ?? []];
    for (const cell of cells) {
      const span = sitesUnder(lane, outlineOf(design, cell));
      if (givesWay(design, cell, rules)) fill.push({ cell, span });
      else solid.push(span);
    }
    if (rules.region) solid.push(...spansOf(sitesBeside([sitesWithin(lane, rules.region)], lane.siteCount)));
    const borders = fenced.get(index)?.flat() ?? [];
    touched.set(index, {
      lane,
      fill,
      solid,
      borders,
      taken: taken.get(index) ?? [],
      vacated: vacated.get(index) ?? [],
    });
  }
  return touched;
}

/** Call when `edits` have been applied, and their cells are legal but for the fill under them. `holes` are filled too. */
export function refill(design: Design, edits: readonly Edit[], rules: FillRules = {}, holes: Rect[] = []): Refill {
  const { masters } = design.library;
  const counts = masterCounts(design);
  if (!masters.some((master, id) => counts[id] > 0 && isFill(master))) return { removals: [], additions: [] };
  const touched = touchedLanes(design, edits, rules, holes);
  const gone = new Set<number>();
  for (const { fill, taken } of touched.values()) {
    const stretches = stretchesOf(taken);
    for (const { cell, span } of fill) if (meets(stretches, ...span)) gone.add(cell);
  }
  const kits = new Map<string, FillKit>();
  const additions: Edit[] = [];
  const add = (index: number, lane: Lane, site: number, master: Master): void => {
    let cell = `${FILL_PREFIX}${index}_${site}`;
    while (findCell(design, cell) !== NONE && !gone.has(findCell(design, cell))) cell += '_';
    const at: Placement = {
      x: lane.x + site * lane.step,
      y: lane.y,
      orientation: isUpsideDown(lane.orientation) ? 'FS' : 'N',
    };
    additions.push({ kind: 'addCell', cell, master: master.name, at, connections: [] });
  };
  for (const [index, found] of touched) {
    const { lane } = found;
    const pitch = `${lane.step} ${lane.height}`;
    const kit = kits.get(pitch) ?? new FillKit(masters, counts, lane);
    kits.set(pitch, kit);
    for (const [start, end] of gapsIn(found, gone, kit).flatMap((gap) => cutAt(found.borders, gap, kit))) {
      let site = start;
      for (const { master, sites } of kit.choose(end - start)) {
        add(index, lane, site, master);
        site += sites;
      }
    }
  }
  return { removals: [...gone].map((cell) => ({ kind: 'removeCell', ...cellRecord(design, cell) })), additions };
}

/** The edits of a refill, in order. */
export function refillEdits(...request: Parameters<typeof refill>): Edit[] {
  const { removals, additions } = refill(...request);
  return removals.concat(additions);
}
