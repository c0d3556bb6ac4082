import { NONE } from '../../common/columns.ts';
import { DRIVES } from '../../design/design.ts';
import { plainName } from '../../design/names.ts';
import { cellCount, masterOf, pinsOfCell } from '../../design/queries.ts';
import type { Call } from '../../formats/sdc/call.ts';
import { CLOCK_ACTIVITY, DATA_ACTIVITY } from '../../timing/reports/power.ts';
import type { ScenarioTimer } from '../../timing/scenario.ts';
import { NetFlag } from '../../timing/state.ts';
import { type Power, powerMeter } from '../cell-power.ts';
import { countOf, SCENARIO_FLAGS, Style, timerFor } from '../report.ts';
import type { Shell, ShellCommand } from '../shell.ts';

const GROUPS = ['Sequential', 'Combinational', 'Clock', 'Macro', 'Pad'] as const;
const TITLES = ['Internal', 'Switching', 'Leakage', 'Total'];

function groupOf({ design, state }: ScenarioTimer, cell: number): (typeof GROUPS)[number] {
  const { kind, storage, isClockGate } = masterOf(design, cell);
  if (kind === 'block' || kind === 'pad') return kind === 'pad' ? 'Pad' : 'Macro';
  if (storage && !isClockGate) return 'Sequential';
  const { role, net } = design.pins;
  const connected = pinsOfCell(design, cell).filter((pin) => net[pin] !== NONE);
  const outputs = connected.filter((pin) => role[pin] & DRIVES);
  const isOnClock = (pin: number): boolean => (state.nets.flags[net[pin]] & NetFlag.carriesClock) !== 0;
  return (outputs.length > 0 ? outputs : connected).some(isOnClock) ? 'Clock' : 'Combinational';
}

const totalOf = (power: Power): number => power[0] + power[1] + power[2];
const sumOf = (powers: Power[]): Power =>
  [0, 1, 2].map((part) => powers.reduce((sum, power) => sum + power[part], 0)) as Power;

function reportPower(call: Call, shell: Shell): void {
  const [scenario] = timerFor(call, shell).scenarios;
  const { design } = scenario;
  const { digits } = new Style(call);
  const columns = (texts: string[]): string => texts.map((text) => text.padStart(Math.max(digits + 9, 10))).join('');
  const watts = (power: Power): string =>
    columns([...power, totalOf(power)].map((uw) => (uw / 1e6).toExponential(digits).replace(/e(.)(\d)$/, 'e$10$2')));
  const energies = shell.subject.energies(scenario.corner);
  const powerOf = powerMeter(scenario, energies);
  const all = [...Array(cellCount(design)).keys()].filter((cell) => design.cells.master[cell] !== NONE);
  const cells = call.has('-instances') ? call.ids('-instances', 'cell') : all;
  const units = `${columns(TITLES.map(() => 'Power'))} (Watts)`;
  if (shell.subject.timer.scenarios.length > 1) shell.print([`Corner: ${scenario.name}`]);
  if (call.has('-instances') || call.has('-highest_power_instances')) {
    const powers = cells.map((cell) => ({ cell, power: powerOf(cell) }));
    const rows = powers
      .sort((a, b) => totalOf(b.power) - totalOf(a.power))
      .slice(0, countOf(call, '-highest_power_instances', Infinity))
      .map(({ cell, power }) => `${watts(power)} ${plainName(design.cells.names, cell)}`);
    shell.print([columns(TITLES), units, '-'.repeat(columns(TITLES).length), ...rows]);
  } else {
    const members = Map.groupBy(cells, (cell) => groupOf(scenario, cell));
    const powers = GROUPS.map((group) => sumOf((members.get(group) ?? []).map(powerOf)));
    const total = sumOf(powers);
    const share = (uw: number): string => `${((100 * uw) / (totalOf(total) || 1)).toFixed(1)}%`;
    const row = (title: string, text: string): string => title.padEnd(20) + text;
    const line = (title: string, power: Power): string => row(title, watts(power) + share(totalOf(power)).padStart(7));
    const rule = '-'.repeat(row('', columns(TITLES)).length);
    const lines = GROUPS.map((group, index) => line(group, powers[index]));
    shell.print([row('Group', columns(TITLES)), row('', units), rule, ...lines, rule, line('Total', total)]);
    shell.print([row('', columns(total.map(share)))]);
  }
  const masters = new Set(cells.map((cell) => masterOf(design, cell)));
  const without = [...masters].filter(({ name, arcs }) => arcs.length > 0 && !energies.get(name)?.groups.length);
  shell.print([
    `Activity is assumed, not propagated: ${DATA_ACTIVITY} transitions a cycle for data, and ${CLOCK_ACTIVITY} for clocks.`,
    ...(without.length > 0
      ? [`Internal power is left out for ${without.length} library cells that give none, such as ${without[0].name}.`]
      : []),
  ]);
}

export const REPORT_POWER: ShellCommand = {
  usage: `report_power -instances= -highest_power_instances= -digits= ${SCENARIO_FLAGS}`,
  summary: 'Prints internal, switching and leakage power in one scenario, by kind of cell or by instance.',
  run: reportPower,
};
