/** Turns `OPTION=A,B,C` into the optimiser's choices at each point. The options are the flags of `optimize`. */
import { UserError } from '../../app/common/errors.ts';
import { findOptimizer, OPTIMIZERS } from '../../app/optimize/registry.ts';
import { readSettings } from '../../app/optimize/settings.ts';
import { describeValues, type PointValues } from '../../app/sweep/results.ts';
import { addOptimizerFlags, choicesOf, type OptimizerFlags, parseOptimizerFlags } from '../cli/optimize-options.ts';
import type { OptimizeChoices } from '../operations/optimize.ts';

export interface GridPoint {
  values: PointValues;
  choices: OptimizeChoices;
  periodPs: number | null;
}

const MOST_POINTS = 10_000;
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const RANGE = /^(-?[\d.]+?)\.\.(-?[\d.]+)(?::([\d.]+))?(ps|ns)?$/;

const FLAGS = addOptimizerFlags().options.filter((option) => !['set', 'region'].includes(option.name()));
const SETTINGS = [...new Set(OPTIMIZERS.flatMap(({ settings = [] }) => settings.map(({ name }) => name)))];

/** `FROM..TO:STEP` stands for its values. The step is 1 if left out. */
function expanded(value: string): string[] {
  const [, first, last, stride = '1', unit = ''] = RANGE.exec(value) ?? [];
  if (first === undefined) return [value];
  const [from, to, step] = [first, last, stride].map(Number);
  const count = Math.floor(Math.abs(to - from) / step + 1e-9) + 1;
  if (!(count <= MOST_POINTS)) throw new UserError(`The range ${value} must have 1 to ${MOST_POINTS} values.`);
  return Array.from(
    { length: count },
    (_, at) => Number((from + Math.sign(to - from) * at * step).toPrecision(12)) + unit,
  );
}

function periodOf(text: string): number {
  const number = text.replace(/[pn]s$/, '');
  const period = NUMBER.test(number) ? Number(number) * (text.endsWith('ns') ? 1000 : 1) : NaN;
  if (!(period > 0 && period < 1e12))
    throw new UserError(`A period is a time above 0, in ps or with "ns", not "${text}".`);
  return Number(period.toPrecision(12));
}

function withValue(point: GridPoint, name: string, text: string, isSetting: boolean): GridPoint {
  const values = { ...point.values, [name]: NUMBER.test(text) ? Number(text) : text };
  if (name === 'period') return { ...point, values: { ...values, period: periodOf(text) }, periodPs: periodOf(text) };
  const flag = FLAGS.find((option) => option.name() === name);
  if (!flag || isSetting)
    return { ...point, values, choices: { ...point.choices, settings: { ...point.choices.settings, [name]: text } } };
  if (!flag.required && !/^(on|off|true|false)$/.test(text))
    throw new UserError(`${name} is on or off, not "${text}".`);
  const key = flag.attributeName() as keyof OptimizerFlags;
  const parts = NUMBER.test(text) ? [text] : text.split('+');
  const value = flag.required
    ? parseOptimizerFlags(parts.map((part) => `${flag.long}=${part}`))[key]
    : /on|true/.test(text);
  const [field, given] = Object.entries(choicesOf({ [key]: value } as never)).find(([, one]) => one !== undefined)!;
  // What is protected for the whole sweep stays protected at each point.
  const kept = name.startsWith('dont-') && point.choices[field as 'dontUse' | 'dontTouch'];
  return { ...point, values, choices: { ...point.choices, [field]: kept ? [...kept, ...(given as string[])] : given } };
}

function dimensionOf(text: string): [name: string, values: string[]] {
  const [, given, list] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (given === undefined) throw new UserError(`Give what to vary as OPTION=A,B,C, not "${text}".`);
  const name = given
    .trim()
    .replaceAll('_', '-')
    .replace(/^--?|^clock-(?=period$)/, '');
  const known = [...new Set(['period', ...FLAGS.map((flag) => flag.name()), ...SETTINGS])];
  if (!known.includes(name))
    throw new UserError(`There is no option ${name} to vary. Choose from: ${known.join(', ')}.`);
  const values = list.split(',').map((value) => value.trim());
  if (values.includes('')) throw new UserError(`A value of ${name} is empty.`);
  return [name, [...new Set(values.flatMap(expanded))]];
}

/** Every combination, with the last option changing fastest. */
export function gridOf(choices: OptimizeChoices, vary: string[]): GridPoint[] {
  // An option with one value tells no points apart, so it comes last in their names.
  const dimensions = vary.map(dimensionOf).sort(([, a], [, b]) => Number(a.length === 1) - Number(b.length === 1));
  const repeated = dimensions.find(([name], at) => dimensions.findIndex(([other]) => other === name) < at);
  if (repeated) throw new UserError(`${repeated[0]} is varied twice. Give all its values at once.`);
  const count = dimensions.reduce((product, [, values]) => product * values.length, 1);
  if (count > MOST_POINTS) throw new UserError(`That is ${count} points, and a sweep has at most ${MOST_POINTS}.`);
  const algorithms = dimensions.find(([name]) => name === 'algorithm')?.[1] ?? [choices.algorithm];
  // An algorithm's own setting hides a flag of the same name.
  const isSetting = (name: string): boolean =>
    algorithms.every((chosen) =>
      OPTIMIZERS.some((one) => one.name === chosen && one.settings?.some((own) => own.name === name)),
    );
  const points = dimensions.reduce<GridPoint[]>(
    (earlier, [name, values]) =>
      earlier.flatMap((point) => values.map((value) => withValue(point, name, value, isSetting(name)))),
    [{ values: {}, choices, periodPs: null }],
  );
  // Points compare only if all have their power analysed, or none.
  if (points.some(({ choices: own }) => own.dynamicWeight || own.reportPower))
    for (const point of points) point.choices = { ...point.choices, reportPower: true };
  for (const { values, choices: own } of points) {
    try {
      readSettings(findOptimizer(own.algorithm).settings ?? [], own.settings);
    } catch (error) {
      throw new UserError(`${describeValues({ algorithm: own.algorithm, ...values })}: ${(error as Error).message}`);
    }
  }
  return points;
}
