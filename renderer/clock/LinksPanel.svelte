<script lang="ts">
  import { WHOLE_LINK_BUDGET } from '../../app/clock/topology/options.ts';
  import { clock } from './clock.svelte.ts';
  import JobForm from './JobForm.svelte';
  import NumberField from './NumberField.svelte';

  let capBudget = $state<number>();
  const start = (): Promise<void> => clock.change('clockLinks', { capBudget, variation: clock.variation });
</script>

<JobForm title="Cross links" action="Add links" job="clockLinks" {start}>
  <NumberField
    label="Link budget"
    title="The links' capacitance, as a share of the clock's"
    placeholder="{WHOLE_LINK_BUDGET} × present"
    bind:value={capBudget}
  />
</JobForm>
