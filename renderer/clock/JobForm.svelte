<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { JobName } from '../../main/api/contract.ts';
  import JobProgress from '../parts/JobProgress.svelte';
  import Panel from '../parts/Panel.svelte';
  import { workbench } from '../workbench.svelte.ts';

  interface Props {
    title: string;
    /** The button's words. While the job runs, its progress stands in the button's place. */
    action: string;
    job: JobName;
    start: () => Promise<void>;
    disabled?: boolean;
    /** Labels and inputs, in turn. */
    children: Snippet;
  }

  const { title, action, job, start, disabled = false, children }: Props = $props();

  function onsubmit(event: SubmitEvent): void {
    event.preventDefault();
    void workbench.attempt(start);
  }
</script>

<Panel {title}>
  <form {onsubmit}>
    <div class="fields">{@render children()}</div>
    {#if workbench.job?.ticket.name === job}
      <JobProgress />
    {:else}
      <button class="primary" disabled={workbench.isBusy || disabled}>{action}</button>
    {/if}
  </form>
</Panel>

<style>
  form {
    display: grid;
    grid-template: auto 28px / minmax(0, 1fr);
    gap: 8px;
    padding: 0 12px 12px;
  }
</style>
