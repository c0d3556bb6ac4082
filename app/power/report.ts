/** Power by kind of cell and by instance. Scripts read these fields as JSON. */
import { NONE } from '../common/columns.ts';
import { DRIVES } from '../design/design.ts';
import { plainName } from '../design/names.ts';
import { cellCount, driverOf, masterOf, netCount, pinsOfCell } from '../design/queries.ts';
import type { PowerFigures, TimingSummary } from '../timing/report-types.ts';
import type { ScenarioTimer } from '../timing/scenario.ts';
import { NetFlag } from '../timing/state.ts';
import type { Timer } from '../timing/timer.ts';
import { activityOf, inputLevel, Origin, type PinActivity, shortestPeriod } from './activity.ts';
import type { Reading } from './cell-terms.ts';
import type { PowerLibraries, PowerLibrary } from './library.ts';
import { PowerMeter } from './meter.ts';

export const POWER_GROUPS = ['sequential', 'combinational', 'clock', 'macro', 'pad'] as const;
export type PowerGroup = (typeof POWER_GROUPS)[number];

export interface PowerOptions {
  /** Transitions a cycle at the inputs that nothing else describes. */
  inputActivity?: number;
  reading?: Reading;
  /** How many of the cells that take the most to list. */
  instances?: number;
  /** Only these count. */
  cells?: number[];
}

export interface PowerReport extends PowerFigures {
  scenario: string;
  groups: Record<PowerGroup, PowerFigures>;
  /** How many nets have their activity from each source. */
  nets: Record<keyof typeof Origin, number>;
  instances: (PowerFigures & { name: string; master: string })[];
  /** What the figures rest on, in sentences. */
  notes: string[];
}

/** A simulated clock that is off by more than this factor is worth a note. */
const CLOCK_TOLERANCE = 1.1;

const noPower = (): PowerFigures => ({ internalUw: 0, switchingUw: 0, leakageUw: 0, totalUw: 0 });

function add(sum: PowerFigures, more: PowerFigures): void {
  sum.internalUw += more.internalUw;
  sum.switchingUw += more.switchingUw;
  sum.leakageUw += more.leakageUw;
  sum.totalUw += more.totalUw;
}

/** A cell without a connected output, such as a dummy load or a diode, goes by its inputs. */
function groupOf({ design, state }: ScenarioTimer, cell: number): PowerGroup {
  const { kind, storage } = masterOf(design, cell);
  if (kind === 'block' || kind === 'pad') return kind === 'pad' ? 'pad' : 'macro';
  const { role, net } = design.pins;
  const connected = pinsOfCell(design, cell).filter((pin) => net[pin] !== NONE);
  const outputs = connected.filter((pin) => role[pin] & DRIVES);
  const isOnClock = (pin: number): boolean => (state.nets.flags[net[pin]] & NetFlag.carriesClock) !== 0;
  if ((outputs.length > 0 || storage ? outputs : connected).some(isOnClock)) return 'clock';
  return storage ? 'sequential' : 'combinational';
}

function netsByOrigin({ design }: ScenarioTimer, { origin }: PinActivity): PowerReport['nets'] {
  const counts = Object.keys(Origin).map(() => 0);
  for (let net = 0; net < netCount(design); net++) {
    const driver = driverOf(design, net);
    if (driver !== NONE) counts[origin[driver]]++;
  }
  return Object.fromEntries(Object.entries(Origin).map(([name, id]) => [name, counts[id]])) as PowerReport['nets'];
}

const rounded = (value: number): number => Number(value.toPrecision(3));

function activityNotes(scenario: ScenarioTimer, activity: PinActivity, options: PowerOptions): string[] {
  const nets = netsByOrigin(scenario, activity);
  const count = (value: number): string => value.toLocaleString('en-US');
  const perCycle = rounded(inputLevel(scenario, options.inputActivity).rate * shortestPeriod(scenario));
  const parts = [
    nets.measured > 0 && `${count(nets.measured)} from the SAIF`,
    nets.given > 0 && `${count(nets.given)} from set_power_activity`,
    nets.assumed > 0 && `${count(nets.assumed)} assumed to make ${perCycle} transitions a cycle`,
    nets.propagated > 0 && `${count(nets.propagated)} propagated from those and the clocks`,
  ].filter(Boolean);
  const clocks = scenario.constraints.clocks.flatMap(({ name, period, sources: [pin] }) => {
    const ratio = (activity.rate[pin] * period) / 2;
    const isOff = activity.origin[pin] === Origin.measured && !(Math.max(ratio, 1 / ratio) < CLOCK_TOLERANCE);
    return isOff
      ? `In the SAIF, the clock ${name} runs at ${rounded(ratio)} times the frequency that the SDC gives.`
      : [];
  });
  return [...(parts.length > 0 ? [`Activity of nets: ${parts.join('; ')}.`] : []), ...clocks];
}

function libraryNotes({ design }: ScenarioTimer, library: PowerLibrary, cells: number[]): string[] {
  const masters = [...new Set(cells.map((cell) => masterOf(design, cell)))];
  const without = masters.filter(({ name, arcs }) => arcs.length > 0 && !library.get(name)?.energies.length);
  if (without.length === 0) return [];
  return [`The library gives no internal power for ${without.length} of the cells in use, such as ${without[0].name}.`];
}

export function powerReport(scenario: ScenarioTimer, library: PowerLibrary, options: PowerOptions = {}): PowerReport {
  const { design } = scenario;
  const activity = activityOf(scenario, options.inputActivity);
  const meter = new PowerMeter(scenario, library, activity, options.reading);
  const cells = options.cells ?? [...Array(cellCount(design)).keys()].filter((id) => design.cells.master[id] !== NONE);
  const total = noPower();
  const groups = Object.fromEntries(POWER_GROUPS.map((group) => [group, noPower()])) as PowerReport['groups'];
  const listed: [cell: number, power: PowerFigures][] = [];
  for (const cell of cells) {
    const power = meter.powerOf(cell);
    add(total, power);
    add(groups[groupOf(scenario, cell)], power);
    if (options.instances) listed.push([cell, power]);
  }
  const instances = listed
    .sort((a, b) => b[1].totalUw - a[1].totalUw)
    .slice(0, options.instances)
    .map(([cell, power]) => ({
      name: plainName(design.cells.names, cell),
      master: masterOf(design, cell).name,
      ...power,
    }));
  const notes = [...activityNotes(scenario, activity, options), ...libraryNotes(scenario, library, cells)];
  return { scenario: scenario.name, ...total, groups, nets: netsByOrigin(scenario, activity), instances, notes };
}

/** One for each scenario, the highest total first. */
export const powerReports = (timer: Timer, libraries: PowerLibraries, options?: PowerOptions): PowerReport[] =>
  timer.scenarios
    .map((scenario) => powerReport(scenario, libraries(scenario.corner), options))
    .sort((a, b) => b.totalUw - a.totalUw);

export const figuresOf = ({ internalUw, switchingUw, leakageUw, totalUw }: PowerFigures): PowerFigures => {
  return { internalUw, switchingUw, leakageUw, totalUw };
};

/** Whether the user has said how nets switch, which the summary's quick estimate would ignore. */
export const hasGivenActivity = ({ scenarios }: Timer): boolean =>
  scenarios.some(
    ({ design, mode, constraints }) => design.measuredActivity?.has(mode) || constraints.activities.length > 0,
  );

/** The summary with `power`, in all and by scenario. */
export function withPower(summary: TimingSummary, timer: Timer, libraries: PowerLibraries): TimingSummary {
  const reports = powerReports(timer, libraries);
  const scenarios = { ...summary.scenarios };
  for (const report of reports)
    scenarios[report.scenario] = { ...scenarios[report.scenario], power: figuresOf(report) };
  return { ...summary, power: figuresOf(reports[0]), scenarios };
}
