<script lang="ts">
  import { onMount } from 'svelte';
  import type { Failure, Folder } from '../../main/api/contract.ts';
  import { call, failureOf } from '../api.ts';
  import { fileSize } from '../format.ts';
  import { workbench } from '../workbench.svelte.ts';
  import Dialog from './Dialog.svelte';
  import { filePicker, type FileQuestion } from './picker.svelte.ts';

  const { question }: { question: FileQuestion } = $props();
  const LISTED = 2000;

  let folder = $state.raw<Folder | null>(null);
  let typed = $state('');
  let chosen = $state<string[]>([]);
  let failure = $state.raw<Failure | null>(null);
  const suffix = $derived(question.extension ? `.${question.extension}` : '');
  const entries = $derived(folder?.entries.filter(({ name, isFolder }) => isFolder || name.endsWith(suffix)) ?? []);

  /** Enters a folder. A file's path is taken as the answer. */
  async function go(path: string): Promise<void> {
    try {
      folder = await call('listFolder', { path });
      if (folder.file) return question.answer([folder.path + folder.file]);
      filePicker.folder = typed = folder.path;
      chosen = [];
      failure = null;
    } catch (error) {
      failure = failureOf(error);
    }
  }

  function toggle(path: string): void {
    if (chosen.includes(path)) chosen = chosen.filter((other) => other !== path);
    else chosen = question.several ? [...chosen, path] : [path];
  }

  function onsubmit(): void {
    if (typed !== folder?.path) void go(typed);
    else if (question.isFolder) question.answer([typed]);
    else if (chosen.length > 0) question.answer([...chosen]);
  }

  onMount(() => void go(filePicker.folder ?? workbench.host?.folder ?? '.'));
</script>

<Dialog title={question.title} {failure} {onsubmit} onclose={() => question.answer([])}>
  <div class="row">
    <input class="name grow" aria-label="Path" bind:value={typed} spellcheck="false" required />
    <button type="button" disabled={!folder?.parent} onclick={() => go(folder?.parent ?? '.')}>Up</button>
  </div>
  <ul>
    {#each entries.slice(0, LISTED) as { name, isFolder, bytes } (folder?.path + name)}
      {@const path = folder?.path + name}
      <li>
        <button
          type="button"
          class="quiet row"
          disabled={question.isFolder && !isFolder}
          aria-pressed={isFolder ? undefined : chosen.includes(path)}
          onclick={() => (isFolder ? go(path) : toggle(path))}
          ondblclick={() => !isFolder && question.answer([path])}
        >
          <span class="name grow clipped" class:folder={isFolder}>{name}{isFolder ? '/' : ''}</span>
          <span class="muted">{isFolder ? '' : fileSize(bytes)}</span>
        </button>
      </li>
    {:else}
      <li class="empty">There are no {suffix} files here.</li>
    {/each}
    {#if entries.length > LISTED}<li class="empty">There are more. Type the path of the one you want.</li>{/if}
  </ul>
  {#snippet footer()}
    <span class="muted grow">These are the files of the machine that runs Slackline.</span>
    <button type="button" onclick={() => question.answer([])}>Cancel</button>
    <button class="primary" disabled={!question.isFolder && chosen.length === 0 && typed === folder?.path}>
      {question.isFolder && typed === folder?.path ? 'Choose this folder' : 'Choose'}
    </button>
  {/snippet}
</Dialog>

<style>
  ul {
    height: 320px;
    margin-top: 8px;
    border: 1px solid var(--line);
    border-radius: 4px;
    background: var(--window);
    overflow: auto;
  }

  li button {
    width: 100%;
    height: 23px;
    border-radius: 0;
    text-align: left;
  }

  li button[aria-pressed='true']:enabled {
    background: var(--selected);
  }

  .folder {
    color: var(--accent);
  }
</style>
