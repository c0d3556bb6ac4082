/** Everything but the standard cells. It is drawn in whole pixels, so that lines stay crisp at any zoom. */
import type { Graphics } from 'pixi.js';
import type { Rect } from '../../app/design/floorplan.ts';
import type { Inspection, NetDetail } from '../../app/view/inspect.ts';
import { type Layout, pointBox } from '../../app/view/layout.ts';
import type { PathView } from '../../main/api/contract.ts';
import { type Camera, screenX, screenY } from './camera.ts';
import { COLOURS, isFailingShade, SHADES } from './palette.ts';
import { boxOf } from './tiles.ts';

export interface Highlight {
  selection: Inspection | null;
  path: PathView | null;
}

/** Draws boxes of the chip. Sizes are in CSS pixels. */
export class Pen {
  readonly graphics: Graphics;
  readonly camera: Camera;

  constructor(graphics: Graphics, camera: Camera) {
    this.graphics = graphics.clear();
    this.camera = camera;
  }

  /** Fills a box, grown by `margin` on every side. What is off the screen is left out. */
  fill(box: Rect, colour: number, margin = 0): void {
    const { camera } = this;
    const grown = margin * devicePixelRatio;
    const left = Math.max(Math.round(screenX(camera, box.left) - grown), 0);
    const right = Math.min(Math.round(screenX(camera, box.right) + grown), camera.width);
    const top = Math.max(Math.round(screenY(camera, box.top) - grown), 0);
    const bottom = Math.min(Math.round(screenY(camera, box.bottom) + grown), camera.height);
    if (left < right && top < bottom) this.graphics.rect(left, top, right - left, bottom - top).fill(colour);
  }

  outline(box: Rect, colour: number, thickness = 1): void {
    this.fill({ ...box, right: box.left }, colour, thickness / 2);
    this.fill({ ...box, left: box.right }, colour, thickness / 2);
    this.fill({ ...box, top: box.bottom }, colour, thickness / 2);
    this.fill({ ...box, bottom: box.top }, colour, thickness / 2);
  }
}

export function drawFloor(pen: Pen, { die, core, blockages }: Layout): void {
  pen.fill(core, COLOURS.core);
  pen.outline(die, COLOURS.outline);
  for (const blockage of blockages) if (blockage.isHard) pen.fill(blockage, COLOURS.blockage);
  for (const blockage of blockages) pen.outline(blockage, COLOURS.blockageEdge);
}

/** A failing macro has its slack's colour as its edge; as a fill it would drown the cells. */
export function drawMacrosAndPorts(pen: Pen, layout: Layout, macros: number[], shades: Uint8Array): void {
  for (const macro of macros) pen.fill(boxOf(layout, macro), COLOURS.macro);
  for (const macro of macros) {
    pen.outline(boxOf(layout, macro), isFailingShade(shades[macro]) ? SHADES[shades[macro]] : COLOURS.macroEdge);
  }
  const size = Math.min(Math.max(layout.rowHeight * pen.camera.scale * 0.25, 1), 4);
  layout.portX.forEach((x, port) => pen.fill(pointBox(x, layout.portY[port]), COLOURS.port, size));
}

function drawRoute(pen: Pen, { route, lengthUm }: NetDetail, pixelsPerUm: number, colour: number, halo: number): void {
  // Where the nodes crowd together, bold marks would merge into a blot.
  const isCrowded = route.length > 200 && (lengthUm * pixelsPerUm) / route.length < 12;
  if (isCrowded && halo > 0) return;
  const weight = isCrowded ? 0.5 : 1;
  route.forEach(({ x, y, parent, width, isPin }, node) => {
    if (node === 0) return pen.fill(pointBox(x, y), colour, 4 + halo);
    if (isPin && !isCrowded) pen.fill(pointBox(x, y), colour, 2.5 + halo);
    const from = route[parent];
    const margin = weight * Math.min(width, 3) + halo;
    pen.fill({ left: Math.min(from.x, x), right: Math.max(from.x, x), bottom: from.y, top: from.y }, colour, margin);
    pen.fill({ left: x, right: x, bottom: Math.min(from.y, y), top: Math.max(from.y, y) }, colour, margin);
  });
}

/** Straight lines from pin to pin: the order of the stages, not their wires. */
function drawPath(pen: Pen, { stages }: PathView, colour: number, halo: number): void {
  const { graphics, camera } = pen;
  const points = stages.flatMap(({ at }) => at ?? []);
  if (points.length === 0) return;
  const corners = points.flatMap(({ x, y }) => [screenX(camera, x), screenY(camera, y)]);
  graphics.poly(corners, false).stroke({ color: colour, width: (2 + 2 * halo) * devicePixelRatio, join: 'bevel' });
  for (const { x, y } of [points[0], points[points.length - 1]]) pen.fill(pointBox(x, y), colour, 4 + halo);
}

/** Each mark is drawn over a dark halo, which sets it off from cells of any colour. */
export function drawHighlight(pen: Pen, { dbuPerUm }: Layout, { selection, path }: Highlight): void {
  for (const halo of [1, 0]) if (path) drawPath(pen, path, halo ? COLOURS.canvas : COLOURS.path, halo);
  for (const halo of [1, 0]) {
    const colour = halo ? COLOURS.canvas : COLOURS.selection;
    if (selection?.net) drawRoute(pen, selection.net, pen.camera.scale * dbuPerUm, colour, halo);
    if (selection?.cell?.outline) pen.outline(selection.cell.outline, colour, 2 + 2 * halo);
  }
}
