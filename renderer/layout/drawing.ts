/** The floor, macros and ports. They are drawn in whole pixels, so that lines stay crisp at any zoom. */
import type { Rect } from '../../app/design/floorplan.ts';
import { pointBox } from '../../app/view/layout.ts';
import type { Boxes } from './boxes.ts';
import { type Camera, overlap, screenX, screenY, visibleBox } from './camera.ts';
import { boxOf } from './cell-index.ts';
import type { Scene } from './scene.ts';
import { isFailing } from './shading.ts';

/** Rows that are lower than this many pixels are not told apart. */
const ROW_PIXELS = 7;

/** Draws boxes of the chip. Sizes are in CSS pixels. */
class Pen {
  readonly boxes: Boxes;
  readonly camera: Camera;
  private readonly visible: Rect;

  constructor(boxes: Boxes, camera: Camera) {
    this.boxes = boxes;
    this.camera = camera;
    this.visible = visibleBox(camera);
  }

  /** Fills a box, grown by `margin` on every side. What is off the screen is left out. */
  fill(box: Rect, colour: number, margin = 0): void {
    const { camera } = this;
    const grown = margin * devicePixelRatio;
    const left = Math.max(Math.round(screenX(camera, box.left) - grown), 0);
    const right = Math.min(Math.round(screenX(camera, box.right) + grown), camera.width);
    const top = Math.max(Math.round(screenY(camera, box.top) - grown), 0);
    const bottom = Math.min(Math.round(screenY(camera, box.bottom) + grown), camera.height);
    if (left < right && top < bottom) this.boxes.add(left, top, right, bottom, colour);
  }

  outline(box: Rect, colour: number, thickness = 1): void {
    if (!overlap(box, this.visible)) return;
    this.fill({ ...box, right: box.left }, colour, thickness / 2);
    this.fill({ ...box, left: box.right }, colour, thickness / 2);
    this.fill({ ...box, top: box.bottom }, colour, thickness / 2);
    this.fill({ ...box, bottom: box.top }, colour, thickness / 2);
  }
}

export function drawFloor(boxes: Boxes, camera: Camera, { layout, palette, layers }: Scene): void {
  const pen = new Pen(boxes, camera);
  const { die, core, rows, rowHeight } = layout;
  const blockages = layers.blockages ? layout.blockages : [];
  pen.fill(core, palette.core);
  if (layers.rows && rowHeight * camera.scale >= ROW_PIXELS) for (const row of rows) pen.outline(row, palette.row);
  pen.outline(die, palette.outline);
  for (const blockage of blockages) if (blockage.isHard) pen.fill(blockage, palette.blockage);
  for (const blockage of blockages) pen.outline(blockage, palette.blockageEdge);
  boxes.show();
}

/** A failing macro has its slack's colour as its edge; as a fill it would drown the cells. */
export function drawMacrosAndPorts(boxes: Boxes, camera: Camera, scene: Scene): void {
  const pen = new Pen(boxes, camera);
  const { layout, index, shading, palette, layers } = scene;
  const macros = layers.macros ? index.macros : [];
  for (const macro of macros) pen.fill(boxOf(layout, macro), palette.macro);
  for (const macro of macros) {
    const edge = isFailing(shading, macro) ? shading.colours[shading.shades[macro]] : palette.macroEdge;
    pen.outline(boxOf(layout, macro), edge);
  }
  const size = Math.min(Math.max(layout.rowHeight * camera.scale * 0.25, 1), 4);
  if (layers.ports) layout.portX.forEach((x, port) => pen.fill(pointBox(x, layout.portY[port]), palette.port, size));
  boxes.show();
}
