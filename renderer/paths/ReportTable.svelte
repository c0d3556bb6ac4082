<script lang="ts">
  import type { ReportRow, ReportSheet } from '../../app/view/path-report.ts';
  import type { Target } from '../../app/view/targets.ts';
  import { capitalised, decimal, shortMaster } from '../format.ts';
  import PathName from '../parts/PathName.svelte';
  import PickRow from '../parts/PickRow.svelte';
  import { selection } from '../selection.svelte.ts';
  import { workbench } from '../workbench.svelte.ts';

  const { report }: { report: ReportSheet } = $props();

  const firstData = $derived(report.launch.findIndex(({ part }) => part === 'data' || part === 'outside'));
  const optional = (ps: number | null | undefined): string => (ps === null || ps === undefined ? '' : decimal(ps, 1));
  const select = (target: Target): Promise<void> => workbench.attempt(() => selection.select(target, true));

  function selectNet(event: Event, id: number): void {
    event.stopPropagation();
    void select({ kind: 'net', id });
  }
</script>

{#snippet times({ delayPs, timePs, edge }: ReportRow)}
  <td class="number">{optional(delayPs)}</td>
  <td class="number" title={edge}>
    {decimal(timePs, 1)}<span class="edge muted">{edge && { rise: '↑', fall: '↓' }[edge]}</span>
  </td>
{/snippet}

{#snippet total(label: string, ps: number, style = '')}
  <tr class="total {style}">
    <td colspan="8">{label}</td>
    <td class="number">{decimal(ps, 1)}<span class="edge"></span></td>
  </tr>
{/snippet}

{#snippet part(title: string, rows: ReportRow[])}
  {#if rows.length > 0}<tr><th colspan="9" scope="rowgroup" class="heading">{title}</th></tr>{/if}
  {#each rows as row, index (index)}
    {@const { pin, net } = row}
    {#if pin}
      <PickRow isPicked={selection.isOn(pin.owner)} onpick={() => select(pin.owner)}>
        <td><PathName name={row.label} /></td>
        <td class="name muted" title={pin.master}>{pin.master === null ? 'port' : shortMaster(pin.master)}</td>
        <td>
          {#if net}
            <button
              class="link"
              onclick={(event) => selectNet(event, net.id)}
              onkeydown={(event) => event.stopPropagation()}
            >
              <PathName name={net.name} />
            </button>
          {/if}
        </td>
        <td class="number">{net?.fanout}</td>
        <td class="number" title={net && `The wire is ${net.wire}`}>{net && decimal(net.loadFF, 1)}</td>
        <td class="number">{optional(pin.slewPs)}</td>
        <td class="number">{optional(row.wirePs)}</td>
        {@render times(row)}
      </PickRow>
    {:else}
      <tr><td colspan="7" class="muted">{capitalised(row.label)}</td>{@render times(row)}</tr>
    {/if}
  {/each}
{/snippet}

<div>
  <table aria-label="Full path">
    <thead>
      <tr>
        <th>Pin</th>
        <th class="master">Cell</th>
        <th class="net">Net</th>
        <th class="number narrow">Fanout</th>
        <th class="number">Load, fF</th>
        <th class="number" title="ps">Slew</th>
        <th class="number narrow" title="The wire that leads here, in ps">Wire</th>
        <th class="number delay" title="ps">Delay</th>
        <th class="number wide">Time, ps<span class="edge"></span></th>
      </tr>
    </thead>
    <tbody>{@render part('Launch clock', report.launch.slice(0, Math.max(firstData, 0)))}</tbody>
    <tbody>
      {@render part('Data', report.launch.slice(Math.max(firstData, 0)))}
      {@render total('Data arrival time', report.arrivalPs)}
    </tbody>
    <tbody>
      {@render part('Capture clock and check', report.capture)}
      {@render total('Data required time', report.requiredPs)}
      {@render total('Slack', report.slackPs, report.slackPs < 0 ? 'bad' : 'good')}
    </tbody>
  </table>
</div>

<style>
  div {
    overflow: auto;
    background: var(--panel);
    will-change: scroll-position;
  }

  :is(th, td) {
    height: 20px;
    padding: 0 8px 0 0;
  }

  :is(th, td):first-child {
    padding-left: 10px;
  }

  th.number {
    width: 56px;
  }

  th.narrow {
    width: 46px;
  }

  th.delay {
    width: 66px;
  }

  th.wide {
    width: 78px;
  }

  .master {
    width: 12%;
  }

  .net {
    width: 18%;
  }

  .heading {
    font-weight: 600;
  }

  .edge {
    display: inline-block;
    width: 10px;
  }

  .total td {
    border-top: 1px solid var(--line);
    font-weight: 600;
  }

  .link {
    display: block;
  }
</style>
