<script lang="ts">
  import ExportDialog from './dialogs/ExportDialog.svelte';
  import FilePicker from './dialogs/FilePicker.svelte';
  import ImportDialog from './dialogs/ImportDialog.svelte';
  import { filePicker } from './dialogs/picker.svelte.ts';
  import { baseName } from './format.ts';
  import ProjectScreen from './screens/ProjectScreen.svelte';
  import StartScreen from './screens/StartScreen.svelte';
  import { workbench } from './workbench.svelte.ts';

  void workbench.attempt(() => workbench.start());
</script>

<svelte:head>
  <title>{workbench.shown ? `${baseName(workbench.shown.project.path)} – ` : ''}Slackline</title>
</svelte:head>

{#if workbench.host}
  {#if workbench.shown}
    <ProjectScreen host={workbench.host} shown={workbench.shown} />
    {#if workbench.dialog === 'export'}
      <ExportDialog host={workbench.host} project={workbench.shown.project} />
    {/if}
  {:else}
    <StartScreen host={workbench.host} />
  {/if}
  <!-- Always there, so that closing it loses nothing that was typed. -->
  <ImportDialog host={workbench.host} />
  {#if filePicker.question}
    <FilePicker question={filePicker.question} />
  {/if}
{/if}

{#if workbench.error}
  <div class="toast row" role="alert">
    <span class="grow">{workbench.error}</span>
    <button class="quiet" onclick={() => (workbench.error = null)}>Dismiss</button>
  </div>
{/if}

<style>
  .toast {
    position: fixed;
    top: 52px;
    left: 50%;
    z-index: 10;
    width: max-content;
    max-width: min(560px, 90vw);
    padding: 8px 8px 8px 12px;
    border: 1px solid var(--bad);
    border-radius: 6px;
    background: var(--raised);
    overflow-wrap: anywhere;
    translate: -50%;
  }
</style>
