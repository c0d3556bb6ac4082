<script lang="ts">
  import { COMMAND_IDS, type CommandId, COMMANDS } from '../../app/view/commands.ts';
  import { isEnabled, keysOf, runCommand } from '../commands.ts';
  import { workbench } from '../workbench.svelte.ts';

  let dialog: HTMLDialogElement;
  let text = $state('');
  const matches = $derived(
    COMMAND_IDS.filter((id) => {
      const words = `${COMMANDS[id].menu} ${COMMANDS[id].title}`.toLowerCase();
      return (
        id !== 'palette' &&
        isEnabled(id) &&
        text
          .toLowerCase()
          .split(/\s+/)
          .every((word) => words.includes(word))
      );
    }),
  );
  let active = $derived(matches.length > 0 ? 0 : -1);

  function choose(id: CommandId | undefined): void {
    if (!id) return;
    dialog.close();
    workbench.dialog = null;
    runCommand(id);
  }

  function onkeydown(event: KeyboardEvent): void {
    const step = { ArrowDown: 1, ArrowUp: -1, Enter: 0 }[event.key];
    if (step === undefined || matches.length === 0) return;
    event.preventDefault();
    if (step === 0) return choose(matches[active]);
    active = (active + step + matches.length) % matches.length;
    document.getElementById(`command-${active}`)?.scrollIntoView({ block: 'nearest' });
  }
</script>

<dialog
  bind:this={dialog}
  class="floating"
  aria-label="Command palette"
  closedby="any"
  {@attach (element) => element.showModal()}
  onclose={() => workbench.dialog === 'palette' && (workbench.dialog = null)}
>
  <input
    role="combobox"
    aria-label="Command"
    aria-controls="commands"
    aria-expanded={matches.length > 0}
    aria-activedescendant={active < 0 ? undefined : `command-${active}`}
    placeholder="Type a command"
    bind:value={text}
    {onkeydown}
  />
  <ul id="commands" role="listbox" aria-label="Commands" hidden={matches.length === 0}>
    {#each matches as id, index (id)}
      <!-- svelte-ignore a11y_click_events_have_key_events (the field above has the keyboard) -->
      <li
        id="command-{index}"
        class="row"
        role="option"
        aria-selected={index === active}
        onclick={() => choose(id)}
        onpointermove={() => (active = index)}
      >
        <span class="menu muted">{COMMANDS[id].menu}</span>
        <span class="grow">{COMMANDS[id].title}</span>
        {#if keysOf(id)}<kbd>{keysOf(id)}</kbd>{/if}
      </li>
    {/each}
  </ul>
  {#if matches.length === 0}<p class="empty">No command that is possible now has these words.</p>{/if}
</dialog>

<style>
  dialog {
    width: 520px;
    margin-top: 12vh;
    padding: 0;
    color: inherit;
  }

  input {
    width: 100%;
    height: 42px;
    padding: 0 14px;
    border-width: 0 0 1px;
    border-color: var(--line);
    border-radius: 0;
    outline: 0;
    background: none;
    font-size: 14px;
  }

  ul {
    max-height: 330px;
    padding: 5px;
    overflow: auto;
  }

  li {
    height: 29px;
    padding: 0 9px;
    border-radius: 5px;
    cursor: pointer;
  }

  li[aria-selected='true'] {
    background: var(--selected);
  }

  .menu {
    width: 48px;
  }
</style>
