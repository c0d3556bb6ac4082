<script lang="ts">
  import { type Effort, EFFORTS, type Fix, type Preset } from '../../app/optimize/optimizer.ts';
  import { ALLOWANCES } from '../../app/optimize/rules/bans.ts';
  import type { SettingValues } from '../../app/optimize/settings.ts';
  import type { HostInfo } from '../../main/api/contract.ts';
  import { isEnabled, runCommand } from '../commands.ts';
  import { capitalised, counted, decimal } from '../format.ts';
  import { jobs } from '../jobs.svelte.ts';
  import { optimise } from '../optimising.ts';
  import Segments from '../parts/Segments.svelte';
  import { selection } from '../selection.svelte.ts';
  import { workbench } from '../workbench.svelte.ts';
  import AlgorithmSettings from './AlgorithmSettings.svelte';

  const { algorithms, dbuPerUm }: { algorithms: HostInfo['algorithms']; dbuPerUm: number } = $props();

  const GOALS = [
    ['timeLimitSeconds', 'Time limit', 's', 'none', 0.1],
    ['slackMarginPs', 'Slack margin', 'ps', 'default', undefined],
    ['holdMarginPs', 'Hold margin', 'ps', 'default', 0],
    ['maxChanges', 'Most changes', '', 'any', 0],
    ['areaLimitPercent', 'Area growth', '%', 'any', 0],
  ] as const;
  const WEIGHTS = [
    ['leakageWeight', 'Leakage weight', '1', 'How dear leakage is, as a multiple of the usual.'],
    ['dynamicWeight', 'Dynamic weight', '0', 'For auto: the percent of area that a percent of dynamic power is worth.'],
  ] as const;
  const REPAIRS: [title: string, fix: Fix[] | undefined][] = [
    ['As usual', undefined],
    ['Setup only', ['setup']],
    ['Hold only', ['hold']],
    ['Limits only', ['limits']],
    ['Setup, hold and all limits', ['setup', 'hold', 'limits']],
    ['Those, and clock gating', ['setup', 'hold', 'limits', 'gating']],
  ];
  const CHANGES: [title: string, preset: Preset | undefined][] = [
    ['All kinds', undefined],
    ['Sizes and new buffers', 'size-and-buffer'],
    ['Sizes only', 'size-only'],
  ];
  const PATTERNS = [
    ['bufferCells', 'Buffers', 'All usable'],
    ['dontUse', 'Don’t use', 'Library cells'],
    ['dontTouch', 'Don’t touch', 'Cells and nets'],
  ] as const;

  const ALLOWED: Record<(typeof ALLOWANCES)[number], string> = {
    'port-buffer': 'Remove buffers at ports',
    untimed: 'Change cells that are not timed',
    'clock-buffer': 'Resize clock buffers',
  };

  let allow = $state<(typeof ALLOWANCES)[number][]>([]);
  let name = $state('auto');
  let effort = $state<Effort>('normal');
  let repair = $state(0);
  let preset = $state<Preset>();
  let seed = $state<number | null>(1);
  const switches = $state({ removeBuffers: false, repairHold: false, keepDecaps: false, freeSitesOnly: false });
  const goals = $state<Record<(typeof GOALS | typeof WEIGHTS)[number][0], number | null>>({
    timeLimitSeconds: null,
    slackMarginPs: null,
    holdMarginPs: null,
    maxChanges: null,
    areaLimitPercent: null,
    leakageWeight: null,
    dynamicWeight: null,
  });
  const patterns = $state({ bufferCells: '', dontUse: '', dontTouch: '' });
  /** By algorithm, what the user has changed. */
  const settings = $state<Record<string, SettingValues>>({});

  const algorithm = $derived(algorithms.find((one) => one.name === name) ?? algorithms[0]);
  const box = $derived(selection.region?.box);
  const { endpoints } = $derived(selection);
  /** Follows what is selected, until the user says otherwise. */
  let scope: 'design' | 'region' | 'paths' = $derived(box ? 'region' : endpoints.length > 0 ? 'paths' : 'design');
  const isReady = $derived(scope === 'design' || (scope === 'region' ? Boolean(box) : endpoints.length > 0));
  const um = (dbu: number): number => dbu / dbuPerUm;

  function onsubmit(event: SubmitEvent): void {
    event.preventDefault();
    const options = {
      ...{ algorithm: algorithm.name, effort, seed: seed ?? 1, settings: settings[algorithm.name], ...switches },
      ...Object.fromEntries([...GOALS, ...WEIGHTS].map(([field]) => [field, goals[field] ?? undefined])),
      ...Object.fromEntries(PATTERNS.map(([field]) => [field, patterns[field].match(/[^\s,]+/g) ?? undefined])),
      preset,
      removeBuffers: switches.removeBuffers && !preset,
      fix: REPAIRS[repair][1],
      allow: allow.length > 0 ? [...allow] : undefined,
      regionUm:
        scope === 'region' && box
          ? { left: um(box.left), bottom: um(box.bottom), right: um(box.right), top: um(box.top) }
          : undefined,
      endpoints: scope === 'paths' ? endpoints : undefined,
    };
    void workbench.attempt(() => optimise(options));
  }
</script>

<form aria-label="Optimiser" {onsubmit}>
  <div class="body">
    <div class="fields main">
      <label for="algorithm">Algorithm</label>
      <select id="algorithm" bind:value={name}>
        {#each algorithms as one (one.name)}<option value={one.name}>{one.title} ({one.name})</option>{/each}
      </select>
      <p class="wide small muted">{algorithm.summary}</p>
      <span class="label">Effort</span>
      <Segments label="Effort" choices={EFFORTS.map((level) => [level, capitalised(level)])} bind:value={effort} />
      <span class="label">Scope</span>
      <Segments
        label="Scope"
        choices={[
          ['design', 'Design'],
          ['region', 'Region'],
          ['paths', 'Paths'],
        ] as const}
        bind:value={scope}
      />
      {#if scope === 'region'}
        <p class="wide small muted">
          {#if box}
            The selected box, {decimal(um(box.right - box.left), 1)} × {decimal(um(box.top - box.bottom), 1)} µm.
          {:else}
            <button type="button" class="link" onclick={() => runCommand('boxTool')}>Draw a box</button> in the layout.
          {/if}
        </p>
      {:else if scope === 'paths'}
        <p class="wide small muted">
          {#if endpoints.length > 0}
            The failing paths into {counted(endpoints.length, 'ticked endpoint')}.
            <button type="button" class="link" onclick={() => (selection.endpoints = [])}>Untick</button>
          {:else}
            <button type="button" class="link" onclick={() => runCommand('endpoints')}>Tick endpoints</button> in their table.
          {/if}
        </p>
      {/if}
    </div>
    <div class="fields">
      <h3 class="heading wide">Goals</h3>
      <label for="fix">Repair</label>
      <select id="fix" bind:value={repair}>
        {#each REPAIRS as [title], index (title)}<option value={index}>{title}</option>{/each}
      </select>
      <label for="preset">Changes</label>
      <select id="preset" bind:value={preset}>
        {#each CHANGES as [title, value] (title)}<option {value}>{title}</option>{/each}
      </select>
      {#each GOALS as [field, title, unit, placeholder, min] (field)}
        <label for={field}>{title}</label>
        <span class="row">
          <input
            id={field}
            class="grow"
            type="number"
            step={field === 'maxChanges' ? 1 : 'any'}
            {min}
            {placeholder}
            bind:value={goals[field]}
          /><span class="unit muted">
            {unit}
          </span>
        </span>
      {/each}
      <label class="row wide">
        <input type="checkbox" disabled={preset !== undefined} bind:checked={switches.removeBuffers} />Remove the
        buffers first
      </label>
      <label class="row wide"><input type="checkbox" bind:checked={switches.repairHold} />Repair hold too</label>
    </div>
    <details>
      <summary class="heading">Restrictions</summary>
      <div class="fields">
        {#each PATTERNS as [field, title, placeholder] (field)}
          <label for={field}>{title}</label>
          <input id={field} class="name" {placeholder} spellcheck="false" bind:value={patterns[field]} />
        {/each}
        <p class="wide small muted">
          Names with * and ?, separated by spaces. What is marked dont_touch is always left alone.
        </p>
        {#each ALLOWANCES as kind (kind)}
          <label class="row wide"><input type="checkbox" value={kind} bind:group={allow} />{ALLOWED[kind]}</label>
        {/each}
        <label class="row wide"><input type="checkbox" bind:checked={switches.keepDecaps} />Keep the decaps</label>
        <label class="row wide">
          <input type="checkbox" bind:checked={switches.freeSitesOnly} />Free sites only: push no neighbour
        </label>
      </div>
    </details>
    <details>
      <summary class="heading">Power</summary>
      <div class="fields">
        {#each WEIGHTS as [field, title, placeholder, help] (field)}
          <label for={field}>{title}</label>
          <input id={field} type="number" step="any" min="0" {placeholder} bind:value={goals[field]} />
          <p class="wide small muted">{help}</p>
        {/each}
      </div>
    </details>
    <details>
      <summary class="heading">Settings of {algorithm.name}</summary>
      <div class="fields">
        <AlgorithmSettings
          settings={algorithm.settings ?? []}
          bind:values={() => settings[name] ?? {}, (values) => (settings[name] = values)}
        />
        <label for="seed">Seed</label>
        <input id="seed" type="number" min="0" step="1" bind:value={seed} />
      </div>
    </details>
  </div>
  <footer>
    <button class="primary" disabled={!isReady || !isEnabled('optimise')}>
      {jobs.active.length > 0 ? 'Add to the queue' : `Optimise revision ${workbench.revision}`}
    </button>
  </footer>
</form>

<style>
  form {
    display: grid;
    grid-template: minmax(0, 1fr) auto / minmax(0, 1fr);
    height: 100%;
  }

  .body {
    overflow: auto;
  }

  .body > * {
    padding: 11px 12px;
    border-bottom: 1px solid var(--line);
  }

  .fields {
    grid-template-columns: 82px minmax(0, 1fr);
    column-gap: 6px;
  }

  /* These leave the most room for their buttons. */
  .main {
    grid-template-columns: auto minmax(0, 1fr);
  }

  details .fields {
    margin-top: 9px;
  }

  summary {
    padding: 5px 0;
    cursor: pointer;
  }

  .body > details {
    padding-block: 6px;
  }

  details[open] {
    padding-bottom: 11px;
  }

  .fields :global(.wide) {
    grid-column: 1 / -1;
  }

  .fields label.wide {
    color: inherit;
  }

  .fields :global(.small) {
    font-size: 11.5px;
  }

  .unit {
    width: 14px;
  }

  footer {
    padding: 10px 12px;
    border-top: 1px solid var(--line);
  }

  footer button {
    width: 100%;
    height: 30px;
  }
</style>
