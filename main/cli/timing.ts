import type { Command } from 'commander';
import type { Check, LimitViolation, TimingPath } from '../../app/timing/report-types.ts';
import { gatingNote, LIMIT_UNITS } from '../../app/view/figures.ts';
import type { TimingReport } from '../operations/timing.ts';
import { examples, jsonOption, projectArgument, revisionOption, threadsOption, wholeNumber } from './arguments.ts';
import { print, printJson, ps, scenarioLines, summaryLines, table } from './text.ts';

interface TimingOptions {
  revision?: number;
  scenario?: string;
  paths?: number;
  holdPaths?: number;
  endpoints?: boolean;
  violations?: number;
  threads?: number;
  json?: boolean;
}

const CHECKS: Check[] = ['setup', 'hold'];
const VIOLATIONS_IN_TEXT = 10;

function pathLines(path: TimingPath, index: number, isNamed: boolean): string[] {
  const clock = (name: string | null): string => (name === null ? '' : ` (clock ${name})`);
  // On a slack the sign matters however small it is; here it is only rounding.
  const time = (value: number): string => ps(value).replace(/^-(0\.0)$/, '$1');
  const stages = path.stages.map((stage) => [
    time(stage.delayPs),
    time(stage.arrivalPs),
    ps(stage.slewPs),
    stage.loadFF?.toFixed(2) ?? '',
    stage.edge,
    `${stage.pin} (${stage.master ?? 'port'})`,
  ]);
  const credit = path.pessimismPs === 0 ? '' : `, with ${ps(path.pessimismPs)} ps of clock pessimism removed`;
  return [
    '',
    `Path ${index + 1}, ${path.checkName}${isNamed ? ` in ${path.scenario}` : ''}: slack ${ps(path.slackPs)} ps${path.slackPs < 0 ? ' (fails)' : ''}`,
    `  From ${path.startpoint}${clock(path.launchClock)}`,
    `  To   ${path.endpoint}${clock(path.captureClock)}`,
    ...table(['>Delay', '>Arrival', '>Slew', '>Load fF', 'Edge', 'Pin'], stages).map((line) => `  ${line}`),
    `  Arrives at ${ps(path.arrivalPs)} ps, required ${path.check === 'setup' ? 'by' : 'after'} ${ps(path.requiredPs)} ps${credit}`,
  ];
}

function violationLines(violations: LimitViolation[], total: number, isNamed: boolean): string[] {
  if (violations.length === 0) return [];
  const rows = violations.map(({ kind, value, limit, scenario, pin }) => {
    return [kind, value.toFixed(2), limit.toFixed(2), LIMIT_UNITS[kind], ...(isNamed ? [scenario] : []), pin];
  });
  const title = `Limit violations${violations.length < total ? `, the worst ${violations.length} of ${total}` : ''}`;
  return ['', title, ...table(['Kind', '>Value', '>Limit', 'Unit', ...(isNamed ? ['Scenario'] : []), 'Pin'], rows)];
}

function endpointLines(check: string, slacks: Record<string, number> | undefined): string[] {
  if (!slacks) return [];
  const worstFirst = Object.entries(slacks).sort((a, b) => a[1] - b[1]);
  const rows = worstFirst.map(([name, slack]) => [ps(slack), name]);
  return ['', ...table([`>Slack ps (${check})`, 'Endpoint'], rows)];
}

function printReport(report: TimingReport, scenario?: string): void {
  const isNamed = Object.keys(report.scenarios ?? {}).length > 1;
  const violations = report.slewViolations + report.capViolations + report.fanoutViolations;
  print(
    `Timing of ${report.design}${scenario === undefined ? '' : ` in ${scenario}`}`,
    '',
    summaryLines({ [`Revision ${report.revision}`]: report }),
    scenarioLines(report),
    [gatingNote(report) ?? []]
      .flat()
      .flatMap((note) => ['', `${note} --endpoints lists them, and optimize --fix gating repairs them.`]),
    violationLines(report.violations ?? [], violations, isNamed),
    CHECKS.flatMap((check) => report[check].paths?.flatMap((path, index) => pathLines(path, index, isNamed)) ?? []),
    CHECKS.flatMap((check) => endpointLines(check, report[check].slacks)),
    endpointLines('gating hold', report.gatingHold?.slacks),
  );
}

async function runTiming(project: string, options: TimingOptions): Promise<void> {
  const { reportTiming } = await import('../operations/timing.ts');
  const report = await reportTiming({
    project,
    revision: options.revision,
    scenario: options.scenario,
    threads: options.threads,
    paths: { setup: options.paths ?? 0, hold: options.holdPaths ?? 0 },
    endpoints: options.endpoints ?? false,
    violations: options.violations ?? (options.json ? 0 : VIOLATIONS_IN_TEXT),
  });
  if (options.json) printJson(report);
  else printReport(report, options.scenario);
}

export function addTimingCommand(program: Command): void {
  program
    .command('timing')
    .summary('report slacks, paths and limit violations')
    .description('Report the slacks, paths, limit violations, area and power of a revision. Times are in ps.')
    .addArgument(projectArgument())
    .addOption(revisionOption())
    .option('--scenario <name>', 'one corner, or MODE/CORNER (default: the worst of all, endpoint by endpoint)')
    .option('--paths <n>', 'show the worst setup paths', wholeNumber(0))
    .option('--hold-paths <n>', 'show the worst hold paths', wholeNumber(0))
    .option('--endpoints', "list every endpoint's slack")
    .option(
      '--violations <n>',
      `list the worst limit violations (default: ${VIOLATIONS_IN_TEXT} in text)`,
      wholeNumber(0),
    )
    .addOption(threadsOption())
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples('timing chip.slackline --paths 3', 'timing chip.slackline --revision 0 --endpoints --json'),
    )
    .action(runTiming);
}
