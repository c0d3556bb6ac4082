/** The flags that say what an optimiser aims for, and what it may use and change. */
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Rect } from '../../app/design/floorplan.ts';
import { type Fix, FIXES } from '../../app/optimize/optimizer.ts';
import { OPTIMIZERS } from '../../app/optimize/registry.ts';
import type { Setting, SettingValues } from '../../app/optimize/settings.ts';
import type { OptimizeRequest } from '../operations/optimize.ts';
import { numberFromZero, repeatable } from './arguments.ts';

type SameNames =
  'bufferCells' | 'dontUse' | 'dontTouch' | 'removeBuffers' | 'repairHold' | 'keepDecaps' | 'freeSitesOnly' | 'fix';

export interface GoalFlags extends Pick<OptimizeRequest, SameNames> {
  slackMargin?: number;
  holdMargin?: number;
  areaLimit?: number;
  region?: Rect;
  endpoint?: string[];
  set?: SettingValues;
}

function anyNumber(text: string): number {
  if (text.trim() === '' || !Number.isFinite(Number(text))) throw new InvalidArgumentError('Give a number.');
  return Number(text);
}

function rectangle(text: string): Rect {
  const [x0, y0, x1, y1, ...rest] = text.split(',').map(anyNumber);
  if (y1 === undefined || rest.length > 0 || x0 === x1 || y0 === y1) {
    throw new InvalidArgumentError('Give two opposite corners in µm, as X0,Y0,X1,Y1.');
  }
  return { left: Math.min(x0, x1), bottom: Math.min(y0, y1), right: Math.max(x0, x1), top: Math.max(y0, y1) };
}

function fixes(text: string, earlier: Fix[] = []): Fix[] {
  const named = text.split(/[\s,]+/).filter(Boolean) as Fix[];
  if (named.length > 0 && named.every((fix) => FIXES.includes(fix))) return [...earlier, ...named];
  throw new InvalidArgumentError(`Give some of ${FIXES.join(', ')}, with commas between them.`);
}

function assignment(text: string, earlier: SettingValues = {}): SettingValues {
  const at = text.indexOf('=');
  if (at < 1) throw new InvalidArgumentError('Give it as NAME=VALUE.');
  return { ...earlier, [text.slice(0, at)]: text.slice(at + 1) };
}

export function addGoalFlags(command: Command): void {
  command
    .optionsGroup('Goals and restrictions (patterns take * and ?):')
    .option('--slack-margin <ps>', 'the setup slack to aim for (default: 0)', anyNumber)
    .option('--hold-margin <ps>', 'the hold slack to keep in hand (default: by the library)', numberFromZero)
    .option('--fix <kinds>', `what to repair: some of ${FIXES.join(',')}`, fixes)
    .option('--area-limit <percent>', 'by how much the area of the standard cells may grow', numberFromZero)
    .option('--remove-buffers', 'take the existing buffers out first')
    .option('--repair-hold', 'also mend failing hold checks, where setup slack allows')
    .addOption(repeatable('--buffer-cells <pattern>', 'the buffers and inverters to use'))
    .addOption(repeatable('--dont-use <pattern>', 'library cells not to use'))
    .addOption(repeatable('--dont-touch <pattern>', 'cells and nets to leave alone'))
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
