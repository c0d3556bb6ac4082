<script lang="ts">
  import Down from '@lucide/svelte/icons/chevrons-down';
  import Up from '@lucide/svelte/icons/chevrons-up';
  import { Pane, PaneGroup, PaneResizer } from 'paneforge';
  import { untrack } from 'svelte';
  import type { HostInfo } from '../../main/api/contract.ts';
  import LayoutView from '../layout/LayoutView.svelte';
  import Inspector from '../panels/Inspector.svelte';
  import Optimise from '../panels/Optimise.svelte';
  import Reports from '../panels/Reports.svelte';
  import Revisions from '../panels/Revisions.svelte';
  import Summary from '../panels/Summary.svelte';
  import CommandButton from '../parts/CommandButton.svelte';
  import Empty from '../parts/Empty.svelte';
  import Tabs from '../parts/Tabs.svelte';
  import { preferences } from '../preferences.svelte.ts';
  import { view } from '../view.svelte.ts';
  import { type Shown, workbench } from '../workbench.svelte.ts';

  const { host, shown }: { host: HostInfo; shown: Shown } = $props();
  const { project, summary, layout } = $derived(shown);
  const storage = preferences.panelStorage;

  /** At first the side panels get about the same width in any window, and the layout takes the rest. */
  const percentOf = (pixels: number, whole: number): number => Math.min(Math.round((100 * pixels) / whole), 40);
  const side = percentOf(230 + innerWidth / 18, innerWidth);
  const left = percentOf(170 + innerWidth / 16, innerWidth * (1 - side / 100));
  const bottom = percentOf(110 + innerHeight / 5, innerHeight - 66);

  const TALL_PERCENT = 76;
  let bottomPane = $state<ReturnType<typeof Pane>>();

  /** The flag follows the pane's size, and a command sets it to ask for the other size. */
  $effect(() => {
    const isTall = view.isBottomTall;
    untrack(() => {
      if (bottomPane && isTall !== bottomPane.getSize() > 50) bottomPane.resize(isTall ? TALL_PERCENT : bottom);
    });
  });
</script>

<main>
  <PaneGroup direction="horizontal" autoSaveId="side" {storage}>
    <Pane minSize={40}>
      <PaneGroup direction="vertical" autoSaveId="bottom" {storage}>
        <Pane minSize={20}>
          <PaneGroup direction="horizontal" autoSaveId="left" {storage}>
            <Pane defaultSize={left} minSize={12} collapsible>
              <div class="left">
                <Summary {summary} baseline={workbench.baseline ?? project.revisions[0]} />
                <Revisions revisions={project.revisions} />
              </div>
            </Pane>
            <PaneResizer class="resizer" aria-label="Resize the left panel" />
            <Pane minSize={30}>
              {#if project.isPlaced}
                {#key project.base}<LayoutView {shown} />{/key}
              {:else}
                <Empty title="This design has no placement to draw">It can still be timed, sized and exported.</Empty>
              {/if}
            </Pane>
          </PaneGroup>
        </Pane>
        <PaneResizer class="resizer" aria-label="Resize the bottom panel" />
        <Pane
          bind:this={bottomPane}
          defaultSize={bottom}
          minSize={15}
          collapsible
          onResize={(size) => (view.isBottomTall = size > 50)}
        >
          <div class="bottom">
            {#key workbench.inputSet}<Reports {host} {shown} />{/key}

            <span><CommandButton command="tallPanel" icon={view.isBottomTall ? Down : Up} /></span>
          </div>
        </Pane>
      </PaneGroup>
    </Pane>
    <PaneResizer class="resizer" aria-label="Resize the right panel" />
    <Pane defaultSize={side} minSize={12} collapsible>
      <Tabs
        label="Side panel"
        tabs={[
          ['inspect', 'Inspector'],
          ['optimise', 'Optimiser'],
        ]}
        bind:value={view.side}
      >
        {#if view.side === 'inspect'}<Inspector {shown} />{/if}
        <!-- Always there, so that it keeps what was typed. -->
        <div class="optimiser" hidden={view.side !== 'optimise'}>
          <Optimise algorithms={host.algorithms} dbuPerUm={layout.dbuPerUm} />
        </div>
      </Tabs>
    </Pane>
  </PaneGroup>
</main>

<style>
  main {
    flex: 1;
    min-height: 0;
  }

  .left {
    display: flex;
    flex-direction: column;
    height: 100%;
    background: var(--panel);
    contain: strict;
  }

  .bottom {
    position: relative;
    height: 100%;
  }

  .bottom > span {
    position: absolute;
    top: 3px;
    right: 3px;
    background: var(--panel);
  }

  .optimiser {
    height: 100%;
  }

  main :global(.resizer) {
    position: relative;
    z-index: 2;
    flex: 0 0 1px;
    background: var(--line);
  }

  /* Wider to the pointer than to the eye. */
  main :global(.resizer::after) {
    content: '';
    position: absolute;
    inset: -3px;
  }

  main :global(.resizer:is(:hover, [data-active])) {
    background: var(--accent);
  }
</style>
