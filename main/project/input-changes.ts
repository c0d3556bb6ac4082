/** How one set of inputs differs from another, in words. */
import { basename } from 'node:path';
import { DEFAULT_NAME } from '../../app/design/design.ts';
import type { ImportSettings, InputEntry, InputKind } from './records.ts';

export interface Described {
  /** `file` is equal for equal content. */
  inputs: (InputEntry & { file: number })[];
  settings: ImportSettings;
}

export interface InputChange {
  what: 'design' | 'LEF' | 'corners' | 'libraries' | 'parasitics' | 'modes' | 'constraints' | 'activity' | 'settings';
  detail: string;
}

const LISTED_NAMES = 3;

function listed(names: string[]): string {
  const distinct = [...new Set(names)];
  const more = distinct.length > LISTED_NAMES ? ` and ${distinct.length - LISTED_NAMES} more` : '';
  return distinct.slice(0, LISTED_NAMES).join(', ') + more || 'none';
}

type Group = 'corners' | 'modes';
const namesIn = ({ settings }: Described, group: Group): string[] => settings[group] ?? [DEFAULT_NAME];

function groupChanges(before: Described, after: Described, what: Group): InputChange[] {
  const [old, names] = [namesIn(before, what), namesIn(after, what)];
  return old.join() === names.join() ? [] : [{ what, detail: `${old.join(', ')} → ${names.join(', ')}` }];
}

/** Of the corners or modes that both have. Those with the same change share a line. */
function fileChanges(sides: Described[], what: InputChange['what'], kinds: InputKind[], group?: Group): InputChange[] {
  const [old, names] = sides.map((side) => (group ? namesIn(side, group) : [DEFAULT_NAME]));
  const shared = names.filter((name) => old.includes(name));
  const changed = shared.flatMap((name) => {
    const [before, after] = sides.map(({ inputs }) =>
      inputs.filter(({ kind, scope = name }) => kinds.includes(kind) && scope === name),
    );
    const [from, to] = [before, after].map((files) => listed(files.map((input) => basename(input.name))));
    if (before.map(({ file }) => file).join() === after.map(({ file }) => file).join()) return [];
    return [{ name, detail: from === to ? `${to} changed` : `${from} → ${to}` }];
  });
  return Array.from(
    Map.groupBy(changed, ({ detail }) => detail),
    ([detail, all]) => {
      const whose = all.length < names.length ? ` (${all.map(({ name }) => name).join(', ')})` : '';
      return { what, detail: detail + whose };
    },
  );
}

const SETTINGS = {
  top: 'top module',
  wire: 'wire R and C',
  wireModel: 'wire model',
  saifScope: 'scope in the SAIF',
  env: 'environment',
  flow: "the flow's exclusions",
} as const;

export function inputChanges(before: Described, after: Described): InputChange[] {
  const sides = [before, after];
  const settings = (Object.keys(SETTINGS) as (keyof typeof SETTINGS)[]).filter(
    (key) => JSON.stringify(before.settings[key]) !== JSON.stringify(after.settings[key]),
  );
  return [
    ...fileChanges(sides, 'design', ['def', 'verilog']),
    ...fileChanges(sides, 'LEF', ['lef']),
    ...groupChanges(before, after, 'corners'),
    ...fileChanges(sides, 'libraries', ['lib'], 'corners'),
    ...fileChanges(sides, 'parasitics', ['spef'], 'corners'),
    ...groupChanges(before, after, 'modes'),
    ...fileChanges(sides, 'constraints', ['sdc'], 'modes'),
    ...fileChanges(sides, 'constraints', ['sourced']),
    ...fileChanges(sides, 'activity', ['saif'], 'modes'),
    ...settings.map((key): InputChange => ({ what: 'settings', detail: SETTINGS[key] })),
  ];
}
