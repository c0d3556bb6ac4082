import type { RoutesInView } from '../../app/view/close-up.ts';
import type { Metal } from '../../app/view/metal.ts';
import { unpackColumns } from '../../app/view/packing.ts';
import { Live } from '../live.svelte.ts';
import { view } from '../view.svelte.ts';
import { workbench } from '../workbench.svelte.ts';
import { type Camera, visibleBox } from './camera.ts';
import type { ShownMetal } from './metal.ts';

/** The wires that the layout shows: the DEF's own, and estimates for the nets that have none. */
export class Wiring {
  /** Fetched when first shown. */
  private all = $state.raw<Metal | null>(null);
  private readonly isWanted = $derived(view.layers.routes || view.layers.power);
  private readonly owners = new Live('metalOwners', () => (this.all?.layers.length && this.isWanted ? {} : null));
  private readonly inView: Live<'routes'>;

  readonly toRoute = $derived(workbench.shown?.summary.wires?.toRoute ?? null);
  /** Whether the DEF has signal wires, so that an estimate stands for a net that is still to be routed. */
  readonly isRouted = $derived(this.toRoute !== null);
  readonly layers = $derived(this.isWanted ? (this.all?.layers ?? []) : []);

  readonly metal: ShownMetal | null = $derived.by(() => {
    if (!this.all || !this.owners.value) return null;
    const { power, routes, vias } = view.layers;
    return {
      ...this.all,
      ...unpackColumns<{ owners: Int32Array }>(this.owners.value),
      showsKind: [power, routes, routes && vias],
      showsLayer: this.all.layers.map((name) => !view.hiddenMetal.includes(name)),
    };
  });

  /** Lasts as long as the component that makes it, which must not outlast the DEF. */
  constructor(rested: () => Camera | null) {
    this.inView = new Live('routes', () => {
      const camera = rested();
      const { routes, toRoute } = view.layers;
      if (!camera || !(routes || (toRoute && this.toRoute))) return null;
      return { box: visibleBox(camera), isToRouteOnly: !routes };
    });
    let isAsked = false;
    $effect(() => {
      if (!this.isWanted || isAsked) return;
      isAsked = true;
      void workbench.attempt(async () => (this.all = unpackColumns(await workbench.ask('metal', {}))));
    });
  }

  get estimates(): RoutesInView | null {
    return this.inView.value && unpackColumns(this.inView.value);
  }
}
