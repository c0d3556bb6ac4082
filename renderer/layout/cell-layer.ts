import { BufferImageSource, Container, Mesh, MeshGeometry, Texture } from 'pixi.js';
import type { Layout } from '../../app/view/layout.ts';
import { type Camera, overlap, screenX, screenY, visibleBox } from './camera.ts';
import { SHADES } from './palette.ts';
import { Picture } from './picture.ts';
import { rasterise } from './raster.ts';
import type { Tile } from './tiles.ts';

/** With rows lower than this many pixels, cells are painted into an image instead of drawn as quads. */
const MESH_ROW_PIXELS = 6;
/** The gap that shows where one cell ends and the next begins, in row heights. */
const GAP = 0.05;

function imageTexture(pixels: Uint32Array, width: number, height: number): Texture {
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

/** The standard cells. Software GL is slow at instancing, so a tile is one plain indexed mesh, made when first seen. */
export class CellLayer extends Container {
  private readonly chip: Layout;
  private readonly shades: Uint8Array;
  private readonly tiles: Tile[];
  private readonly swatches = imageTexture(Uint32Array.from(SHADES, opaque), SHADES.length, 1);
  private readonly meshes = new Map<Tile, Mesh>();
  private readonly meshLayer = this.addChild(new Container());
  private readonly image = this.addChild(new Picture(Texture.EMPTY));
  private pixels = new Uint32Array(0);

  constructor(layout: Layout, shades: Uint8Array, tiles: Tile[]) {
    super();
    this.chip = layout;
    this.shades = shades;
    this.tiles = tiles;
  }

  /** How many quads the view takes, or Infinity if it has to be painted. */
  costOf(camera: Camera): number {
    if (this.isTooFar(camera)) return Infinity;
    return this.tilesIn(camera).reduce((sum, tile) => sum + tile.cells.length, 0);
  }

  aimAt(camera: Camera): void {
    const tiles = this.tilesIn(camera);
    this.image.visible = this.isTooFar(camera);
    this.meshLayer.removeChildren();
    if (this.image.visible) return this.paint(tiles, camera);
    this.meshLayer.position.set(screenX(camera, 0), screenY(camera, 0));
    this.meshLayer.scale.set(camera.scale, -camera.scale);
    for (const tile of tiles) this.meshLayer.addChild(this.meshes.get(tile) ?? this.makeMesh(tile));
  }

  override destroy(): void {
    const textures = [this.swatches, this.image.texture];
    for (const mesh of this.meshes.values()) {
      const { geometry } = mesh;
      mesh.destroy();
      geometry.destroy(true);
    }
    super.destroy({ children: true });
    for (const texture of textures) texture.destroy(true);
  }

  private isTooFar(camera: Camera): boolean {
    return this.chip.rowHeight * camera.scale < MESH_ROW_PIXELS;
  }

  private tilesIn(camera: Camera): Tile[] {
    const visible = visibleBox(camera);
    return this.tiles.filter((tile) => overlap(tile, visible));
  }

  private paint(tiles: Tile[], camera: Camera): void {
    const old = this.image.texture;
    if (old === Texture.EMPTY || old.width !== camera.width || old.height !== camera.height) {
      this.pixels = new Uint32Array(camera.width * camera.height);
      this.image.texture = imageTexture(this.pixels, camera.width, camera.height);
      this.image.scale.set(camera.width, camera.height);
      old.destroy(true);
    }
    rasterise(this.chip, this.shades, tiles, camera, this.pixels);
    this.image.texture.source.update();
  }

  private makeMesh(tile: Tile): Mesh {
    const { left, bottom, width, height, rowHeight } = this.chip;
    const positions = new Float32Array(tile.cells.length * 8);
    const uvs = new Float32Array(tile.cells.length * 8);
    const indices = new Uint32Array(tile.cells.length * 6);
    tile.cells.forEach((cell, quad) => {
      const gap = Math.min(GAP * rowHeight, width[cell] / 5);
      const [x0, x1] = [left[cell] + gap, left[cell] + width[cell] - gap];
      const [y0, y1] = [bottom[cell] + gap, bottom[cell] + height[cell] - gap];
      const corner = quad * 4;
      positions.set([x0, y0, x1, y0, x1, y1, x0, y1], quad * 8);
      indices.set([corner, corner + 1, corner + 2, corner, corner + 2, corner + 3], quad * 6);
      // The swatches are one row, so the same value serves as both coordinates.
      uvs.fill((this.shades[cell] + 0.5) / SHADES.length, quad * 8, quad * 8 + 8);
    });
    const mesh = new Mesh({ geometry: new MeshGeometry({ positions, uvs, indices }), texture: this.swatches });
    this.meshes.set(tile, mesh);
    return mesh;
  }
}
