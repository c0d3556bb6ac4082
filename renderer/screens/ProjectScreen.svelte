<script lang="ts">
  import type { HostInfo } from '../../main/api/contract.ts';
  import icon from '../../resources/icons/icon.svg';
  import { openProject } from '../dialogs/picker.svelte.ts';
  import { baseName, duration } from '../format.ts';
  import LayoutView from '../layout/LayoutView.svelte';
  import Inspector from '../panels/Inspector.svelte';
  import Optimise from '../panels/Optimise.svelte';
  import Reports from '../panels/Reports.svelte';
  import Revisions from '../panels/Revisions.svelte';
  import Search from '../panels/Search.svelte';
  import Summary from '../panels/Summary.svelte';
  import { type Shown, workbench } from '../workbench.svelte.ts';

  const { host, shown }: { host: HostInfo; shown: Shown } = $props();
  const { project } = $derived(shown);
  const disabled = $derived(workbench.isBusy);
</script>

<header class="row">
  <button
    class="quiet row home"
    title="Start screen"
    {disabled}
    onclick={() => workbench.attempt(() => workbench.close())}
  >
    <img src={icon} alt="" width="20" height="20" />Slackline
  </button>
  <h1 class="clipped">{project.design}</h1>
  <span class="muted clipped" title={project.path}>{baseName(project.path)} · revision {project.current}</span>
  <span class="grow"></span>
  <Search />
  <button {disabled} onclick={() => workbench.attempt(openProject)}>Open…</button>
  <button {disabled} onclick={() => (workbench.dialog = 'import')}>Import…</button>
  <button {disabled} onclick={() => (workbench.dialog = 'export')}>Export…</button>
</header>

<main>
  <div class="side left">
    <Summary summary={shown.timing.summary} baseline={project.current === 0 ? null : project.revisions[0].figures} />
    <Revisions revisions={project.revisions} />
  </div>
  {#if project.isPlaced}
    <LayoutView {shown} />
  {:else}
    <p class="unplaced muted">This design has no placement to draw. It can still be timed, sized and exported.</p>
  {/if}
  <div class="side right">
    <Optimise algorithms={host.algorithms} />
    <Inspector dbuPerUm={shown.layout.dbuPerUm} />
  </div>
  <Reports {shown} />
</main>

<footer class="row muted">
  <span class="clipped grow" role="status">{workbench.loading ? `${workbench.loading}…` : workbench.status}</span>
  <span>{project.periodPs === null ? 'No clock' : `Clock period ${duration(project.periodPs)}`}</span>
</footer>

<style>
  header {
    flex: none;
    height: 40px;
    padding: 0 10px 0 4px;
    border-bottom: 1px solid var(--line);
  }

  .home {
    padding: 0 8px;
    font-weight: 600;
    opacity: 1;
  }

  h1 {
    padding-left: 12px;
    border-left: 1px solid var(--line-strong);
    font-weight: 600;
  }

  main {
    flex: 1;
    min-height: 0;
    display: grid;
    grid-template: minmax(0, 1fr) clamp(170px, 29vh, 340px) / clamp(270px, 17vw, 330px) minmax(0, 1fr) clamp(
        250px,
        17vw,
        340px
      );
  }

  .side {
    display: flex;
    flex-direction: column;
    min-height: 0;
    background: var(--panel);
  }

  .left {
    grid-row: 1 / -1;
    border-right: 1px solid var(--line);
  }

  .right {
    border-left: 1px solid var(--line);
  }

  .unplaced {
    place-self: center;
    padding: 24px;
  }

  footer {
    flex: none;
    height: 24px;
    padding: 0 12px;
    border-top: 1px solid var(--line);
    font-size: 11.5px;
  }
</style>
