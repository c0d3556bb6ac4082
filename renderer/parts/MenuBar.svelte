<!-- In a browser, the menus that the desktop has natively. -->
<script lang="ts">
  import { COMMANDS, commandsIn, MENUS } from '../../app/view/commands.ts';
  import { isEnabled, keysOf, runCommand } from '../commands.ts';
  import Popover from './Popover.svelte';
</script>

<nav class="row" aria-label="Menus">
  {#each MENUS as menu (menu)}
    <Popover label={menu} class="quiet menu" isMenu>
      {#each commandsIn(menu) as id (id)}
        {#if COMMANDS[id].startsGroup}<hr />{/if}
        <button class="quiet row item" role="menuitem" disabled={!isEnabled(id)} onclick={() => runCommand(id)}>
          <span class="grow">{COMMANDS[id].title}</span>
          <span class="muted">{keysOf(id)}</span>
        </button>
      {/each}
    </Popover>
  {/each}
</nav>

<style>
  nav {
    gap: 0;
  }

  nav :global(.menu) {
    padding: 0 7px;
  }

  .item {
    width: 260px;
    height: 25px;
    padding: 0 8px;
    text-align: left;
  }

  hr {
    margin: 4px 0;
    border: 0;
    border-top: 1px solid var(--line);
  }
</style>
