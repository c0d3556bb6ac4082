<!-- The files of an import or an update, kind by kind. -->
<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import { baseName, counted } from '../format.ts';
  import DropZone from './DropZone.svelte';
  import FileList from './FileList.svelte';
  import { type Group, groupOf, type InputKind } from './input-form.svelte.ts';
  import { inputs } from './inputs.svelte.ts';
  import RunNote from './RunNote.svelte';

  const { isDesktop }: { isDesktop: boolean } = $props();
  const { form, failure, perform } = $derived(inputs);

  const KINDS: Record<InputKind, { label: string; hint: string }> = {
    lef: { label: 'LEF', hint: 'The technology and the cells' },
    lib: { label: 'Liberty', hint: 'Cell timing, common to all corners' },
    def: { label: 'DEF', hint: 'The placed design' },
    verilog: { label: 'Verilog', hint: 'Instead of a DEF: a netlist without placement' },
    sdc: { label: 'SDC', hint: 'Constraints, common to all modes, read in this order' },
    sourced: { label: 'Sourced files', hint: 'Optional: files that an uploaded SDC reads with source' },
    spef: { label: 'SPEF', hint: 'Optional: extracted parasitics, common to all corners' },
    saif: { label: 'SAIF', hint: 'Optional: switching activity from a simulation, for power' },
  };
  const kinds = $derived((Object.keys(KINDS) as InputKind[]).filter((kind) => kind !== 'sourced' || !isDesktop));
  const shared = $derived({ canUpload: !isDesktop, faulty: failure?.place?.file, perform });
  const isNewDesign = $derived(form.files.def.length + form.files.verilog.length > 0);

  /** What an empty list means: in an update, that the project's files stay. */
  function hintFor(kind: InputKind, otherwise: string, scope?: string): string {
    const kept = form.project?.inputs.filter((one) => one.kind === kind && one.scope === scope) ?? [];
    const groups = kind === 'sdc' ? form.modes : form.corners;
    const own = groups.flatMap((group) => (kind === 'lib' || kind === 'spef' || kind === 'sdc' ? group[kind] : []));
    const isSharedOut = scope === undefined && kept.some(({ name }) => own.includes(name));
    if (kept.length === 0 || isSharedOut) return otherwise;
    const names = kept.length > 2 ? counted(kept.length, 'file') : kept.map(({ name }) => baseName(name)).join(', ');
    const goes = isNewDesign && ['spef', 'def', 'verilog'].includes(kind);
    return goes ? `Drops ${names}, of the earlier design` : `Keeps ${names}`;
  }
</script>

{#snippet groups(noun: 'corner' | 'mode', list: Group[], own: ('lib' | 'spef' | 'sdc' | 'saif')[])}
  {#each list as group, index (group)}
    <div class="group" role="group" aria-label="The {noun} {group.name}">
      <div class="row">
        <input
          class="name"
          aria-label="Name of the {noun}"
          placeholder={noun}
          title={group.name}
          readonly={group.isKept}
          bind:value={group.name}
        />
        <button
          type="button"
          class="quiet icon"
          aria-label="Remove the {noun} {group.name}"
          onclick={() => list.splice(index, 1)}
        >
          <X size={14} />
        </button>
      </div>
      <div class="fields">
        {#each own as kind (kind)}
          {@const hint = hintFor(kind, 'None of its own', group.name)}
          <FileList
            label={KINDS[kind].label}
            {hint}
            bind:paths={group[kind]}
            several
            isOrdered={kind === 'sdc'}
            {...shared}
          />
        {/each}
      </div>
    </div>
  {/each}
{/snippet}

{#if form.run}<RunNote run={form.run} />{:else}<DropZone />{/if}
<div class="fields files">
  {#each kinds as kind (kind)}
    {@const { label, hint } = KINDS[kind]}
    <FileList
      {label}
      hint={hintFor(kind, hint)}
      bind:paths={form.files[kind]}
      several={kind !== 'def'}
      isOrdered={kind === 'sdc'}
      {...shared}
    />
  {/each}
  {#if form.files.verilog.length > 0}
    <label for="top">Top module</label>
    <input id="top" class="name" bind:value={form.top} placeholder="The one that nothing instantiates" />
  {/if}
  {#if form.hasSaif}
    <label for="saif-scope">SAIF scope</label>
    <input
      id="saif-scope"
      class="name"
      bind:value={form.saifScope}
      placeholder="The instance that fits best, such as tb/dut"
    />
  {:else if form.project?.inputs.some(({ kind }) => kind === 'saif')}
    <span></span>
    <label class="row"><input type="checkbox" bind:checked={form.removesSaif} />Remove the SAIF</label>
  {/if}
  <span class="label">Wires</span>
  <div class="row">
    <input type="number" min="0" step="any" aria-label="Wire resistance" placeholder="R" bind:value={form.wireR} />
    Ω/µm
    <input type="number" min="0" step="any" aria-label="Wire capacitance" placeholder="C" bind:value={form.wireC} />
    fF/µm
    <span class="muted">Leave empty to {form.project ? 'keep them' : 'take them from the SPEF or the LEF'}.</span>
  </div>
  <label for="wire-model">Wire model</label>
  <select id="wire-model" bind:value={form.wireModel}>
    <option value={undefined}>{form.project ? 'As it is' : 'Routed, unless values are given'}</option>
    <option value="routed">Routed: with vias, layers and detours</option>
    <option value="plain">Plain: the Steiner tree alone</option>
  </select>
  <span class="label">Scenarios</span>
  <div class="row">
    <button type="button" onclick={() => form.corners.push(groupOf({}))}>Add a corner</button>
    <button type="button" onclick={() => form.modes.push(groupOf({}))}>Add a mode</button>
    {#if form.guessed.length > 1}
      <span class="warning clipped">
        The libraries look like corners: {form.guessed.map(({ name }) => name).join(', ')}.
      </span>
      <button type="button" class="link" onclick={() => form.shareOut(form.guessed)}>Name them so</button>
    {:else}
      <span class="muted">Every mode is timed in every corner.</span>
    {/if}
  </div>
</div>
{@render groups('corner', form.corners, ['lib', 'spef'])}
{@render groups('mode', form.modes, ['sdc', 'saif'])}

<style>
  .files {
    margin: 12px 0 6px;
  }

  input[type='number'] {
    width: 84px;
  }

  .group {
    display: grid;
    grid-template-columns: 176px minmax(0, 1fr);
    align-items: start;
    gap: 8px;
    margin-bottom: 6px;
    padding: 6px;
    border: 1px solid var(--line);
    border-radius: 6px;
  }

  .group > .row {
    gap: 2px;
  }

  .group input {
    flex: 1;
    min-width: 0;
  }

  .group .fields {
    grid-template-columns: 44px minmax(0, 1fr);
    gap: 3px 8px;
  }

  .warning {
    color: var(--warning);
  }
</style>
