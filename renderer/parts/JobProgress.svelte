<script lang="ts">
  import { workbench } from '../workbench.svelte.ts';
</script>

{#if workbench.job}
  {@const { progress, isCancelling } = workbench.job}
  <div class="row grow">
    <div class="grow clipped">
      <p class="clipped" title={progress.stage}>{isCancelling ? 'Cancelling' : progress.stage}…</p>
      <progress value={progress.fraction} aria-label="Progress"></progress>
    </div>
    <button type="button" disabled={isCancelling} onclick={() => workbench.attempt(() => workbench.cancel())}>
      Cancel
    </button>
  </div>
{/if}

<style>
  progress {
    margin-top: 4px;
  }
</style>
