<script lang="ts">
  import { NETWORK_FIGURES } from '../../app/clock/view/figures.ts';
  import type { ClockOverview } from '../../main/api/contract.ts';
  import { capitalised, decimal } from '../format.ts';
  import JobProgress from '../parts/JobProgress.svelte';
  import Panel from '../parts/Panel.svelte';
  import PathName from '../parts/PathName.svelte';
  import { workbench } from '../workbench.svelte.ts';
  import { clock } from './clock.svelte.ts';

  const { overview, onbuild }: { overview: ClockOverview; onbuild: () => void } = $props();
  const { network, networks } = $derived(overview);
  const disabled = $derived(workbench.isBusy);
</script>

<Panel title="Network">
  <div class="body">
    {#if network}
      <dl class="fields">
        <dt>Name</dt>
        <dd>
          {#if networks.length > 1}
            <select
              aria-label="Network"
              value={network.net}
              {disabled}
              onchange={({ currentTarget: { value } }) => workbench.attempt(() => clock.load(value))}
            >
              {#each networks as name (name)}<option value={name}>{name}</option>{/each}
            </select>
          {:else}
            <PathName name={network.net} />
          {/if}
        </dd>
        <dt>Topology</dt>
        <dd>{capitalised(network.topology)}</dd>
        {#each NETWORK_FIGURES as { label, unit, digits, of } (label)}
          <dt>{label}</dt>
          <dd data-figure={label} data-value={of(network)}>{decimal(of(network), digits)} {unit}</dd>
        {/each}
        {#if clock.check}
          <dt>50% delay, ngspice</dt>
          <dd>{decimal(clock.check.ngspice.maxDelayPs, 2)} ps</dd>
          <dt>Skew, ngspice</dt>
          <dd>{decimal(clock.check.ngspice.skewPs, 3)} ps</dd>
        {/if}
      </dl>
      {#each network.warnings as warning (warning)}<p class="warning">{warning}</p>{/each}
    {:else}
      <p class="muted">None in this revision.</p>
    {/if}
    <div class="row actions">
      {#if workbench.job?.ticket.name === 'clockCheck'}
        <JobProgress />
      {:else}
        <button {disabled} onclick={onbuild}>Build…</button>
        {#if network?.topology === 'tree' || network?.topology === 'links'}
          <button
            {disabled}
            title="Restore zero skew around the present links. The tree loses its widths."
            onclick={() => workbench.attempt(() => clock.change('clockRetune', {}))}
          >
            Retune
          </button>
        {/if}
        {#if network}
          <button
            {disabled}
            title="Simulate the network with ngspice"
            onclick={() => workbench.attempt(() => clock.checkWithNgspice())}
          >
            Check
          </button>
        {/if}
      {/if}
    </div>
  </div>
</Panel>

<style>
  .body {
    display: grid;
    gap: 8px;
    padding: 0 12px 12px;
  }

  dl {
    row-gap: 2px;
  }

  dd {
    justify-self: end;
    max-width: 100%;
  }

  select {
    max-width: 100%;
  }

  .actions {
    gap: 6px;
    height: 28px;
  }

  .warning {
    color: var(--warning);
    overflow-wrap: anywhere;
  }
</style>
