<script lang="ts">
  import { untrack } from 'svelte';
  import type { Topology } from '../../app/design/clock/network.ts';
  import { DEFAULT_LINK_BUDGET, MOST_MESH_LINES } from '../../app/clock/topology/options.ts';
  import type { Failure, HostInfo, JobCall } from '../../main/api/contract.ts';
  import { failureOf } from '../api.ts';
  import Dialog from '../dialogs/Dialog.svelte';
  import FileList from '../dialogs/FileList.svelte';
  import { baseName, counted } from '../format.ts';
  import JobProgress from '../parts/JobProgress.svelte';
  import { workbench } from '../workbench.svelte.ts';
  import { clock } from './clock.svelte.ts';
  import NumberField from './NumberField.svelte';

  /** Without an open project, it makes one from a sink file. */
  const { host, onclose }: { host: HostInfo; onclose: () => void } = $props();

  const TOPOLOGY_NOTES: [Topology, string, string][] = [
    ['tree', 'Tree', 'Zero skew with the least wire'],
    ['links', 'Links', 'That tree with cross links, which make its skew vary far less'],
    ['mesh', 'Mesh', 'A grid that a tree drives'],
    ['extracted', 'Extracted', "The net's SPEF as it is, loops included"],
  ];

  // The dialog lives for one build, so it need not follow the project.
  const { overview, drawing } = untrack(() => (workbench.shown && clock.shown) || { overview: null, drawing: null });
  const nets = overview?.clockNets ?? [];
  const present = overview?.network?.net;
  const hasDesign = overview !== null && untrack(() => (workbench.shown?.project.inputs.length ?? 0) > 0);

  let source = $state<'present' | 'net' | 'file'>(present ? 'present' : hasDesign ? 'net' : 'file');
  let net = $state(nets[0]?.name ?? '');
  let files = $state<string[]>([]);
  let typedPath = $state<string | null>(null);
  let topology = $state<Topology>('links');
  let layer = $state<string>();
  let linkLayer = $state<string>();
  let driverOhms = $state<number>();
  let linkBudget = $state<number>();
  let meshLines = $state<number>();
  let failure = $state.raw<Failure | null>(null);

  const newPath = $derived(typedPath ?? `${host.folder}${baseName(files[0] ?? 'clock')}.slackline`);
  const layers = $derived({ present: drawing?.layers, net: overview?.designLayers, file: [] }[source] ?? []);
  const hasSecondLayer = $derived(topology === 'links' || topology === 'mesh');
  const isExtracted = $derived(
    source !== 'file' &&
      nets.some(({ name, isExtracted }) => isExtracted && name === (source === 'net' ? net : present)),
  );

  function request(): JobCall<'clockBuild'> {
    if (source === 'file' && files.length === 0) throw new Error('Choose a sink file.');
    const known = (name: string | undefined): string | undefined => layers.find((other) => other === name);
    return {
      ...(overview ? workbench.at : { project: newPath }),
      ...(source === 'file' ? { sinks: files[0] } : { net: source === 'net' ? net : present }),
      topology,
      driverOhms,
      layer: topology === 'extracted' ? undefined : known(layer),
      linkLayer: hasSecondLayer ? known(linkLayer) : undefined,
      linkBudget: topology === 'links' ? linkBudget : undefined,
      meshLines: topology === 'mesh' ? meshLines : undefined,
    };
  }

  async function build(): Promise<void> {
    const asked = request();
    const outcome = await workbench.run('clockBuild', asked);
    if (outcome.state === 'failed') failure = outcome.failure;
    if (outcome.state !== 'done') return;
    await clock.showBuilt(asked.project, outcome.result);
    onclose();
  }

  function perform(step: () => Promise<void>): void {
    failure = null;
    step().catch((error) => (failure = failureOf(error)));
  }
</script>

<Dialog title="Build a clock network" {failure} isLocked={workbench.isBusy} onsubmit={() => perform(build)} {onclose}>
  <div class="fields">
    {#if overview}
      <label for="source">Sinks</label>
      <select id="source" bind:value={source}>
        {#if present}<option value="present">Those of {present}, whose network is replaced</option>{/if}
        {#if hasDesign}<option value="net">A net of the design</option>{/if}
        <option value="file">A sink file</option>
      </select>
    {/if}
    {#if source === 'net'}
      <label for="net">Net</label>
      <input id="net" class="name" list="clock-nets" required bind:value={net} />
      <datalist id="clock-nets">
        {#each nets as { name, sinks } (name)}<option value={name}>{counted(sinks, 'sink')}</option>{/each}
      </datalist>
    {:else if source === 'file'}
      <FileList
        label="Sink file"
        hint="UCLA/IBM or ISPD format"
        bind:paths={files}
        several={false}
        canUpload={!host.isDesktop}
        faulty={failure?.place?.file}
        {perform}
      />
    {/if}
    {#if !overview}
      <label for="new-project">Project</label>
      <input id="new-project" class="name" required bind:value={() => newPath, (typed) => (typedPath = typed)} />
    {/if}
    <span class="label top">Topology</span>
    <div role="radiogroup" aria-label="Topology">
      {#each TOPOLOGY_NOTES as [name, title, note] (name)}
        <label class="row choice">
          <input type="radio" value={name} bind:group={topology} disabled={name === 'extracted' && !isExtracted} />
          <span class="title">{title}</span><span class="muted">{note}</span>
        </label>
      {/each}
    </div>
    {#if layers.length > 1 && topology !== 'extracted'}
      <label for="layer">Tree layer</label>
      <select id="layer" bind:value={layer}>
        {#each layers as name (name)}<option value={name}>{name}</option>{/each}
      </select>
      {#if hasSecondLayer}
        <label for="link-layer">{topology === 'mesh' ? 'Mesh' : 'Link'} layer</label>
        <select id="link-layer" bind:value={linkLayer}>
          <option value={undefined}>The tree's</option>
          {#each layers as name (name)}<option value={name}>{name}</option>{/each}
        </select>
      {/if}
    {/if}
    {#if topology === 'links'}
      <NumberField
        label="Link budget"
        placeholder="{DEFAULT_LINK_BUDGET} of the tree's capacitance"
        bind:value={linkBudget}
      />
    {:else if topology === 'mesh'}
      <NumberField
        label="Mesh lines"
        min="1"
        max={MOST_MESH_LINES}
        step="1"
        placeholder="from the number of sinks"
        bind:value={meshLines}
      />
    {/if}
    <NumberField label="Driver, Ω" placeholder="from the input, or else 100" bind:value={driverOhms} />
  </div>
  {#snippet footer()}
    {#if workbench.job}
      <JobProgress />
    {:else}
      <button type="button" onclick={onclose}>Close</button>
      <button class="primary">Build</button>
    {/if}
  {/snippet}
</Dialog>

<style>
  .fields {
    grid-template-columns: 84px minmax(0, 1fr);
    row-gap: 10px;
  }

  .top {
    align-self: start;
    padding-top: 3px;
  }

  .choice {
    height: 24px;
  }

  .title {
    width: 70px;
  }
</style>
