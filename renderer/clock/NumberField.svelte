<script lang="ts">
  import type { HTMLInputAttributes } from 'svelte/elements';

  /** A label and an input, as two cells of a `.fields` grid. An empty field is undefined. */
  let {
    label,
    value = $bindable(),
    ...attributes
  }: { label: string; value: number | undefined } & HTMLInputAttributes = $props();
  const id = $props.id();
</script>

<label for={id}>{label}</label>
<input
  {id}
  type="number"
  min="0"
  step="any"
  {...attributes}
  bind:value={() => value, (typed) => (value = typed ?? undefined)}
/>

<style>
  input::-webkit-inner-spin-button {
    display: none;
  }
</style>
