<script lang="ts" generics="Value">
  interface Props {
    label: string;
    choices: readonly (readonly [Value, string])[];
    value: Value;
  }

  let { label, choices, value = $bindable() }: Props = $props();
</script>

<div class="segments" role="group" aria-label={label}>
  {#each choices as [choice, title] (choice)}
    <button type="button" aria-pressed={value === choice} onclick={() => (value = choice)}>{title}</button>
  {/each}
</div>
