<script lang="ts">
  import type { HostInfo } from '../../main/api/contract.ts';
  import icon from '../../resources/icons/icon.svg';
  import { openProject } from '../dialogs/picker.svelte.ts';
  import JobProgress from '../parts/JobProgress.svelte';
  import { workbench } from '../workbench.svelte.ts';

  const { host }: { host: HostInfo } = $props();
</script>

{#snippet card(title: string, description: string, action: () => unknown, note = '')}
  <button class="card" disabled={workbench.isBusy} onclick={() => workbench.attempt(async () => action())}>
    <span class="row"><strong class="grow">{title}</strong><span class="note">{note}</span></span>
    <span class="muted">{description}</span>
  </button>
{/snippet}

<main>
  <header class="row">
    <img src={icon} alt="" width="52" height="52" />
    <div>
      <h1>Slackline <span class="muted">{host.version}</span></h1>
      <p class="muted">Timing closure on placed chip designs</p>
    </div>
  </header>
  <section>
    <h2 class="heading">Your designs</h2>
    {@render card(
      'Import a design…',
      'Make a project from LEF, Liberty, DEF or Verilog, and SDC.',
      () => (workbench.dialog = 'import'),
    )}
    {@render card('Open a project…', 'Continue with a .slackline file and all its revisions.', openProject)}
  </section>
  <section>
    <h2 class="heading">Examples</h2>
    {#each host.examples as example (example.name)}
      {@render card(
        example.title,
        example.description,
        () => workbench.openExample(example),
        example.exists ? 'Continue' : '',
      )}
    {/each}
  </section>
  <footer>
    {#if workbench.job && workbench.dialog === null}
      <JobProgress />
    {:else if workbench.loading}
      <p class="muted" role="status">{workbench.loading}…</p>
    {/if}
  </footer>
</main>

<style>
  main {
    display: grid;
    grid-template-columns: 1fr 1fr;
    gap: 28px 24px;
    width: min(820px, 100%);
    margin: auto;
    padding: 24px;
    overflow: auto;
  }

  header,
  footer {
    grid-column: 1 / -1;
    gap: 14px;
  }

  footer {
    height: 52px;
  }

  h1 {
    font-size: 24px;
    font-weight: 600;
    line-height: 1.2;
  }

  h1 span {
    font-size: 12px;
    font-weight: normal;
  }

  section,
  .card {
    display: flex;
    flex-direction: column;
    gap: 8px;
  }

  .card {
    gap: 3px;
    height: auto;
    padding: 12px 14px;
    border-color: var(--line);
    border-radius: 6px;
    background: var(--panel);
    text-align: left;
    white-space: normal;
  }

  strong {
    font-size: 13.5px;
    font-weight: 600;
  }

  .note {
    color: var(--accent);
  }
</style>
