<script lang="ts">
  import { LIMIT_UNITS } from '../../app/view/figures.ts';
  import type { Target } from '../../app/view/targets.ts';
  import { hintFor, isEnabled, runCommand } from '../commands.ts';
  import { setDontTouch } from '../editing.ts';
  import { capitalised, counted, decimal, duration } from '../format.ts';
  import { Congestion } from '../layout/congestion.svelte.ts';
  import { lens } from '../lens.svelte.ts';
  import Empty from '../parts/Empty.svelte';
  import PathName from '../parts/PathName.svelte';
  import { selection } from '../selection.svelte.ts';
  import { view } from '../view.svelte.ts';
  import { type Shown, workbench } from '../workbench.svelte.ts';
  import Choices, { type Choice } from './Choices.svelte';
  import Sizes from './Sizes.svelte';

  const { shown }: { shown: Shown } = $props();

  const ORIGINS = {
    extracted: 'As in the SPEF',
    adjusted: 'From the SPEF, cut, joined or extended by edits',
    estimated: 'From the placement',
  };

  /** Trying every size of more cells than this would take too long to be of use. */
  const RESIZED_AT_ONCE = 5000;

  const { layout } = $derived(shown);
  const { region } = $derived(selection);
  const { cell, pin, net } = $derived(selection.inspection ?? { cell: null, pin: null, net: null });
  const congestion = new Congestion();
  const slackTitle = $derived(lens.check === 'hold' ? 'Hold' : 'Slack');
  const um = (dbu: number): string => decimal(dbu / layout.dbuPerUm, 2);
  const select = (target: Target): unknown => workbench.attempt(() => selection.select(target, target.kind !== 'pin'));
  const mark = (cells: number[], nets: number[], isSet: boolean): unknown =>
    workbench.attempt(() => setDontTouch({ cells, nets, isSet }));

  const rewirings = $derived.by((): Choice[] => {
    if (!cell) return [];
    const swaps = cell.swaps.map(({ pins, names }): Choice => ({
      title: `Swap ${names.join(' and ')}`,
      edit: { action: 'swapPins', cell: cell.id, pins },
    }));
    return cell.isBuffer ? [{ title: 'Remove buffer', edit: { action: 'removeBuffer', cell: cell.id } }] : swaps;
  });
</script>

{#snippet slack(title: string, slackPs: number | null)}
  <dt>{title}</dt>
  <dd class:bad={(slackPs ?? 0) < 0}>{slackPs === null ? 'Not constrained' : duration(slackPs)}</dd>
{/snippet}

{#snippet tracks(cells: number[])}
  {@const most = cells.reduce((found, id) => Math.max(found, congestion.usage?.[id] ?? NaN), -Infinity)}
  {#if Number.isFinite(most)}
    <dt>Tracks</dt>
    <dd class:bad={most > 100}>{cells.length > 1 ? 'Up to ' : ''}{decimal(most)}% wanted</dd>
  {/if}
{/snippet}

{#snippet link(name: string, target: Target)}
  <button class="link" onclick={() => select(target)}><PathName {name} /></button>
{/snippet}

{#snippet pinSlack(slackPs: number | null)}
  <span class="number {(slackPs ?? 0) < 0 ? 'bad' : 'muted'}">{decimal(slackPs, 1)}</span>
{/snippet}

{#snippet dontTouch(isSet: boolean, cells: number[], nets: number[])}
  <label class="row muted" title="Neither the optimisers nor hand edits change what is marked">
    <input
      type="checkbox"
      checked={isSet}
      disabled={shown.project.isReadOnly}
      onclick={(event) => {
        event.preventDefault();
        mark(cells, nets, !isSet);
      }}
    />dont_touch
  </label>
{/snippet}

<div class="inspector" role="region" aria-label="Selection">
  {#if region}
    {@const { box, cells } = region}
    {@const worst = cells.reduce((least, id) => Math.min(least, layout.slack[id]), Infinity)}
    <article>
      <p class="heading">Region</p>
      <h3>{counted(cells.length, 'cell')}</h3>
      <dl class="fields">
        <dt>Size</dt>
        <dd>{um(box.right - box.left)} × {um(box.top - box.bottom)} µm</dd>
        {@render slack('Worst', Number.isFinite(worst) ? worst : null)}
        <dt>Failing</dt>
        <dd>{counted(cells.filter((id) => layout.slack[id] < 0).length, 'cell')}</dd>
        {@render tracks(cells)}
      </dl>
      <div class="row actions">
        <button disabled={!isEnabled('optimise')} onclick={() => runCommand('optimise')}>Optimise here…</button>
        <button disabled={!isEnabled('dontTouch')} onclick={() => mark(cells, [], true)}>Set dont_touch</button>
        <button disabled={!isEnabled('dontTouch')} onclick={() => mark(cells, [], false)}>Clear dont_touch</button>
      </div>
    </article>
    {#if cells.length > 0 && cells.length <= RESIZED_AT_ONCE}<div class="part"><Sizes {cells} /></div>{/if}
  {/if}
  {#if cell}
    <article aria-label="Cell">
      <header class="row">
        <p class="heading grow">{cell.isNew ? 'New cell' : 'Cell'}</p>
        {@render dontTouch(cell.isDontTouch, [cell.id], [])}
      </header>
      <h3 class="name">{cell.name}</h3>
      <dl class="fields">
        <dt>Type</dt>
        <dd class="name">
          {cell.master}
          {#if cell.oldMaster}<p class="muted">was {cell.oldMaster}</p>{/if}
        </dd>
        {@render slack(slackTitle, cell.slackPs)}
        <dt>Area</dt>
        <dd>{decimal(cell.areaUm2, 3)} µm²</dd>
        {#if cell.outline}
          <dt>At</dt>
          <dd>{um(cell.outline.left)}, {um(cell.outline.bottom)} µm</dd>
          {@render tracks([cell.id])}
        {/if}
      </dl>
    </article>
    <div class="part">
      {#if cell.lock}
        <p class="locked muted">It is {cell.lock}, so it cannot be changed.</p>
      {:else}
        {#key cell.id}<Sizes cells={[cell.id]} />{/key}
        {#if rewirings.length > 0}<Choices label="Rewire" choices={rewirings} />{/if}
      {/if}
    </div>
    <article>
      <p class="row muted">
        <span class="heading grow">Pins</span><span class="unit">{capitalised(lens.check)} slack, ps</span>
      </p>
      <ul class="pins" aria-label="Pins of the cell">
        {#each cell.pins as { id, name, direction, slackPs, net: itsNet } (id)}
          <li>
            <button class="link name clipped" title="{name} ({direction})" onclick={() => select({ kind: 'pin', id })}>
              {name}
            </button>
            {#if itsNet}{@render link(itsNet.name, { kind: 'net', id: itsNet.id })}{:else}<span class="muted">
                Not connected
              </span>{/if}
            {@render pinSlack(slackPs)}
          </li>
        {/each}
      </ul>
    </article>
  {/if}
  {#if pin}
    <article aria-label="Pin">
      <p class="heading">{pin.owner.kind === 'port' ? 'Port' : 'Pin'}</p>
      <h3 class="name">{pin.name}</h3>
      <dl class="fields">
        {@render slack('Setup', pin.setupSlackPs)}
        {@render slack('Hold', pin.holdSlackPs)}
        <dt>Slew</dt>
        <dd>{duration(pin.slewPs)}</dd>
        <dt>{pin.loadFF === null ? 'Cap.' : 'Drives'}</dt>
        <dd>{decimal(pin.loadFF ?? pin.capacitanceFF, 2)} fF</dd>
        {#each pin.violations as { kind, value, limit, scenario } (kind)}
          <dt>Limit</dt>
          <dd class="bad">
            {capitalised(kind)} of {decimal(value, 1)}
            {LIMIT_UNITS[kind]} exceeds {decimal(limit, 1)}{workbench.hasScenarios ? ` in ${scenario}` : ''}
          </dd>
        {/each}
        {#if pin.owner.kind === 'cell'}
          <dt>Cell</dt>
          <dd>{@render link(pin.name.slice(0, pin.name.lastIndexOf('/')), pin.owner)}</dd>
        {/if}
      </dl>
    </article>
    {#if pin.takesDiode}
      <div class="part">
        <Choices label="Antenna" choices={[{ title: 'Add a diode', edit: { action: 'addDiode', pin: pin.id } }]} />
      </div>
    {/if}
  {/if}
  {#if net}
    <article aria-label="Net">
      <header class="row">
        <p class="heading grow">{cell ? 'Drives net' : 'Net'}</p>
        {@render dontTouch(net.isDontTouch, [], [net.id])}
      </header>
      <h3 class="name">{net.name}</h3>
      <dl class="fields">
        {@render slack(slackTitle, net.slackPs)}
        <dt>Wire</dt>
        <dd>
          {counted(net.pinCount, 'pin')}{net.route.length > 0
            ? `, ${decimal(net.lengthUm, 1)} µm`
            : ''}{net.needsRouting ? ', to route' : net.routedUm === null ? '' : ' routed'}
        </dd>
        <dt>RC</dt>
        <dd title={ORIGINS[net.wire]}>{decimal(net.wireFF, 1)} fF, {net.wire}</dd>
        <dt>Load</dt>
        <dd>
          {decimal(net.loadFF, 1)} fF, slew {duration(net.slewPs)}{workbench.hasScenarios ? ` in ${net.scenario}` : ''}
        </dd>
      </dl>
      <div class="row actions">
        <button title={hintFor('netLab')} onclick={() => (view.tab = 'netLab')}>Study in the net lab</button>
        <button
          title={hintFor('bufferTool')}
          disabled={!isEnabled('bufferTool')}
          onclick={() => runCommand('bufferTool')}
        >
          Insert buffer
        </button>
      </div>
      <ul class="pins" aria-label="Pins of the net">
        {#each net.pins as one (one.id)}
          <li>
            <span class="muted">{one.drives ? 'Driver' : 'Load'}</span>
            {@render link(one.name, one.owner)}
            {@render pinSlack(one.slackPs)}
          </li>
        {/each}
      </ul>
      {#if net.pinCount > net.pins.length}<p class="muted">and {decimal(net.pinCount - net.pins.length)} more</p>{/if}
    </article>
  {/if}
  {#if !region && !selection.inspection}
    {#if selection.target && !workbench.isTimed}
      <Empty kind="loading" title="Timing the design" />
    {:else}
      <Empty title="Nothing is selected">
        <p>Click a cell in the layout or a stage of a path, to see its timing and try other sizes.</p>
        <p class="start"><button onclick={() => runCommand('worstPath')}>Show the worst path</button></p>
      </Empty>
    {/if}
  {/if}
</div>

<style>
  .inspector {
    height: 100%;
    overflow: auto;
  }

  article {
    padding: 10px 12px;
    overflow-wrap: anywhere;
  }

  article,
  .part {
    border-bottom: 1px solid var(--line);
  }

  .part {
    padding: 5px 0;
  }

  h3 {
    margin: 3px 0 7px;
    font-size: 12.5px;
    font-weight: 600;
  }

  header label {
    gap: 5px;
    font-size: 11.5px;
  }

  dl {
    grid-template-columns: 48px minmax(0, 1fr);
    align-items: baseline;
    gap: 2px 8px;
  }

  .actions {
    flex-wrap: wrap;
    gap: 6px;
    margin: 9px 0 4px;
  }

  .pins li {
    display: grid;
    grid-template-columns: 48px minmax(0, 1fr) auto;
    align-items: baseline;
    column-gap: 8px;
    height: 24px;
  }

  .locked {
    padding: 4px 12px;
  }

  .unit {
    font-size: 11px;
  }

  .start {
    margin-top: 12px;
    color: var(--text);
  }
</style>
