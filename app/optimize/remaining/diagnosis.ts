// A cause is named only where a trial shows that the failure would go without it, or that nothing could mend it.
import { NONE } from '../../common/columns.ts';
import { RISE } from '../../common/lanes.ts';
import { remembered } from '../../common/maps.ts';
import { DRIVES } from '../../design/design.ts';
import { driverOf, pinX, pinY } from '../../design/queries.ts';
import type { Excess } from '../../timing/reports/limits.ts';
import { type Candidate, pathsInto } from '../../timing/reports/paths.ts';
import type { ScenarioTimer } from '../../timing/scenario.ts';
import type { Timer } from '../../timing/timer.ts';
import { type FreeArea, freeAreaOf, isFreeAt } from '../../wires/free-area.ts';
import { LimitBounds } from '../library/reachable-limits.ts';
import { chainStage, slewOf } from '../library/repeaters.ts';
import type { Restrictions } from '../optimizer.ts';
import { Freedom, type Obstacle, OBSTACLES } from './freedom.ts';
import { PathTrial } from './path-trial.ts';

/** `mendable` is a failure that nothing at its own place stands in the way of. */
export type Finding =
  | Obstacle
  | 'outside-delay'
  | 'wire-length'
  | 'logic-depth'
  | 'tight-limit'
  | 'setup-conflict'
  | 'mendable'
  | 'unknown';

/** Lifting something that wins only a sliver may mend a near miss, but so would much else. It must win this share of a stage. */
const LEAST_WIN = 0.1;

export class Diagnosis {
  private readonly freedom: Freedom;
  private readonly freeArea: FreeArea;
  private readonly bounds = new Map<ScenarioTimer, LimitBounds>();
  private readonly stages = new Map<string, number>();

  constructor(timer: Timer, restrictions: Restrictions) {
    this.freedom = new Freedom(timer, restrictions);
    this.freeArea = freeAreaOf(timer.design);
  }

  ofSetup(scenario: ScenarioTimer, endpoint: number): Finding {
    const [path] = pathsInto(scenario, endpoint, 'setup', 1);
    if (!path?.found) return 'unknown';
    const shortfall = -path.slack;
    const trial = new PathTrial(scenario, path.found.first, endpoint);
    const gainWith = (lifted: readonly Obstacle[], hasNoWires = false): number =>
      trial.gainWith({
        sizesOf: (cell) => this.freedom.sizesOf(cell, lifted),
        buffersFor: (net, load) => this.freedom.buffersFor(net, load, lifted),
        hasNoWires,
      });
    const blocked = trial.stages.filter(({ load }) => this.isBlocked(scenario, load));
    // Buffers would make such a wire's delay grow with its length, and not with the square.
    if (blocked.reduce((sum, { load }) => sum + scenario.state.pins.elmore[load] / 2, 0) >= shortfall)
      return 'no-free-sites';
    const [outside, inside] = timesOf(path);
    const isOutside = outside >= shortfall && outside > inside;
    // Trials with every obstacle lifted come first: they need no legaliser, and no other trial wins more.
    const ideal = gainWith(OBSTACLES, true);
    if (ideal < shortfall) return isOutside ? 'outside-delay' : 'logic-depth';
    const unhindered = gainWith(OBSTACLES);
    if (unhindered < shortfall && (isOutside || ideal <= inside / 2)) return isOutside ? 'outside-delay' : 'unknown';
    const allowed = gainWith([]);
    if (allowed >= shortfall) return 'mendable';
    const enough = Math.max(shortfall, allowed + LEAST_WIN * this.stageOf(scenario));
    const obstacle = unhindered >= enough && OBSTACLES.find((one) => gainWith([one]) >= enough);
    if (obstacle) return obstacle;
    if (isOutside) return 'outside-delay';
    const ofWires = gainWith([], true) - allowed;
    return allowed + ofWires >= shortfall && ofWires > inside / 2 ? 'wire-length' : 'unknown';
  }

  ofHold(timer: Timer, scenario: ScenarioTimer, endpoint: number): Finding {
    const [path] = pathsInto(scenario, endpoint, 'hold', 1);
    if (!path?.found) return 'unknown';
    const loads = new PathTrial(scenario, path.found.first, endpoint).stages.map(({ load }) => load);
    const spare = loads.filter((pin) => timer.pinSlack(pin) > -path.slack);
    if (spare.length === 0) return 'setup-conflict';
    const { net } = scenario.design.pins;
    return this.firstThatHelps((lifted) =>
      spare.some((pin) => this.freedom.buffersFor(net[pin], pin, lifted).length > 0),
    );
  }

  ofLimit({ kind, pin, value, limit, scenario }: Excess): Finding {
    const { freedom } = this;
    const { design, state } = scenario;
    const net = design.pins.net[pin];
    const driver = driverOf(design, net);
    const bounds = remembered(this.bounds, scenario, () => new LimitBounds(state, freedom.permissions));
    if (limit < bounds.ofPin(kind, pin)) return 'tight-limit';
    const isDriver = (design.pins.role[pin] & DRIVES) !== 0;
    const ofWire = kind === 'slew' && !isDriver && state.nets.slew[net * 4 + RISE] < limit;
    if (ofWire && this.isBlocked(scenario, pin)) return 'no-free-sites';
    const cell = driver === NONE ? NONE : design.pins.cell[driver];
    const load = state.nets.load[net * 4 + RISE];
    const isMetBy = (master: number): boolean => {
      const { maxCapacitance } = design.library.masters[master].pins[driver - design.cells.firstPin[cell]];
      const own = design.library.masters[design.cells.master[cell]].pins[driver - design.cells.firstPin[cell]];
      if (kind === 'capacitance') return own.maxCapacitance <= limit && maxCapacitance >= value;
      return (
        kind === 'slew' &&
        (value * slewOf(design, master, 0, load)) / slewOf(design, design.cells.master[cell], 0, load) <= limit
      );
    };
    return this.firstThatHelps(
      (lifted) =>
        (cell !== NONE && freedom.sizesOf(cell, lifted).some(isMetBy)) ||
        freedom.buffersFor(net, pin, lifted).length > 0,
    );
  }

  private firstThatHelps(helps: (lifted: Obstacle[]) => boolean): Finding {
    return helps([]) ? 'mendable' : (OBSTACLES.find((obstacle) => helps([obstacle])) ?? 'unknown');
  }

  private stageOf({ corner, design }: ScenarioTimer): number {
    return remembered(this.stages, corner, () => chainStage(design).delay);
  }

  /** Whether the wire to a pin is slow, and runs mostly where no buffer can stand. */
  private isBlocked(scenario: ScenarioTimer, pin: number): boolean {
    const { design, state } = scenario;
    const driver = driverOf(design, design.pins.net[pin]);
    if (driver === NONE || design.floorplan.rows.length === 0 || state.pins.elmore[pin] < this.stageOf(scenario))
      return false;
    const along = (share: number, at: typeof pinX): number =>
      at(design, driver) + share * (at(design, pin) - at(design, driver));
    return (
      [0.2, 0.4, 0.6, 0.8].filter((share) => !isFreeAt(this.freeArea, along(share, pinX), along(share, pinY))).length >
      2
    );
  }
}

/** The time that port delays, uncertainty and the clocks' latencies take from a path, and the time that it takes itself. */
function timesOf({ found, item, arrival, required }: Candidate): [outside: number, inside: number] {
  let inside = 0;
  for (let hop = found?.first ?? null; hop; hop = hop.next) inside += hop.delay;
  return [arrival - inside + item.allowance + item.uncertainty - required, inside];
}
