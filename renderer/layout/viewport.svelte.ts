import type { Rect } from '../../app/design/floorplan.ts';
import type { Layout } from '../../app/view/layout.ts';
import { type Camera, framing, zoomed } from './camera.ts';

const FIT_SHARE = 0.94;
const FOCUS_SHARE = 0.75;
/** The heights of a row in CSS pixels at the closest zoom, and at the closest that a selection is brought. */
const CLOSEST_ROW = 400;
const FOCUS_ROW = 22;

type Extent = Pick<Layout, 'die' | 'rowHeight'>;

/** Where the user is looking, and the ways to look elsewhere. Positions are in the canvas's own pixels. */
export class Viewport {
  /** True while the camera is in the user's hands, when a quick picture is better than an exact one. */
  isMoving = $state(false);
  private readonly layout: () => Extent;
  private size = $state.raw({ width: 1, height: 1 });
  /** Null while the whole die is fitted, which then follows the window's size. */
  private aim = $state.raw<Camera | null>(null);

  constructor(layout: () => Extent) {
    this.layout = layout;
  }

  get camera(): Camera {
    return this.aim ? { ...this.aim, ...this.size } : this.fitted;
  }

  get isFitted(): boolean {
    return this.aim === null;
  }

  private get fitted(): Camera {
    return framing(this.size, this.layout().die, FIT_SHARE);
  }

  resize(width: number, height: number): void {
    const pixels = (length: number): number => Math.max(Math.round(length * devicePixelRatio), 1);
    if (pixels(width) === this.size.width && pixels(height) === this.size.height) return;
    this.size = { width: pixels(width), height: pixels(height) };
    this.isMoving = false;
  }

  fit(): void {
    this.look(null, false);
  }

  focusOn(box: Rect): void {
    const camera = framing(this.size, box, FOCUS_SHARE);
    const scale = Math.min(camera.scale, this.scaleAt(FOCUS_ROW));
    this.look(scale > this.fitted.scale ? { ...camera, scale } : null, false);
  }

  centreOn(x: number, y: number): void {
    this.look({ ...this.camera, x, y }, true);
  }

  pan(right: number, down: number): void {
    const { camera } = this;
    this.look({ ...camera, x: camera.x - right / camera.scale, y: camera.y + down / camera.scale }, true);
  }

  zoom(factor: number, x = this.size.width / 2, y = this.size.height / 2): void {
    const scale = Math.max(Math.min(this.camera.scale * factor, this.scaleAt(CLOSEST_ROW)), this.fitted.scale / 3);
    this.look(zoomed(this.camera, scale, x, y), true);
  }

  private scaleAt(rowPixels: number): number {
    return (rowPixels * devicePixelRatio) / this.layout().rowHeight;
  }

  private look(aim: Camera | null, isMoving: boolean): void {
    this.aim = aim;
    this.isMoving = isMoving;
  }
}
