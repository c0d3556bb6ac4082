import { Mesh, MeshGeometry, type Texture } from 'pixi.js';

/** A texture on a square of side 1. A sprite's shader picks among many textures, which software GL pays for at every pixel. */
export class Picture extends Mesh {
  constructor(texture: Texture) {
    const geometry = new MeshGeometry({});
    geometry.batchMode = 'no-batch';
    super({ geometry, texture });
  }
}
