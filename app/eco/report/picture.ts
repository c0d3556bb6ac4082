/** The die as SVG. Cells are drawn into a grid, so that the picture's size does not grow with the design. */
import { NONE } from '../../common/columns.ts';
import { CellStatus, type Design } from '../../design/design.ts';
import type { Rect } from '../../design/floorplan.ts';
import { cellCount, masterOf, outlineOf } from '../../design/queries.ts';
import { type Markup, markup } from './markup.ts';

const GRID = 200;

/** `colourOf` gives an index into `colours`. Where cells share a square, the highest shows. */
export function diePicture(
  title: string,
  design: Design,
  colours: string[],
  colourOf: (cell: number) => number,
): Markup {
  const { die, blockages } = design.floorplan;
  const side = Math.max(die.right - die.left, die.top - die.bottom, 1) / GRID;
  const [width, height] = [die.right - die.left, die.top - die.bottom].map((span) => Math.ceil(span / side));
  const inGrid = ({ left, bottom, right, top }: Rect): number[] =>
    [left - die.left, die.top - top, right - die.left, die.top - bottom].map((dbu) => dbu / side);
  const outline = (rect: Rect): string => {
    const [left, top, right, bottom] = inGrid(rect).map((value) => value.toFixed(1));
    return `M${left} ${top}H${right}V${bottom}H${left}z`;
  };

  const squares = new Int8Array(width * height).fill(NONE);
  const macros: string[] = [];
  for (let cell = 0; cell < cellCount(design); cell++) {
    if (design.cells.master[cell] === NONE || design.cells.status[cell] === CellStatus.unplaced) continue;
    const { kind } = masterOf(design, cell);
    if (kind === 'block' || kind === 'pad') macros.push(outline(outlineOf(design, cell)));
    if (kind !== 'core') continue;
    const [left, top, right, bottom] = inGrid(outlineOf(design, cell)).map(Math.round);
    const colour = colourOf(cell);
    for (let row = Math.max(top, 0); row < Math.min(Math.max(bottom, top + 1), height); row++) {
      for (let column = Math.max(left, 0); column < Math.min(Math.max(right, left + 1), width); column++) {
        squares[row * width + column] = Math.max(squares[row * width + column], colour);
      }
    }
  }

  const runs = colours.map((): string[] => []);
  for (let row = 0; row < height; row++) {
    const line = squares.subarray(row * width, (row + 1) * width);
    for (let from = 0, to = 1; from < width; from = to++) {
      while (to < width && line[to] === line[from]) to++;
      if (line[from] !== NONE) runs[line[from]].push(`M${from} ${row + 0.5}H${to}`);
    }
  }
  return markup`<figure><figcaption>${title}</figcaption>
<svg class="die" viewBox="0 0 ${width} ${height}" role="img" aria-label="${title}">
<path class="blockage" d="${blockages.map(outline)}"/><path class="macro" d="${macros}"/>
${colours.map((colour, index) => markup`<path stroke="${colour}" d="${runs[index]}"/>`)}</svg></figure>`;
}
