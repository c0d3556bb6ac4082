// Replaces the parts of PixiJS that would compile code at run time, which the content security policy forbids.
import 'pixi.js/unsafe-eval';
import { Container, RenderTexture, WebGLRenderer } from 'pixi.js';
import { MetalKind } from '../../app/view/metal.ts';
import { Boxes } from './boxes.ts';
import { type Camera, framing, screenX, screenY, visibleBox } from './camera.ts';
import { CellLayer, quadsIn } from './cell-layer.ts';
import { drawFloor, drawMacrosAndPorts } from './drawing.ts';
import { rasteriseMetal } from './metal.ts';
import { Picture } from './picture.ts';
import { PixelImage } from './pixel-image.ts';
import type { Scene } from './scene.ts';

/** A view with fewer quads than this is redrawn while it moves. A fuller one slides a picture of itself. */
const LIVE_QUADS = 3000;
const OVERVIEW_PIXELS = 1024;
const OVERVIEW_DELAY_MS = 600;
const DIMMED = 0.7;
const UNDER_WIRES = 0.45;

/** A picture of the layout, which knows what it shows. */
class Snapshot extends Picture {
  shows: { scene: Scene; camera: Camera } | null = null;

  constructor() {
    super(RenderTexture.create({ width: 1, height: 1, resolution: 1, dynamic: true }));
    this.blendMode = 'none';
  }

  placeIn(camera: Camera): void {
    if (!this.shows) return;
    const taken = this.shows.camera;
    const { left, top } = visibleBox(taken);
    this.position.set(screenX(camera, left), screenY(camera, top));
    this.scale.set((taken.width * camera.scale) / taken.scale, (taken.height * camera.scale) / taken.scale);
  }
}

/** Puts a scene on a canvas. The picture is taken anew only if the scene has changed or the camera has come to rest. */
export class Painter {
  private static made: Promise<Painter> | undefined;
  private readonly renderer: WebGLRenderer;
  private readonly world = new Container();
  private readonly floor = this.world.addChild(new Boxes());
  private readonly cells = this.world.addChild(new CellLayer());
  private readonly fixtures = this.world.addChild(new Boxes());
  private readonly metal = this.world.addChild(new PixelImage());
  private readonly stage = new Container();
  /** The whole die, which shows where the sliding picture has left a gap. */
  private readonly overview = this.stage.addChild(new Snapshot());
  private readonly picture = this.stage.addChild(new Snapshot());
  private overviewDue: ReturnType<typeof setTimeout> | undefined;

  private constructor(renderer: WebGLRenderer) {
    this.renderer = renderer;
    renderer.canvas.addEventListener('webglcontextrestored', () => {
      const last = this.picture.shows;
      this.overview.shows = this.picture.shows = null;
      if (last) this.draw(last.scene, last.camera, false);
    });
  }

  /** One painter serves every project, and can be made before the first is opened. It fails without WebGL. */
  static shared(): Promise<Painter> {
    return (Painter.made ??= Painter.create());
  }

  private static async create(): Promise<Painter> {
    const renderer = new WebGLRenderer();
    await renderer.init({ width: 1, height: 1, antialias: false, resolution: 1 });
    const painter = new Painter(renderer);
    // Software GL takes long over compiling shaders, so each way of drawing is used once now.
    painter.floor.add(0, 0, 1, 1, 0);
    painter.floor.show();
    renderer.render({ container: painter.world, target: painter.picture.texture });
    renderer.render(painter.stage);
    return painter;
  }

  get canvas(): HTMLCanvasElement {
    return this.renderer.canvas;
  }

  draw(scene: Scene, camera: Camera, isMoving: boolean): void {
    const { renderer, picture, overview } = this;
    const isTaken = picture.shows?.scene === scene;
    const slides = isTaken && isMoving && (scene.metal !== null || quadsIn(scene, camera) > LIVE_QUADS);
    if (!slides && !(isTaken && picture.shows?.camera === camera)) this.take(picture, scene, camera);
    clearTimeout(this.overviewDue);
    if (slides) this.takeOverview(scene);
    else this.overviewDue = setTimeout(() => this.takeOverview(scene), OVERVIEW_DELAY_MS);
    overview.visible = slides;
    overview.placeIn(camera);
    picture.placeIn(camera);
    if (renderer.screen.width !== camera.width || renderer.screen.height !== camera.height) {
      renderer.resize(camera.width, camera.height);
    }
    renderer.background.color = scene.palette.canvas;
    renderer.render(this.stage);
  }

  /** Lets go of the scene. */
  rest(): void {
    clearTimeout(this.overviewDue);
    this.overview.shows = this.picture.shows = null;
    this.cells.forget();
  }

  private takeOverview(scene: Scene): void {
    if (this.overview.shows?.scene === scene) return;
    this.take(
      this.overview,
      scene,
      framing({ width: OVERVIEW_PIXELS, height: OVERVIEW_PIXELS }, scene.layout.die, 0.99),
    );
  }

  private take(picture: Snapshot, scene: Scene, camera: Camera): void {
    drawFloor(this.floor, camera, scene);
    this.cells.aimAt(scene, camera);
    this.cells.alpha = scene.metal?.showsKind[MetalKind.wire] ? UNDER_WIRES : scene.isDimmed ? DIMMED : 1;
    drawMacrosAndPorts(this.fixtures, camera, scene);
    const { metal, palette } = scene;
    this.metal.visible = metal !== null;
    if (metal) this.metal.paint(camera, (pixels) => rasteriseMetal(metal, palette, camera, pixels));
    picture.texture.source.resize(camera.width, camera.height);
    picture.shows = { scene, camera };
    const clearColor = scene.palette.canvas;
    this.renderer.render({ container: this.world, target: picture.texture, clear: true, clearColor });
  }
}
