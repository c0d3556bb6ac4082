import type { Rect } from '../../app/design/floorplan.ts';
import { type Camera, screenX, screenY } from './camera.ts';
import { cssColour } from './palette.ts';

interface Point {
  x: number;
  y: number;
}

const SHORTEST_LABEL = 7;
const DASHES = [3, 5];

/** Draws things of the chip on a 2D canvas. Places are in database units, and sizes in CSS pixels. */
export class Sketch {
  readonly context: CanvasRenderingContext2D;
  readonly camera: Camera;
  private readonly tags: { left: number; right: number; y: number }[] = [];
  private readonly halo: string;

  constructor(context: CanvasRenderingContext2D, camera: Camera, halo: number) {
    this.context = context;
    this.camera = camera;
    this.halo = cssColour(halo);
  }

  /** A length on the chip, in CSS pixels. */
  pixels(length: number): number {
    return (length * this.camera.scale) / devicePixelRatio;
  }

  /** Adds a wire to a path: along from `from`, then up or down. */
  wire(path: Path2D, from: Point, to: Point): void {
    path.moveTo(this.x(from.x), this.y(from.y));
    path.lineTo(this.x(to.x), this.y(from.y));
    path.lineTo(this.x(to.x), this.y(to.y));
  }

  /** Adds a box to a path, grown if need be to `least` pixels a side. */
  box(path: Path2D, { left, bottom, right, top }: Rect, least = 0): void {
    const [width, height] = [this.x(right) - this.x(left), this.y(bottom) - this.y(top)];
    const [wider, taller] = [width, height].map((side) => Math.max(Math.round(least * devicePixelRatio - side), 0));
    path.rect(this.x(left) - (wider >> 1), this.y(top) - (taller >> 1), width + wider, height + taller);
  }

  dot(path: Path2D, { x, y }: Point, side: number): void {
    this.box(path, { left: x, right: x, bottom: y, top: y }, side);
  }

  /** With `hasHalo`, an edge in the background's colour sets the line off from cells of any colour. */
  stroke(path: Path2D, colour: number, width: number, hasHalo = true): void {
    const { context } = this;
    const pixels = Math.max(Math.round(width * devicePixelRatio), 1);
    // A line of odd width is crisp only through the pixels' centres.
    const shift = (pixels % 2) / 2;
    context.setTransform(1, 0, 0, 1, shift, shift);
    context.lineJoin = 'bevel';
    context.lineCap = 'square';
    for (const [style, extra] of [...(hasHalo ? [[this.halo, 2] as const] : []), [cssColour(colour), 0] as const]) {
      context.strokeStyle = style;
      context.lineWidth = pixels + extra;
      context.stroke(path);
    }
    context.resetTransform();
  }

  /** What is stroked meanwhile is dashed, if `isDashed`. */
  dashing(isDashed: boolean, draw: () => void): void {
    this.context.setLineDash(isDashed ? DASHES.map((length) => length * devicePixelRatio) : []);
    draw();
    this.context.setLineDash([]);
  }

  fill(path: Path2D, colour: number, hasHalo = true): void {
    const { context } = this;
    context.strokeStyle = this.halo;
    context.lineWidth = 2;
    if (hasHalo) context.stroke(path);
    context.fillStyle = cssColour(colour);
    context.fill(path);
  }

  /** Text in a box, `rise` pixels above its middle. It is cut to fit, and keeps the end that tells most. */
  label(text: string, keeps: 'start' | 'end', box: Rect, colour: number, rise: number): void {
    const { context } = this;
    const size = keeps === 'end' ? 10 : 9;
    const room = Math.floor((this.pixels(box.right - box.left) * 0.92 - 6) / (size * 0.6));
    if (room < Math.min(text.length, SHORTEST_LABEL)) return;
    context.font = `${size * devicePixelRatio}px 'JetBrains Mono', monospace`;
    context.textAlign = 'center';
    context.textBaseline = 'middle';
    context.fillStyle = cssColour(colour);
    const cut = keeps === 'end' ? `…${text.slice(1 - room)}` : `${text.slice(0, room - 1)}…`;
    const [x, y] = [this.x((box.left + box.right) / 2), this.y((box.bottom + box.top) / 2) - rise * devicePixelRatio];
    context.fillText(text.length > room ? cut : text, x, y);
  }

  /** Text beside a point, on a patch of the background. */
  /** A tag that would cover an earlier one is left out. */
  tag(text: string, at: Point, colour: number, size = 10): void {
    const { context } = this;
    const unit = devicePixelRatio;
    const [x, y] = [this.x(at.x) + 6 * unit, this.y(at.y) - 8 * unit];
    const [width, height] = [(text.length * size * 0.6 + 4) * unit, size * 1.3 * unit];
    if (this.tags.some((other) => x < other.right && other.left < x + width && Math.abs(y - other.y) < height)) return;
    this.tags.push({ left: x, right: x + width, y });
    context.font = `${size * unit}px 'JetBrains Mono', monospace`;
    context.textAlign = 'left';
    context.textBaseline = 'middle';
    context.fillStyle = `${this.halo}cc`;
    context.fillRect(x - 2 * unit, y - height / 2, width, height);
    context.fillStyle = cssColour(colour);
    context.fillText(text, x, y);
  }

  x(x: number): number {
    return Math.round(screenX(this.camera, x));
  }

  y(y: number): number {
    return Math.round(screenY(this.camera, y));
  }
}
