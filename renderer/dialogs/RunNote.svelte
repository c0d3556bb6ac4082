<!-- What was found in a flow's run, and what is still needed. -->
<script lang="ts">
  import type { FoundRun } from '../../main/api/contract.ts';
  import { counted } from '../format.ts';
  import { inputs } from './inputs.svelte.ts';

  const { run }: { run: FoundRun } = $props();
  const { corners, env = {}, flow } = $derived(run.paths);
  const { project } = $derived(inputs.form);
  /** An update keeps the project's own, but for the libraries of corners that it does not have. */
  const missing = $derived(
    run.missing.filter(
      ({ kind }) => !project || (kind === 'lib' && corners.some(({ name }) => !project.corners.includes(name))),
    ),
  );
</script>

<section class="row" aria-label="The run">
  <div class="grow">
    <strong title={run.folder}>A run of {run.flow}: {run.design}</strong>
    <p
      class="muted"
      title={Object.entries(env)
        .map((pair) => pair.join(' = '))
        .join('\n')}
    >
      {counted(corners.length, 'corner')}, {counted(flow?.dontUse.length ?? 0, 'excluded cell')} and
      {counted(Object.keys(env).length, 'value')} for ::env. {run.remarks.join(' ')}
    </p>
    {#if missing.length > 0}
      <p class="warning">
        Not found: {missing.map(({ what }) => what).join('; ')}. Say where the PDK is, or add the files below.
      </p>
    {/if}
  </div>
  <button type="button" onclick={() => inputs.perform(() => inputs.choosePdk())}>PDK folder…</button>
</section>

<style>
  section {
    gap: 12px;
    padding: 9px 12px;
    border-radius: 8px;
    background: var(--hover);
    overflow-wrap: anywhere;
  }

  .warning {
    color: var(--warning);
  }
</style>
