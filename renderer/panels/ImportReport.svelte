<script lang="ts">
  import { NOT_LEGAL } from '../../app/design/legalize/misplaced.ts';
  import { isAboutTwoCorners } from '../../app/formats/link/corners.ts';
  import type { ProjectView } from '../../main/api/contract.ts';
  import { isEnabled, runCommand } from '../commands.ts';
  import { inputs as forms } from '../dialogs/inputs.svelte.ts';
  import { baseName, capitalised, counted, decimal, filePlace } from '../format.ts';

  const { report, inputs }: Pick<ProjectView, 'report' | 'inputs'> = $props();
  const LISTED = 300;

  const rounded = (value: number): number => Number(value.toPrecision(5));
  const loops = $derived(report.brokenLoops.map(({ from, to }) => `${from} → ${to}`));
</script>

{#snippet folded(summary: string, names: string[], count = names.length)}
  <details>
    <summary>{summary}</summary>
    <p class="name names">{names.slice(0, LISTED).join('\n')}</p>
    {#if count > LISTED}<p class="names muted">and {decimal(count - LISTED)} more</p>{/if}
  </details>
{/snippet}

<dl class="fields">
  <dt>Wires</dt>
  <dd>
    {rounded(report.wire.ohmPerUm)} Ω/µm and {rounded(report.wire.fFPerUm)} fF/µm
    <span class="muted">({report.wire.source})</span>
  </dd>
  <dt>Notices</dt>
  <dd>
    {#each report.notices as { severity, file, line, message }, index (index)}
      <p>
        {#if severity === 'warning'}<span class="warning">Warning</span>{/if}
        {#if file}<span class="name place" title={file}>{filePlace(file, line)}</span>{/if}
        {message}
        {#if isAboutTwoCorners({ severity, file, line, message }) && forms.canUpdate}
          <button class="link" onclick={() => forms.open('update').shareOutStored()}>Name the corners…</button>
        {/if}
      </p>
    {:else}
      None
    {/each}
    {#if report.notices.some(({ message }) => message.startsWith(NOT_LEGAL)) && isEnabled('legalize')}
      <p><button class="link" onclick={() => runCommand('legalize')}>Legalise the placement</button></p>
    {/if}
  </dd>
  <dt>Unconstrained</dt>
  <dd>
    {#each report.unconstrained as { reason, count, pins } (reason)}
      {@render folded(`${capitalised(reason)}: ${counted(count, 'endpoint')}`, pins, count)}
    {:else}
      None
    {/each}
  </dd>
  <dt>Broken loops</dt>
  <dd>
    {#if loops.length > 0}{@render folded(`Cut at ${counted(loops.length, 'arc')}`, loops)}{:else}None{/if}
  </dd>
  <dt>Inputs</dt>
  <dd>
    {@render folded(
      `${counted(inputs.length, 'file')}, kept in the project`,
      inputs.map(({ name, scope }) => baseName(name) + (scope ? ` (${scope})` : '')),
    )}
    {#if forms.canUpdate}<button class="link" onclick={() => forms.open('update')}>Update the inputs…</button>{/if}
  </dd>
</dl>

<style>
  dl {
    align-items: baseline;
    gap: 8px 20px;
    align-content: start;
    height: 100%;
    padding: 10px 12px;
    overflow: auto;
    overflow-wrap: anywhere;
  }

  p + p {
    margin-top: 2px;
  }

  summary {
    width: fit-content;
    cursor: pointer;
  }

  .names {
    margin-left: 14px;
    white-space: pre-line;
  }

  .warning {
    margin-right: 4px;
    color: var(--warning);
  }

  .place {
    margin-right: 4px;
    color: var(--accent);
  }
</style>
