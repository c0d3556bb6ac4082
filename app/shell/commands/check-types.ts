import { NONE } from '../../common/columns.ts';
import { FALL, LATE, RISE } from '../../common/lanes.ts';
import { DRIVES } from '../../design/design.ts';
import { driverOf, loadsOf, netCount, pinName, pinsOfNet } from '../../design/queries.ts';
import type { Call } from '../../formats/sdc/call.ts';
import { choose } from '../../formats/tcl/errors.ts';
import { textOf } from '../../formats/tcl/value.ts';
import { DelayCalculator } from '../../timing/models/delay-calculator.ts';
import type { Check } from '../../timing/report-types.ts';
import { fanoutLoadOf, limitAt, type LimitKind, limitRules } from '../../timing/reports/limits.ts';
import type { ScenarioTimer } from '../../timing/scenario.ts';
import { NetFlag, slewScaleAt, Value } from '../../timing/state.ts';
import { bySlack, findPaths } from '../../timing/paths/find.ts';
import { FORMATS, pathLines } from '../paths/text.ts';
import { countOf, SCENARIO_FLAGS, Style, timerFor, verdict } from '../report.ts';
import type { Shell, ShellCommand } from '../shell.ts';

/** By flag, the kind of check and the timer's names for it. */
const PATH_CHECKS: [flag: string, check: Check, names: string[]][] = [
  ['-min_delay', 'hold', ['hold', 'output delay', 'path delay']],
  ['-removal', 'hold', ['removal']],
  ['-clock_gating_hold', 'hold', ['clock gating hold']],
  ['-max_delay', 'setup', ['setup', 'latch setup', 'output delay', 'path delay']],
  ['-recovery', 'setup', ['recovery']],
  ['-clock_gating_setup', 'setup', ['clock gating setup']],
];
const LIMIT_CHECKS: [flags: string[], kind: LimitKind, column: string][] = [
  [['-max_slew', '-max_transition'], 'slew', 'Slew'],
  [['-max_fanout'], 'fanout', 'Fanout'],
  [['-max_capacitance'], 'capacitance', 'Cap'],
];
const UNCHECKED = '-min_slew -min_transition -min_fanout -min_capacitance -min_pulse_width -min_period -max_skew';
const TYPES = [
  ...PATH_CHECKS.map(([flag]) => flag),
  ...LIMIT_CHECKS.flatMap(([flags]) => flags),
  ...UNCHECKED.split(' '),
];

interface Margin {
  pin: number;
  value: number;
  limit: number;
  slack: number;
}

/** Every pin of these nets that has a limit of this kind. */
function* marginsIn({ design, state, constraints }: ScenarioTimer, kind: LimitKind, nets: number[]): Iterable<Margin> {
  const rules = limitRules(constraints);
  const delays = new DelayCalculator(state);
  const valueAt = (net: number, pin: number, edge: number): number => {
    if (kind === 'capacitance') return state.nets.load[net * 4 + LATE + edge];
    if (kind === 'fanout') return loadsOf(design, net).reduce((sum, load) => sum + fanoutLoadOf(design, load), 0);
    delays.crossWire(net, pin, LATE + edge);
    return delays.pinSlew;
  };
  for (const net of nets) {
    const isStill = state.nets.flags[net] & NetFlag.ideal || state.nets.value[net] !== Value.unknown;
    for (const pin of isStill || driverOf(design, net) === NONE ? [] : pinsOfNet(design, net)) {
      if (kind !== 'slew' && !(design.pins.role[pin] & DRIVES)) continue;
      const scale = kind === 'slew' ? slewScaleAt(state, pin) : 1;
      const limit = limitAt(state, rules, kind, pin) / scale;
      if (limit === Infinity) continue;
      const value = Math.max(valueAt(net, pin, RISE), valueAt(net, pin, FALL)) / scale;
      yield { pin, value, limit, slack: limit - value };
    }
  }
}

function limitLines(call: Call, shell: Shell, kind: LimitKind, column: string, onlyViolators: boolean): string[] {
  const { design, scenarios } = timerFor(call, shell);
  const nets = call.has('-net') ? call.ids('-net', 'net') : [...Array(netCount(design)).keys()];
  const worst = new Map<number, Margin>();
  for (const scenario of scenarios) {
    for (const margin of marginsIn(scenario, kind, nets)) {
      if (margin.slack < (worst.get(margin.pin)?.slack ?? (onlyViolators ? 0 : Infinity)))
        worst.set(margin.pin, margin);
    }
  }
  const margins = [...worst.values()].sort(bySlack).slice(0, countOf(call, '-max_count', onlyViolators ? Infinity : 1));
  const style = new Style(call);
  const spell = (value: number): string =>
    kind === 'slew' ? style.time(value) : kind === 'capacitance' ? style.capacitance(value) : String(value);
  const rows = margins.flatMap(({ pin, limit, value, slack }) => {
    const figures = [limit, value, slack].map(spell);
    if (!call.has('-verbose')) return `${style.row(pinName(design, pin), ...figures)} ${verdict(slack)}`;
    const [most, is, left] = [`max ${kind}`, kind, 'Slack'].map(
      (title, index) => title.padEnd(kind.length + 5) + figures[index].padStart(style.width),
    );
    return [`Pin ${pinName(design, pin)}`, most, is, '-'.repeat(most.length), `${left} ${verdict(slack)}`, ''];
  });
  const heading = call.has('-verbose') ? [] : style.heading('Pin', 'Limit', column, 'Slack');
  return rows.length === 0 ? [] : [`max ${kind}`, '', ...heading, ...rows, ''];
}

function reportCheckTypes(call: Call, shell: Shell): void {
  const onlyViolators = call.has('-violators') || call.has('-all_violators');
  const isAsked = (flag: string): boolean => call.has(flag) || !TYPES.some((type) => call.has(type));
  const paths = (['hold', 'setup'] as const).flatMap((check) => {
    const names = PATH_CHECKS.flatMap(([flag, own, named]) => (own === check && isAsked(flag) ? named : []));
    if (names.length === 0) return [];
    return findPaths(timerFor(call, shell), {
      ...{ check, perEndpoint: 1, perGroup: countOf(call, '-max_count', onlyViolators ? Infinity : 1) },
      slackRange: [-Infinity, onlyViolators ? -Number.MIN_VALUE : Infinity],
      accepts: (_, { capture }) => names.includes(capture.name),
    });
  });
  const usual = call.has('-verbose') ? 'full' : 'slack_only';
  const format = choose(textOf(call.value('-format') ?? usual), FORMATS, 'format');
  const layout = { style: new Style(call), fields: [], namesScenario: shell.subject.timer.scenarios.length > 1 };
  if (paths.length > 0) shell.print(pathLines(paths, format, layout));
  for (const [flags, kind, column] of LIMIT_CHECKS) {
    if (flags.some(isAsked)) shell.print(limitLines(call, shell, kind, column, onlyViolators));
  }
  // Silence would read as a pass.
  const unchecked = UNCHECKED.split(' ').filter((flag) => call.has(flag));
  shell.print(unchecked.map((flag) => `${flag.slice(1)} is not checked by Slackline.`));
}

export const REPORT_CHECK_TYPES: ShellCommand = {
  usage: `report_check_types ${TYPES.join(' ')} -violators -all_violators -verbose -format= -max_count= -net= -digits=
    -no_line_splits ${SCENARIO_FLAGS}`,
  summary: 'Prints the worst case, or every violator, of each kind of timing check and of each limit.',
  run: reportCheckTypes,
};
