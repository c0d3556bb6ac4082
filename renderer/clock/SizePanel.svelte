<script lang="ts">
  import { DEFAULT_WIDTHS, DIRECT_CAP_BUDGET, needsDelayBound, OBJECTIVES } from '../../app/clock/sizing/options.ts';
  import { clock } from './clock.svelte.ts';
  import JobForm from './JobForm.svelte';
  import NumberField from './NumberField.svelte';

  const NUMBER = String.raw`\s*(\d+\.?\d*|\.\d+)\s*`;

  let chosen = $state.raw<(typeof OBJECTIVES)[number]>(OBJECTIVES[0]);
  let capBudget = $state<number>();
  let maxDelayPs = $state<number>();
  let widths = $state('');
  let sizesBuffers = $state(true);
  const design = $derived(clock.shown?.design);

  function allowedWidths(): { minWidth?: number; maxWidth?: number; widths?: number[] } {
    const values = widths.match(/[\d.]+/g)?.map(Number);
    if (!values) return {};
    return widths.includes('-') ? { minWidth: values[0], maxWidth: values[1] } : { widths: values };
  }

  const start = (): Promise<void> =>
    clock.change('clockSize', {
      objective: chosen.name,
      capBudget,
      maxDelayPs: needsDelayBound(chosen.name) ? maxDelayPs : undefined,
      keepBuffers: design && !sizesBuffers ? true : undefined,
      ...allowedWidths(),
      variation: clock.variation,
    });
</script>

<JobForm
  title={design ? 'Sizing' : 'Wire sizing'}
  action={design && sizesBuffers ? 'Size wires and buffers' : 'Size wires'}
  job="clockSize"
  disabled={!clock.shown?.drawing}
  {start}
>
  <label for="objective">Objective</label>
  <select id="objective" bind:value={chosen}>
    {#each OBJECTIVES as objective (objective.name)}
      <option value={objective}>{objective.title}</option>
    {/each}
  </select>
  <p class="help">{chosen.summary} ({chosen.method}).</p>
  <NumberField
    label="Cap. budget"
    title="The most {design ? '' : 'wire '}capacitance, as a ratio to the present one"
    placeholder={chosen.method === 'direct' ? `${DIRECT_CAP_BUDGET} × present` : 'none'}
    bind:value={capBudget}
  />
  <label for="widths">Widths</label>
  <input
    id="widths"
    title="A range such as 1-4, or a list such as 1 2 4, in default widths"
    placeholder={design?.widths.join(' ') ?? `${DEFAULT_WIDTHS.min}-${DEFAULT_WIDTHS.max}, or a list`}
    pattern="{NUMBER}(-{NUMBER}|([,\s]{NUMBER})*)"
    bind:value={widths}
  />
  {#if needsDelayBound(chosen.name)}
    <NumberField label="Delay bound" placeholder="ps" required bind:value={maxDelayPs} />
  {/if}
  {#if design}
    <label for="sizes-buffers">Buffers too</label>
    <input id="sizes-buffers" type="checkbox" style:justify-self="start" bind:checked={sizesBuffers} />
  {/if}
</JobForm>
