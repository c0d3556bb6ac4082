import type { Rect } from '../../app/design/floorplan.ts';
import { type CellLabel, EDGE_FIELDS } from '../../app/view/close-up.ts';
import type { Inspection } from '../../app/view/inspect.ts';
import { pointBox, Shape } from '../../app/view/layout.ts';
import { nearestOnRoute } from '../../app/view/route-geometry.ts';
import { isSameTarget, type Target } from '../../app/view/targets.ts';
import type { AskedEdit } from '../../main/api/contract.ts';
import { contextMenu, selectionMenu } from '../context-menu.svelte.ts';
import { applyEdit } from '../editing.ts';
import { lens } from '../lens.svelte.ts';
import { Lookahead } from '../lookahead.svelte.ts';
import { selection } from '../selection.svelte.ts';
import { view } from '../view.svelte.ts';
import { workbench } from '../workbench.svelte.ts';
import { chipX, chipY, overlap } from './camera.ts';
import { boxOf } from './cell-index.ts';
import { Forecast } from './forecast.svelte.ts';
import { wireNear } from './metal.ts';
import type { Scene } from './scene.ts';
import { HIDDEN } from './shading.ts';
import type { Viewport } from './viewport.svelte.ts';

export interface Point {
  x: number;
  y: number;
}

/** What the pointer can meet. */
export interface Surroundings {
  scene: Scene;
  /** Those whose pins are drawn. */
  labels: CellLabel[];
  routes: Float64Array | null;
}

type Drag = { start: Point; last: Point; hasMoved: boolean } & (
  { does: 'pan' | 'box' | 'measure' } | { does: 'move'; cell: number }
);

const CLICK_PIXELS = 4;
const MENU_BUTTON = 2;
const WIRE_PIXELS = 12;
/** An answer that comes this soon is shown in the same frame as the outline of what was clicked. */
const SAME_FRAME_MS = 30;

/** Undefined leaves it to the host to find the best. */
export const chosenBuffer = (): string | undefined => workbench.buffers?.find((name) => name === view.buffer);

/** What the mouse does in the layout, for each tool. Its places are in database units. */
export class Pointer {
  at = $state.raw<Point | null>(null);
  hovered = $state.raw<Target | null>(null);
  /** The box that is being drawn, or the outline of the cell that is being dragged. */
  ghost = $state.raw<Rect | null>(null);
  ruler = $state.raw<[Point, Point] | null>(null);
  /** Where the buffer tool would insert. */
  spot = $state.raw<(Point & { net: number }) | null>(null);
  isPanning = $state(false);
  readonly forecast = new Forecast(() => this.intent);
  private readonly underPointer = new Lookahead(
    'inspect',
    () => this.hovered && { target: this.hovered, ...lens.asked },
  );
  private carriedCell = $state<number | null>(null);
  private drag: Drag | null = null;
  private readonly viewport: Viewport;
  private readonly surroundings: () => Surroundings;

  constructor(viewport: Viewport, surroundings: () => Surroundings) {
    this.viewport = viewport;
    this.surroundings = surroundings;
  }

  /** What the pointer rests on, once that is known. */
  get inspection(): Inspection | null {
    const { latest, isCurrent } = this.underPointer;
    return isCurrent && isSameTarget(latest?.target, this.hovered) ? latest : null;
  }

  /** The edit that a click, or letting go, would make. */
  private get intent(): AskedEdit | null {
    const { carriedCell: cell, ghost, spot } = this;
    if (cell !== null && ghost) return { action: 'move', cell, x: ghost.left, y: ghost.bottom };
    return spot && view.tool === 'buffer' ? { action: 'insertBuffer', ...spot, master: chosenBuffer() } : null;
  }

  down(event: PointerEvent): void {
    this.release();
    const last = this.pixelOf(event);
    const common = { start: this.chipPointOf(last), last, hasMoved: false };
    const tool = event.button !== 0 ? 'select' : event.shiftKey ? 'box' : view.tool;
    const held = tool === 'move' ? this.cellAt(common.start) : null;
    if (held?.kind === 'cell' && this.surroundings().scene.layout.shape[held.id] === Shape.cell) {
      this.drag = { ...common, does: 'move', cell: held.id };
    } else {
      this.drag = { ...common, does: tool === 'box' ? 'box' : tool === 'ruler' ? 'measure' : 'pan' };
    }
  }

  move(event: PointerEvent): void {
    const { drag } = this;
    const pixel = this.pixelOf(event);
    const at = this.chipPointOf(pixel);
    if (!drag) return this.hover(at);
    const [across, down] = [pixel.x - drag.last.x, pixel.y - drag.last.y];
    if (!drag.hasMoved && Math.hypot(across, down) < CLICK_PIXELS * devicePixelRatio) return;
    [drag.last, drag.hasMoved, this.hovered] = [pixel, true, null];
    const { start } = drag;
    this.isPanning = drag.does === 'pan';
    if (drag.does === 'pan') return this.viewport.pan(across, down);
    this.at = at;
    if (drag.does === 'measure') this.ruler = [start, at];
    else if (drag.does === 'move') {
      if (this.carriedCell === null) void workbench.attempt(() => selection.select({ kind: 'cell', id: drag.cell }));
      this.carriedCell = drag.cell;
      this.ghost = this.carried(drag.cell, at.x - start.x, at.y - start.y);
    } else {
      const [left, right] = [Math.min(start.x, at.x), Math.max(start.x, at.x)];
      this.ghost = { left, right, bottom: Math.min(start.y, at.y), top: Math.max(start.y, at.y) };
    }
  }

  async up(event: PointerEvent): Promise<void> {
    const { drag, ghost, intent } = this;
    if (intent?.action === 'move' && event.button === 0) return this.drop(intent);
    this.release();
    if (drag && !drag.hasMoved && event.button === MENU_BUTTON) return this.offerMenu(event, drag.start);
    if (!drag || event.button !== 0) return;
    if (!drag.hasMoved) return this.click(drag.start);
    if (ghost) selection.selectRegion(ghost, this.surroundings().scene.index.cellsIn(ghost));
  }

  /** The right button also pans, so its menu waits until it goes up. */
  askForMenu(event: MouseEvent): void {
    event.preventDefault();
    if (event.button !== MENU_BUTTON) contextMenu.open(event, selectionMenu);
  }

  release(): void {
    this.drag = this.ghost = this.carriedCell = null;
    this.isPanning = false;
  }

  leave(): void {
    this.at = this.hovered = this.spot = null;
  }

  wheel(event: WheelEvent): void {
    event.preventDefault();
    this.hovered = this.spot = null;
    const notches = event.deltaY / (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 100 : 3);
    const { x, y } = this.pixelOf(event);
    this.viewport.zoom(1.25 ** -notches, x, y);
  }

  private hover(at: Point): void {
    this.at = at;
    this.spot = view.tool === 'buffer' ? this.wireAt(at, WIRE_PIXELS) : null;
    const target = this.spot || view.tool === 'ruler' ? null : this.cellAt(at);
    if (!isSameTarget(target, this.hovered)) this.hovered = target;
  }

  /** The outline stays until the cell is there, or it would seem to jump back first. */
  private async drop(edit: AskedEdit): Promise<void> {
    const clear = (): void => {
      if (!this.drag) this.release();
    };
    const foresight = this.forecast.foresightOf(edit);
    this.drag = null;
    await applyEdit(edit, foresight, clear).finally(clear);
  }

  private async click(at: Point): Promise<void> {
    if (view.tool === 'ruler') return void (this.ruler = null);
    const spot = view.tool === 'buffer' && this.wireAt(at, WIRE_PIXELS);
    if (spot) {
      const edit: AskedEdit = { action: 'insertBuffer', ...spot, master: chosenBuffer() };
      const foresight = this.forecast.foresightOf(edit);
      this.spot = null;
      return applyEdit(edit, foresight);
    }
    const target = this.targetAt(at);
    if (!target) return selection.clear();
    const tooLate = new Promise<null>((resolve) => setTimeout(resolve, SAME_FRAME_MS, null));
    const inspection = await Promise.race([this.underPointer.answerTo({ target, ...lens.asked }), tooLate]);
    if (inspection) selection.selectKnown(inspection);
    else await selection.select(target);
  }

  /** The menu is for what was clicked, or for the selected box around it. */
  private async offerMenu(event: MouseEvent, at: Point): Promise<void> {
    const target = this.targetAt(at);
    const isInRegion = selection.region && overlap(selection.region.box, pointBox(at.x, at.y));
    this.hovered = null;
    if (!isInRegion) await (target ? selection.select(target) : selection.take(null));
    contextMenu.open(event, selectionMenu);
  }

  private targetAt(at: Point): Target | null {
    const wire = view.layers.routes && this.wireAt(at, CLICK_PIXELS / 2);
    return this.pinAt(at) ?? (wire ? { kind: 'net', id: wire.net } : this.cellAt(at));
  }

  /** A dragged cell keeps to the rows. The legaliser then finds its site. */
  private carried(cell: number, across: number, up: number): Rect {
    const { layout } = this.surroundings().scene;
    const { left, bottom, right, top } = boxOf(layout, cell);
    const rise = Math.round(up / layout.rowHeight) * layout.rowHeight;
    return { left: left + across, right: right + across, bottom: bottom + rise, top: top + rise };
  }

  private cellAt({ x, y }: Point): Target | null {
    const { index, layout, shading, layers } = this.surroundings().scene;
    const isShown = ({ kind, id }: Target): boolean =>
      kind === 'port' ? layers.ports : layout.shape[id] === Shape.macro ? layers.macros : shading.shades[id] !== HIDDEN;
    return index.targetAt(x, y, this.reach(CLICK_PIXELS), isShown);
  }

  private pinAt({ x, y }: Point): Target | null {
    const pins = this.surroundings().labels.flatMap((label) => label.pins);
    const pin = pins.find((one) => Math.hypot(one.x - x, one.y - y) < this.reach(CLICK_PIXELS));
    return pin ? { kind: 'pin', id: pin.id } : null;
  }

  /** The nearest point of a route that is drawn. The selection's own come first. */
  private wireAt({ x, y }: Point, pixels: number): (Point & { net: number }) | null {
    const selected = selection.inspection?.net;
    let best: (Point & { net: number }) | null = null;
    let nearest = this.reach(pixels);
    const consider = (net: number, route: Parameters<typeof nearestOnRoute>[0]): void => {
      const spot = nearestOnRoute(route, x, y);
      if (spot && spot.distance < nearest) [best, nearest] = [{ net, x: spot.x, y: spot.y }, spot.distance];
    };
    if (selected) consider(selected.id, selected.route);
    for (const { net, route } of selected?.repeaters ?? []) consider(net, route);
    const edges = best ? null : this.surroundings().routes;
    for (let at = 0; edges && at < edges.length; at += EDGE_FIELDS) {
      if (Math.abs(edges[at + 2] - y) > nearest && Math.abs(edges[at + 3] - x) > nearest) continue;
      consider(edges[at], [
        { x: edges[at + 1], y: edges[at + 2], parent: 0 },
        { x: edges[at + 3], y: edges[at + 4], parent: 0 },
      ]);
    }
    const { metal } = this.surroundings().scene;
    return best ?? (metal && wireNear(metal, x, y, nearest));
  }

  private reach(pixels: number): number {
    return (pixels * devicePixelRatio) / this.viewport.camera.scale;
  }

  private pixelOf(event: MouseEvent): Point {
    return { x: event.offsetX * devicePixelRatio, y: event.offsetY * devicePixelRatio };
  }

  private chipPointOf({ x, y }: Point): Point {
    return { x: chipX(this.viewport.camera, x), y: chipY(this.viewport.camera, y) };
  }
}
