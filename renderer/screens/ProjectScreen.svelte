<script lang="ts">
  import Command from '@lucide/svelte/icons/command';
  import Moon from '@lucide/svelte/icons/moon';
  import Redo from '@lucide/svelte/icons/redo-2';
  import Sun from '@lucide/svelte/icons/sun';
  import Undo from '@lucide/svelte/icons/undo-2';
  import { onDestroy, untrack } from 'svelte';
  import type { HostInfo } from '../../main/api/contract.ts';
  import icon from '../../resources/icons/icon.svg';
  import ClockWorkspace from '../clock/ClockWorkspace.svelte';
  import { hintFor, isEnabled, runCommand } from '../commands.ts';
  import { baseName, capitalised, decimal, duration } from '../format.ts';
  import { jobs } from '../jobs.svelte.ts';
  import { lens } from '../lens.svelte.ts';
  import LensPicker from '../panels/LensPicker.svelte';
  import Search from '../panels/Search.svelte';
  import CommandButton from '../parts/CommandButton.svelte';
  import MenuBar from '../parts/MenuBar.svelte';
  import Popover from '../parts/Popover.svelte';
  import { preferences } from '../preferences.svelte.ts';
  import { selection } from '../selection.svelte.ts';
  import { view } from '../view.svelte.ts';
  import { type Shown, workbench } from '../workbench.svelte.ts';
  import TimingWorkspace from './TimingWorkspace.svelte';

  const { host, shown }: { host: HostInfo; shown: Shown } = $props();
  /** In characters: about what the smallest window shows. */
  const LONG_STATUS = 130;
  const { project, layout } = $derived(shown);
  const running = $derived(jobs.active.find(({ ticket }) => ticket.name === 'optimize'));

  // A project opens on what was last worked on in it.
  view.workspace = untrack(() => (project.inputs.length === 0 || 'clock' in shown.summary ? 'clock' : 'timing'));

  // What is selected goes by id, and would be something else among other inputs.
  $effect.pre(() => {
    if (workbench.inputSet !== null) untrack(() => (selection.clear(), (selection.endpoints = [])));
  });

  $effect(() => {
    void lens.asked;
    if (workbench.revision !== null) untrack(() => workbench.attempt(() => selection.update()));
  });

  onDestroy(() => {
    selection.clear();
    selection.endpoints = [];
    view.compared = view.described = null;
  });
</script>

<header class="row">
  <button class="quiet icon" title="Start screen" aria-label="Start screen" onclick={() => runCommand('close')}>
    <img src={icon} alt="" width="20" height="20" />
  </button>
  {#if !host.isDesktop}<MenuBar />{/if}
  <span class="divider"></span>
  <h1 class="clipped" title={project.path}>{project.design}</h1>
  {#if project.isReadOnly}<span class="badge">read-only</span>{/if}
  {#if project.inputs.length > 0}
    <div class="segments spaced" role="tablist" aria-label="Workspace">
      {#each ['timing', 'clock'] as const as name (name)}
        <button role="tab" aria-selected={view.workspace === name} onclick={() => (view.workspace = name)}>
          {capitalised(name)}
        </button>
      {/each}
    </div>
  {/if}
  {#if view.workspace === 'timing'}<LensPicker summary={shown.summary} />{/if}
  <span class="grow"></span>
  {#if view.workspace === 'timing'}<Search />{/if}
  <CommandButton command="undo" icon={Undo} />
  <CommandButton command="redo" icon={Redo} />
  <span class="divider"></span>
  <CommandButton command="palette" icon={Command} />
  <CommandButton command="theme" icon={preferences.theme === 'dark' ? Sun : Moon} />
  <button class="spaced" title={hintFor('export')} onclick={() => runCommand('export')}>Export…</button>
  {#if view.workspace === 'timing'}
    <button
      class="spaced primary"
      title={hintFor('optimise')}
      disabled={!isEnabled('optimise')}
      onclick={() => runCommand('optimise')}
    >
      Optimise…
    </button>
  {/if}
</header>

{#if view.workspace === 'clock'}
  <main><ClockWorkspace {shown} /></main>
{:else}
  {#key preferences.panelResets}<TimingWorkspace {host} {shown} />{/key}
{/if}

<footer class="row muted">
  {#if workbench.loading}<i class="spinner"></i>{/if}
  <span class="clipped grow" role="status" title={workbench.status}>
    {workbench.loading ? `${workbench.loading}…` : workbench.status}
  </span>
  {#if workbench.status.length > LONG_STATUS && !workbench.loading}
    <Popover label="Read all" class="link" opensUp><p class="message">{workbench.status}</p></Popover>
  {/if}
  {#if running}
    <button class="link" onclick={() => runCommand('jobs')}>
      Optimising, {decimal(100 * running.progress.fraction)}%
    </button>
  {/if}
  <span>{layout.periodPs === null ? 'No clock' : `Period ${duration(layout.periodPs)}`}</span>
  <span>{decimal(shown.summary.cells)} cells</span>
  <span class="file clipped" title={project.path}>{baseName(project.path)} · revision {project.current}</span>
</footer>

<style>
  header {
    flex: none;
    gap: 2px;
    height: 42px;
    padding: 0 10px 0 8px;
    border-bottom: 1px solid var(--line);
  }

  h1 {
    margin: 0 4px;
    font-size: 13px;
    font-weight: 600;
  }

  main {
    flex: 1;
    min-height: 0;
  }

  .spaced {
    margin-left: 4px;
  }

  footer {
    flex: none;
    gap: 16px;
    height: 24px;
    padding: 0 12px;
    border-top: 1px solid var(--line);
    font-size: 11.5px;
    white-space: nowrap;
    contain: strict;
  }

  .message {
    width: 280px;
    padding: 4px 8px;
    color: var(--text);
    font-size: 12px;
    white-space: normal;
    overflow-wrap: anywhere;
  }

  .spinner {
    margin-right: -8px;
  }

  .file {
    max-width: 30%;
  }
</style>
