<script lang="ts">
  import { onDestroy, untrack } from 'svelte';
  import { describeNetsToRoute } from '../../app/view/figures.ts';
  import { overLimits } from '../../app/view/scenarios.ts';
  import type { Failure, HostInfo, ProjectView } from '../../main/api/contract.ts';
  import { call, download, failureOf } from '../api.ts';
  import { baseName, counted, duration, fileSize } from '../format.ts';
  import JobProgress from '../parts/JobProgress.svelte';
  import { view } from '../view.svelte.ts';
  import { workbench } from '../workbench.svelte.ts';
  import Dialog from './Dialog.svelte';

  const { host, project }: { host: HostInfo; project: ProjectView } = $props();

  let formatName = $state('csv');
  const asked = view.exported;
  onDestroy(() => (view.exported = null));
  let from = $state(untrack(() => asked?.from ?? project.base));
  let to = $state(untrack(() => asked?.to ?? project.current));
  let isPart = $state(asked?.changes !== undefined);
  const changes = $derived(isPart ? asked?.changes : undefined);
  let hasSupplies = $state(false);
  let isDownload = $state(true);
  let typedPath = $state<string | null>(null);
  /** The existing file that the user has been warned about. */
  let warnedOf = $state<string | null>(null);
  let failure = $state.raw<Failure | null>(null);
  let isWorking = $state(false);
  let warnings = $state.raw<string[]>([]);
  const format = $derived(host.formats.find(({ name }) => name === formatName) ?? host.formats[0]);
  const stem = $derived(baseName(project.path).replace(/\.slackline$/, ''));
  const supplies = $derived(format.name === 'verilog' && hasSupplies);
  let chosenCorner = $state('');
  const scenarios = $derived(Object.keys(project.revisions.find(({ id }) => id === to)?.figures.scenarios ?? {}));
  const corners = $derived(
    format.name === 'spef'
      ? [...new Set(scenarios.map((name) => name.replace(/.*\//, '')))]
      : format.extension === 'sdc'
        ? scenarios
        : [],
  );
  const corner = $derived(
    corners.length > 1 ? (corners.includes(chosenCorner) ? chosenCorner : corners[0]) : undefined,
  );
  /** Formats that share an extension must not replace each other's files. */
  const tag = $derived(
    supplies
      ? '-lvs'
      : format.extension === 'tcl' || format.name === 'sdc-propagated'
        ? `-${format.name}`
        : corner
          ? `-${corner.replace('/', '-')}`
          : '',
  );
  const part = $derived(changes ? `-only-${changes.length}` : '');
  const fileName = $derived(
    `${stem}-${format.isDifference ? `eco-r${from}-` : ''}r${to}${part}${tag}.${format.extension}`,
  );
  const path = $derived(typedPath ?? host.folder + fileName);

  async function chooseTarget(): Promise<string | null> {
    if (host.isDesktop) return call('pickTarget', { title: 'Export', suggestion: path });
    if (isDownload) return call('downloadPath', { name: fileName });
    if (warnedOf === path || !(await call('fileExists', { path }))) return path;
    warnedOf = path;
    throw new Error(`${baseName(path)} already exists. Replace it?`);
  }

  async function exportFile(): Promise<void> {
    [failure, warnings] = [null, []];
    const out = await chooseTarget();
    if (out === null) return;
    const outcome = await workbench.run('export', {
      project: project.path,
      format: format.name,
      from,
      to,
      changes,
      out,
      supplies,
      corner,
    });
    if (outcome.state === 'failed') failure = outcome.failure;
    if (outcome.state !== 'done') return;
    const isSent = isDownload && !host.isDesktop;
    if (isSent) download(out);
    const { bytes, netsToRoute, figures } = outcome.result;
    const routing = netsToRoute === undefined ? '' : ` ${describeNetsToRoute(netsToRoute)}`;
    const [setup, hold] = [figures?.setup, figures?.hold].map((check) => duration(check?.worstSlackPs ?? null));
    const timing = figures
      ? ` With these changes alone: setup ${setup}, hold ${hold}, ${overLimits(figures)} over a limit.`
      : '';
    workbench.status = `Exported ${isSent ? fileName : out} (${fileSize(bytes)}).${timing}${routing}`;
    warnings = outcome.result.warnings;
    if (warnings.length === 0) close();
  }

  function onsubmit(): void {
    isWorking = true;
    exportFile()
      .catch((error) => (failure = failureOf(error)))
      .finally(() => (isWorking = false));
  }

  const close = (): void => void (workbench.dialog = null);
</script>

{#snippet revisions()}
  {#each project.revisions as { id, label } (id)}<option value={id}>{id}: {label}</option>{/each}
{/snippet}

<Dialog title="Export" {failure} isLocked={isWorking} {onsubmit} onclose={close}>
  <div class="fields">
    <span class="label">Format</span>
    <div role="radiogroup" aria-label="Format">
      {#each host.formats as { name, title, summary } (name)}
        <label class="row choice">
          <input
            type="radio"
            value={name}
            bind:group={formatName}
            disabled={(name === 'def' || name === 'openroad-route') && !project.isPlaced}
          />
          <span class="title">{title}</span>
          <span class="muted">{summary}</span>
        </label>
      {/each}
    </div>
    {#if corner}
      <label for="corner">Corner</label>
      <select id="corner" bind:value={() => corner, (name) => (chosenCorner = name)}>
        {#each corners as name (name)}<option>{name}</option>{/each}
      </select>
    {/if}
    {#if format.name === 'verilog'}
      <span class="label">For LVS</span>
      <label class="row choice">
        <input type="checkbox" bind:checked={hasSupplies} />
        Keep the supply pins, and the fillers
      </label>
    {/if}
    {#if asked?.changes}
      <span class="label">Changes</span>
      <label class="row choice">
        <input
          type="checkbox"
          bind:checked={() => isPart, (isOn) => ([isPart, from, to] = [isOn, asked.from, asked.to])}
        />
        Only the {counted(asked.changes.length, 'ticked change')}, made legal in revision {asked.from}
      </label>
    {/if}
    <label for="from">From revision</label>
    <select id="from" bind:value={from} disabled={isPart || !format.isDifference}>{@render revisions()}</select>
    <label for="to">{format.isDifference ? 'To revision' : 'Revision'}</label>
    <div class="row">
      <select id="to" class="grow" bind:value={to} disabled={isPart}>{@render revisions()}</select>
      {#if to !== project.current && !isPart}<span class="muted">The current one is {project.current}.</span>{/if}
    </div>
    {#if !host.isDesktop}
      <span class="label">Destination</span>
      <div role="radiogroup" aria-label="Destination">
        <label class="row choice">
          <input type="radio" value={true} bind:group={isDownload} />
          <span class="title">Download</span>
          <span class="name muted clipped">{fileName}</span>
        </label>
        <div class="row">
          <label class="row choice">
            <input type="radio" value={false} bind:group={isDownload} />
            <span class="title">On the server</span>
          </label>
          <input
            class="name grow"
            aria-label="Path on the server"
            required
            disabled={isDownload}
            bind:value={() => path, (typed) => (typedPath = typed)}
          />
        </div>
      </div>
    {/if}
  </div>
  {#if warnings.length > 0}
    <div class="warnings" role="alert" {@attach (note) => note.scrollIntoView({ block: 'nearest' })}>
      <strong>It was exported, but note:</strong>
      {#each warnings as warning, index (index)}<p>{warning}</p>{/each}
    </div>
  {/if}
  {#snippet footer()}
    {#if workbench.job && isWorking}
      <JobProgress />
    {:else}
      <button type="button" onclick={close}>Close</button>
      <button class="primary">{warnedOf === path && !isDownload ? 'Replace' : 'Export'}</button>
    {/if}
  {/snippet}
</Dialog>

<style>
  .fields {
    grid-template-columns: 84px minmax(0, 1fr);
    align-items: baseline;
    row-gap: 10px;
  }

  .warnings {
    margin-top: 12px;
    padding: 7px 10px;
    border-left: 3px solid var(--warning);
    background: color-mix(in srgb, var(--warning) 10%, transparent);
    overflow-wrap: anywhere;
  }

  .choice {
    align-items: baseline;
    padding: 3px 0;
  }

  .choice input {
    align-self: center;
  }

  .title {
    flex: 0 0 112px;
    white-space: nowrap;
  }
</style>
