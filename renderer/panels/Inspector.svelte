<script lang="ts">
  import type { Target } from '../../app/view/inspect.ts';
  import { decimal, duration } from '../format.ts';
  import Panel from '../parts/Panel.svelte';
  import PathName from '../parts/PathName.svelte';
  import { workbench } from '../workbench.svelte.ts';

  const { dbuPerUm }: { dbuPerUm: number } = $props();
  const cell = $derived(workbench.selection?.cell);
  const net = $derived(workbench.selection?.net);
  const um = (dbu: number): string => decimal(dbu / dbuPerUm, 3);
</script>

{#snippet slack(slackPs: number | null)}
  <dt>Slack</dt>
  <dd class:bad={(slackPs ?? 0) < 0}>{slackPs === null ? 'Not constrained' : duration(slackPs)}</dd>
{/snippet}

{#snippet link(name: string, target: Target)}
  <button class="link" onclick={() => workbench.attempt(() => workbench.select(target, true))}>
    <PathName {name} />
  </button>
{/snippet}

<Panel title="Selection" fills>
  {#if cell}
    <article>
      <h3 class="name">{cell.name}</h3>
      <dl class="fields">
        <dt>{cell.isNew ? 'New cell' : 'Cell'}</dt>
        <dd class="name">{cell.master}</dd>
        {#if cell.oldMaster}
          <dt>Was</dt>
          <dd class="name">{cell.oldMaster}</dd>
        {/if}
        {@render slack(cell.slackPs)}
        <dt>Area</dt>
        <dd>{decimal(cell.areaUm2, 3)} µm²</dd>
        {#if cell.outline}
          <dt>{cell.isFixed ? 'Fixed at' : 'At'}</dt>
          <dd>{um(cell.outline.left)}, {um(cell.outline.bottom)} µm</dd>
        {/if}
        {#each cell.pins as pin (pin.name)}
          <dt class="name clipped" title="{pin.name} ({pin.direction})">{pin.name}</dt>
          <dd>
            {#if pin.net}
              {@render link(pin.net.name, { kind: 'net', id: pin.net.id })}
            {:else}
              <span class="muted">Not connected</span>
            {/if}
          </dd>
        {/each}
      </dl>
    </article>
  {/if}
  {#if net}
    <article>
      <h3 class="name">{net.name}</h3>
      <dl class="fields">
        <dt>Net</dt>
        <dd>{decimal(net.pinCount)} pins{net.route.length > 0 ? `, ${decimal(net.lengthUm, 1)} µm` : ''}</dd>
        {@render slack(net.slackPs)}
        {#each net.pins as pin, index (index)}
          <dt>{pin.drives ? 'Driver' : index === 0 || net.pins[index - 1].drives ? 'Loads' : ''}</dt>
          <dd>{@render link(pin.name, pin.owner)}</dd>
        {/each}
      </dl>
      {#if net.pinCount > net.pins.length}<p class="muted">and {decimal(net.pinCount - net.pins.length)} more</p>{/if}
    </article>
  {/if}
  {#if !cell && !net}
    <p class="hint muted">Click a cell in the layout, or find a cell, net or port by name.</p>
  {/if}
</Panel>

<style>
  article,
  .hint {
    padding: 0 12px 10px;
    overflow-wrap: anywhere;
  }

  article + article {
    padding-top: 10px;
    border-top: 1px solid var(--line);
  }

  h3 {
    margin-bottom: 5px;
  }

  dl {
    grid-template-columns: 62px minmax(0, 1fr);
    gap: 2px 8px;
  }
</style>
