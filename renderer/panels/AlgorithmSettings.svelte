<!-- Rows for a grid of fields, built from what an algorithm says of its own settings. -->
<script lang="ts">
  import type { Setting, SettingValues } from '../../app/optimize/settings.ts';
  import { capitalised } from '../format.ts';

  let { settings, values = $bindable() }: { settings: readonly Setting[]; values: SettingValues } = $props();

  /** An emptied field goes back to the algorithm's own value. */
  function set(name: string, value: SettingValues[string] | null | undefined): void {
    const others = Object.entries(values).filter(([other]) => other !== name);
    values = Object.fromEntries(value === null || value === undefined ? others : [...others, [name, value]]);
  }
</script>

{#each settings as setting (setting)}
  {@const { name, summary, initial } = setting}
  {@const title = capitalised(name.replaceAll('-', ' '))}
  {#if setting.kind === 'switch'}
    <label class="row wide switch">
      <input type="checkbox" bind:checked={() => Boolean(values[name] ?? initial), (isOn) => set(name, isOn)} />{title}
    </label>
  {:else}
    <label for="setting-{name}">{title}</label>
    {#if setting.kind === 'choice'}
      <select id="setting-{name}" bind:value={() => values[name] ?? initial, (choice) => set(name, choice)}>
        {#each setting.choices as choice (choice)}<option>{choice}</option>{/each}
      </select>
    {:else}
      <input
        id="setting-{name}"
        type="number"
        min={setting.least}
        max={setting.most}
        step={setting.isWhole ? 1 : 'any'}
        placeholder={String(initial)}
        bind:value={() => values[name], (value) => set(name, value)}
      />
    {/if}
  {/if}
  <p class="wide small muted">{summary}</p>
{/each}

<style>
  label.switch.wide {
    color: inherit;
  }

  p {
    margin: -3px 0 4px;
  }
</style>
