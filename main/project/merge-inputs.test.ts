import { expect, test } from 'vitest';
import { mergeInputs, type Removals } from './merge-inputs.ts';
import type { InputFile, InputKind } from './records.ts';

/** From words such as `ss:slow.lib`, a file of the corner ss. A file's content is its name. */
function parsed(text: string, since?: number) {
  const inputs = text.split(' ').flatMap((word): InputFile[] => {
    const [name, scope] = word.split(':').reverse();
    return word ? [{ kind: name.split('.')[1] as InputKind, name, scope, since, content: Buffer.from(name) }] : [];
  });
  const names = (isOfModes: boolean) => {
    const scopes = inputs.flatMap(({ kind, scope }) => (scope && (kind === 'sdc') === isOfModes ? scope : []));
    return scopes.length > 0 ? [...new Set(scopes)] : undefined;
  };
  return { inputs, settings: { corners: names(false), modes: names(true) } };
}

const merge = (old: string, given: string, removals: Removals = {}) =>
  mergeInputs(parsed(old, 0), parsed(given), removals);

const TWO = 'ss:s.lib ff:f.lib ss:max.spef ff:min.spef';

test.for<[string, string, string, string, Removals?]>([
  ['a corner is added', TWO, 'tt:t.lib', `${TWO} tt:t.lib`],
  ["a corner's SPEF is replaced", TWO, 'ff:new.spef', 'ss:s.lib ff:f.lib ss:max.spef ff:new.spef'],
  ["a common SPEF replaces each corner's own", TWO, 'all.spef', 'ss:s.lib ff:f.lib all.spef'],
  ['or only the common one, if there is one', `${TWO} block.spef`, 'new.spef', `${TWO} new.spef`],
  [
    'a common SPEF stays with the others',
    'ss:s.lib ff:f.lib a.spef',
    'ss:b.spef',
    'ss:s.lib ff:f.lib ff:a.spef ss:b.spef',
  ],
  ["a macro's library joins every corner", TWO, 'ram.lib', `${TWO} ram.lib`],
  ['a common library stays', `${TWO} ram.lib`, 'ss:s2.lib', 'ram.lib ss:s2.lib ff:f.lib ss:max.spef ff:min.spef'],
  ['the corner without a name stays beside new ones', 't.lib a.spef', 'ff:f.lib', 'default:t.lib ff:f.lib a.spef'],
  ['unless one takes its library over', 't.lib ram.lib', 'tt:t.lib ff:f.lib', 'ram.lib tt:t.lib ff:f.lib'],
  ['or they differ only in parasitics', 't.lib a.spef', 'lo:b.spef hi:c.spef', 't.lib lo:b.spef hi:c.spef'],
  ['or it is removed', 't.lib', 'ss:s.lib', 'ss:s.lib', { removeCorners: ['default'] }],
  ['a corner is removed', TWO, '', 'ss:s.lib ss:max.spef', { removeCorners: ['ff'] }],
  ['the SPEF is removed', TWO, '', 'ss:s.lib ff:f.lib', { removeSpef: true }],
  [
    "a new DEF leaves every corner's SPEF behind",
    `a.def ${TWO}`,
    'b.def ss:n.spef',
    'b.def ss:s.lib ff:f.lib ss:n.spef',
  ],
  ['a DEF replaces Verilog', 'a.verilog b.verilog a.spef', 'c.def c.lef', 'c.def c.lef'],
  ['a mode is added', 'a.sdc', 'test:t.sdc', 'default:a.sdc test:t.sdc'],
  ["the only mode's SDC is replaced", 'func:a.sdc', 'b.sdc', 'b.sdc'],
  ["one mode's SDC is replaced", 'c.sdc a:a.sdc b:b.sdc', 'b:n.sdc', 'c.sdc a:a.sdc b:n.sdc'],
])('%s', ([, old, given, expected, removals]) => {
  const { inputs, settings } = merge(old, given, removals);
  expect(inputs.map(({ scope, name }) => (scope ? `${scope}:${name}` : name)).sort()).toEqual(
    expected.split(' ').sort(),
  );
  expect(settings.corners?.toSorted()).toEqual(parsed(expected).settings.corners?.sort());
});

test('what is unclear is refused', () => {
  expect(() => merge('a:a.sdc b:b.sdc', 'n.sdc')).toThrow('Say which the SDC is for');
  expect(() => merge(TWO, '', { removeCorners: ['tt'] })).toThrow('The project has ss, ff');
  expect(() => merge(TWO, '', { removeCorners: ['ss', 'ff'] })).toThrow('at least one corner');
});

test("a new corner that shares another's SPEF shares its date", () => {
  const { inputs } = merge(TWO, 'tt:t.lib tt:max.spef ff:new.spef');
  expect(inputs.filter(({ kind }) => kind === 'spef').map(({ scope, since }) => [scope, since])).toEqual([
    ['ss', 0],
    ['tt', 0],
    ['ff', undefined],
  ]);
});
