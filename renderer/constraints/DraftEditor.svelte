<script lang="ts">
  import { setDiagnostics } from '@codemirror/lint';
  import { EditorView } from '@codemirror/view';
  import { tick, untrack } from 'svelte';
  import type { SdcProblem } from '../../main/api/contract.ts';
  import { baseName, counted, filePlace } from '../format.ts';
  import { Live } from '../live.svelte.ts';
  import { workbench } from '../workbench.svelte.ts';
  import type { Draft } from './draft.svelte.ts';
  import { diagnosticsOf, lineOf, mountEditor } from './editor.ts';

  const { draft }: { draft: Draft } = $props();
  const { wires, isExtracted } = $derived(draft.stored);
  const TYPING_MS = 400;
  const LISTED_PROBLEMS = 200;
  const SEVERITIES = ['error', 'warning', 'info'];

  let editor = $state.raw<EditorView>();
  const checked = new Live('checkConstraints', () => ({ sdcEdits: draft.sdcEdits }), TYPING_MS);
  const problems = $derived(
    (checked.value ?? []).toSorted((a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity)),
  );
  const tally = $derived(
    Array.from(
      Map.groupBy(problems, ({ severity }) => (severity === 'info' ? 'note' : severity)),
      ([noun, all]) => counted(all.length, noun),
    ).join(', '),
  );

  function mount(host: HTMLElement): () => void {
    const { state } = draft.shown;
    const mounted = untrack(() => (editor = mountEditor(host, state)));
    mounted.focus();
    return () => mounted.destroy();
  }

  $effect(() => {
    const own = problems.filter(({ file }) => file === draft.shown.stored.name);
    const target = editor;
    untrack(() => target?.dispatch(setDiagnostics(target.state, diagnosticsOf(target.state.doc, own))));
  });

  async function goTo({ file, line }: SdcProblem): Promise<void> {
    const script = draft.scripts.find(({ stored }) => stored.name === file);
    if (!script) return;
    draft.shown = script;
    await tick();
    if (!editor) return;
    const { from } = lineOf(editor.state.doc, line);
    editor.dispatch({ selection: { anchor: from }, effects: EditorView.scrollIntoView(from, { y: 'center' }) });
    editor.focus();
  }

  const rounded = (value: number): string => String(Number(value.toPrecision(4)));
</script>

<div class="draft">
  <div class="side">
    <h3 class="heading">Files, in the order of reading</h3>
    <ul aria-label="SDC files">
      {#each draft.scripts as script (script)}
        {@const { name, modes, isSourced } = script.stored}
        <li>
          <button
            type="button"
            class="quiet row"
            title={name}
            aria-current={script === draft.shown}
            onclick={() => (draft.shown = script)}
          >
            <span class="name clipped">{baseName(name)}</span>
            <span class="muted clipped grow">{isSourced ? 'sourced' : modes.join(', ')}</span>
            {#if script.splices.length > 0}<span class="badge">edited</span>{/if}
          </button>
        </li>
      {/each}
    </ul>
    <h3 class="heading">Estimated wires</h3>
    <fieldset class="fields" disabled={workbench.shown?.project.isReadOnly}>
      <label for="wire-r">R, Ω/µm</label>
      <input
        id="wire-r"
        type="number"
        min="0"
        step="any"
        placeholder={rounded(wires[0].ohmPerUm)}
        bind:value={draft.ohmPerUm}
      />
      <label for="wire-c">C, fF/µm</label>
      <input
        id="wire-c"
        type="number"
        min="0"
        step="any"
        placeholder={rounded(wires[0].fFPerUm)}
        bind:value={draft.fFPerUm}
      />
    </fieldset>
    {#if wires.some(({ ohmPerUm, fFPerUm }) => ohmPerUm !== wires[0].ohmPerUm || fFPerUm !== wires[0].fFPerUm)}
      {#each wires as { corner, ohmPerUm, fFPerUm } (corner)}
        <p class="muted">{corner}: {rounded(ohmPerUm)} Ω/µm, {rounded(fFPerUm)} fF/µm</p>
      {/each}
    {/if}
    <p class="muted">
      Source: {wires[0].source}.
      {wires.length > 1 ? 'Values given here hold for every corner.' : ''}
      {isExtracted ? 'Extracted nets keep their SPEF.' : ''}
    </p>
  </div>
  <div class="editor" {@attach mount}></div>
  <section aria-label="Problems" aria-busy={checked.isLoading} class:stale={checked.isLoading}>
    <h3 class="heading" aria-live="polite">
      {checked.value ? tally || 'No problems' : (checked.failure ?? 'Checking…')}
    </h3>
    <ul>
      {#each problems.slice(0, LISTED_PROBLEMS) as problem (problem)}
        <li>
          <button type="button" class="quiet row" title={problem.message} onclick={() => goTo(problem)}>
            <span class="name {problem.severity}">{filePlace(problem.file, problem.line)}</span>
            <span class="clipped">{problem.message}</span>
          </button>
        </li>
      {/each}
    </ul>
  </section>
</div>

<style>
  .draft {
    display: grid;
    grid-template: minmax(0, 1fr) 104px / 230px minmax(0, 1fr);
    gap: 6px 14px;
    height: 100%;
  }

  .side {
    grid-row: span 2;
    overflow: auto;
  }

  h3 {
    margin-bottom: 4px;
  }

  .side ul {
    margin-bottom: 14px;
  }

  fieldset {
    margin: 6px 0 8px;
    padding: 0;
    border: 0;
  }

  p {
    margin-top: 3px;
    font-size: 11.5px;
  }

  li button {
    width: 100%;
    height: 22px;
    padding: 0 6px;
    text-align: left;
  }

  li button[aria-current='true'] {
    background: var(--selected);
  }

  .editor {
    border: 1px solid var(--line-strong);
    border-radius: 5px;
    overflow: hidden;
  }

  .editor:focus-within {
    border-color: var(--accent);
  }

  section {
    overflow: auto;
  }

  .error {
    color: var(--bad);
  }

  .warning {
    color: var(--warning);
  }

  .info {
    color: var(--muted);
  }
</style>
