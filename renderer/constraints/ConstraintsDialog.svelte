<!-- The project's SDC files and wire values. Saving them makes a revision, which keeps the edits made so far. -->
<script lang="ts">
  import type { Failure } from '../../main/api/contract.ts';
  import { failureOf } from '../api.ts';
  import Dialog from '../dialogs/Dialog.svelte';
  import { duration } from '../format.ts';
  import Empty from '../parts/Empty.svelte';
  import JobProgress from '../parts/JobProgress.svelte';
  import { view } from '../view.svelte.ts';
  import { workbench } from '../workbench.svelte.ts';
  import { type Draft, forgetDraft, openDraft } from './draft.svelte.ts';
  import DraftEditor from './DraftEditor.svelte';

  let draft = $state.raw<Draft | null>(null);
  let failure = $state.raw<Failure | null>(null);
  let label = $state('');
  let isWorking = $state(false);
  const isReadOnly = $derived(workbench.shown?.project.isReadOnly);

  const fail = (error: unknown): void => void (failure = failureOf(error));
  const close = (): void => void (workbench.dialog = null);

  function load(startsAfresh: boolean): void {
    failure = null;
    openDraft(startsAfresh).then((opened) => (draft = opened), fail);
  }
  load(false);

  async function save(saved: Draft): Promise<void> {
    const { sdcEdits, wire } = saved;
    const outcome = await workbench.run('update', { ...workbench.at, sdcEdits, wire, label: label.trim() });
    if (outcome.state === 'failed') failure = outcome.failure;
    if (outcome.state !== 'done') return;
    const { parent, revision, before, after } = outcome.result;
    forgetDraft(saved);
    close();
    if (revision === null) return;
    await workbench.attempt(async () => {
      await workbench.inTurn('Opening the new revision', () => workbench.refresh());
      view.compared = { from: parent, to: revision };
      const [old, now] = [before, after].map(({ setup }) => duration(setup.worstSlackPs));
      workbench.status = `Saved revision ${revision}. Setup WNS went from ${old} to ${now}.`;
    });
  }

  function onsubmit(): void {
    if (!draft?.isChanged) return;
    [isWorking, failure] = [true, null];
    save(draft)
      .catch(fail)
      .finally(() => (isWorking = false));
  }
</script>

<Dialog title="Constraints" width={1100} {failure} isLocked={isWorking} {onsubmit} onclose={close}>
  <div class="editing" inert={isWorking}>
    {#if draft}
      {#key draft}<DraftEditor {draft} />{/key}
    {:else if !failure}
      <Empty kind="loading" title="Reading the files" />
    {/if}
  </div>
  {#snippet footer()}
    {#if workbench.job && isWorking}
      <JobProgress />
    {:else}
      <span class="muted grow">
        {#if isReadOnly}
          This project is read-only.
        {:else}
          These are the project's own copies. The files on disk are not changed.
        {/if}
      </span>
      {#if !isReadOnly}
        <input
          aria-label="Name of the revision"
          placeholder="Name of the revision"
          maxlength="200"
          bind:value={label}
        />
        <button type="button" disabled={!draft?.isChanged} onclick={() => load(true)}>Discard the changes</button>
      {/if}
      <button type="button" onclick={close}>Close</button>
      {#if !isReadOnly}<button class="primary" disabled={!draft?.isChanged}>Save as a revision</button>{/if}
    {/if}
  {/snippet}
</Dialog>

<style>
  .editing {
    height: min(94vh - 180px, 760px);
  }
</style>
