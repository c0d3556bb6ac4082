import { BufferImageSource, Texture } from 'pixi.js';

const MOST_COLOURS = 32;
/** The corners of a quad's two triangles. */
export const QUAD = [0, 1, 2, 0, 2, 3];

/** The pixels are premultiplied RGBA, and stay the caller's to change. */
export function imageTexture(pixels: Uint32Array, width: number, height: number): Texture {
  const source = new BufferImageSource({
    resource: new Uint8Array(pixels.buffer),
    width,
    height,
    format: 'rgba8unorm',
    alphaMode: 'premultiplied-alpha',
    scaleMode: 'nearest',
  });
  return new Texture({ source });
}

const opaque = (colour: number): number => (colour >> 16) | (colour & 0xff00) | ((colour & 0xff) << 16) | (0xff << 24);

/** A row of flat colours for meshes to take theirs from, so that one shader draws all of the layout. */
export class Swatches {
  private readonly pixels = new Uint32Array(MOST_COLOURS);
  readonly texture = imageTexture(this.pixels, MOST_COLOURS, 1);

  set(colours: number[]): void {
    this.pixels.set(colours.map(opaque));
    this.texture.source.update();
  }
}

/** The swatches are one row, so the same value serves as both coordinates. */
export const coordinateOfSwatch = (index: number): number => (index + 0.5) / MOST_COLOURS;
