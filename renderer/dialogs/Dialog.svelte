<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { Failure } from '../../main/api/contract.ts';
  import FailureNote from '../parts/FailureNote.svelte';

  interface Props {
    title: string;
    /** In pixels. */
    width?: number;
    failure: Failure | null;
    /** While locked, the fields are disabled and Escape does not close. */
    isLocked?: boolean;
    onsubmit: () => void;
    onclose: () => void;
    children: Snippet;
    footer: Snippet;
  }

  const { title, width = 720, failure, isLocked = false, onsubmit, onclose, children, footer }: Props = $props();

  function submit(event: SubmitEvent): void {
    event.preventDefault();
    if (!isLocked) onsubmit();
  }

  /** The browser's own close event comes late, when the next key may have opened another dialog. */
  function oncancel(event: Event & { currentTarget: HTMLDialogElement }): void {
    event.preventDefault();
    if (isLocked) return;
    event.currentTarget.close();
    onclose();
  }
</script>

<dialog
  class="floating"
  style:width="{width}px"
  aria-label={title}
  {@attach (dialog) => dialog.showModal()}
  {oncancel}
  onclose={({ currentTarget }) => currentTarget.isConnected && onclose()}
>
  <form onsubmit={submit}>
    <h2>{title}</h2>
    <div class="body"><fieldset disabled={isLocked}>{@render children()}</fieldset></div>
    <FailureNote {failure} />
    <footer class="row">{@render footer()}</footer>
  </form>
</dialog>

<style>
  dialog {
    max-height: none;
    padding: 0;
    color: inherit;
  }

  form {
    display: flex;
    flex-direction: column;
    max-height: 94vh;
  }

  h2 {
    padding: 14px 16px 0;
    font-size: 15px;
    font-weight: 600;
  }

  .body {
    padding: 12px 16px 14px;
    overflow: auto;
  }

  fieldset {
    min-width: 0;
    margin: 0;
    padding: 0;
    border: 0;
    opacity: 1;
  }

  footer {
    flex: none;
    justify-content: flex-end;
    height: 50px;
    padding: 0 16px;
    border-top: 1px solid var(--line);
  }
</style>
