import type { Rect } from '../app/design/floorplan.ts';
import type { Check } from '../app/timing/report-types.ts';
import type { Effect } from '../app/view/forecast.ts';
import type { Inspection } from '../app/view/inspect.ts';
import { enclosing, pointBox } from '../app/view/layout.ts';
import type { PathView } from '../app/view/path.ts';
import { isSameTarget, type Target } from '../app/view/targets.ts';
import type { NetPoint } from '../main/api/contract.ts';
import { lens } from './lens.svelte.ts';
import { view } from './view.svelte.ts';
import { workbench } from './workbench.svelte.ts';

const boundsOf = ({ stages }: PathView): Rect | null =>
  enclosing(stages.flatMap(({ at }) => (at ? [pointBox(at.x, at.y)] : [])));

/** What is selected. Every panel and the layout read it from here, so they always agree. */
class Selection {
  /** Set at once, while `inspection` follows when the host has answered. */
  target = $state.raw<Target | null>(null);
  inspection = $state.raw<Inspection | null>(null);
  /** A box that was drawn, and the cells in it. */
  region = $state.raw<{ box: Rect; cells: number[] } | null>(null);
  /** The path that is drawn. */
  path = $state.raw<PathView | null>(null);
  /** The names of the endpoints that are ticked for the optimiser. */
  endpoints = $state.raw<string[]>([]);
  /** The net lab's point under the pointer. */
  preview = $state.raw<NetPoint | null>(null);
  /** The cells that differ between the compared revisions, as in `Comparison`. */
  changedCells = $state.raw<Int32Array | null>(null);
  /** The cells that the edit under the pointer would push. */
  pushed = $state.raw<number[]>([]);
  /** The layout brings each new value into view. */
  focus = $state.raw<Rect | null>(null);
  /** Answers to any but the latest of these requests are dropped. */
  private lastSelect = 0;
  private lastPath = 0;

  /** The selected cell or port, or the one that the selected pin is on. */
  readonly owner = $derived(this.inspection?.pin?.owner ?? (this.target?.kind === 'cell' ? this.target : null));

  isOn(owner: Target): boolean {
    return isSameTarget(this.owner, owner);
  }

  /** With `reveal`, the layout also moves there. */
  async select(target: Target, reveal = false): Promise<void> {
    this.region = null;
    view.side = 'inspect';
    await this.inspect(target);
    if (reveal && this.target === target) this.reveal();
  }

  selectKnown(inspection: Inspection): void {
    this.region = null;
    view.side = 'inspect';
    this.take(inspection);
  }

  selectRegion(box: Rect, cells: number[]): void {
    this.take(null);
    this.region = { box, cells };
  }

  /** Takes an inspection that came with something else. */
  take(inspection: Inspection | null): void {
    this.lastSelect++;
    this.inspection = inspection;
    this.target = inspection?.target ?? null;
  }

  /** The worst path into an endpoint, or of all. */
  showPath(check: Check, endpoint?: number, reveal = true): Promise<void> {
    return this.showFound(workbench.ask('path', { check, endpoint, scenario: lens.scenario }), reveal);
  }

  async showFound(found: PathView | Promise<PathView | null>, reveal = true): Promise<void> {
    const number = ++this.lastPath;
    const path = await found;
    if (number !== this.lastPath) return;
    this.path = path;
    if (path && reveal) this.focus = boundsOf(path);
  }

  /** It replaces what was selected, so that the table marks its endpoint and no other. */
  async showWorstPath(): Promise<void> {
    this.take(null);
    this.region = null;
    await this.showPath(lens.check);
  }

  /** For an `$effect`: marks what a forecast would push, until the function that it returns is called. */
  foresee(effect: Effect | string | null): (() => void) | undefined {
    if (!effect || typeof effect === 'string' || effect.pushed.length === 0) return;
    this.pushed = effect.pushed;
    return () => (this.pushed = []);
  }

  reveal(): void {
    const box = this.inspection?.bounds ?? this.region?.box ?? (this.path && boundsOf(this.path));
    if (box) this.focus = { ...box };
  }

  clear(): void {
    this.take(null);
    this.lastPath++;
    this.region = this.path = this.focus = null;
  }

  /** Follows what is selected into another revision or scenario. */
  async update(): Promise<void> {
    if (this.path?.check !== lens.check) this.path = null;
    const { target, path, region } = this;
    if (region) this.region = { ...region, cells: workbench.shown?.index.cellsIn(region.box) ?? [] };
    await Promise.all([
      target && this.inspect(target),
      path && this.showPath(path.check, path.stages.at(-1)?.pinId, false),
    ]);
  }

  private async inspect(target: Target): Promise<void> {
    const number = ++this.lastSelect;
    this.target = target;
    const inspection = await workbench.ask('inspect', { target, ...lens.asked });
    if (number !== this.lastSelect) return;
    this.inspection = inspection;
    if (!inspection) this.target = null;
  }
}

export const selection = new Selection();
