/** All that is drawn over the chip: names, pins, routes and what is selected. It has its own canvas, so it is cheap to change. */
import type { Rect } from '../../app/design/floorplan.ts';
import { CHANGE_KINDS } from '../../app/eco/change-rows.ts';
import { type CellLabel, EDGE_FIELDS } from '../../app/view/close-up.ts';
import type { DrawnRoute, Inspection, NetDetail } from '../../app/view/inspect.ts';
import { Shape } from '../../app/view/layout.ts';
import type { PathView } from '../../app/view/path.ts';
import type { Target } from '../../app/view/targets.ts';
import type { NetPoint } from '../../main/api/contract.ts';
import { shortMaster } from '../format.ts';
import { type Camera, overlap, visibleBox } from './camera.ts';
import { boxOf } from './cell-index.ts';
import { cssColour } from './palette.ts';
import type { Scene } from './scene.ts';
import { HIDDEN } from './shading.ts';
import { Sketch } from './sketch.ts';

export interface Marks {
  labels: CellLabel[];
  showsNames: boolean;
  showsPins: boolean;
  /** Estimates, for nets that have no wires in the DEF. */
  routes: Float64Array | null;
  /** Whether other nets have. Estimates are then dashed. */
  isRouted: boolean;
  /** The cells that the edit under the pointer would push. */
  pushed: number[];
  target: Target | null;
  inspection: Inspection | null;
  region: { box: Rect; cells: number[] } | null;
  path: PathView | null;
  preview: NetPoint | null;
  changedCells: Int32Array | null;
}

/** The heights of a row, in CSS pixels, from which things are shown. */
export const ROW_PIXELS = { names: 20, pins: 34, masters: 34, pinNames: 110 };
const OUTLINED_CELLS = 3000;
const TAGGED_BUFFERS = 12;
/** More edges than this are too slow to dash. */
const DASHED_EDGES = 8000;
const CROWDED_EDGES = 300;
const CHANGE_FIELDS = 5;

const isLight = (colour: number): boolean =>
  0.3 * (colour >> 16) + 0.59 * ((colour >> 8) & 255) + 0.11 * (colour & 255) > 135;

function drawLabels(sketch: Sketch, { layout, shading, palette, layers, isDimmed }: Scene, marks: Marks): void {
  const row = sketch.pixels(layout.rowHeight);
  const pins = new Path2D();
  for (const { id, name, master, pins: cellPins } of marks.labels) {
    const isMacro = layout.shape[id] === Shape.macro;
    if (isMacro ? !layers.macros : (shading.shades[id] ?? HIDDEN) === HIDDEN || row < ROW_PIXELS.names) continue;
    const box = boxOf(layout, id);
    const background = isDimmed ? palette.core : shading.colours[shading.shades[id]];
    const plain = isLight(background) ? 0x14171c : 0xeef1f6;
    const colour = isMacro ? palette.label : layout.shape[id] === Shape.physical ? palette.faintLabel : plain;
    const height = sketch.pixels(box.top - box.bottom);
    if (marks.showsNames && height >= ROW_PIXELS.names) {
      const hasMaster = height >= ROW_PIXELS.masters;
      // A standard cell's pins are mostly along its middle.
      const rise = !hasMaster ? 0 : isMacro ? 7 : 0.28 * height;
      sketch.label(name, 'end', box, colour, rise);
      if (hasMaster) sketch.label(shortMaster(master), 'start', box, colour, -rise);
    }
    if (!marks.showsPins || row < ROW_PIXELS.pins) continue;
    for (const pin of cellPins) {
      sketch.dot(pins, pin, 3);
      if (row >= ROW_PIXELS.pinNames) sketch.tag(pin.name, pin, palette.label, 9);
    }
  }
  sketch.fill(pins, palette.port);
}

/** Wires by their width. */
class Wires extends Map<number, Path2D> {
  of(width: number): Path2D {
    if (!this.has(width)) this.set(width, new Path2D());
    return this.get(width) as Path2D;
  }

  add(sketch: Sketch, route: DrawnRoute): this {
    for (const node of route.slice(1)) sketch.wire(this.of(node.width), route[node.parent], node);
    return this;
  }

  stroke(sketch: Sketch, colour: number, weight: number, hasHalo = true): void {
    for (const [width, path] of this) sketch.stroke(path, colour, weight * Math.min(width, 4), hasHalo);
  }
}

function drawRoutes(sketch: Sketch, { layout, palette }: Scene, edges: Float64Array, isRouted: boolean): void {
  const wires = new Wires();
  for (let at = 0; at < edges.length; at += EDGE_FIELDS) {
    sketch.wire(
      wires.of(edges[at + 5]),
      { x: edges[at + 1], y: edges[at + 2] },
      { x: edges[at + 3], y: edges[at + 4] },
    );
  }
  // From afar, many would hide the cells' colours.
  const isCrowded =
    edges.length > CROWDED_EDGES * EDGE_FIELDS && sketch.pixels(layout.rowHeight) < ROW_PIXELS.names / 2;
  sketch.context.globalAlpha = !isRouted ? 0.6 : isCrowded ? 0.35 : 1;
  sketch.dashing(isRouted && edges.length <= DASHED_EDGES * EDGE_FIELDS, () =>
    wires.stroke(sketch, isRouted ? palette.toRoute : palette.route, 1, false),
  );
  sketch.context.globalAlpha = 1;
}

function drawNet(
  sketch: Sketch,
  { layout, palette }: Scene,
  { route, lengthUm, repeaters, needsRouting }: NetDetail,
): void {
  // Where the nodes crowd together, bold marks would merge into a blot.
  const isCrowded = route.length > 200 && sketch.pixels(lengthUm * layout.dbuPerUm) / route.length < 12;
  const [beyond, boxes, pins] = [new Wires(), new Path2D(), new Path2D()];
  for (const repeater of repeaters) {
    beyond.add(sketch, repeater.route);
    sketch.box(boxes, repeater.outline, 6);
  }
  beyond.stroke(sketch, palette.route, 1, !isCrowded);
  sketch.stroke(boxes, palette.route, 1);
  const own = new Wires().add(sketch, route);
  sketch.dashing(needsRouting, () => own.stroke(sketch, palette.selection, isCrowded ? 1 : 2, !isCrowded));
  route.forEach((node, at) => (at === 0 || (node.isPin && !isCrowded)) && sketch.dot(pins, node, at === 0 ? 8 : 5));
  sketch.fill(pins, palette.selection);
}

/** Straight lines from pin to pin: the order of the stages, not their wires. */
function drawPath(sketch: Sketch, { palette }: Scene, { stages }: PathView): void {
  const points = stages.flatMap(({ at }) => at ?? []);
  const [line, dots] = [new Path2D(), new Path2D()];
  for (const { x, y } of points) line.lineTo(sketch.x(x), sketch.y(y));
  points.forEach((point, at) => sketch.dot(dots, point, at === 0 || at === points.length - 1 ? 8 : 4));
  sketch.stroke(line, palette.path, 2);
  sketch.fill(dots, palette.path);
}

function drawPreview(sketch: Sketch, { layout, palette }: Scene, { buffers, widths, boosters = [] }: NetPoint): void {
  const at = ({ xUm, yUm }: { xUm: number; yUm: number }): { x: number; y: number } => ({
    x: xUm * layout.dbuPerUm,
    y: yUm * layout.dbuPerUm,
  });
  const [wires, dots] = [new Wires(), new Path2D()];
  for (const { from, to, width } of widths) sketch.wire(wires.of(width), at(from), at(to));
  wires.stroke(sketch, palette.added, 2);
  for (const place of [...buffers, ...boosters]) sketch.dot(dots, at(place), 10);
  sketch.fill(dots, palette.added);
  if (buffers.length <= TAGGED_BUFFERS)
    for (const buffer of buffers) sketch.tag(shortMaster(buffer.cell), at(buffer), palette.added);
}

function drawChanges(sketch: Sketch, { palette }: Scene, cells: Int32Array): void {
  const { context } = sketch;
  const visible = visibleBox(sketch.camera);
  const least = (cells.length > 500 * CHANGE_FIELDS ? 2 : 5) * devicePixelRatio;
  // The rarer kinds come last, and so lie on top.
  for (let kind = CHANGE_KINDS.length - 1; kind >= 0; kind--) {
    context.fillStyle = cssColour(palette[CHANGE_KINDS[kind]]);
    for (let at = 0; at < cells.length; at += CHANGE_FIELDS) {
      const box = { left: cells[at], bottom: cells[at + 1], right: cells[at + 2], top: cells[at + 3] };
      if (cells[at + 4] !== kind || !overlap(box, visible)) continue;
      const [x, y] = [sketch.x(box.left), sketch.y(box.top)];
      context.fillRect(
        x,
        y,
        Math.max(sketch.x(box.right) - x - 1, least),
        Math.max(sketch.y(box.bottom) - y - 1, least),
      );
    }
  }
}

function drawPushed(sketch: Sketch, { layout, palette }: Scene, cells: number[]): void {
  const outlines = new Path2D();
  for (const cell of cells.slice(0, OUTLINED_CELLS)) sketch.box(outlines, boxOf(layout, cell), 4);
  sketch.stroke(outlines, palette.moved, 2);
}

function drawSelected(sketch: Sketch, { layout, palette }: Scene, { target, inspection, region }: Marks): void {
  const outlines = new Path2D();
  if (region) {
    const frame = new Path2D();
    sketch.box(frame, region.box);
    sketch.stroke(frame, palette.selection, 2);
    const isWorthIt = region.cells.length <= OUTLINED_CELLS && sketch.pixels(layout.rowHeight) > 5;
    for (const cell of isWorthIt ? region.cells : []) sketch.box(outlines, boxOf(layout, cell));
    return sketch.stroke(outlines, palette.selection, 1, false);
  }
  if (target?.kind === 'cell' && layout.shape[target.id]) sketch.box(outlines, boxOf(layout, target.id), 8);
  else if (inspection?.pin?.at) sketch.dot(outlines, inspection.pin.at, 14);
  sketch.stroke(outlines, palette.selection, 2);
}

export const isBlank = ({ labels, routes, target, region, path, changedCells, pushed }: Marks): boolean =>
  labels.length + pushed.length === 0 && !routes?.length && !target && !region && !path && !changedCells;

export function drawOverlay(canvas: HTMLCanvasElement, scene: Scene, marks: Marks, camera: Camera): void {
  // Asking to read makes the canvas draw on the CPU, which is quicker than software GL.
  const context = canvas.getContext('2d', { willReadFrequently: true });
  if (!context) return;
  if (canvas.width !== camera.width || canvas.height !== camera.height)
    [canvas.width, canvas.height] = [camera.width, camera.height];
  context.clearRect(0, 0, camera.width, camera.height);
  const sketch = new Sketch(context, camera, scene.palette.canvas);
  if (marks.routes) drawRoutes(sketch, scene, marks.routes, marks.isRouted);
  if (marks.changedCells) drawChanges(sketch, scene, marks.changedCells);
  drawLabels(sketch, scene, marks);
  if (marks.path) drawPath(sketch, scene, marks.path);
  if (marks.inspection?.net) drawNet(sketch, scene, marks.inspection.net);
  drawPushed(sketch, scene, marks.pushed);
  drawSelected(sketch, scene, marks);
  if (marks.preview) drawPreview(sketch, scene, marks.preview);
}
