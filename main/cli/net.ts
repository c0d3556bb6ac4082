import { InvalidArgumentError, Option, type Command } from 'commander';
import { NET_ALGORITHMS } from '../../app/buffering/algorithms.ts';
import { BOOSTER_MODELS, type BoosterModel } from '../../app/buffering/booster/model.ts';
import { DEFAULT_APPROXIMATIONS } from '../../app/buffering/cost/approximate.ts';
import { DEFAULT_RESOLUTION } from '../../app/buffering/fastest/capdp.ts';
import type { DriverSizing } from '../../app/optimize/plans/net-problem.ts';
import { COST_UNITS, type NetRequest, type PointChoice } from '../operations/net/types.ts';
import {
  examples,
  jsonOption,
  numberFromZero,
  positiveNumber,
  projectArgument,
  revisionOption,
  threadsOption,
  wholeNumber,
} from './arguments.ts';
import { printNetReport } from './net-text.ts';
import { printJson } from './text.ts';

type Shared = 'algorithm' | 'cost' | 'widths' | 'branchBuffers' | 'designLimits' | 'driverSizing' | 'areaWeight';

interface NetOptions extends Pick<NetRequest, Shared | 'maxCandidates' | 'resolution' | 'revision' | 'threads'> {
  fastest?: boolean;
  buffer?: string[];
  spacing?: number;
  slewLimit?: number;
  aggressiveness: number;
  convexPruning: boolean;
  libraryLookup: boolean;
  boosterResistance?: number;
  boosterLoad?: number;
  boosterDelay?: number;
  boosterThreshold?: number;
  boosterModel?: BoosterModel;
  maxBoosters?: number;
  apply?: boolean;
  point?: PointChoice;
  json?: boolean;
}

const DRIVER_SIZINGS: DriverSizing[] = ['none', 'max', 'penalty', 'area-penalty'];
const [NARROWEST, WIDEST, MOST_WIDTHS] = [1, 100, 16];

const OWN_OPTIONS: Record<string, (keyof NetOptions)[]> = {
  capdp: ['resolution'],
  approximate: ['aggressiveness', 'convexPruning', 'libraryLookup'],
  booster: ['boosterResistance', 'boosterLoad', 'boosterDelay', 'boosterThreshold', 'boosterModel', 'maxBoosters'],
};
const NOT_FOR_BOOSTERS: (keyof NetOptions)[] = [
  'cost',
  'fastest',
  'widths',
  'branchBuffers',
  'slewLimit',
  'designLimits',
  'driverSizing',
  'maxCandidates',
  'apply',
];

function widthList(text: string): number[] {
  const widths = [...new Set(text.split(',').map(Number))].sort((a, b) => a - b);
  if (widths.length > MOST_WIDTHS || !widths.every((width) => width >= NARROWEST && width <= WIDEST)) {
    throw new InvalidArgumentError(`Give up to ${MOST_WIDTHS} numbers from ${NARROWEST} to ${WIDEST}, such as 1,2,4.`);
  }
  return widths;
}

function numberIn(low: number, high: number): (text: string) => number {
  return (text) => {
    const value = text.trim() === '' ? NaN : Number(text);
    if (!(value >= low && value <= high)) throw new InvalidArgumentError(`Give a number from ${low} to ${high}.`);
    return value;
  };
}

function pointChoice(text: string): PointChoice {
  if (text === 'fastest' || text === 'meets') return text;
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("Give a point's number, fastest or meets.");
  return Number(text);
}

/** An option that would have no effect is a mistake, and the user should hear of it. */
function refuseIdleOptions(options: NetOptions, command: Command): void {
  const refuse = (names: (keyof NetOptions)[], reason: string): void => {
    const given = names.find((name) => command.getOptionValueSource(name) === 'cli');
    const flag = command.options.find((option) => option.attributeName() === given)?.long;
    if (flag) command.error(`error: ${flag} ${reason}`);
  };
  for (const [algorithm, names] of Object.entries(OWN_OPTIONS)) {
    if (options.algorithm !== algorithm) refuse(names, `needs --algorithm ${algorithm}`);
  }
  if (options.algorithm === 'booster') refuse(NOT_FOR_BOOSTERS, 'does not go with --algorithm booster');
  if (options.driverSizing !== 'area-penalty') refuse(['areaWeight'], 'needs --driver-sizing area-penalty');
  if (!options.apply) refuse(['point'], 'needs --apply');
}

async function runNet(project: string, net: string, options: NetOptions, command: Command): Promise<void> {
  refuseIdleOptions(options, command);
  const { solveOneNet } = await import('../operations/net.ts');
  const { aggressiveness, convexPruning, libraryLookup, point = 'fastest' } = options;
  const report = await solveOneNet({
    ...options,
    project,
    net,
    fastestOnly: options.fastest,
    bufferCells: options.buffer,
    spacingUm: options.spacing,
    slewLimitPs: options.slewLimit,
    approximations: { aggressiveness, convexPruning, libraryLookup },
    booster: {
      resistance: options.boosterResistance,
      inputLoad: options.boosterLoad,
      intrinsicDelay: options.boosterDelay,
      threshold: options.boosterThreshold,
      model: options.boosterModel,
      most: options.maxBoosters,
    },
    apply: options.apply ? point : undefined,
  });
  if (options.json) printJson(report);
  else printNetReport(report);
}

export function addNetCommand(program: Command): void {
  const algorithms = [...Object.keys(NET_ALGORITHMS), 'booster'];
  const collect = (pattern: string, earlier: string[] = []): string[] => [...earlier, pattern];
  program
    .command('net')
    .summary('buffer and size the wires of one net')
    .description('Find the curve of cost against required time for one net, and apply a point of it if asked.')
    .addArgument(projectArgument())
    .argument('<net>', "the net's name")
    .addOption(new Option('--algorithm <name>', 'the algorithm (default: chosen for the net)').choices(algorithms))
    .option('--fastest', 'find only the fastest point, and not the curve')
    .option('--apply', 'save a point as a new revision')
    .option(
      '--point <which>',
      'the point to apply: its number, fastest (default), or meets, the cheapest that meets timing and limits',
      pointChoice,
    )
    .addOption(revisionOption())
    .addOption(threadsOption())
    .addOption(jsonOption())
    .optionsGroup('The problem:')
    .addOption(
      new Option('--cost <kind>', 'what a point costs; power is total capacitance (default: area)').choices(
        Object.keys(COST_UNITS),
      ),
    )
    .option('--buffer <cell>', 'a buffer or inverter to use, with * and ?; repeat it for several', collect)
    .option('--spacing <um>', 'the distance between positions (default: from the library and the wire)', positiveNumber)
    .option('--widths <list>', 'the wire widths to choose from, as multiples of the default: 1,2,4', widthList)
    .option('--branch-buffers', 'let a buffer at a fork drive any group of branches, trying every merge order')
    .option('--slew-limit <ps>', 'the greatest slew at any sink or buffer', positiveNumber)
    .option('--design-limits', "keep to the library's and the constraints' slew and load limits")
    .addOption(new Option('--driver-sizing <mode>', 'also size the driver (default: none)').choices(DRIVER_SIZINGS))
    .option('--area-weight <ps>', 'for area-penalty, the ps that 1 µm² of driver is worth (default: 1)', numberFromZero)
    .optionsGroup('Speed against accuracy:')
    .option(
      '--max-candidates <n>',
      'thin the candidates at a node to this many (default: by net size)',
      wholeNumber(2, 100_000),
    )
    .option('--resolution <fF>', `capdp's step of capacitance (default: ${DEFAULT_RESOLUTION})`, numberIn(1e-9, 1e6))
    .option(
      '--aggressiveness <share>',
      "approximate's predictive pruning; 0 is exact",
      numberIn(0, 1),
      DEFAULT_APPROXIMATIONS.aggressiveness,
    )
    .option('--no-convex-pruning', "turn off approximate's convex pruning")
    .option('--no-library-lookup', "turn off approximate's library lookup")
    .optionsGroup('Boosters (the first three default to those of the strongest buffer):')
    .option('--booster-resistance <kohm>', 'its drive once it fires', positiveNumber)
    .option('--booster-load <fF>', 'its input capacitance', numberFromZero)
    .option('--booster-delay <ps>', 'its time from the threshold to firing', numberFromZero)
    .option(
      '--booster-threshold <share>',
      'the share of the swing at which it fires (default: 0.4)',
      numberIn(0.01, 0.5),
    )
    .addOption(new Option('--booster-model <name>', 'the delay model (default: tree-link)').choices(BOOSTER_MODELS))
    .option('--max-boosters <n>', 'the most boosters to try (default: 4)', wholeNumber(1, 64))
    .addHelpText(
      'after',
      examples(
        'net chip.slackline n42',
        'net chip.slackline n42 --cost power --widths 1,2,4 --json',
        'net chip.slackline n42 --design-limits --driver-sizing penalty --apply --point meets',
      ),
    )
    .action(runNet);
}
