import type { Call } from '../../formats/sdc/call.ts';
import { POWER_GROUPS, powerReport } from '../../power/report.ts';
import type { PowerFigures } from '../../timing/report-types.ts';
import { countOf, SCENARIO_FLAGS, Style, timerFor } from '../report.ts';
import type { Shell, ShellCommand } from '../shell.ts';

const TITLES = ['Internal', 'Switching', 'Leakage', 'Total'];

const partsOf = (power: PowerFigures): number[] => [
  power.internalUw,
  power.switchingUw,
  power.leakageUw,
  power.totalUw,
];

function reportPower(call: Call, shell: Shell): void {
  const [scenario] = timerFor(call, shell).scenarios;
  const { digits } = new Style(call);
  const columns = (texts: string[]): string => texts.map((text) => text.padStart(Math.max(digits + 9, 10))).join('');
  const watts = (power: PowerFigures): string =>
    columns(partsOf(power).map((uw) => (uw / 1e6).toExponential(digits).replace(/e(.)(\d)$/, 'e$10$2')));
  const isByInstance = call.has('-instances') || call.has('-highest_power_instances');
  const report = powerReport(scenario, shell.subject.powerLibrary(scenario.corner), {
    cells: call.has('-instances') ? call.ids('-instances', 'cell') : undefined,
    instances: isByInstance ? countOf(call, '-highest_power_instances', Infinity) : 0,
    reading: call.has('-exact_states') ? 'exact' : 'opensta',
  });
  const units = `${columns(TITLES.map(() => 'Power'))} (Watts)`;
  if (shell.subject.timer.scenarios.length > 1) shell.print([`Corner: ${scenario.name}`]);
  if (isByInstance) {
    const rows = report.instances.map((instance) => `${watts(instance)} ${instance.name}`);
    shell.print([columns(TITLES), units, '-'.repeat(columns(TITLES).length), ...rows]);
  } else {
    const share = (uw: number): string => `${((100 * uw) / (report.totalUw || 1)).toFixed(1)}%`;
    const row = (title: string, text: string): string => title.padEnd(20) + text;
    const line = (title: string, power: PowerFigures): string =>
      row(title, watts(power) + share(power.totalUw).padStart(7));
    const rule = '-'.repeat(row('', columns(TITLES)).length);
    const lines = POWER_GROUPS.map((group) => line(group[0].toUpperCase() + group.slice(1), report.groups[group]));
    shell.print([row('Group', columns(TITLES)), row('', units), rule, ...lines, rule, line('Total', report)]);
    shell.print([row('', columns(partsOf(report).slice(0, -1).map(share)))]);
  }
  shell.print(report.notes);
}

export const REPORT_POWER: ShellCommand = {
  usage: `report_power -instances= -highest_power_instances= -exact_states -digits= ${SCENARIO_FLAGS}`,
  summary: 'Prints internal, switching and leakage power in one scenario, by kind of cell or by instance.',
  run: reportPower,
};
