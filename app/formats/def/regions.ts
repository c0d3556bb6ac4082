import { intColumn, NONE } from '../../common/columns.ts';
import type { Group, Rect, Region } from '../../design/floorplan.ts';
import { findLoosely, plainName } from '../../design/names.ts';
import { cellCount } from '../../design/queries.ts';
import { matchesPattern } from '../../design/regions.ts';
import { OPEN_PAREN, PLUS, SEMICOLON } from '../text/ascii.ts';
import type { Assignment, DefContext } from './context.ts';
import { boundsOf } from './geometry.ts';

/** On the first `(`. Stops on the token after the last point. */
function readRectangles({ words }: DefContext): Rect[] {
  const points = words.readPoints();
  if (points.length % 4 !== 0) words.expected("the rectangle's other corner");
  return Array.from({ length: points.length / 4 }, (_, at) => boundsOf(points.slice(4 * at, 4 * at + 4)));
}

export function readRegions(context: DefContext): number {
  const { words } = context;
  let count = 0;
  for (; words.nextEntry('REGIONS'); count++) {
    const name = words.nextText();
    words.next();
    const region = { name, rects: readRectangles(context), isFence: false, isGuide: false };
    while (words.nextAttribute()) {
      if (words.is('TYPE')) {
        const type = words.nextKeyword();
        if (type !== 'FENCE' && type !== 'GUIDE') words.expected('FENCE or GUIDE');
        [region.isFence, region.isGuide] = [type === 'FENCE', type === 'GUIDE'];
      }
      words.skipAttribute();
    }
    context.regionEntries.regions.push(region);
  }
  return count;
}

/** On the keyword of a REGION attribute. Stops on the token after it. */
export function readAssignment(context: DefContext, group: string | null, members: string[]): void {
  const { words } = context;
  const { from } = words;
  let region: Assignment['region'];
  if (words.next() === OPEN_PAREN) region = readRectangles(context);
  else {
    words.seek(words.from);
    region = words.nextText();
    words.skipAttribute();
  }
  context.regionEntries.assignments.push({ group, members, region, from });
}

export function readGroups(context: DefContext): number {
  const { words } = context;
  let count = 0;
  for (; words.nextEntry('GROUPS'); count++) {
    const name = words.nextText();
    const members: string[] = [];
    while (words.next() !== PLUS && words.mark !== SEMICOLON) members.push(words.name());
    while (words.nextAttribute()) {
      if (words.is('REGION')) readAssignment(context, name, members);
      else words.skipAttribute();
    }
  }
  return count;
}

/** Joins what was read. A guide is only advice to the placer, so it is left out. */
export function linkRegions({ words, design, log, regionEntries }: DefContext): void {
  const regions: Region[] = regionEntries.regions
    .filter(({ isGuide }) => !isGuide)
    .map(({ name, rects, isFence }) => ({ name, rects, isFence }));
  const byName = new Map(regionEntries.regions.map(({ name }) => [name, NONE]));
  regions.forEach(({ name }, index) => byName.set(name ?? '', index));
  const regionOfCell = intColumn(cellCount(design)).fill(NONE);
  const groups: Group[] = [];
  for (const { group, members, region: given, from } of regionEntries.assignments) {
    const place = { file: words.file, from };
    const key = typeof given === 'string' ? given : JSON.stringify(given);
    if (typeof given !== 'string' && !byName.has(key))
      byName.set(key, regions.push({ name: null, rects: given, isFence: false }) - 1);
    const region = byName.get(key);
    if (region === undefined) log.warn(place, 'Regions that are not defined bind no cell', key);
    if (region === undefined || region === NONE) continue;
    const patterns: string[] = [];
    for (const member of members) {
      const cell = findLoosely(design.cells.names, member);
      if (cell !== NONE) regionOfCell[cell] = region;
      else if (member.includes('*')) patterns.push(member);
      else log.warn(place, 'Members of groups that are not components', member);
    }
    if (group !== null) groups.push({ name: group, region, patterns });
  }
  if (regions.length === 0) return;
  const claiming = groups.filter(({ patterns }) => patterns.length > 0);
  for (let cell = 0; claiming.length > 0 && cell < regionOfCell.length; cell++) {
    if (regionOfCell[cell] !== NONE) continue;
    const name = plainName(design.cells.names, cell);
    regionOfCell[cell] =
      claiming.find(({ patterns }) => patterns.some((pattern) => matchesPattern(pattern, name)))?.region ?? NONE;
  }
  design.floorplan.grouping = { regions, groups, regionOfCell };
}
