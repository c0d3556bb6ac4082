/** The DEF's wires. Most are thinner than a pixel, which a mesh would drop, so they are painted into an image. */
import { NONE } from '../../app/common/columns.ts';
import { type Metal, MetalKind } from '../../app/view/metal.ts';
import { type Camera, visibleBox } from './camera.ts';
import type { Palette } from './palette.ts';

/** The metal of one revision, and which of it is shown. */
export interface ShownMetal extends Metal {
  /** By net of the DEF: the net that has its wires now, or NONE. */
  owners: Int32Array;
  /** By `MetalKind`, and by layer. */
  showsKind: boolean[];
  showsLayer: boolean[];
}

/** The power grid is faint, so that cells and signals show through. */
const POWER_OPACITY = 0.28;
/** Wires leave names and marks readable, and are fainter still where they are thinner than half a pixel. */
const WIRE_OPACITY = 0.65;
const THIN_OPACITY = 0.5;
/** Vias are left out while they are narrower than this many pixels. */
const VIA_PIXELS = 2;

export const layerColour = ({ metal }: Palette, layer: number): number => metal[layer % metal.length];

/** Premultiplied RGBA. */
function pixelOf(colour: number, opacity: number): number {
  const channel = (shift: number): number => Math.round(((colour >> shift) & 255) * opacity);
  return channel(16) | (channel(8) << 8) | (channel(0) << 16) | (Math.round(255 * opacity) << 24);
}

const isShown = ({ kind, layer, net, owners, showsKind, showsLayer }: ShownMetal, at: number): boolean =>
  showsKind[kind[at]] && showsLayer[layer[at]] && owners[net[at]] !== NONE;

export function rasteriseMetal(metal: ShownMetal, palette: Palette, camera: Camera, pixels: Uint32Array): void {
  const { boxes, kind, layer } = metal;
  const { scale, width: columns, height: rows } = camera;
  const { left, bottom, right, top } = visibleBox(camera);
  const [power, thin, solid] = [POWER_OPACITY, THIN_OPACITY, WIRE_OPACITY].map((opacity) =>
    metal.layers.map((_, index) => pixelOf(layerColour(palette, index), opacity)),
  );
  const via = pixelOf(palette.via, WIRE_OPACITY);
  pixels.fill(0);
  for (let at = 0; at < kind.length; at++) {
    const corner = 4 * at;
    if (boxes[corner] > right || boxes[corner + 2] < left || boxes[corner + 1] > top || boxes[corner + 3] < bottom)
      continue;
    const across = (boxes[corner + 2] - boxes[corner]) * scale;
    const down = (boxes[corner + 3] - boxes[corner + 1]) * scale;
    const isVia = kind[at] === MetalKind.via;
    if (Math.max(across, down) < (isVia ? VIA_PIXELS : 1) || !isShown(metal, at)) continue;
    const shades = kind[at] === MetalKind.power ? power : Math.min(across, down) < 0.5 ? thin : solid;
    const pixel = isVia ? via : shades[layer[at]];
    const x = Math.round((boxes[corner] - left) * scale);
    const y = Math.round((top - boxes[corner + 3]) * scale);
    const [firstColumn, endColumn] = [Math.max(x, 0), Math.min(x + (Math.round(across) || 1), columns)];
    const endRow = Math.min(y + (Math.round(down) || 1), rows);
    for (let row = Math.max(y, 0); row < endRow; row++) {
      for (let column = firstColumn; column < endColumn; column++) pixels[row * columns + column] = pixel;
    }
  }
}

/** The nearest point of a signal wire that is shown, within `reach`. Of wires that cross, it takes the upper. */
export function wireNear(
  metal: ShownMetal,
  x: number,
  y: number,
  reach: number,
): { net: number; x: number; y: number } | null {
  const { boxes, kind } = metal;
  let [best, nearest] = [NONE, reach];
  for (let at = 0; at < kind.length; at++) {
    const corner = 4 * at;
    const distance = Math.max(
      boxes[corner] - x,
      x - boxes[corner + 2],
      boxes[corner + 1] - y,
      y - boxes[corner + 3],
      0,
    );
    if (distance <= nearest && kind[at] === MetalKind.wire && isShown(metal, at)) [best, nearest] = [at, distance];
  }
  if (best === NONE) return null;
  const [left, bottom, right, top] = boxes.subarray(4 * best, 4 * best + 4);
  const half = Math.min(right - left, top - bottom) / 2;
  const along = (value: number, low: number, high: number): number =>
    Math.round(Math.min(Math.max(value, low + half), high - half));
  return { net: metal.owners[metal.net[best]], x: along(x, left, right), y: along(y, bottom, top) };
}
