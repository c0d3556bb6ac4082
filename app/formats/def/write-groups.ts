// New cells join the regions that they were placed in.
import { NONE } from '../../common/columns.ts';
import { append } from '../../common/maps.ts';
import type { Design } from '../../design/design.ts';
import { cellCount } from '../../design/queries.ts';
import { regionByName, regionOf } from '../../design/regions.ts';
import type { Rewrite } from './rewrite.ts';

/** The region that the file must name for a new cell, or NONE. */
function regionToState(design: Design, cell: number): number {
  const region = regionOf(design, cell);
  return region === NONE || regionByName(design, cell) === region ? NONE : region;
}

const groupIn = ({ floorplan }: Design, region: number): string | undefined =>
  floorplan.grouping?.groups.find((group) => group.region === region)?.name;

/** By the name of a group, the new cells to list in it. */
export function newMembers(rewrite: Rewrite): Map<string, string[]> {
  const { imported, current } = rewrite;
  const members = new Map<string, string[]>();
  for (let cell = cellCount(imported); current.floorplan.grouping && cell < cellCount(current); cell++) {
    const group = current.cells.master[cell] === NONE ? undefined : groupIn(current, regionToState(current, cell));
    if (group !== undefined) append(members, group, rewrite.spell(current.cells.names, cell));
  }
  return members;
}

/** For a new component whose region has no group, the attribute that assigns it. Otherwise empty. */
export function regionAttribute(design: Design, cell: number): string {
  const index = regionToState(design, cell);
  const region = design.floorplan.grouping?.regions[index];
  if (!region || groupIn(design, index) !== undefined) return '';
  const corners = region.rects.map(({ left, bottom, right, top }) => `( ${left} ${bottom} ) ( ${right} ${top} )`);
  return ` + REGION ${region.name ?? corners.join(' ')}`;
}
