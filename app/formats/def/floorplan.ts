import type { Design } from '../../design/design.ts';
import { type Blockage, isSoft, isTurned, overlaps, type Rect } from '../../design/floorplan.ts';
import { type Library, type Site, standsInRows } from '../../design/library.ts';
import { outlineOf } from '../../design/queries.ts';
import { LIMITS, withCommas } from '../limits.ts';
import { PLUS, SEMICOLON } from '../text/ascii.ts';
import type { DefContext } from './context.ts';
import { boundsOf, coverPolygon } from './geometry.ts';
import { inferRows, rowCellsOf } from './infer-rows.ts';

export function readDieArea({ words, design: { floorplan } }: DefContext): void {
  words.next();
  const points = words.readPoints();
  if (words.mark !== SEMICOLON) words.expected('";"');
  floorplan.die = boundsOf(points);
  for (const rect of coverPolygon(points, 'outside')) floorplan.blockages.push({ ...rect, isHard: true });
}

/** Without a DIEAREA, the die is what holds the rows, cells and ports. */
export function inferDieArea(design: Design): void {
  const die = { left: 0, bottom: 0, right: 0, top: 0 };
  const hold = (x: number, y: number): void => {
    [die.left, die.right] = [Math.min(die.left, x), Math.max(die.right, x)];
    [die.bottom, die.top] = [Math.min(die.bottom, y), Math.max(die.top, y)];
  };
  for (const row of design.floorplan.rows) {
    hold(row.x, row.y);
    hold(row.x + row.siteCount * row.step, row.y + row.height);
  }
  for (let cell = 0; cell < design.cells.names.count; cell++) {
    const { left, bottom, right, top } = outlineOf(design, cell);
    hold(left, bottom);
    hold(right, top);
  }
  for (let port = 0; port < design.ports.names.count; port++) hold(design.ports.x[port], design.ports.y[port]);
  design.floorplan.die = die;
}

/** The smallest cell stands in for a site that no LEF defines. */
function guessSite(library: Library, name: string): Site | undefined {
  const inRows = library.masters.filter((master) => standsInRows(master) && master.width > 0);
  const onSite = inRows.filter((master) => master.site === name);
  const masters = onSite.length > 0 ? onSite : inRows;
  const least = (side: 'width' | 'height'): number =>
    masters.reduce((size, master) => Math.min(size, master[side]), Infinity);
  return masters.length > 0 ? { name, width: least('width'), height: Math.max(1, least('height')) } : undefined;
}

function siteOf({ words, design: { library }, log }: DefContext, name: string): Site {
  const known = library.sites.find((site) => site.name === name);
  if (known) return known;
  const site = guessSite(library, name) ?? words.fail(`the site ${name} is in no LEF file`);
  log.warn(words, 'Sites that are in no LEF file are taken to be the size of the smallest cell', name);
  library.sites.push(site);
  return site;
}

/** A row that repeats upwards becomes one row for each height. */
export function readRow(context: DefContext): void {
  const { words } = context;
  const { rows } = context.design.floorplan;
  words.nextName();
  const site = siteOf(context, words.nextText());
  const [x, y] = [words.nextCoordinate(), words.nextCoordinate()];
  const orientation = words.nextOrientation();
  const [width, height] = isTurned(orientation) ? [site.height, site.width] : [site.width, site.height];
  let [siteCount, rowCount, step, rise] = [1, 1, 0, 0];
  if (words.nextKeyword() === 'DO') {
    siteCount = words.nextCoordinate();
    words.expectKeyword('BY');
    rowCount = words.nextCoordinate();
    if (words.nextKeyword() === 'STEP') {
      [step, rise] = [words.nextCoordinate(), words.nextCoordinate()];
      words.next();
    }
  }
  if (words.mark !== PLUS && words.mark !== SEMICOLON) words.expected('";"');
  words.skipStatement();
  step = siteCount > 1 && step !== 0 ? step : width;
  rise ||= height;
  const reach = Math.max(x + siteCount * step, Math.abs(y + rowCount * rise));
  if (Math.min(siteCount, rowCount, step) < 0 || reach > LIMITS.coordinate) words.fail('this row is out of range');
  if (rows.length + rowCount > LIMITS.rows) words.fail(`there are more than ${withCommas(LIMITS.rows)} rows`);
  if (siteCount === 0 || context.linked.padSites.has(site.name)) return;
  for (let index = 0; index < rowCount; index++) {
    rows.push({ site: site.name, x, y: y + index * rise, orientation, siteCount, step, height });
  }
}

/** One entry of BLOCKAGES. Routing blockages do not concern placement. */
export function readBlockage({ words, design: { floorplan } }: DefContext): void {
  if (words.nextKeyword() !== 'PLACEMENT') return words.skipStatement();
  let kind: Omit<Blockage, keyof Rect> = { isHard: true };
  const shapes: number[][] = [];
  words.next();
  while (words.mark !== SEMICOLON) {
    const keyword = words.keyword();
    if (keyword === 'SOFT' || keyword === 'PARTIAL') kind = { isHard: false };
    else if (!['+', 'RECT', 'POLYGON', 'COMPONENT', 'PUSHDOWN'].includes(keyword)) words.expected('RECT or ";"');
    words.next();
    // A density of 0 allows nothing.
    if (keyword === 'PARTIAL') kind = words.number() === 0 ? { isHard: true } : { isHard: false, isPartial: true };
    if (keyword === 'RECT' || keyword === 'POLYGON') shapes.push(words.readPoints());
    else if (keyword === 'PARTIAL' || keyword === 'COMPONENT') words.next();
  }
  for (const points of shapes) {
    for (const rect of coverPolygon(points, 'inside')) floorplan.blockages.push({ ...rect, ...kind });
  }
}

/** When all is read: stands in for missing rows, and notes the gates that are in soft blockages already. */
export function finishFloorplan({ words: { file }, design, log }: DefContext): void {
  const { floorplan } = design;
  const soft = floorplan.blockages.filter(isSoft);
  if (floorplan.rows.length > 0 && soft.length === 0) return;
  const cells = rowCellsOf(design);
  floorplan.softTenants = cells.filter((cell) => {
    const outline = outlineOf(design, cell);
    return soft.some((blockage) => overlaps(blockage, outline));
  });
  if (floorplan.rows.length > 0) return;
  if (cells.length === 0) return log.warn({ file }, 'There are no rows, so no cell can be added or moved');
  floorplan.rows = inferRows(design, cells);
  floorplan.isFrozen = floorplan.rows.length === 0;
  log.warn(
    { file },
    floorplan.isFrozen
      ? 'There are no rows, and the cells stand on no regular grid, so no cell can be added, resized or moved'
      : `There are no rows, so ${withCommas(floorplan.rows.length)} were inferred from where the cells stand`,
  );
}
