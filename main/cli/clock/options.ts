import { type Command, InvalidArgumentError, Option } from 'commander';
import { DEFAULT_VARIATION, type Variation } from '../../../app/clock/variation/model.ts';
import { jsonOption, numberFromZero, positiveNumber, projectArgument, revisionOption } from '../arguments.ts';

export interface CommonOptions {
  net?: string;
  clock?: string;
  scenario?: string;
  revision?: number;
  json?: boolean;
}

/** A command that works on one network of one revision. */
export const networkCommand = (clock: Command, name: string, summary: string): Command =>
  clock
    .command(name)
    .summary(summary)
    .description(`${summary[0].toUpperCase()}${summary.slice(1)}.`)
    .addArgument(projectArgument())
    .option('--net <name>', 'which network, if there are several (default: the one changed last)')
    .addOption(revisionOption())
    .addOption(jsonOption());

/** Lets a command work on the design's own clock. */
export const withClockOptions = (command: Command, scenario = 'the one to work in (default: the first)'): Command =>
  command
    .option('--clock <name>', 'a clock of the design, as the SDC names it (default: the first, if there is no network)')
    .option('--scenario <name>', scenario);

export interface VariationOptions {
  driverVariation?: number;
  widthVariation?: number;
  loadVariation?: number;
  correlation?: number;
  correlationLength?: number;
}

export function addVariationOptions(command: Command): Command {
  const { driverPercent, widthPercent, loadPercent, correlationLengthUm } = DEFAULT_VARIATION;
  return command
    .option('--driver-variation <percent>', `3σ of each driver's strength (default: ${driverPercent})`, numberFromZero)
    .option('--width-variation <percent>', `3σ of each wire's width (default: ${widthPercent})`, numberFromZero)
    .option('--load-variation <percent>', `3σ of each sink's load (default: ${loadPercent})`, numberFromZero)
    .option(
      '--correlation <share>',
      'the share of variance that neighbours have in common (default: 0)',
      numberFromZero,
    )
    .option('--correlation-length <um>', `how far that reaches (default: ${correlationLengthUm})`, positiveNumber);
}

/** Parts the variation's options from the others. */
export function splitVariation<Options extends VariationOptions>(
  options: Options,
): [Partial<Variation>, Omit<Options, keyof VariationOptions>] {
  const { driverVariation, widthVariation, loadVariation, correlation, correlationLength, ...rest } = options;
  const variation = { driverPercent: driverVariation, widthPercent: widthVariation, loadPercent: loadVariation };
  return [{ ...variation, correlation, correlationLengthUm: correlationLength }, rest];
}

export const skewLimitOption = (): Option =>
  new Option('--skew-limit <ps>', 'report the yield: the share of trials within this skew').argParser(positiveNumber);

export const widthList = (text: string): number[] =>
  text
    .trim()
    .split(/\s*,\s*|\s+/)
    .map(positiveNumber);

export function sinkWeight(text: string, earlier: { sink: string; weight: number }[] = []): typeof earlier {
  const at = text.lastIndexOf('=');
  if (at < 1) throw new InvalidArgumentError('Give SINK=WEIGHT.');
  return [...earlier, { sink: text.slice(0, at), weight: positiveNumber(text.slice(at + 1)) }];
}
