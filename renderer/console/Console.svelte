<script lang="ts">
  import { tick } from 'svelte';
  import { isComplete } from '../../app/formats/tcl/completeness.ts';
  import { call } from '../api.ts';
  import { workbench } from '../workbench.svelte.ts';
  import { tclConsole } from './console.svelte.ts';
  import { transcript } from './transcript.svelte.ts';

  const SHOWN_CHOICES = 40;

  let log: HTMLDivElement;
  let input: HTMLTextAreaElement;
  let choices = $state.raw<string[]>([]);
  /** How far back in the history the line is, and what was being typed before that. */
  let recalled = { steps: 0, typed: '' };

  $effect(() => {
    if (transcript.entries.length + choices.length > 0) log.scrollTop = log.scrollHeight;
  });

  function recall(step: number): void {
    const { history, typed } = tclConsole;
    const steps = Math.min(Math.max(recalled.steps + step, 0), history.length);
    recalled = { steps, typed: recalled.steps === 0 ? typed : recalled.typed };
    tclConsole.typed = steps === 0 ? recalled.typed : history[history.length - steps];
  }

  async function complete(): Promise<void> {
    const { typed } = tclConsole;
    const line = typed.slice(0, input.selectionStart);
    const { word, choices: found } = await workbench.ask('completeInConsole', { line: line.slice(-4000) });
    if (tclConsole.typed !== typed || found.length === 0) return;
    let common = found[0];
    while (!found.every((choice) => choice.startsWith(common))) common = common.slice(0, -1);
    const completed = line + common.slice(word.length);
    tclConsole.typed = completed + typed.slice(line.length);
    choices = found.length > 1 ? found : [];
    await tick();
    input.setSelectionRange(completed.length, completed.length);
  }

  function submit(): void {
    const text = tclConsole.typed.trim();
    [tclConsole.typed, recalled] = ['', { steps: 0, typed: '' }];
    if (text !== '') void workbench.attempt(() => tclConsole.run(text));
  }

  const interrupt = (): void => void workbench.attempt(() => call('interruptConsole', {}));

  /** Keys keep their usual meaning where the console has no use for them, so Tab on an empty line leaves it. */
  function actionFor({ key, shiftKey, ctrlKey }: KeyboardEvent): (() => unknown) | false {
    const { value, selectionStart, selectionEnd } = input;
    if (shiftKey) return false;
    if (key === 'Enter') return isComplete(value) && submit;
    if (key === 'Tab') return value.trim() !== '' && (() => workbench.attempt(complete));
    if (key === 'ArrowUp') return !value.slice(0, selectionStart).includes('\n') && (() => recall(1));
    if (key === 'ArrowDown') return !value.slice(selectionEnd).includes('\n') && (() => recall(-1));
    if (key === 'Escape') return () => input.blur();
    return ctrlKey && key === 'c' && tclConsole.isRunning && selectionStart === selectionEnd && interrupt;
  }

  function onkeydown(event: KeyboardEvent): void {
    const action = !event.isComposing && actionFor(event);
    choices = [];
    if (!action) return;
    event.preventDefault();
    action();
  }
</script>

<div class="console">
  <!-- svelte-ignore a11y_no_noninteractive_tabindex -->
  <div class="log" role="log" aria-label="Console output" tabindex="0" bind:this={log}>
    <p class="muted">Tcl, with the SDC commands and OpenSTA's reports. "help" lists them, and Tab completes.</p>
    {#each transcript.entries as entry (entry)}<pre class={entry.kind}>{entry.text}</pre>{/each}
    {#if choices.length > 0}
      <p class="muted choices">
        {choices.slice(0, SHOWN_CHOICES).join('  ')}{choices.length > SHOWN_CHOICES ? ' …' : ''}
      </p>
    {/if}
  </div>
  <div class="line">
    <span class="muted" aria-hidden="true">%</span>
    <textarea
      aria-label="Tcl command"
      rows={Math.min(tclConsole.typed.split('\n').length, 6)}
      placeholder="report_checks"
      spellcheck="false"
      autocapitalize="off"
      bind:this={input}
      bind:value={tclConsole.typed}
      {onkeydown}
      {@attach (element) => void (document.activeElement?.matches(':focus-visible[role=tab]') || element.focus())}
    ></textarea>
    {#if tclConsole.isRunning}
      <button title="Ctrl+C" onclick={interrupt}>Interrupt</button>
    {:else}
      <button class="quiet" disabled={transcript.entries.length === 0} onclick={() => (transcript.entries = [])}>
        Clear
      </button>
    {/if}
  </div>
</div>

<style>
  .console {
    display: grid;
    grid-template: minmax(0, 1fr) auto / minmax(0, 1fr);
    height: 100%;
  }

  .log {
    padding: 6px 12px;
    overflow: auto;
    user-select: text;
  }

  .log,
  pre,
  textarea,
  .line span {
    font: 11.5px/1.45 var(--mono);
    font-variant-ligatures: none;
  }

  pre {
    margin: 0;
  }

  .typed,
  .action,
  .note,
  .error,
  .choices {
    overflow-wrap: anywhere;
    white-space: pre-wrap;
  }

  .typed,
  .action {
    margin-top: 4px;
    color: var(--accent);
  }

  .action {
    color: var(--violet);
  }

  :is(.typed, .action)::before {
    content: '% ';
    color: var(--muted);
  }

  .note {
    color: var(--warning);
  }

  .error {
    color: var(--bad);
  }

  .line {
    display: flex;
    align-items: center;
    gap: 7px;
    padding: 5px 8px 5px 12px;
    border-top: 1px solid var(--line);
  }

  textarea {
    flex: 1;
  }
</style>
