<script lang="ts">
  import Camera from '@lucide/svelte/icons/camera';
  import Layers from '@lucide/svelte/icons/layers';
  import Maximize from '@lucide/svelte/icons/maximize';
  import Pointer from '@lucide/svelte/icons/mouse-pointer-2';
  import Move from '@lucide/svelte/icons/move';
  import Play from '@lucide/svelte/icons/play';
  import Ruler from '@lucide/svelte/icons/ruler';
  import Box from '@lucide/svelte/icons/square-dashed';
  import ZoomIn from '@lucide/svelte/icons/zoom-in';
  import ZoomOut from '@lucide/svelte/icons/zoom-out';
  import { capitalised, shortMaster } from '../format.ts';
  import CommandButton from '../parts/CommandButton.svelte';
  import Popover from '../parts/Popover.svelte';
  import Segments from '../parts/Segments.svelte';
  import { view } from '../view.svelte.ts';
  import { workbench } from '../workbench.svelte.ts';
  import LayerList from './LayerList.svelte';
  import type { Palette } from './palette.ts';
  import { chosenBuffer } from './pointer.svelte.ts';
  import { COLOURINGS } from './shading.ts';
  import type { Wiring } from './wiring.svelte.ts';

  const { wiring, palette }: { wiring: Wiring; palette: Palette } = $props();

  const TOOLS = [
    ['select', Pointer],
    ['box', Box],
    ['move', Move],
    ['buffer', Play],
    ['ruler', Ruler],
  ] as const;
</script>

<div class="bar row" role="group" aria-label="Layout tools">
  {#each TOOLS as [tool, icon] (tool)}
    <CommandButton command="{tool}Tool" {icon} isPressed={view.tool === tool} />
  {/each}
  {#if view.tool === 'buffer'}
    <select
      class="name"
      aria-label="Buffer to insert"
      bind:value={chosenBuffer, (name) => (view.buffer = name ?? null)}
    >
      <option value={undefined}>Best size</option>
      {#each workbench.buffers ?? [] as name (name)}<option value={name}>{shortMaster(name)}</option>{/each}
    </select>
  {/if}
  <span class="grow"></span>
  <Segments
    label="Colour by"
    choices={COLOURINGS.map((name) => [name, capitalised(name)])}
    bind:value={view.colouring}
  />
  <Popover label="Layers" class="quiet icon">
    {#snippet button()}<Layers size={16} />{/snippet}
    <LayerList {wiring} {palette} />
  </Popover>
  <span class="divider"></span>
  <CommandButton command="zoomOut" icon={ZoomOut} />
  <CommandButton command="zoomIn" icon={ZoomIn} />
  <CommandButton command="fit" icon={Maximize} />
  <CommandButton command="savePicture" icon={Camera} />
</div>

<style>
  .bar {
    gap: 2px;
    height: 34px;
    padding: 0 6px;
    border-bottom: 1px solid var(--line);
    background: var(--panel);
    overflow: hidden;
  }

  select {
    min-width: 70px;
    max-width: 170px;
    margin-left: 4px;
  }
</style>
