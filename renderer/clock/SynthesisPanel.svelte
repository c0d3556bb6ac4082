<script lang="ts">
  import { SYNTHESIS_TOPOLOGIES, type SynthesisTopology } from '../../app/clock/synthesis/options.ts';
  import { clock } from './clock.svelte.ts';
  import JobForm from './JobForm.svelte';
  import NumberField from './NumberField.svelte';

  /** A clock that has been built loses its buffers to the new ones. */
  const { isBuilt }: { isBuilt: boolean } = $props();

  const NAMES: Record<SynthesisTopology, string> = { tree: 'Tree', links: 'Tree with links', mesh: 'Mesh' };
  let topology = $state<SynthesisTopology>('tree');
  let maxSlewPs = $state<number>();
  const start = (): Promise<void> => clock.synthesize({ topology, maxSlewPs });
</script>

<JobForm title="Synthesis" action={isBuilt ? 'Synthesise again' : 'Synthesise'} job="clockSynthesize" {start}>
  <label for="topology">Topology</label>
  <select id="topology" bind:value={topology}>
    {#each SYNTHESIS_TOPOLOGIES as name (name)}<option value={name}>{NAMES[name]}</option>{/each}
  </select>
  <NumberField
    label="Slew limit"
    title="In ps, at every pin of the clock"
    placeholder="ps, automatic"
    bind:value={maxSlewPs}
  />
</JobForm>
