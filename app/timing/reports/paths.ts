import { NONE } from '../../common/columns.ts';
import { LATE, RISE } from '../../common/lanes.ts';
import { DRIVES } from '../../design/design.ts';
import { plainName } from '../../design/names.ts';
import { masterOf, pinName } from '../../design/queries.ts';
import type { CheckItem } from '../structure/check-items.ts';
import { wireOriginOf } from '../../wires/net-wire.ts';
import { DelayCalculator } from '../models/delay-calculator.ts';
import type { FoundPath, Hop } from '../numbers/path-search.ts';
import type { Check, PathStage, TimingPath } from '../report-types.ts';
import { type ScenarioTimer, sideOf } from '../scenario.ts';
import type { Timer } from '../timer.ts';
import { loadShareOf, slewScaleAt } from '../state.ts';

export interface PathQuery {
  check: Check;
  count: number;
  /** How many of the paths may share an endpoint. The default is one. */
  perEndpoint?: number;
  /** Only the paths into this pin. */
  endpoint?: number;
}

export interface Candidate {
  scenario: ScenarioTimer;
  pin: number;
  item: CheckItem;
  /** Null for a path that has no cell to walk back through: an ideal clock used as data. */
  found: FoundPath | null;
  arrival: number;
  required: number;
  slack: number;
}

/** The worst paths, worst first, each in the worst scenario of its endpoint. Times count from the launching clock's edge. */
export function worstPaths(timer: Timer, { check, count, perEndpoint = 1, endpoint }: PathQuery): TimingPath[] {
  const endpoints: [pin: number, slack: number, scenario: ScenarioTimer][] = [];
  timer.forEachEndpoint(check, (...found) => (endpoint ?? found[0]) === found[0] && endpoints.push(found));
  let worst: Candidate[] = [];
  let cutoff = Infinity;
  for (const [pin, slack, scenario] of endpoints.sort((a, b) => a[1] - b[1]).slice(0, count)) {
    if (slack >= cutoff) break;
    worst = worst.concat(pathsInto(scenario, pin, check, Math.min(perEndpoint, count)));
    if (worst.length < count) continue;
    worst = worst.sort(bySlack).slice(0, count);
    cutoff = worst[count - 1].slack;
  }
  return worst.sort(bySlack).map((candidate) => describePath(check, candidate));
}

const bySlack = (a: Candidate, b: Candidate): number => a.slack - b.slack;

/** The worst paths into an endpoint, by id. Arrivals must be up to date. */
export function pathsInto(scenario: ScenarioTimer, pin: number, check: Check, count: number): Candidate[] {
  const { items } = scenario.graph.plans.list[scenario.state.pins.plan[pin]];
  const own = items.filter(({ capture }) => capture.side === sideOf(check));
  return own
    .flatMap((item) => candidates(scenario, pin, item, count))
    .sort(bySlack)
    .slice(0, count);
}

function candidates(scenario: ScenarioTimer, pin: number, item: CheckItem, count: number): Candidate[] {
  const { checks, design } = scenario;
  const { side } = item.capture;
  const { slot } = item.dataFlow;
  checks.measure(pin, item);
  if (!Number.isFinite(checks.arrival)) return [];
  const node = design.pins.net[pin] * 2 + item.dataEdge;
  const paths =
    slot === NONE ? [null] : checks.search.worst(node, slot, side, count, checks.pessimism.creditsFor(pin, item));
  const sign = side === LATE ? 1 : -1;
  return paths.map((found) => {
    const arrival = checks.arrival - sign * (found?.first.loss ?? 0);
    const required = checks.requiredFor(item, arrival, found?.credit ?? item.fixedCredit);
    return { scenario, pin, item, found, arrival, required, slack: sign * (required - arrival) };
  });
}

export function describePath(
  check: Check,
  { scenario: timer, pin, item, found, arrival, required, slack }: Candidate,
): TimingPath {
  const stages = stagesOf(timer, pin, item, found?.first ?? null, arrival);
  timer.checks.measure(pin, item);
  const clockName = (clock: number): string | null => timer.constraints.clocks[clock]?.name ?? null;
  return {
    check,
    checkName: item.capture.name,
    scenario: timer.name,
    startpoint: stages[0].pin,
    endpoint: pinName(timer.design, pin),
    launchClock: clockName(item.launch.clock),
    captureClock: clockName(item.capture.tag.clock),
    arrivalPs: arrival,
    requiredPs: required,
    pessimismPs: item.ignoresClockLatency ? 0 : (found?.credit ?? item.fixedCredit),
    captureLatencyPs: timer.checks.captureLatency,
    slackPs: slack,
    stages,
  };
}

function stagesOf(
  { design, state }: ScenarioTimer,
  endpoint: number,
  item: CheckItem,
  first: Hop | null,
  arrival: number,
): PathStage[] {
  const { side } = item.capture;
  const delays = new DelayCalculator(state);
  const stages: PathStage[] = [];
  const add = (pin: number, edge: number, via: PathStage['via'], isClockPin: boolean, gateDelay = 0): number => {
    const [net, cell] = [design.pins.net[pin], design.pins.cell[pin]];
    if (isClockPin) delays.crossClockWire(net, pin, side + edge);
    else delays.crossWire(net, pin, side + edge);
    stages.push({
      pin: pinName(design, pin),
      master: cell === NONE ? null : masterOf(design, cell).name,
      net: plainName(design.nets.names, net),
      wire: wireOriginOf(design, net),
      via: stages.length === 0 ? 'start' : via,
      edge: edge === RISE ? 'rise' : 'fall',
      delayPs: via === 'wire' ? delays.wireDelay : gateDelay,
      arrivalPs: 0,
      slewPs: delays.pinSlew / slewScaleAt(state, pin),
      loadFF: design.pins.role[pin] & DRIVES ? state.nets.load[net * 4 + side + edge] * loadShareOf(state, pin) : null,
    });
    return delays.wireDelay;
  };
  for (let hop = first; hop; hop = hop.next) {
    const wireDelay = hop.input === NONE ? 0 : add(hop.input, hop.inEdge, 'wire', hop.isLaunch);
    add(hop.output, hop.outEdge, 'cell', false, hop.delay - wireDelay);
  }
  if (stages.at(-1)?.pin !== pinName(design, endpoint)) add(endpoint, item.dataEdge, 'wire', false);
  // The first stage takes all that comes before it: the clock's latency, or the input delay and the outside driver.
  for (const stage of stages.toReversed()) {
    stage.arrivalPs = arrival;
    arrival -= stage.delayPs;
  }
  stages[0].delayPs = stages[0].arrivalPs;
  return stages;
}
