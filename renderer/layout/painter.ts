// Replaces the parts of PixiJS that would compile code at run time, which the content security policy forbids.
import 'pixi.js/unsafe-eval';
import { Container, Graphics, RenderTexture, WebGLRenderer } from 'pixi.js';
import type { Layout } from '../../app/view/layout.ts';
import { type Camera, framing, screenX, screenY, visibleBox } from './camera.ts';
import { CellLayer } from './cell-layer.ts';
import { drawFloor, drawHighlight, drawMacrosAndPorts, type Highlight, Pen } from './drawing.ts';
import { COLOURS } from './palette.ts';
import { Picture } from './picture.ts';
import type { Tiling } from './tiles.ts';

export interface Scene {
  layout: Layout;
  tiling: Tiling;
  shades: Uint8Array;
}

/** A view with fewer quads than this is redrawn while it moves. A fuller one slides a picture of itself. */
const LIVE_QUADS = 5000;
/** What a node of a drawn route costs, in quads. */
const NODE_QUADS = 20;
const SETTLE_MS = 120;
const OVERVIEW_PIXELS = 1280;
const ALPHA_UNDER_HIGHLIGHT = 0.65;
const NO_HIGHLIGHT: Highlight = { selection: null, path: null };

/** A picture of the layout, which knows what part of the chip it shows. */
class Snapshot extends Picture {
  takenWith: Camera | null = null;

  constructor() {
    super(RenderTexture.create({ width: 1, height: 1, resolution: 1, dynamic: true }));
  }

  placeIn(camera: Camera): void {
    if (!this.takenWith) return;
    const { left, top } = visibleBox(this.takenWith);
    this.position.set(screenX(camera, left), screenY(camera, top));
    const zoom = camera.scale / this.takenWith.scale;
    this.scale.set(this.takenWith.width * zoom, this.takenWith.height * zoom);
  }
}

/** Puts a scene on a canvas, at most once a frame and only when something has changed. */
export class Painter {
  private readonly renderer: WebGLRenderer;
  private readonly world = new Container();
  private readonly floor = this.world.addChild(new Graphics());
  private readonly fixtures = this.world.addChild(new Graphics());
  private readonly marks = this.world.addChild(new Graphics());
  private readonly stage = new Container();
  /** The whole die, which shows where the sliding picture has left a gap. */
  private readonly overview = this.stage.addChild(new Snapshot());
  private readonly picture = this.stage.addChild(new Snapshot());
  private drawn: { scene: Scene; cells: CellLayer } | null = null;
  private latest: [Scene, Highlight, Camera] | null = null;
  private frame = 0;
  private settling: ReturnType<typeof setTimeout> | undefined;

  private constructor(renderer: WebGLRenderer) {
    this.renderer = renderer;
    renderer.canvas.addEventListener('webglcontextrestored', () => {
      this.overview.takenWith = null;
      if (this.latest) this.show(...this.latest, false);
    });
  }

  static async create(canvas: HTMLCanvasElement): Promise<Painter> {
    const renderer = new WebGLRenderer();
    await renderer.init({ canvas, background: COLOURS.canvas, antialias: false, resolution: 1 });
    return new Painter(renderer);
  }

  show(scene: Scene, highlight: Highlight, camera: Camera, isMoving: boolean): void {
    this.latest = [scene, highlight, camera];
    this.stop();
    this.frame = requestAnimationFrame(() => this.draw(scene, highlight, camera, isMoving));
  }

  destroy(): void {
    this.stop();
    this.latest = null;
    this.drawn?.cells.destroy();
    this.renderer.destroy();
  }

  private stop(): void {
    cancelAnimationFrame(this.frame);
    clearTimeout(this.settling);
  }

  private cellsOf(scene: Scene): CellLayer {
    if (this.drawn?.scene !== scene) {
      this.drawn?.cells.destroy();
      const cells = this.world.addChildAt(new CellLayer(scene.layout, scene.shades, scene.tiling.tiles), 1);
      this.drawn = { scene, cells };
      this.overview.takenWith = this.picture.takenWith = null;
    }
    return this.drawn.cells;
  }

  private draw(scene: Scene, highlight: Highlight, camera: Camera, isMoving: boolean): void {
    const cost = this.cellsOf(scene).costOf(camera) + NODE_QUADS * (highlight.selection?.net?.route.length ?? 0);
    const slides = isMoving && cost > LIVE_QUADS && this.picture.takenWith !== null;
    if (!slides) {
      this.take(this.picture, scene, highlight, camera);
    } else {
      this.settling = setTimeout(() => this.show(scene, highlight, camera, false), SETTLE_MS);
      const whole = framing({ width: OVERVIEW_PIXELS, height: OVERVIEW_PIXELS }, scene.layout.die, 0.99);
      if (!this.overview.takenWith) this.take(this.overview, scene, NO_HIGHLIGHT, whole);
    }
    this.overview.visible = slides;
    this.overview.placeIn(camera);
    this.picture.placeIn(camera);
    const { screen } = this.renderer;
    if (screen.width !== camera.width || screen.height !== camera.height)
      this.renderer.resize(camera.width, camera.height);
    this.renderer.render(this.stage);
  }

  private take(picture: Snapshot, scene: Scene, highlight: Highlight, camera: Camera): void {
    drawFloor(new Pen(this.floor, camera), scene.layout);
    const cells = this.cellsOf(scene);
    cells.aimAt(camera);
    cells.alpha = highlight.selection || highlight.path ? ALPHA_UNDER_HIGHLIGHT : 1;
    drawMacrosAndPorts(new Pen(this.fixtures, camera), scene.layout, scene.tiling.macros, scene.shades);
    drawHighlight(new Pen(this.marks, camera), scene.layout, highlight);
    picture.texture.source.resize(camera.width, camera.height);
    picture.takenWith = camera;
    this.renderer.render({ container: this.world, target: picture.texture, clear: true, clearColor: COLOURS.canvas });
  }
}
