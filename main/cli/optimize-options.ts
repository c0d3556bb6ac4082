/** The flags that say what an optimiser aims for, and what it may use and change. */
import { Command, InvalidArgumentError, Option } from 'commander';
import { UserError } from '../../app/common/errors.ts';
import type { Rect } from '../../app/design/floorplan.ts';
import { type Effort, EFFORTS, FIXES, MOST_WEIGHT, PRESETS } from '../../app/optimize/optimizer.ts';
import { OPTIMIZERS } from '../../app/optimize/registry.ts';
import { ALLOWANCES } from '../../app/optimize/rules/bans.ts';
import type { Setting, SettingValues } from '../../app/optimize/settings.ts';
import type { OptimizeChoices, OptimizeRequest } from '../operations/optimize.ts';
import { numberFromZero, positiveNumber, repeatable, wholeNumber } from './arguments.ts';

type SameNames =
  | 'preset'
  | 'bufferCells'
  | 'dontUse'
  | 'dontTouch'
  | 'removeBuffers'
  | 'repairHold'
  | 'keepDecaps'
  | 'freeSitesOnly'
  | 'fix'
  | 'maxChanges'
  | 'leakageWeight'
  | 'dynamicWeight'
  | 'reportPower'
  | 'allow';

export interface GoalFlags extends Pick<OptimizeRequest, SameNames> {
  slackMargin?: number;
  holdMargin?: number;
  areaLimit?: number;
  region?: Rect;
  endpoint?: string[];
  set?: SettingValues;
}

export interface OptimizerFlags extends GoalFlags {
  algorithm: string;
  effort: Effort;
  timeLimit?: number;
  seed: number;
}

function anyNumber(text: string): number {
  if (text.trim() === '' || !Number.isFinite(Number(text))) throw new InvalidArgumentError('Give a number.');
  return Number(text);
}

function weight(text: string): number {
  if (numberFromZero(text) > MOST_WEIGHT) throw new InvalidArgumentError(`Give a number from 0 to ${MOST_WEIGHT}.`);
  return Number(text);
}

function rectangle(text: string): Rect {
  const [x0, y0, x1, y1, ...rest] = text.split(',').map(anyNumber);
  if (y1 === undefined || rest.length > 0 || x0 === x1 || y0 === y1) {
    throw new InvalidArgumentError('Give two opposite corners in µm, as X0,Y0,X1,Y1.');
  }
  return { left: Math.min(x0, x1), bottom: Math.min(y0, y1), right: Math.max(x0, x1), top: Math.max(y0, y1) };
}

function someOf(choices: readonly string[]): (text: string, earlier?: string[]) => string[] {
  return (text, earlier = []) => {
    const named = text.split(/[\s,]+/).filter(Boolean);
    if (named.length > 0 && named.every((choice) => choices.includes(choice))) return [...earlier, ...named];
    throw new InvalidArgumentError(`Give some of ${choices.join(', ')}, with commas between them.`);
  };
}

function assignment(text: string, earlier: SettingValues = {}): SettingValues {
  const at = text.indexOf('=');
  if (at < 1) throw new InvalidArgumentError('Give it as NAME=VALUE.');
  return { ...earlier, [text.slice(0, at)]: text.slice(at + 1) };
}

export function addGoalFlags(command: Command): void {
  command
    .optionsGroup('Goals and restrictions (patterns take * and ?):')
    .option('--slack-margin <ps>', 'the setup slack to aim for (default: 0; for eco, what rerouting needs)', anyNumber)
    .option('--hold-margin <ps>', 'the hold slack to keep in hand (default: by the library)', numberFromZero)
    .option('--fix <kinds>', `what to repair: some of ${FIXES.join(',')}`, someOf(FIXES))
    .option('--max-changes <n>', 'for eco: the most cells to add, remove, resize, move or rewire', wholeNumber(0))
    .option('--area-limit <percent>', 'by how much the area of the standard cells may grow', numberFromZero)
    .option('--leakage-weight <x>', 'how dear leakage is, as a multiple of the usual (default: 1)', weight)
    .option(
      '--dynamic-weight <x>',
      'for auto: the percent of area that a percent of dynamic power is worth (default: 0)',
      weight,
    )
    .option('--report-power', 'analyse power in full, before and after')
    .addOption(new Option('--preset <name>', 'make only these kinds of change').choices(PRESETS))
    .option('--remove-buffers', 'take the existing buffers out first')
    .option('--repair-hold', 'also mend failing hold checks, where setup slack allows')
    .addOption(repeatable('--buffer-cells <pattern>', 'the buffers and inverters to use'))
    .addOption(repeatable('--dont-use <pattern>', 'library cells not to use'))
    .addOption(repeatable('--dont-touch <pattern>', 'cells and nets to leave alone'))
    .option(
      '--allow <kinds>',
      `also change what is left alone by default: some of ${ALLOWANCES.join(',')}`,
      someOf(ALLOWANCES),
    )
    .option('--keep-decaps', 'remove no decap to make room')
    .option('--free-sites-only', 'push no neighbour to make room')
    .addOption(new Option('--region <x0,y0,x1,y1>', 'work only in this rectangle, in µm').argParser(rectangle))
    .addOption(repeatable('--endpoint <name>', 'work only on failing paths into this endpoint'))
    .option('--set <name=value>', "one of the algorithm's settings below; repeat for several", assignment);
}

export function goalsOf(flags: GoalFlags): Partial<OptimizeRequest> {
  const { slackMargin, holdMargin, areaLimit, region, endpoint, set, ...same } = flags;
  const renamed = {
    slackMarginPs: slackMargin,
    holdMarginPs: holdMargin,
    areaLimitPercent: areaLimit,
    regionUm: region,
  };
  return { ...same, ...renamed, endpoints: endpoint, settings: set };
}

/** All that `optimize`, `sweep` and the shell's `optimize` have in common. */
export function addOptimizerFlags(command = new Command()): Command {
  const names = OPTIMIZERS.map(({ name }) => name);
  command
    .addOption(new Option('--algorithm <name>', 'one of the algorithms below').choices(names).default('auto'))
    .addOption(new Option('--effort <level>', 'trades time for quality').choices(EFFORTS).default('normal'))
    .option('--time-limit <seconds>', 'stop then, and keep the best legal result so far', positiveNumber)
    .option('--seed <n>', 'the same seed gives the same result', wholeNumber(0), 1);
  addGoalFlags(command);
  return command;
}

export function choicesOf({ algorithm, effort, seed, timeLimit, ...goals }: OptimizerFlags): OptimizeChoices {
  return { algorithm, effort, seed, timeLimitSeconds: timeLimit, ...goalsOf(goals) };
}

/** Reads flags that come from elsewhere than the command line. Those that are not given keep their defaults. */
export function parseOptimizerFlags(args: string[]): OptimizerFlags {
  const command = addOptimizerFlags()
    .helpOption(false)
    .configureOutput({ writeErr: () => {} });
  command.exitOverride(({ message }) => {
    throw new UserError(message.replace(/^error: /, ''));
  });
  return command.parse(args, { from: 'user' }).opts();
}

function valuesOf(setting: Setting): string {
  if (setting.kind === 'number') return `${setting.least}..${setting.most} (default: ${setting.initial})`;
  if (setting.kind === 'choice') return `${setting.choices.join('|')} (default: ${setting.initial})`;
  return `on|off (default: ${setting.initial ? 'on' : 'off'})`;
}

export function algorithmsHelp(): string {
  const lines = OPTIMIZERS.flatMap(({ name, summary, settings = [] }) => [
    `  ${name}: ${summary}`,
    ...settings.flatMap((setting) => [
      `      --set ${setting.name}=${valuesOf(setting)}`,
      `          ${setting.summary}`,
    ]),
  ]);
  return ['', 'Algorithms:', ...lines].join('\n');
}
