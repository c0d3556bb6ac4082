<script lang="ts">
  import { untrack } from 'svelte';
  import type { Failure, ListedRevision } from '../../main/api/contract.ts';
  import { call, failureOf } from '../api.ts';
  import { view } from '../view.svelte.ts';
  import { workbench } from '../workbench.svelte.ts';
  import Dialog from './Dialog.svelte';

  const { revision }: { revision: ListedRevision } = $props();

  let { label, note } = $state(untrack(() => ({ label: revision.label, note: revision.note })));
  let failure = $state.raw<Failure | null>(null);
  const close = (): void => void (view.described = null);

  function onsubmit(): void {
    const description = { of: revision.id, label: label.trim() || revision.label, note: note.trim() };
    workbench
      .inTurn(null, async () => workbench.list(await call('describeRevision', { ...workbench.at, ...description })))
      .then(close, (error) => (failure = failureOf(error)));
  }
</script>

<Dialog title="Revision {revision.id}" width={460} {failure} {onsubmit} onclose={close}>
  <div class="fields">
    <label for="revision-name">Name</label>
    <input
      id="revision-name"
      required
      maxlength="500"
      bind:value={label}
      onfocus={({ currentTarget }) => currentTarget.select()}
    />
    <label for="revision-note">Note</label>
    <textarea
      id="revision-note"
      rows="4"
      maxlength="4000"
      placeholder="Why it was made, or what came of it"
      bind:value={note}></textarea>
  </div>
  {#snippet footer()}
    <button type="button" onclick={close}>Cancel</button>
    <button class="primary">Save</button>
  {/snippet}
</Dialog>

<style>
  .fields {
    align-items: baseline;
    row-gap: 10px;
  }
</style>
