import type { Command } from 'commander';
import type { Check } from '../../app/timing/report-types.ts';
import { shiftOf } from '../../app/view/slack-shifts.ts';
import type { CompareRequest, CompareResult } from '../operations/compare.ts';
import { examples, jsonOption, projectArgument, threadsOption, wholeNumber } from './arguments.ts';
import { print, printJson, ps, scenarioChangeLines, summaryLines, table } from './text.ts';

const CHECKS: Check[] = ['setup', 'hold'];
const LISTED_ENDPOINTS = 10;

function changeLines({ inputs, changes, otherChanges }: CompareResult): string[] {
  const kinds = Array.from(
    Map.groupBy(changes, ({ kind }) => kind),
    ([kind, all]) => `${kind} ${all.length}`,
  );
  return [
    '',
    `Inputs: ${inputs.length > 0 ? 'changed' : 'the same'}`,
    ...inputs.map(({ what, detail }) => `  ${what}: ${detail}`),
    `Netlist and placement: ${[kinds.join(', '), ...otherChanges].filter(Boolean).join('; ') || 'the same'}`,
  ];
}

function shiftLines(result: CompareResult): string[] {
  const header = [
    'Endpoints',
    '>In both',
    '>Gone',
    '>New',
    '>Mean shift ps',
    '>Mean size',
    '>Most lost',
    '>Most gained',
  ];
  const rows = CHECKS.map((check) => {
    const shifts = result[check];
    const times = [shifts.meanShiftPs, shifts.meanAbsoluteShiftPs, shifts.largestLossPs, shifts.largestGainPs].map(ps);
    return [
      check,
      shifts.matched,
      shifts.onlyBefore,
      shifts.onlyAfter,
      ...times,
      shifts.newlyFailing,
      shifts.newlyPassing,
    ];
  });
  return ['', ...table([...header, '>Now fail', '>Now pass'], rows)];
}

function endpointLines(result: CompareResult, check: Check): string[] {
  const rows = result[check].endpoints.map((one) => [ps(one.beforePs), ps(one.afterPs), ps(shiftOf(one)), one.name]);
  const header = [`>Revision ${result.from}`, `>Revision ${result.to}`, '>Shift', `Endpoint (${check})`];
  return rows.length > 0 ? ['', ...table(header, rows)] : [];
}

async function runCompare(
  project: string,
  options: Omit<CompareRequest, 'project'> & { json?: boolean },
): Promise<void> {
  const { compareRevisions } = await import('../operations/compare.ts');
  const result = await compareRevisions({ project, ...options });
  if (options.json) return printJson(result);
  const { from, to, before, after } = result;
  print(
    summaryLines({ [`Revision ${from}`]: before, [`Revision ${to} `]: after }),
    scenarioChangeLines(before, after),
    changeLines(result),
    shiftLines(result),
    CHECKS.flatMap((check) => endpointLines(result, check)),
  );
}

export function addCompareCommand(program: Command): void {
  program
    .command('compare')
    .summary('show two revisions side by side')
    .description(
      'Time two revisions and match them by name, such as a forecast and the routed result. Times are in ps.',
    )
    .addArgument(projectArgument())
    .option('--from <r>', 'the earlier revision (default: the parent of the later)', wholeNumber(0))
    .option('--to <r>', 'the later revision (default: the current one)', wholeNumber(0))
    .option('--scenario <name>', 'one scenario that both have (default: the worst of all, endpoint by endpoint)')
    .option('--endpoints <n>', 'list the worst endpoints of each check', wholeNumber(0), LISTED_ENDPOINTS)
    .option('--power', 'analyse power in full, as the power command does')
    .addOption(threadsOption())
    .addOption(jsonOption())
    .addHelpText('after', examples('compare chip.slackline', 'compare chip.slackline --from 0 --to 3 --scenario ss'))
    .action(runCompare);
}
