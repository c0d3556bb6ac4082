import type { Rect } from '../../app/design/floorplan.ts';

/** What a surface of `width` by `height` pixels shows. The chip's y runs up, and the screen's down. */
export interface Camera {
  /** The point in the middle, in database units. */
  x: number;
  y: number;
  /** Pixels for one database unit. */
  scale: number;
  width: number;
  height: number;
}

export const screenX = (camera: Camera, x: number): number => (x - camera.x) * camera.scale + camera.width / 2;
export const screenY = (camera: Camera, y: number): number => (camera.y - y) * camera.scale + camera.height / 2;
export const chipX = (camera: Camera, x: number): number => (x - camera.width / 2) / camera.scale + camera.x;
export const chipY = (camera: Camera, y: number): number => camera.y - (y - camera.height / 2) / camera.scale;

export const visibleBox = (camera: Camera): Rect => ({
  left: chipX(camera, 0),
  bottom: chipY(camera, camera.height),
  right: chipX(camera, camera.width),
  top: chipY(camera, 0),
});

export const overlap = (a: Rect, b: Rect): boolean =>
  a.left <= b.right && b.left <= a.right && a.bottom <= b.top && b.bottom <= a.top;

/** Centres `box`, so that it fills the given share of the surface. */
export function framing({ width, height }: Pick<Camera, 'width' | 'height'>, box: Rect, share: number): Camera {
  const scale = share * Math.min(width / Math.max(box.right - box.left, 1), height / Math.max(box.top - box.bottom, 1));
  return { x: (box.left + box.right) / 2, y: (box.bottom + box.top) / 2, scale, width, height };
}

/** Changes the scale, and keeps what is under the pixel at `x` and `y` there. */
export function zoomed(camera: Camera, scale: number, x: number, y: number): Camera {
  const after = { ...camera, scale };
  return {
    ...after,
    x: camera.x + chipX(camera, x) - chipX(after, x),
    y: camera.y + chipY(camera, y) - chipY(after, y),
  };
}

/** The largest of 1, 2 and 5 times a power of ten that is no more than `value`. */
export function roundStep(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([5, 2].find((digit) => digit * power <= value) ?? 1);
}
