<script lang="ts">
  import type { HostInfo, JobCall } from '../../main/api/contract.ts';
  import { call } from '../api.ts';
  import { baseName } from '../format.ts';
  import JobProgress from '../parts/JobProgress.svelte';
  import { view } from '../view.svelte.ts';
  import { workbench } from '../workbench.svelte.ts';
  import Dialog from './Dialog.svelte';
  import DropZone from './DropZone.svelte';
  import FileList from './FileList.svelte';
  import { inputs } from './inputs.svelte.ts';

  const { host }: { host: HostInfo } = $props();

  const KINDS = {
    lef: { label: 'LEF', hint: 'The technology and the cells' },
    lib: { label: 'Liberty', hint: 'Cell timing, for one corner' },
    def: { label: 'DEF', hint: 'The placed design' },
    verilog: { label: 'Verilog', hint: 'Instead of a DEF: a netlist without placement' },
    sdc: { label: 'SDC', hint: 'Constraints, read in this order' },
    sourced: { label: 'Sourced files', hint: 'Optional: files that an uploaded SDC reads with source' },
    spef: { label: 'SPEF', hint: 'Optional: extracted parasitics' },
  };
  type Kind = keyof typeof KINDS;
  const kinds = $derived((Object.keys(KINDS) as Kind[]).filter((kind) => kind !== 'sourced' || !host.isDesktop));

  const { files, failure, isWorking, perform } = $derived(inputs);
  let top = $state('');
  let wireR = $state<number | null>(null);
  let wireC = $state<number | null>(null);
  let typedProject = $state<string | null>(null);
  let force = $state(false);
  const designName = $derived(baseName(files.def[0] ?? files.verilog[0] ?? '').split('.')[0] || 'design');
  const project = $derived(typedProject ?? `${host.folder}${designName}.slackline`);

  function whatIsMissing(): string | null {
    if (files.def.length > 0 && files.verilog.length > 0) return 'Give the design as a DEF or as Verilog, not both.';
    if (files.def.length + files.verilog.length === 0) return 'Add the design: a DEF, or a Verilog netlist.';
    if (files.def.length > 0 && files.lef.length === 0) return 'Add the LEF files that describe the cells.';
    if (files.lib.length === 0) return 'Add at least one Liberty file.';
    if (files.sdc.length === 0) return 'Add an SDC file.';
    return (wireR === null) === (wireC === null) ? null : 'Give both wire values, or neither.';
  }

  async function importFiles(): Promise<void> {
    inputs.failure = null;
    const missing = whatIsMissing();
    if (missing) throw new Error(missing);
    const request: JobCall<'import'> = {
      ...files,
      def: files.def[0],
      project: project.trim().replace(/(\.slackline)?$/, '.slackline'),
      top: (files.verilog.length > 0 && top.trim()) || undefined,
      wire: wireR === null || wireC === null ? undefined : { ohmPerUm: wireR, fFPerUm: wireC },
      force,
    };
    if (!force && (await call('fileExists', { path: request.project }))) {
      throw new Error(`${baseName(request.project)} already exists. Choose another name, or tick Replace.`);
    }
    const outcome = await workbench.run('import', request);
    if (outcome.state === 'failed') inputs.failure = outcome.failure;
    if (outcome.state !== 'done') return;
    [force, view.tab, workbench.dialog] = [false, 'import', null];
    // A project that was replaced shares nothing with the one that is shown, but its path.
    if (workbench.path === request.project) await workbench.close();
    void workbench.attempt(() => workbench.open(request.project));
  }

  async function chooseProject(): Promise<void> {
    typedProject = (await call('pickTarget', { title: 'Save the project as', suggestion: project })) ?? typedProject;
  }

  const close = (): void => void (workbench.dialog = null);
</script>

{#if workbench.dialog === 'import'}
  <Dialog title="Import a design" {failure} isLocked={isWorking} onsubmit={() => perform(importFiles)} onclose={close}>
    <DropZone />
    <div class="fields">
      {#each kinds as kind (kind)}
        <FileList
          {...KINDS[kind]}
          bind:paths={inputs.files[kind]}
          several={kind !== 'def'}
          canUpload={!host.isDesktop}
          faulty={failure?.place?.file}
          {perform}
        />
      {/each}
      {#if files.verilog.length > 0}
        <label for="top">Top module</label>
        <input id="top" class="name" bind:value={top} placeholder="The one that nothing instantiates" />
      {/if}
      <span class="label">Wires</span>
      <div class="row">
        <input type="number" min="0" step="any" aria-label="Wire resistance" placeholder="R" bind:value={wireR} />
        Ω/µm
        <input type="number" min="0" step="any" aria-label="Wire capacitance" placeholder="C" bind:value={wireC} />
        fF/µm
        <span class="muted">Leave empty to use the SPEF's values, or else the LEF's.</span>
      </div>
      <label for="project">Project file</label>
      <div class="row">
        <input id="project" class="name grow" required bind:value={() => project, (path) => (typedProject = path)} />
        {#if host.isDesktop}<button type="button" onclick={() => perform(chooseProject)}>Browse…</button>{/if}
        <label class="row" title="Replace an existing project, and all its revisions">
          <input type="checkbox" bind:checked={force} />Replace
        </label>
      </div>
    </div>
    {#snippet footer()}
      {#if workbench.job && isWorking}
        <JobProgress />
      {:else}
        <span class="muted grow">
          {isWorking ? 'Working…' : 'Files may be gzip or bzip2. The project keeps a copy of each.'}
        </span>
        <button type="button" class="quiet" disabled={isWorking} onclick={() => inputs.clear()}>Clear</button>
        <button type="button" disabled={isWorking} onclick={close}>Close</button>
        <button class="primary" disabled={isWorking}>Import</button>
      {/if}
    {/snippet}
  </Dialog>
{/if}

<style>
  .fields {
    margin-top: 12px;
  }

  input[type='number'] {
    width: 84px;
  }
</style>
