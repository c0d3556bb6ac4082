import { Texture } from 'pixi.js';
import type { Camera } from './camera.ts';
import { Picture } from './picture.ts';
import { imageTexture } from './swatches.ts';

/** A picture that covers the view, and is painted pixel by pixel. */
export class PixelImage extends Picture {
  private pixels = new Uint32Array(0);
  /** The image before this one, which a shader may still be bound to. */
  private retired: Texture | null = null;

  constructor() {
    super(Texture.EMPTY);
  }

  paint({ width, height }: Camera, fill: (pixels: Uint32Array) => void): void {
    const old = this.texture;
    if (old === Texture.EMPTY || old.width !== width || old.height !== height) {
      this.pixels = new Uint32Array(width * height);
      this.texture = imageTexture(this.pixels, width, height);
      this.scale.set(width, height);
      this.retired?.destroy(true);
      this.retired = old === Texture.EMPTY ? null : old;
    }
    fill(this.pixels);
    this.texture.source.update();
  }
}
