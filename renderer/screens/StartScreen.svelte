<script lang="ts">
  import Clock from '@lucide/svelte/icons/clock';
  import Cpu from '@lucide/svelte/icons/cpu';
  import FileInput from '@lucide/svelte/icons/file-input';
  import FolderOpen from '@lucide/svelte/icons/folder-open';
  import Keyboard from '@lucide/svelte/icons/keyboard';
  import Moon from '@lucide/svelte/icons/moon';
  import Sun from '@lucide/svelte/icons/sun';
  import type { Component } from 'svelte';
  import type { HostInfo } from '../../main/api/contract.ts';
  import icon from '../../resources/icons/icon.svg';
  import { runCommand } from '../commands.ts';
  import DropZone from '../dialogs/DropZone.svelte';
  import { when } from '../format.ts';
  import CommandButton from '../parts/CommandButton.svelte';
  import JobProgress from '../parts/JobProgress.svelte';
  import PathName from '../parts/PathName.svelte';
  import { preferences } from '../preferences.svelte.ts';
  import { workbench } from '../workbench.svelte.ts';

  const { host }: { host: HostInfo } = $props();
  const disabled = $derived(workbench.loading !== null || (workbench.job !== null && !workbench.job.isBackground));
</script>

{#snippet card(Icon: Component<{ size: number }>, title: string, description: string, action: () => unknown, note = '')}
  <button class="card row" {disabled} onclick={() => workbench.attempt(action)}>
    <Icon size={18} />
    <span class="words grow">
      <span class="row"><strong class="grow">{title}</strong><span class="note">{note}</span></span>
      <span class="muted">{description}</span>
    </span>
  </button>
{/snippet}

<main>
  <div class="page">
    <header class="row">
      <img src={icon} alt="" width="48" height="48" />
      <div class="grow">
        <h1>Slackline <span class="muted">{host.version}</span></h1>
        <p class="muted">Find the timing problem, try a fix, see the result at once.</p>
      </div>
      <div class="progress">
        {#if workbench.job && workbench.dialog === null}
          <JobProgress />
        {:else if workbench.loading}
          <p class="muted row" role="status"><i class="spinner"></i>{workbench.loading}…</p>
        {/if}
      </div>
      <span>
        <CommandButton command="shortcuts" icon={Keyboard} />
        <CommandButton command="theme" icon={preferences.theme === 'dark' ? Sun : Moon} />
      </span>
    </header>
    <section>
      <h2 class="heading">Your design</h2>
      <DropZone isLarge />
      {@render card(FileInput, 'Import a design…', 'Add the files kind by kind.', () => runCommand('import'))}
      {@render card(FolderOpen, 'Open a project…', 'A .slackline file, with all its revisions.', () =>
        runCommand('open'),
      )}
      {@render card(
        Clock,
        'Build a clock network…',
        'From a UCLA/IBM or ISPD sink file.',
        () => (workbench.dialog = 'clockBuild'),
      )}
    </section>
    <section>
      <h2 class="heading">Examples</h2>
      {#each host.examples as example (example.name)}
        {@render card(
          Cpu,
          example.title,
          example.description,
          () => workbench.openExample(example),
          example.exists ? 'Continue' : '',
        )}
      {/each}
    </section>
    <section class="recent" aria-label="Recent projects">
      <h2 class="heading">Recent projects</h2>
      <ul>
        {#each preferences.recent as { path, design, opened } (path)}
          <li>
            <button class="quiet" {disabled} onclick={() => workbench.attempt(() => workbench.open(path))}>
              <strong class="clipped">{design}</strong>
              <span class="muted"><PathName name={path} /></span>
              <span class="muted">{when(opened)}</span>
            </button>
          </li>
        {:else}
          <li class="muted">Projects that you open are listed here. The first example is a good place to start.</li>
        {/each}
      </ul>
    </section>
  </div>
</main>

<style>
  main {
    display: flex;
    flex: 1;
    overflow: auto;
  }

  .page {
    display: grid;
    grid-template-columns: 1fr 1fr;
    gap: 24px;
    width: min(920px, 100%);
    margin: auto;
    padding: 24px;
  }

  header,
  .recent {
    grid-column: 1 / -1;
  }

  header {
    gap: 14px;
  }

  .progress {
    width: 280px;
  }

  h1 {
    font-size: 24px;
    font-weight: 650;
    line-height: 1.2;
    letter-spacing: -0.02em;
  }

  h1 span {
    font-size: 12px;
    font-weight: normal;
    letter-spacing: 0;
  }

  section {
    display: flex;
    flex-direction: column;
    gap: 8px;
    min-width: 0;
  }

  .card {
    flex: 1 0 auto;
    gap: 14px;
    height: auto;
    padding: 9px 14px;
    border-color: var(--line);
    border-radius: 8px;
    background: var(--panel);
    text-align: left;
    white-space: normal;
  }

  .card > :global(svg) {
    flex: none;
    color: var(--accent);
  }

  .words {
    display: grid;
    gap: 1px;
  }

  strong {
    font-size: 13px;
    font-weight: 600;
  }

  .note {
    color: var(--accent);
  }

  li button {
    display: grid;
    grid-template-columns: 200px minmax(0, 1fr) auto;
    align-items: center;
    gap: 16px;
    width: calc(100% + 16px);
    margin: 0 -8px;
    padding: 0 8px;
    text-align: left;
  }
</style>
