<script lang="ts">
  import { COMMANDS, commandsIn, MENUS } from '../../app/view/commands.ts';
  import { keysOf } from '../commands.ts';
  import { workbench } from '../workbench.svelte.ts';
  import Dialog from './Dialog.svelte';

  const MOUSE = [
    ['Pan', 'Drag, or arrows'],
    ['Zoom', 'Scroll'],
    ['Context menu', 'Right-click'],
    ['Select a box', 'Shift+drag'],
    ['Zoom to a cell', 'Double-click'],
  ];
  const groups = [
    ...MENUS.map((menu) => ({
      title: menu as string,
      rows: commandsIn(menu)
        .filter(keysOf)
        .map((id) => [COMMANDS[id].title.replace('…', ''), keysOf(id)]),
    })),
    { title: 'In the layout', rows: MOUSE },
  ];
  const close = (): void => void (workbench.dialog = null);
</script>

<Dialog title="Keyboard shortcuts" width={860} failure={null} onsubmit={close} onclose={close}>
  <!-- svelte-ignore a11y_no_noninteractive_tabindex (it scrolls, so the keyboard must reach it) -->
  <div class="sheet" tabindex="0" role="group" aria-label="Keys">
    {#each groups as { title, rows } (title)}
      <section>
        <h3 class="heading">{title}</h3>
        <dl>
          {#each rows as [action, keys] (action)}
            <div class="row">
              <dt class="grow">{action}</dt>
              <dd><kbd>{keys}</kbd></dd>
            </div>
          {/each}
        </dl>
      </section>
    {/each}
  </div>
  {#snippet footer()}<button>Close</button>{/snippet}
</Dialog>

<style>
  .sheet {
    columns: 3;
    gap: 36px;
  }

  section {
    padding-bottom: 14px;
    break-inside: avoid;
  }

  h3,
  .row {
    height: 22px;
  }
</style>
