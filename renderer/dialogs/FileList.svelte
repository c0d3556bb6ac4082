<script lang="ts">
  import { upload } from '../api.ts';
  import { baseName } from '../format.ts';
  import { pickFiles } from './picker.svelte.ts';

  interface Props {
    label: string;
    hint: string;
    paths: string[];
    several: boolean;
    /** Whether the files are read in turn, so that their order can be changed. */
    isOrdered?: boolean;
    canUpload: boolean;
    /** The file that the last error was in. */
    faulty: string | undefined;
    /** Runs a step for the dialog, which shows its failure. */
    perform: (step: () => Promise<void>) => void;
  }

  let { label, hint, paths = $bindable(), several, isOrdered = false, canUpload, faulty, perform }: Props = $props();
  let input = $state<HTMLInputElement>();

  /** A file takes the place of an earlier one of its name that had an error, as after mending it. */
  function add(path: string): void {
    const at = paths.findIndex((old) => old === path || (old === faulty && baseName(old) === baseName(path)));
    paths = !several ? [path] : at < 0 ? [...paths, path] : paths.with(at, path);
  }

  async function browse(): Promise<void> {
    for (const path of await pickFiles({ title: `Choose ${label}`, several })) add(path);
  }

  async function uploadChosen(): Promise<void> {
    if (!input) return;
    const files = [...(input.files ?? [])];
    input.value = '';
    for (const file of files) add(await upload(file));
  }
</script>

<span class="label">{label}</span>
<div class="row" role="group" aria-label={label}>
  <ul class="grow">
    {#each paths as path, at (path)}
      <li class="row" class:faulty={path === faulty} title={path}>
        {#if isOrdered && at > 0}
          <button
            type="button"
            class="quiet earlier"
            aria-label="Read {baseName(path)} earlier"
            title="The files are read in this order. Read this one earlier."
            onclick={() => (paths = paths.with(at - 1, path).with(at, paths[at - 1]))}
          >
            ←
          </button>
        {/if}
        <span class="name clipped">{baseName(path)}</span>
        <button
          type="button"
          class="quiet"
          aria-label="Remove {baseName(path)}"
          onclick={() => (paths = paths.filter((other) => other !== path))}
        >
          ×
        </button>
      </li>
    {:else}
      <li class="hint muted">{hint}</li>
    {/each}
  </ul>
  <button type="button" onclick={() => perform(browse)}>Browse…</button>
  {#if canUpload}
    <button type="button" onclick={() => input?.click()}>Upload…</button>
    <!-- Closing the chooser sends a cancel event, which must not reach the dialog. -->
    <input
      bind:this={input}
      type="file"
      hidden
      multiple={several}
      onchange={() => perform(uploadChosen)}
      oncancel={(event) => event.stopPropagation()}
    />
  {/if}
</div>

<style>
  div {
    gap: 6px;
  }

  ul {
    display: flex;
    flex-wrap: wrap;
    gap: 3px;
    min-width: 0;
    min-height: 26px;
    max-height: 72px;
    padding: 2px;
    border-bottom: 1px solid var(--line);
    overflow: auto;
  }

  li {
    gap: 0;
    max-width: 100%;
    padding-left: 6px;
    border-radius: 3px;
    background: var(--hover);
  }

  li button {
    height: 20px;
    padding: 0 5px;
  }

  .earlier {
    margin-left: -6px;
  }

  .hint {
    align-self: center;
    background: none;
  }

  .faulty {
    outline: 1px solid var(--bad);
    color: var(--bad);
  }
</style>
