<script lang="ts">
  import { duration } from '../format.ts';
  import { type PlacedGate, STUB } from './arrange.ts';

  interface Props {
    gate: PlacedGate;
    isPicked: boolean;
    onpick: () => void;
    onopen: () => void;
  }

  const { gate, isPicked, onpick, onopen }: Props = $props();
  const { shape, width, height, pins, pinYs, slackPs } = $derived(gate);
  const BUBBLE = 3;

  const [left, right, middle] = $derived([STUB, width - STUB, height / 2]);
  const isBox = $derived(shape === 'logic' || shape === 'register');
  const outline = $derived.by(() => {
    if (isBox) return `M${left} 0H${right}V${height}H${left}Z`;
    if (shape === 'port') return `M${left} 0H${right - middle}L${right} ${middle}L${right - middle} ${height}H${left}Z`;
    return `M${left} 0L${right - (shape === 'inverter' ? 2 * BUBBLE : 0)} ${middle}L${left} ${height}Z`;
  });
</script>

<g class="gate" class:failing={(slackPs ?? 0) < 0} transform="translate({gate.x} {gate.y})">
  <g
    role="button"
    tabindex="0"
    aria-label="{gate.name} ({gate.master ?? 'port'})"
    aria-pressed={isPicked}
    onclick={onpick}
    ondblclick={onopen}
    onkeydown={({ key, shiftKey }) => key === 'Enter' && (shiftKey ? onopen : onpick)()}
  >
    <title>{gate.name} ({gate.master ?? 'port'})</title>
    <rect x={STUB} y="-16" width={width - 2 * STUB} height={height + 32} />
    <path class="body" d={outline} />
    {#if shape === 'inverter'}<circle class="body" cx={right - BUBBLE} cy={middle} r={BUBBLE} />{/if}
  </g>
  {#each pins as { id, name, isOutput, isClock }, place (id)}
    {@const y = pinYs[place]}
    <path d="M{isOutput ? right : 0} {y}h{STUB}{isClock && isBox ? `m0 -4l5 4l-5 4` : ''}" />
    {#if isBox}
      <text x={isOutput ? right - 3 : left + (isClock ? 7 : 3)} y={y + 3.5} text-anchor={isOutput ? 'end' : 'start'}>
        {name}
      </text>
    {/if}
  {/each}
  <g text-anchor="middle" transform="translate({width / 2} 0)">
    <text class="caption" y="-5">{gate.caption}</text>
    <text y={height + 12}>{gate.kind}</text>
    {#if slackPs !== null}<text class="slack" y={height + (gate.kind ? 25 : 12)}>{duration(slackPs)}</text>{/if}
  </g>
</g>

<style>
  .gate {
    pointer-events: none;
  }

  rect {
    fill: none;
  }

  [role='button'] {
    pointer-events: all;
    cursor: pointer;
    scroll-margin: 30px;
  }

  path,
  circle {
    fill: none;
    stroke: var(--muted);
  }

  .body {
    fill: var(--raised);
  }

  .failing .body {
    stroke: var(--bar-bad);
  }

  [role='button']:hover .body {
    fill: var(--hover);
  }

  [role='button'][aria-pressed='true'] .body {
    fill: var(--selected);
    stroke: var(--accent);
    stroke-width: 2;
  }

  text {
    fill: var(--muted);
    font: 10px var(--mono);
    font-variant-ligatures: none;
  }

  .caption {
    fill: var(--text);
  }

  .failing .slack {
    fill: var(--bad);
  }
</style>
