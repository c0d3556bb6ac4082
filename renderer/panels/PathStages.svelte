<script lang="ts">
  import type { DelaySplit, PathView } from '../../app/view/path.ts';
  import { capitalised, decimal, duration, shortMaster } from '../format.ts';
  import PathName from '../parts/PathName.svelte';
  import PickRow from '../parts/PickRow.svelte';
  import { selection } from '../selection.svelte.ts';
  import { view } from '../view.svelte.ts';
  import { workbench } from '../workbench.svelte.ts';

  const { path }: { path: PathView } = $props();

  const PARTS: [keyof DelaySplit, string][] = [
    ['outside', 'Input'],
    ['logic', 'Logic'],
    ['buffers', 'Buffers'],
    ['wire', 'Wire'],
    ['skew', 'Skew'],
  ];
  const parts = $derived(PARTS.filter(([part]) => part !== 'outside' || path.split.outside !== 0));

  /** A row for each cell, with the wire that leads to it. */
  const rows = $derived(
    path.stages.flatMap((stage, index) => {
      if (stage.via === 'wire' && index < path.stages.length - 1) return [];
      const before = path.stages[index - 1];
      const wirePs = stage.via === 'wire' ? stage.delayPs : before?.via === 'wire' ? before.delayPs : null;
      return [{ ...stage, wirePs, cellPs: stage.via === 'cell' ? stage.delayPs : null }];
    }),
  );
  const slowest = $derived(Math.max(...rows.map(({ cellPs, wirePs }) => Math.max(cellPs ?? 0, wirePs ?? 0)), 1));
  const optional = (value: number | null): string =>
    value === null ? '' : decimal(value, Math.abs(value) < 1000 ? 1 : 0);
  const share = (ps: number | null): string => `${(100 * Math.max(ps ?? 0, 0)) / slowest}%`;

  const follow = (table: HTMLElement): void => {
    if (selection.owner) table.querySelector('[aria-current=true]')?.scrollIntoView({ block: 'nearest' });
  };

  function report(): Promise<void> {
    view.tab = 'paths';
    return selection.showFound(path, false);
  }
</script>

<div class="path">
  <div class="head">
    <p class="row">
      <strong class={path.slackPs < 0 ? 'bad' : 'good'}>{duration(path.slackPs)}</strong>
      {#if workbench.hasScenarios}<span class="badge" title="The scenario of this path">{path.scenario}</span>{/if}
      <span class="muted clipped grow">
        Arrives {duration(path.arrivalPs)}, required {duration(path.requiredPs)} · {capitalised(path.checkName)},
        {[...new Set([path.launchClock, path.captureClock])].map((clock) => clock ?? 'no clock').join(' → ')}
      </span>
      <button class="link" onclick={report}>Full report</button>
    </p>
    <div class="split" aria-hidden="true">
      {#each parts as [part] (part)}
        {#if Math.abs(path.split[part]) > 0.05}<i class={part} style:flex-grow={Math.abs(path.split[part])}></i>{/if}
      {/each}
    </div>
    <ul class="row" aria-label="Delay in ps">
      {#each parts as [part, title] (part)}
        <li class="row"><i class={part}></i><span class="muted">{title}</span> {decimal(path.split[part], 1)}</li>
      {/each}
    </ul>
  </div>
  <div class="stages" {@attach follow}>
    <table aria-label="Stages">
      <thead>
        <tr>
          <th>Pin</th>
          <th class="master">Cell</th>
          <th class="number" title="ps">Wire</th>
          <th class="number" title="ps">Gate</th>
          <th class="number wide" title="ps">Arrival</th>
          <th class="number" title="ps">Slew</th>
          <th class="number load">Load, fF</th>
        </tr>
      </thead>
      <tbody>
        {#each rows as stage, index (index)}
          <PickRow
            isPicked={selection.isOn(stage.owner)}
            onpick={() => workbench.attempt(() => selection.select(stage.owner, true))}
          >
            <td><PathName name={stage.pin} /></td>
            <td class="name muted" title={stage.master}>{shortMaster(stage.master ?? 'port')}</td>
            <td class="number delay wire" style:--share={share(stage.wirePs)}>{optional(stage.wirePs)}</td>
            <td class="number delay logic" style:--share={share(stage.cellPs)}>{optional(stage.cellPs)}</td>
            <td class="number" title={stage.edge}>
              {optional(stage.arrivalPs)}<span class="muted">{stage.edge === 'rise' ? '↑' : '↓'}</span>
            </td>
            <td class="number">{optional(stage.slewPs)}</td>
            <td class="number load">{optional(stage.loadFF)}</td>
          </PickRow>
        {/each}
      </tbody>
    </table>
  </div>
</div>

<style>
  .path {
    display: grid;
    grid-template: auto minmax(0, 1fr) / minmax(0, 1fr);
  }

  .head {
    padding: 7px 10px 3px;
    white-space: nowrap;
  }

  .split {
    display: flex;
    gap: 1px;
    height: 6px;
    margin: 4px 0;
    border-radius: 3px;
    overflow: hidden;
  }

  ul {
    gap: 12px;
    font-size: 11px;
    overflow: hidden;
  }

  li {
    gap: 4px;
  }

  li i {
    width: 7px;
    height: 7px;
    border-radius: 2px;
  }

  i {
    background: var(--part);
  }

  .logic {
    --part: var(--bar-good);
  }

  .buffers {
    --part: var(--good);
  }

  .wire {
    --part: var(--bar-bad);
  }

  .skew {
    --part: var(--violet);
  }

  .outside {
    --part: var(--muted);
  }

  /* Any change in the window makes the browser go over each clip again, and a long path has hundreds. */
  .stages {
    overflow: auto;
    background: var(--panel);
    will-change: scroll-position;
  }

  td:is(.number, :first-child) {
    overflow: visible;
  }

  :is(th, td):not(:first-child) {
    padding: 0 6px 0 0;
  }

  th.number {
    width: 46px;
  }

  th.wide {
    width: 62px;
  }

  th.load {
    width: 52px;
  }

  .master {
    width: 17%;
  }

  .delay {
    background: linear-gradient(var(--part), var(--part)) right 8px bottom 1px / calc(var(--share) * 0.8) 2px no-repeat;
  }
</style>
