/** Draws a clock network. It is nearly all upright rectangles, which a 2D canvas fills quickly without a GPU. */
import { WIRE_KINDS } from '../../app/design/clock/network.ts';
import type { DecompositionDrawing, NetworkDrawing } from '../../app/clock/view/drawing.ts';
import { type Camera, screenX, screenY } from '../layout/camera.ts';
import type { ClockPalette } from './colours.ts';
import { boundsOf, type Drawing, pointAlong, spanOf } from './geometry.ts';
import type { Picked } from './picking.ts';

export interface ClockScene {
  drawing: Drawing;
  shades: Uint8Array;
  decomposition: DecompositionDrawing | null;
  picked: Picked | null;
  palette: ClockPalette;
}

/** From the back to the front. */
const KIND_ORDER = ['stub', 'mesh', 'extracted', 'tree', 'link'] as const;
/** The size of a sink, in pixels. */
const CROWDED = 2.5;
const THICKEST = 14;
/** A wire gets a zigzag if it is snaked by at least this many pixels. */
const VISIBLE_SNAKE = 16;

class Brush {
  private readonly context: CanvasRenderingContext2D;
  private readonly camera: Camera;
  private readonly drawing: NetworkDrawing;

  constructor(context: CanvasRenderingContext2D, camera: Camera, drawing: NetworkDrawing) {
    this.context = context;
    this.camera = camera;
    this.drawing = drawing;
  }

  use(colour: string): void {
    this.context.fillStyle = this.context.strokeStyle = colour;
  }

  /** Fills the box between two points, grown to a thickness in CSS pixels. */
  box(x0: number, y0: number, x1: number, y1: number, thickness: number): void {
    const { camera } = this;
    const size = Math.max(1, Math.round(thickness * devicePixelRatio));
    const left = Math.max(-size, Math.round(screenX(camera, Math.min(x0, x1)) - size / 2));
    const top = Math.max(-size, Math.round(screenY(camera, Math.max(y0, y1)) - size / 2));
    const right = Math.min(camera.width, Math.round(screenX(camera, Math.max(x0, x1)) - size / 2) + size);
    const bottom = Math.min(camera.height, Math.round(screenY(camera, Math.min(y0, y1)) - size / 2) + size);
    if (left < right && top < bottom) this.context.fillRect(left, top, right - left, bottom - top);
  }

  cross({ x, y }: { x: number; y: number }, radius: number): void {
    const { context, camera } = this;
    const [atX, atY, arm] = [screenX(camera, x), screenY(camera, y), radius * devicePixelRatio];
    context.lineWidth = 2 * devicePixelRatio;
    context.beginPath();
    for (const rise of [arm, -arm]) {
      context.moveTo(atX - arm, atY - rise);
      context.lineTo(atX + arm, atY + rise);
    }
    context.stroke();
  }

  ring(node: number, radius: number): void {
    const { context, camera, drawing } = this;
    context.lineWidth = devicePixelRatio;
    context.beginPath();
    context.arc(
      screenX(camera, drawing.x[node]),
      screenY(camera, drawing.y[node]),
      radius * devicePixelRatio,
      0,
      2 * Math.PI,
    );
    context.stroke();
  }

  node(node: number, size: number): void {
    const { x, y } = this.drawing;
    this.box(x[node], y[node], x[node], y[node], size);
  }

  /** Thickness grows faster than width at first, so that a half more can be seen. */
  wire(wire: number, extra = 0): void {
    const { x, y, from, to, width } = this.drawing;
    const [a, b] = [from[wire], to[wire]];
    const thickness =
      Math.min(THICKEST, 1 + ('drivers' in this.drawing ? Math.log2(width[wire]) : 1.5 * (width[wire] - 1))) + extra;
    this.box(x[a], y[a], x[b], y[a], thickness);
    this.box(x[b], y[a], x[b], y[b], thickness);
  }

  snake(wire: number): void {
    const { context, camera, drawing } = this;
    if ((drawing.length[wire] - spanOf(drawing, wire)) * camera.scale < VISIBLE_SNAKE * devicePixelRatio) return;
    const { x, y, isAcross } = pointAlong(drawing, wire, 0.5);
    context.lineWidth = devicePixelRatio;
    context.beginPath();
    [0, 4, -4, 4, -4, 0].forEach((aside, step) => {
      const [right, down] = isAcross ? [step * 2 - 5, aside] : [aside, step * 2 - 5];
      context.lineTo(screenX(camera, x) + right * devicePixelRatio, screenY(camera, y) + down * devicePixelRatio);
    });
    context.stroke();
  }
}

/** A cut is a cross, a split wire is coloured, and a split node has a ring. */
function paintDecomposition(
  brush: Brush,
  { drawing, palette }: ClockScene,
  parts: DecompositionDrawing,
  size: number,
): void {
  brush.use(palette.cut);
  parts.strands.forEach((count, wire) => count > 1 && brush.wire(wire, 1));
  parts.copies.forEach((count, node) => count > 1 && brush.ring(node, size / 2));
  parts.cutAt.forEach((share, wire) => share >= 0 && brush.cross(pointAlong(drawing, wire, share), size / 3 + 2.5));
}

/** About a quarter of the distance between sinks, within what stays legible. */
function sinkSize(drawing: NetworkDrawing, camera: Camera): number {
  const { left, bottom, right, top } = boundsOf(drawing);
  const pitch = Math.max(right - left, top - bottom, 1) / Math.sqrt(drawing.sinkNode.length);
  return Math.min(8, Math.max(2, (pitch * camera.scale) / devicePixelRatio / 4));
}

export function paint(context: CanvasRenderingContext2D, camera: Camera, scene: ClockScene): void {
  const { drawing, shades, decomposition, picked, palette } = scene;
  const { kind, sinkNode } = drawing;
  const brush = new Brush(context, camera, drawing);
  const size = sinkSize(drawing, camera);
  brush.use(palette.canvas);
  context.fillRect(0, 0, camera.width, camera.height);
  brush.use(palette.stub);
  for (const { left, bottom, right, top } of 'outlines' in drawing ? drawing.outlines : []) {
    for (const y of [bottom, top]) brush.box(left, y, right, y, 1);
    for (const x of [left, right]) brush.box(x, bottom, x, top, 1);
  }
  for (const name of KIND_ORDER) {
    // Where sinks crowd together, bright wires between them would drown their colours.
    brush.use(palette[name === 'tree' && size < CROWDED ? 'stub' : name]);
    for (let wire = 0; wire < kind.length; wire++) {
      if (WIRE_KINDS[kind[wire]] !== name) continue;
      brush.wire(wire);
      if (name === 'tree') brush.snake(wire);
    }
  }
  palette.sinks.forEach((colour, shade) => {
    brush.use(colour);
    for (let sink = 0; sink < shades.length; sink++) if (shades[sink] === shade) brush.node(sinkNode[sink], size);
  });
  if (decomposition) paintDecomposition(brush, scene, decomposition, size);
  const drivers = 'drivers' in drawing ? drawing.drivers : [];
  for (const { node, isBuffer } of drivers) {
    brush.use(isBuffer ? palette.buffer : palette.source);
    brush.node(node, size + 2);
  }
  brush.use(palette.source);
  brush.node(drivers[0]?.node ?? 0, 11);
  brush.use(palette.canvas);
  brush.node(drivers[0]?.node ?? 0, 5);
  brush.use(palette.selection);
  if (picked?.kind === 'driver') brush.ring(drivers[picked.id].node, size + 4);
  if (picked?.kind === 'wire') brush.wire(picked.id, 2);
  if (picked?.kind !== 'sink') return;
  brush.node(sinkNode[picked.id], size + 6);
  brush.use(palette.sinks[shades[picked.id]]);
  brush.node(sinkNode[picked.id], size + 2);
}
