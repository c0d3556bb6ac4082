import { UserError } from '../common/errors.ts';

interface Described {
  /** In kebab case, as `--set name=value` spells it. */
  name: string;
  summary: string;
}

/** An option of one algorithm. The command line and the workbench build their controls from these. */
export type Setting = Described &
  (
    | { kind: 'number'; initial: number; least: number; most: number; isWhole?: boolean }
    | { kind: 'choice'; initial: string; choices: readonly string[] }
    | { kind: 'switch'; initial: boolean }
  );

export type SettingValues = Record<string, number | string | boolean>;

type ValueOf<S extends Setting> = S extends { choices: readonly (infer Choice)[] }
  ? Choice
  : S extends { kind: 'number' }
    ? number
    : boolean;

/** Every setting's value, checked. Values may be text, as they are on a command line. */
export function readSettings<const List extends readonly Setting[]>(
  settings: List,
  given: SettingValues = {},
): { [S in List[number] as S['name']]: ValueOf<S> } {
  const names = settings.map(({ name }) => name);
  const unknown = Object.keys(given).find((name) => !names.includes(name));
  if (unknown !== undefined) {
    const known = names.length > 0 ? `Its settings are: ${names.join(', ')}.` : 'It has none.';
    throw new UserError(`The algorithm has no setting ${unknown}. ${known}`);
  }
  return Object.fromEntries(settings.map((setting) => [setting.name, valueOf(setting, given[setting.name])])) as never;
}

function valueOf(setting: Setting, given: SettingValues[string] | undefined): SettingValues[string] {
  if (given === undefined) return setting.initial;
  const text = String(given).trim();
  const refuse = (wanted: string): never => {
    throw new UserError(`The setting ${setting.name} must be ${wanted}, not "${text}".`);
  };
  if (setting.kind === 'choice')
    return setting.choices.includes(text) ? text : refuse(`one of ${setting.choices.join(', ')}`);
  if (setting.kind === 'switch')
    return /^(true|on|yes|1)$/.test(text) || (!/^(false|off|no|0)$/.test(text) && refuse('on or off'));
  const value = text === '' ? NaN : Number(text);
  const fits = value >= setting.least && value <= setting.most && (!setting.isWhole || Number.isInteger(value));
  return fits ? value : refuse(`a ${setting.isWhole ? 'whole ' : ''}number from ${setting.least} to ${setting.most}`);
}
