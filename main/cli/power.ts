import type { Command } from 'commander';
import type { PowerFigures } from '../../app/timing/report-types.ts';
import type { PowerRequest, PowerResult } from '../operations/power.ts';
import {
  examples,
  jsonOption,
  numberFromZero,
  projectArgument,
  revisionOption,
  threadsOption,
  wholeNumber,
} from './arguments.ts';
import { print, printJson, table } from './text.ts';

interface PowerFlags extends Omit<PowerRequest, 'project' | 'reading'> {
  exactStates?: boolean;
  json?: boolean;
}

const HEADINGS = ['>Internal', '>Switching', '>Leakage', '>Total'];

/** At least four digits, since leakage can be a millionth of the rest. */
const uw = (value: number): string =>
  Math.abs(value) >= 1000 || value === 0 ? value.toFixed(0) : value.toPrecision(4);

const columns = ({ internalUw, switchingUw, leakageUw, totalUw }: PowerFigures): string[] =>
  [internalUw, switchingUw, leakageUw, totalUw].map(uw);

function printReport(result: PowerResult): void {
  const { design, revision, scenario, groups, totalUw, notes } = result;
  const share = ({ totalUw: own }: PowerFigures): string => `${((100 * own) / (totalUw || 1)).toFixed(1)}%`;
  const rows = Object.entries({ ...groups, total: result }).map(([name, own]) => [name, ...columns(own), share(own)]);
  const scenarios = Object.entries(result.scenarios).map(([name, own]) => [name, ...columns(own)]);
  const instances = result.instances.map((one) => [...columns(one), `${one.name} (${one.master})`]);
  print(
    `Power of ${design} at revision ${revision}${scenario === 'default' ? '' : ` in ${scenario}`}, in µW`,
    '',
    table(['Group', ...HEADINGS, '>Share'], rows),
    scenarios.length > 1 ? ['', ...table(['Scenario', ...HEADINGS], scenarios)] : [],
    instances.length > 0 ? ['', ...table([...HEADINGS, 'Instance'], instances)] : [],
    notes.length > 0 ? ['', ...notes] : [],
  );
}

async function runPower(project: string, { exactStates, json, ...flags }: PowerFlags): Promise<void> {
  const { reportPower } = await import('../operations/power.ts');
  const result = await reportPower({ project, ...flags, reading: exactStates ? 'exact' : 'opensta' });
  if (json) printJson(result);
  else printReport(result);
}

export function addPowerCommand(program: Command): void {
  program
    .command('power')
    .summary('report internal, switching and leakage power')
    .description(
      "Report a revision's power in µW. Activity comes from the project's SAIF and set_power_activity, " +
        'and the rest is propagated from the inputs.',
    )
    .addArgument(projectArgument())
    .addOption(revisionOption())
    .option('--scenario <name>', 'one corner, or MODE/CORNER (default: that of the highest total)')
    .option('--instances <n>', 'list the cells that take the most', wholeNumber(0))
    .option(
      '--input-activity <n>',
      'transitions a cycle at inputs that nothing describes (default: 0.1)',
      numberFromZero,
    )
    .option('--exact-states', "weigh Liberty's conditions by their true chance, and not as OpenSTA does")
    .addOption(threadsOption())
    .addOption(jsonOption())
    .addHelpText('after', examples('power chip.slackline --instances 10', 'power chip.slackline --scenario ff --json'))
    .action(runPower);
}
