<script lang="ts">
  import type { Component } from 'svelte';
  import { on } from 'svelte/events';
  import { COMMAND_EVENT } from '../app/view/commands.ts';
  import BuildDialog from './clock/BuildDialog.svelte';
  import { onMenuCommand, onShortcut } from './commands.ts';
  import { contextMenu } from './context-menu.svelte.ts';
  import ExportDialog from './dialogs/ExportDialog.svelte';
  import FilePicker from './dialogs/FilePicker.svelte';
  import ImportDialog from './dialogs/ImportDialog.svelte';
  import { inputs } from './dialogs/inputs.svelte.ts';
  import Palette from './dialogs/Palette.svelte';
  import { filePicker } from './dialogs/picker.svelte.ts';
  import ResizeDialog from './dialogs/ResizeDialog.svelte';
  import RevisionDialog from './dialogs/RevisionDialog.svelte';
  import ShortcutsDialog from './dialogs/ShortcutsDialog.svelte';
  import { baseName } from './format.ts';
  import { Painter } from './layout/painter.ts';
  import { resume } from './optimising.ts';
  import ContextMenu from './parts/ContextMenu.svelte';
  import ProjectScreen from './screens/ProjectScreen.svelte';
  import StartScreen from './screens/StartScreen.svelte';
  import { view } from './view.svelte.ts';
  import { workbench } from './workbench.svelte.ts';

  const { host, shown, dialog } = $derived(workbench);
  const described = $derived(shown?.project.revisions.find(({ id }) => id === view.described));

  const addressed = (): string | null => new URLSearchParams(location.hash.slice(1)).get('project');

  /** An address that differs only in its project does not load the page again. */
  function onhashchange(): void {
    const project = addressed();
    if (project && project !== workbench.path) void workbench.attempt(() => workbench.open(project));
  }

  async function start(): Promise<void> {
    const { opening, runningJobs, examples } = await workbench.loadHost();
    const remembered = addressed();
    const project = remembered ?? opening.project;
    const opened = project && workbench.open(project);
    for (const ticket of runningJobs) void workbench.attempt(() => resume(ticket));
    if (!project && runningJobs.length === 0 && remembered === null && opening.example)
      await workbench.openExample(examples[0]);
    await opened;
  }

  void workbench.attempt(start);
  // The layout itself says so if there is no WebGL.
  Painter.shared().catch(() => {});

  $effect(() => on(window, COMMAND_EVENT, (event) => onMenuCommand(event as CustomEvent)));

  function unfetched(): void {
    [workbench.dialog, workbench.error] = [null, 'That part of Slackline could not be loaded. Reload the page.'];
  }

  function ondragover(event: DragEvent): void {
    if (event.dataTransfer?.types.includes('Files')) event.preventDefault();
  }

  function ondrop(event: DragEvent): void {
    const { dataTransfer } = event;
    if (!dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    void inputs.perform(() => inputs.drop(dataTransfer));
  }
</script>

<svelte:window onkeydown={onShortcut} {ondragover} {ondrop} {onhashchange} />

<svelte:head>
  <title>{shown ? `${baseName(shown.project.path)} – ` : ''}Slackline</title>
</svelte:head>

<!-- A dialog that brings a large library is fetched when it is first opened. -->
{#snippet fetched(module: Promise<{ default: Component }>)}
  {#await module.catch(unfetched) then loaded}{#if loaded}<loaded.default />{/if}{/await}
{/snippet}

{#if host}
  {#if shown}
    {#key workbench.path}<ProjectScreen {host} {shown} />{/key}
    {#if dialog === 'export'}<ExportDialog {host} project={shown.project} />{/if}
    {#if dialog === 'resize'}<ResizeDialog />{/if}
    {#if dialog === 'constraints'}{@render fetched(import('./constraints/ConstraintsDialog.svelte'))}{/if}
    {#if described}<RevisionDialog revision={described} />{/if}
  {:else}
    <StartScreen {host} />
  {/if}
  <!-- Always there, so that closing it loses nothing that was typed. -->
  <ImportDialog {host} />
  {#if dialog === 'clockBuild'}<BuildDialog {host} onclose={() => (workbench.dialog = null)} />{/if}
  {#if dialog === 'palette'}<Palette />{/if}
  {#if dialog === 'manual'}{@render fetched(import('./manual/ManualDialog.svelte'))}{/if}
  {#if dialog === 'shortcuts'}<ShortcutsDialog />{/if}
  {#if contextMenu.shown}{#key contextMenu.shown}<ContextMenu {...contextMenu.shown} />{/key}{/if}
  {#if filePicker.question}<FilePicker question={filePicker.question} />{/if}
{/if}

{#if workbench.error && dialog !== 'resize'}
  <div class="toast floating row" role="alert">
    <span class="grow">{workbench.error}</span>
    <button class="quiet" onclick={() => (workbench.error = null)}>Dismiss</button>
  </div>
{/if}

<style>
  .toast {
    position: fixed;
    top: 84px;
    left: 50%;
    z-index: 10;
    width: max-content;
    max-width: min(560px, 90vw);
    padding: 8px 8px 8px 12px;
    border-color: var(--bad);
    overflow-wrap: anywhere;
    translate: -50%;
  }
</style>
