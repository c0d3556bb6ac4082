import { Container, Mesh, MeshGeometry } from 'pixi.js';
import { coordinateOfSwatch, QUAD, Swatches } from './swatches.ts';

/** Flat rectangles in a few colours, the later over the earlier. Far quicker to make than PixiJS's general `Graphics`. */
export class Boxes extends Container {
  private readonly swatches = new Swatches();
  private mesh: Mesh | null = null;
  private colours: number[] = [];
  private corners: number[] = [];
  private coordinates: number[] = [];

  add(left: number, top: number, right: number, bottom: number, colour: number): void {
    if (!this.colours.includes(colour)) this.colours.push(colour);
    const at = coordinateOfSwatch(this.colours.indexOf(colour));
    this.corners.push(left, top, right, top, right, bottom, left, bottom);
    this.coordinates.push(at, at, at, at, at, at, at, at);
  }

  /** Shows the boxes that were added since the last call, instead of those before. */
  show(): void {
    const old = this.mesh?.geometry;
    this.mesh?.destroy();
    old?.destroy(true);
    this.mesh = null;
    if (this.corners.length === 0) return;
    const indices = new Uint32Array((this.corners.length / 8) * 6).map(
      (_, at) => 4 * Math.floor(at / 6) + QUAD[at % 6],
    );
    const geometry = new MeshGeometry({
      positions: new Float32Array(this.corners),
      uvs: new Float32Array(this.coordinates),
      indices,
    });
    geometry.batchMode = 'no-batch';
    this.swatches.set(this.colours);
    this.mesh = this.addChild(new Mesh({ geometry, texture: this.swatches.texture }));
    [this.colours, this.corners, this.coordinates] = [[], [], []];
  }
}
