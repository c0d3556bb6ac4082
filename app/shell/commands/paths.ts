/** The commands that ask about paths and slacks. */
import { RISE } from '../../common/lanes.ts';
import { pinName } from '../../design/queries.ts';
import { spellAttribute } from '../../formats/sdc/attributes.ts';
import type { Call } from '../../formats/sdc/call.ts';
import { pathsOf, POINT_FLAGS } from '../../formats/sdc/commands/exceptions.ts';
import { choose } from '../../formats/tcl/errors.ts';
import { List, textOf } from '../../formats/tcl/value.ts';
import type { PathPoint } from '../../timing/constraints/constraints.ts';
import type { Check, SlackSummary } from '../../timing/report-types.ts';
import { slackSummary } from '../../timing/reports/summary.ts';
import { bySlack, findPaths, type PathEnd, type Points } from '../../timing/paths/find.ts';
import { FIELDS } from '../paths/full-text.ts';
import { skewsOf } from '../paths/skew.ts';
import { FORMATS, pathLines } from '../paths/text.ts';
import { countOf, SCENARIO_FLAGS, Style, timerFor } from '../report.ts';
import type { Shell, ShellCommand } from '../shell.ts';
import { pathRecord } from './properties.ts';

const DELAY_TYPES = ['max', 'min', 'min_max', 'max_rise', 'max_fall', 'min_rise', 'min_fall'];
/** The flags' present names in OpenSTA, their earlier ones, and those of `report_timing` elsewhere. */
const PER_GROUP = '-group_path_count -group_count -max_paths';
const PER_ENDPOINT = '-endpoint_path_count -endpoint_count -nworst';
const GROUP_NAMES: Record<string, string> = {
  '**async_default**': 'asynchronous',
  '**clock_gating_default**': 'gated clock',
};

const SEARCH_FLAGS = `${POINT_FLAGS} -path_delay= -delay_type= ${`${PER_GROUP} ${PER_ENDPOINT} `.replaceAll(' ', '= ')}
  -unique_paths_to_endpoint -slack_max= -slack_min= -sort_by_slack -path_group= -unconstrained ${SCENARIO_FLAGS}`;

function chosenPaths(call: Call, shell: Shell): PathEnd[] {
  const { clocks, tcl } = call.session;
  const pointsOf = (point: PathPoint): Points => ({
    pins: new Set(point.pins),
    clocks: new Set(point.clocks.map((id) => clocks.all[id].name)),
    edges: point.edges,
  });
  const { from, through, to } = pathsOf(call);
  const type = choose(
    textOf(call.value('-path_delay') ?? call.value('-delay_type') ?? 'max'),
    DELAY_TYPES,
    'delay type',
  );
  const checks: Check[] = type === 'min_max' ? ['hold', 'setup'] : [type.startsWith('max') ? 'setup' : 'hold'];
  const groups = call.has('-path_group') ? tcl.items(call.argument('-path_group')).map(textOf) : null;
  const perEndpoint = countOf(call, PER_ENDPOINT, 1);
  const bound = (flag: string, none: number): number => (call.has(flag) ? call.time(flag) : none);
  const paths = checks.flatMap((check) =>
    findPaths(timerFor(call, shell), {
      ...{ check, perEndpoint, perGroup: countOf(call, PER_GROUP, perEndpoint) },
      ...{ from: from ? pointsOf(from) : undefined, through: through.map(pointsOf), to: to ? pointsOf(to) : undefined },
      endEdges: type.endsWith('rise') ? 1 : type.endsWith('fall') ? 2 : 3,
      isUnique: call.has('-unique_paths_to_endpoint'),
      slackRange: [bound('-slack_min', -Infinity), bound('-slack_max', Infinity)],
      accepts: (group) => groups?.some((name) => (GROUP_NAMES[name] ?? name) === group) ?? true,
    }),
  );
  if (call.has('-unconstrained') && paths.length === 0)
    call.session.warn(`${call.name}: paths without a constraint are not traced`);
  return call.has('-sort_by_slack') ? paths.sort(bySlack) : paths;
}

function reportChecks(call: Call, shell: Shell): void {
  const format = choose(textOf(call.value('-format') ?? 'full'), FORMATS, 'format');
  const fields = shell.tcl.items(call.value('-fields') ?? '').map((name) => choose(textOf(name), FIELDS, 'field'));
  const layout = { style: new Style(call), fields, namesScenario: shell.subject.timer.scenarios.length > 1 };
  shell.print(pathLines(chosenPaths(call, shell), format, layout));
}

function reportClockSkew(call: Call, shell: Shell): void {
  const style = new Style(call);
  const check = call.has('-hold') ? 'hold' : 'setup';
  const flag = ['-clock', '-clocks'].find((name) => call.has(name));
  const wanted = flag && call.objects(flag, 'clock').map(({ text }) => text);
  const skews = timerFor(call, shell).scenarios.flatMap((scenario) => skewsOf(scenario, check));
  const worstFirst = skews.sort((a, b) => (check === 'setup' ? b.skew - a.skew : a.skew - b.skew));
  const byClock = Map.groupBy(worstFirst, ({ clock }) => clock);
  const names = [...byClock.keys()].filter((name) => !wanted || wanted.includes(name)).sort();
  if (names.length === 0) return shell.print(['No launch/capture paths found.']);
  for (const name of names) {
    const [{ scenario, source, target, uncertainty, credit, skew }] = byClock.get(name)!;
    const row = (time: number, text: string): string => `${style.time(time).padStart(style.width)} ${text}`;
    const at = ({ pin, edge }: typeof source): string =>
      `${pinName(scenario.design, pin)} ${edge === RISE ? '^' : 'v'}`;
    shell.print([
      `Clock ${name}`,
      ...(shell.subject.timer.scenarios.length > 1 ? [`Corner: ${scenario.name}`] : []),
      row(source.latency, `source latency ${at(source)}`),
      row(-target.latency, `target latency ${at(target)}`),
      ...(uncertainty === 0 ? [] : [row(uncertainty, 'clock uncertainty')]),
      ...[row(credit, 'CRPR'), '-'.repeat(14), row(skew, `${check} skew`), ''],
    ]);
  }
}

/** A report of one figure, and the command that returns it. */
function figureCommands(
  [report, query, title]: string[],
  meaning: string,
  of: (worst: number, total: number) => number,
): ShellCommand[] {
  const summaryFor = (call: Call, shell: Shell): SlackSummary =>
    slackSummary(timerFor(call, shell), call.has('-min') ? 'hold' : 'setup');
  const figure = (call: Call, shell: Shell): number => {
    const { worstSlackPs, tnsPs } = summaryFor(call, shell);
    return of(worstSlackPs ?? Infinity, tnsPs);
  };
  return [
    {
      usage: `${report} -max -min -digits= ${SCENARIO_FLAGS}`,
      summary: `Prints ${meaning}, of setup or, with -min, of hold.`,
      run(call, shell) {
        // Only those versions of OpenSTA that have the two flags name the side.
        const side = call.has('-min') ? ' min' : call.has('-max') ? ' max' : '';
        const isTimed = summaryFor(call, shell).worstSlackPs !== null;
        const value =
          isTimed || report !== 'report_tns' ? new Style(call).time(figure(call, shell)) : 'none: nothing is timed';
        shell.print([`${title}${side} ${value}`]);
      },
    },
    {
      usage: `${query} -max -min ${SCENARIO_FLAGS}`,
      summary: `Returns ${meaning}.`,
      run: (call, shell) => spellAttribute(figure(call, shell) / call.session.units.ps),
    },
  ];
}

export const PATH_COMMANDS: ShellCommand[] = [
  {
    usage: `report_checks|report_timing ${SEARCH_FLAGS} -format= -fields= -digits= -no_line_splits`,
    summary: `Prints the worst paths of each path group. Formats: ${FORMATS.join(', ')}. Fields: ${FIELDS.slice(0, 5).join(', ')}.`,
    run: reportChecks,
  },
  {
    usage: `find_timing_paths ${SEARCH_FLAGS}`,
    summary: 'Returns the paths that report_checks would print, for get_property.',
    run: (call, shell) => new List(chosenPaths(call, shell).map((path) => pathRecord(path, shell.session))),
  },
  ...figureCommands(['report_worst_slack', 'worst_slack', 'worst slack'], 'the least slack', (worst) => worst),
  ...figureCommands(['report_wns', 'worst_negative_slack', 'wns'], 'the worst negative slack, or 0', (worst) =>
    Math.min(worst, 0),
  ),
  ...figureCommands(['report_tns', 'total_negative_slack', 'tns'], 'the total negative slack', (_, total) => total),
  {
    usage: `report_clock_skew -setup -hold -clock= -clocks= -digits= ${SCENARIO_FLAGS}`,
    summary: 'Prints, for each clock, the two connected registers whose latencies cost a check most.',
    run: reportClockSkew,
  },
];
