// The sections for chosen routes: non-default rules for their widths, and special wiring for links and meshes.
import { specialWiringOf, widthRulesOf } from '../../wires/wire-layout.ts';
import type { Rewrite } from './rewrite.ts';

export function addWidthRules(rewrite: Rewrite): void {
  const rules = new Map(widthRulesOf(rewrite.current).map((rule) => [rule.name, rule]));
  if (rules.size === 0) return;
  // A file that came from an earlier export has some of them.
  const finish = rewrite.visitEntries('NONDEFAULTRULES', () => (rules.delete(rewrite.words.nextText()), true));
  const entries = Array.from(rules.values(), ({ name, widths }) =>
    [name, ...widths.map(([layer, width]) => `+ LAYER ${layer} WIDTH ${width}`)].join('\n      '),
  );
  finish(entries, 'COMPONENTS');
}

/** The pins stay in NETS, where a router finds them. */
export function specialEntries(rewrite: Rewrite): string[] {
  const { current } = rewrite;
  return Array.from(specialWiringOf(current).nets, ([net, { wires, vias }]) => {
    const paths = [
      ...wires.map(
        ({ layer, width, from, to }) => `${layer} ${width} + SHAPE STRIPE ( ${from.join(' ')} ) ( ${to.join(' ')} )`,
      ),
      ...vias.map(({ name, layer, at }) => `${layer} 0 + SHAPE STRIPE ( ${at.join(' ')} ) ${name}`),
    ];
    return `${rewrite.spell(current.nets.names, net)} + USE CLOCK\n      + ROUTED ${paths.join('\n      NEW ')}`;
  });
}
