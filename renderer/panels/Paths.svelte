<script lang="ts">
  import type { PathView } from '../../main/api/contract.ts';
  import { decimal, duration } from '../format.ts';
  import PathName from '../parts/PathName.svelte';
  import PickRow from '../parts/PickRow.svelte';
  import { workbench } from '../workbench.svelte.ts';

  const { paths }: { paths: PathView[] } = $props();
  const path = $derived(paths.find((candidate) => candidate === workbench.path) ?? paths[0]);
  const clocks = $derived(`${path.launchClock ?? 'no clock'} → ${path.captureClock ?? 'no clock'}`);
</script>

{#if paths.length === 0}
  <p class="empty">No endpoint is constrained. The import report says why.</p>
{:else}
  <div class="split">
    <div class="list">
      <table aria-label="Worst paths">
        <thead><tr><th class="number wide">Slack ps</th><th>Endpoint</th></tr></thead>
        <tbody>
          {#each paths as listed, index (index)}
            <PickRow isPicked={listed === path} onpick={() => workbench.showPath(listed)}>
              <td class="number" class:bad={listed.slackPs < 0}>{decimal(listed.slackPs, 1)}</td>
              <td><PathName name={listed.endpoint} /></td>
            </PickRow>
          {/each}
        </tbody>
      </table>
    </div>
    {#key path}
      <div class="stages">
        <table aria-label="Stages">
          <thead>
            <tr>
              <th>Pin</th>
              <th class="master">Cell</th>
              <th class="number">Delay ps</th>
              <th class="number wide">Arrival ps</th>
              <th class="number">Slew ps</th>
              <th class="number">Load fF</th>
            </tr>
          </thead>
          <tbody>
            {#each path.stages as stage, index (index)}
              {@const isPicked = stage.owner?.kind === 'cell' && stage.owner.id === workbench.selection?.cell?.id}
              <PickRow {isPicked} onpick={() => workbench.attempt(() => workbench.select(stage.owner, true))}>
                <td class:muted={stage.via === 'wire'}><PathName name={stage.pin} /></td>
                <td class="name muted" title={stage.master}>{stage.master ?? 'port'}</td>
                <td class="number" class:muted={stage.via === 'wire'}>{decimal(stage.delayPs, 1)}</td>
                <td class="number" title={stage.edge}>
                  {decimal(stage.arrivalPs, 1)}
                  {stage.edge === 'rise' ? '↑' : '↓'}
                </td>
                <td class="number">{decimal(stage.slewPs, 1)}</td>
                <td class="number">{stage.loadFF === null ? '' : decimal(stage.loadFF, 1)}</td>
              </PickRow>
            {/each}
          </tbody>
        </table>
      </div>
    {/key}
    <p class="verdict muted clipped">
      {path.checkName}, {clocks}: arrives at {duration(path.arrivalPs)}, required {path.check === 'setup'
        ? 'by'
        : 'after'}
      {duration(path.requiredPs)}, slack
      <span class={path.slackPs < 0 ? 'bad' : 'good'}>{duration(path.slackPs)}</span>
    </p>
  </div>
{/if}

<style>
  .split {
    display: grid;
    grid-template: minmax(0, 1fr) auto / 30% minmax(0, 1fr);
    height: 100%;
  }

  .list {
    grid-row: 1 / -1;
    border-right: 1px solid var(--line);
  }

  .list,
  .stages {
    overflow: auto;
  }

  th.number {
    width: 68px;
  }

  th.wide {
    width: 84px;
  }

  .master {
    width: 25%;
  }

  .verdict {
    padding: 3px 8px;
    border-top: 1px solid var(--line);
  }

  .verdict::first-letter {
    text-transform: uppercase;
  }
</style>
