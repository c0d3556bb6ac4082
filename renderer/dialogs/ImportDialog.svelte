<!-- Makes a project from design files, or a revision of the open one from new files. -->
<script lang="ts">
  import type { HostInfo } from '../../main/api/contract.ts';
  import { call } from '../api.ts';
  import { baseName } from '../format.ts';
  import JobProgress from '../parts/JobProgress.svelte';
  import { view } from '../view.svelte.ts';
  import { workbench } from '../workbench.svelte.ts';
  import Dialog from './Dialog.svelte';
  import InputFields from './InputFields.svelte';
  import { inputs } from './inputs.svelte.ts';

  const { host }: { host: HostInfo } = $props();

  const { form, failure, isWorking, perform } = $derived(inputs);
  const isUpdate = $derived(workbench.dialog === 'update');
  let typedProject = $state<string | null>(null);
  let force = $state(false);
  const netlist = $derived(form.files.def[0] ?? form.files.verilog[0] ?? '');
  const designName = $derived(form.run?.design.replace(/[^\w-]/g, '_') || baseName(netlist).split('.')[0] || 'design');
  const project = $derived(typedProject ?? `${host.folder}${designName}.slackline`);
  const target = $derived(project.trim().replace(/(\.slackline)?$/, '.slackline'));
  const replaced = $derived(force && !isUpdate ? call('describeProject', { project: target }) : null);

  async function importFiles(): Promise<void> {
    const held = !force && (await call('describeProject', { project: target }));
    if (held)
      throw new Error(`${baseName(target)} already exists, with ${held}. Choose another name, or tick Replace.`);
    const path = target;
    const outcome = await workbench.run('import', { ...form.paths(), project: path, force });
    if (outcome.state === 'failed') inputs.failure = outcome.failure;
    if (outcome.state !== 'done') return;
    [force, view.tab, workbench.dialog] = [false, 'import', null];
    // A project that was replaced shares nothing with the one that is shown, but its path.
    if (workbench.path === path) await workbench.close();
    const backup = outcome.result.replaced?.backup;
    void workbench.attempt(async () => {
      await workbench.open(path);
      if (backup) workbench.status = `The project that was replaced is kept as ${baseName(backup)}.`;
    });
  }

  async function update(): Promise<void> {
    await workbench.settled;
    const outcome = await workbench.run('update', { ...workbench.at, ...form.paths(), ...form.removals() });
    if (outcome.state === 'failed') inputs.failure = outcome.failure;
    if (outcome.state !== 'done') return;
    const { parent, revision, remarks, report } = outcome.result;
    if (revision === null) throw new Error(`Revision ${parent} has these very inputs. Add the files that are new.`);
    const known = new Set(workbench.shown?.project.report.notices.map(({ message }) => message));
    const hasNews = report.notices.some(({ severity, message }) => severity === 'warning' && !known.has(message));
    workbench.dialog = null;
    void workbench.attempt(async () => {
      await workbench.inTurn('Opening the new revision', () => workbench.refresh());
      [view.compared, view.tab] = [{ from: parent, to: revision }, hasNews ? 'import' : 'compare'];
      workbench.status = [`Saved revision ${revision}.`, ...remarks].join(' ');
    });
  }

  async function submit(): Promise<void> {
    inputs.failure = null;
    const missing = form.whatIsMissing();
    if (missing) throw new Error(missing);
    await (isUpdate ? update() : importFiles());
  }

  async function chooseProject(): Promise<void> {
    typedProject = (await call('pickTarget', { title: 'Save the project as', suggestion: project })) ?? typedProject;
  }

  const close = (): void => void (workbench.dialog = null);
</script>

{#if workbench.dialog === 'import' || isUpdate}
  <Dialog
    title={isUpdate ? `Update the inputs of revision ${workbench.revision}` : 'Import a design'}
    width={800}
    {failure}
    isLocked={isWorking}
    onsubmit={() => perform(submit)}
    onclose={close}
  >
    <InputFields isDesktop={host.isDesktop} />
    {#if isUpdate}
      <p class="muted">
        {netlist
          ? 'The new design takes the place of the edits, which stay in the history.'
          : 'The edits are kept. A new SDC or SPEF is read against the netlist as it is now.'}
      </p>
    {:else}
      <div class="row">
        <label for="project" class="muted">Project file</label>
        <input id="project" class="name grow" required bind:value={() => project, (path) => (typedProject = path)} />
        {#if host.isDesktop}<button type="button" onclick={() => perform(chooseProject)}>Browse…</button>{/if}
        <label class="row" title="Replace an existing project, and keep a backup of it">
          <input type="checkbox" bind:checked={force} />Replace
        </label>
      </div>
      {#await replaced then held}
        {#if held}<p class="warning">
            This replaces {held}. A backup is kept beside it. An update would keep the history.
          </p>{/if}
      {:catch}
        <!-- The import itself says what is wrong with the path. -->
      {/await}
    {/if}
    {#snippet footer()}
      {#if workbench.job && isWorking}
        <JobProgress />
      {:else}
        <span class="muted grow">
          {#if isWorking}
            Working…
          {:else if inputs.canUpdate}
            <button type="button" class="link" onclick={() => inputs.switchOver()}>
              {isUpdate ? 'Make a new project instead' : 'Update the open project instead'}
            </button>
          {:else}
            Files may be gzip or bzip2. The project keeps a copy of each.
          {/if}
        </span>
        <button type="button" class="quiet" disabled={isWorking} onclick={() => inputs.clear()}>Clear</button>
        <button type="button" disabled={isWorking} onclick={close}>Close</button>
        <button class="primary" disabled={isWorking}>{isUpdate ? 'Update' : 'Import'}</button>
      {/if}
    {/snippet}
  </Dialog>
{/if}

<style>
  .warning {
    margin-top: 6px;
    color: var(--warning);
  }
</style>
