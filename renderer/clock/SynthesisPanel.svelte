<script lang="ts">
  import { SYNTHESIS_TOPOLOGIES, type SynthesisTopology } from '../../app/clock/synthesis/options.ts';
  import { clock } from './clock.svelte.ts';
  import JobForm from './JobForm.svelte';
  import NumberField from './NumberField.svelte';

  /** A clock that has been built loses its buffers to the new ones. */
  const { isBuilt }: { isBuilt: boolean } = $props();

  const WORDS: Record<SynthesisTopology, [title: string, help: string]> = {
    tree: ['Tree', 'The least power. Any router can wire it.'],
    links: ['Tree with links', 'Varies less. Leaves as special wiring.'],
    mesh: ['Mesh', 'The most power. Leaves as special wiring.'],
  };
  let topology = $state<SynthesisTopology>('tree');
  let maxSlewPs = $state<number>();
  const start = (): Promise<void> => clock.synthesize({ topology, maxSlewPs });
</script>

<JobForm title="Synthesis" action={isBuilt ? 'Synthesise again' : 'Synthesise'} job="clockSynthesize" {start}>
  <label for="topology">Topology</label>
  <select id="topology" bind:value={topology}>
    {#each SYNTHESIS_TOPOLOGIES as name (name)}<option value={name}>{WORDS[name][0]}</option>{/each}
  </select>
  <p class="help">{WORDS[topology][1]}</p>
  <NumberField
    label="Slew limit"
    title="In ps, at every pin of the clock"
    placeholder="ps, automatic"
    bind:value={maxSlewPs}
  />
</JobForm>
