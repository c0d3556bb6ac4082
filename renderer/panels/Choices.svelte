<!-- Edits to choose from. Each is tried, legalised and timed beforehand, so that its row shows what it would do. -->
<script lang="ts" module>
  import type { HandEdit } from '../../app/view/hand-edits.ts';

  export interface Choice {
    title: string;
    /** Null for the way things are. */
    edit: HandEdit | null;
  }
</script>

<script lang="ts">
  import type { Effect } from '../../app/view/forecast.ts';
  import { unpackColumns } from '../../app/view/packing.ts';
  import type { EditPreview } from '../../main/api/contract.ts';
  import { failureOf } from '../api.ts';
  import { applyEdit, type Foresight } from '../editing.ts';
  import { changeOf } from '../effects.ts';
  import { shortMaster, signed, verdict } from '../format.ts';
  import { lens } from '../lens.svelte.ts';
  import { selection } from '../selection.svelte.ts';
  import { workbench } from '../workbench.svelte.ts';
  import EffectCard from './EffectCard.svelte';
  import EffectFlags from './EffectFlags.svelte';

  const { label, choices, onapplied }: { label: string; choices: Choice[]; onapplied?: () => void } = $props();

  let effects = $state<(Effect | string | undefined)[]>([]);
  /** A click ends the trials. They start again afterwards, even if its edit was refused. */
  let clicks = $state(0);
  const asked = $derived(JSON.stringify([workbench.revision, choices.map(({ edit }) => edit), clicks, lens.asked]));
  /** Of those that break nothing and gain most, the first, which is the smallest. */
  const best = $derived.by(() => {
    const gains = Array.from(effects, (effect) =>
      typeof effect === 'object' && effect.breaks.length === 0 ? changeOf(effect).tnsPs : 0,
    );
    return gains.findIndex((gain) => gain > 0.05 && gain > Math.max(...gains) - 0.05);
  });
  let pointed = $state.raw<{ index: number; row: Element } | null>(null);
  let trial = 0;
  let foresights: Foresight[] = [];

  /** One at a time, so that whatever the user does next waits for no more than one. */
  async function tryAll(edits: (HandEdit | null)[], number: number): Promise<void> {
    for (const [index, edit] of edits.entries()) {
      if (!edit) continue;
      await workbench.settled;
      if (number !== trial) return;
      const [{ revision }, selected] = [workbench.at, selection.target];
      const preview = await workbench
        .ask('previewEdit', { edit, selected, ...lens.asked })
        .then(unpackColumns<EditPreview>, (error): EditPreview => ({ effect: failureOf(error).message }));
      if (number !== trial) return;
      effects[index] = preview.effect;
      if ('label' in preview) foresights[index] = { revision, selected, result: preview };
    }
  }

  $effect(() => {
    effects = [];
    foresights = [];
    const [number, edits] = [trial, JSON.parse(asked)[1]];
    const timeout = setTimeout(() => tryAll(edits, number), 60);
    return () => {
      trial++;
      clearTimeout(timeout);
    };
  });

  async function apply(edit: HandEdit, index: number): Promise<void> {
    trial++;
    pointed = null;
    await applyEdit(edit, foresights[index]).finally(() => clicks++);
    onapplied?.();
  }

  const bare = (ps: number): string => signed(ps, Math.abs(ps) < 1000 ? 1 : 0);
</script>

<div role="group" aria-label={label} aria-busy={choices.some(({ edit }, index) => edit && !effects[index])}>
  <p class="line head muted">
    <span class="heading">{label}</span>
    <span title="The change in the cell's own {lens.check} slack, in ps">Δ slack</span>
    <span title="The change in the design's {lens.check} TNS, in ps">Δ TNS</span>
    <span title="In µm²">Δ area</span>
  </p>
  {#each choices as { title, edit }, index (title)}
    {@const effect = effects[index]}
    {#if !edit}
      <p class="line current">
        <span class="name clipped" {title}>{shortMaster(title)}</span><span class="rest muted">current</span>
      </p>
    {:else}
      <button
        type="button"
        class="quiet line"
        class:best={index === best}
        title={typeof effect === 'string' ? effect : undefined}
        onpointerenter={({ currentTarget: row }) => (pointed = { index, row })}
        onfocus={({ currentTarget: row }) => (pointed = { index, row })}
        onpointerleave={() => (pointed = null)}
        onblur={() => (pointed = null)}
        disabled={typeof effect === 'string' || workbench.shown?.project.isReadOnly}
        onclick={() => workbench.attempt(() => apply(edit, index))}
      >
        <div class="title">
          <span class="name clipped">{shortMaster(title)}</span>
          {#if typeof effect === 'object'}<EffectFlags {effect} />{/if}
        </div>
        {#if typeof effect === 'object'}
          <span class={verdict(effect.slackPs ?? 0)}>{effect.slackPs === null ? '–' : bare(effect.slackPs)}</span>
          <span class={verdict(changeOf(effect).tnsPs)}>{bare(changeOf(effect).tnsPs)}</span>
          <span class="muted">
            {signed(effect.areaUm2, Math.abs(effect.areaUm2) < 1 ? 3 : Math.abs(effect.areaUm2) < 100 ? 2 : 0)}
          </span>
        {:else}
          <span class="rest muted">{effect ? 'not possible' : '…'}</span>
        {/if}
      </button>
    {/if}
  {/each}
</div>
{#if pointed && choices[pointed.index]}
  {@const effect = effects[pointed.index]}
  {#if effect}<EffectCard row={pointed.row} title={choices[pointed.index].title} {effect} />{/if}
{/if}

<style>
  .line {
    display: grid;
    grid-template-columns: minmax(0, 1fr) 50px 64px 48px;
    align-items: center;
    width: 100%;
    height: 24px;
    padding: 0 12px;
    border: 0;
    border-radius: 0;
    font-size: 11.5px;
    text-align: right;
    white-space: nowrap;
  }

  .line > :first-child {
    text-align: left;
  }

  .title {
    display: flex;
    align-items: center;
  }

  .head {
    font-size: 11px;
  }

  .current {
    grid-template-columns: minmax(0, 1fr) 52px;
    background: var(--raised);
  }

  .best {
    box-shadow: inset 3px 0 var(--good);
    font-weight: 600;
  }

  .rest {
    grid-column: 2 / -1;
  }
</style>
