import { Container, Mesh, MeshGeometry } from 'pixi.js';
import { type Camera, overlap, screenX, screenY, visibleBox } from './camera.ts';
import type { Tile } from './cell-index.ts';
import { PixelImage } from './pixel-image.ts';
import { rasterise } from './raster.ts';
import type { Scene } from './scene.ts';
import { HIDDEN } from './shading.ts';
import { coordinateOfSwatch, QUAD, Swatches } from './swatches.ts';

/** With rows lower than this many pixels, cells are painted into an image instead of drawn as quads. */
const MESH_ROW_PIXELS = 6;
/** The gap that shows where one cell ends and the next begins, in row heights. */
const GAP = 0.05;

const isTooFar = ({ layout }: Scene, camera: Camera): boolean => layout.rowHeight * camera.scale < MESH_ROW_PIXELS;

function tilesIn({ index }: Scene, camera: Camera): Tile[] {
  const visible = visibleBox(camera);
  return index.tiles.filter((tile) => overlap(tile, visible));
}

/** How many quads a view takes, or Infinity if it has to be painted. */
export const quadsIn = (scene: Scene, camera: Camera): number =>
  isTooFar(scene, camera) ? Infinity : tilesIn(scene, camera).reduce((sum, tile) => sum + tile.cells.length, 0);

/** The standard cells. Software GL is slow at instancing, so a tile is one plain indexed mesh, made when first seen. */
export class CellLayer extends Container {
  private readonly meshes = new Map<Tile, Mesh>();
  private readonly meshLayer = this.addChild(new Container());
  private readonly image = this.addChild(new PixelImage());
  private readonly swatches = new Swatches();
  private meshed: Scene | null = null;

  aimAt(scene: Scene, camera: Camera): void {
    const tiles = tilesIn(scene, camera);
    this.image.visible = isTooFar(scene, camera);
    this.meshLayer.removeChildren();
    if (this.image.visible)
      return this.image.paint(camera, (pixels) => rasterise(scene.layout, scene.shading, tiles, camera, pixels));
    if (this.meshed !== scene) this.startMeshes(scene);
    this.meshLayer.position.set(screenX(camera, 0), screenY(camera, 0));
    this.meshLayer.scale.set(camera.scale, -camera.scale);
    for (const tile of tiles) {
      if (tile.cells.length > 0) this.meshLayer.addChild(this.meshes.get(tile) ?? this.makeMesh(scene, tile));
    }
  }

  forget(): void {
    for (const mesh of this.meshes.values()) {
      const { geometry } = mesh;
      mesh.destroy();
      geometry.destroy(true);
    }
    this.meshes.clear();
    this.meshed = null;
  }

  private startMeshes(scene: Scene): void {
    this.forget();
    this.meshed = scene;
    this.swatches.set(scene.shading.colours);
  }

  private makeMesh({ layout, shading: { shades } }: Scene, tile: Tile): Mesh {
    const { left, bottom, width, height, rowHeight } = layout;
    const positions = new Float32Array(tile.cells.length * 8);
    const uvs = new Float32Array(tile.cells.length * 8);
    const indices = new Uint32Array(tile.cells.length * 6);
    tile.cells.forEach((cell, quad) => {
      if (shades[cell] === HIDDEN) return;
      const gap = Math.min(GAP * rowHeight, width[cell] / 5);
      const [at, corner] = [quad * 8, quad * 4];
      positions[at] = positions[at + 6] = left[cell] + gap;
      positions[at + 2] = positions[at + 4] = left[cell] + width[cell] - gap;
      positions[at + 1] = positions[at + 3] = bottom[cell] + gap;
      positions[at + 5] = positions[at + 7] = bottom[cell] + height[cell] - gap;
      for (let step = 0; step < 6; step++) indices[quad * 6 + step] = corner + QUAD[step];
      uvs.fill(coordinateOfSwatch(shades[cell]), at, at + 8);
    });
    const geometry = new MeshGeometry({ positions, uvs, indices });
    geometry.batchMode = 'no-batch';
    const mesh = new Mesh({ geometry, texture: this.swatches.texture });
    this.meshes.set(tile, mesh);
    return mesh;
  }
}
