/** The steps for chosen routes: a rule for a net's width, and special wiring for its links and its mesh. */
import { NONE } from '../../common/columns.ts';
import type { Design } from '../../design/design.ts';
import { nameOf } from '../../design/names.ts';
import { findNet } from '../../design/queries.ts';
import { ruleOfNet } from '../../design/rerouting.ts';
import { type SpecialWiring, specialWiringOf, type WidthRule, widthRuleOf } from '../../wires/wire-layout.ts';
import type { ChangeList } from '../change-list.ts';
import type { Step } from './steps.ts';

/** A route that has not changed may still have moved with its pins, or have lapsed. */
function namesWithRoutes({ before, after }: ChangeList): string[] {
  const names = [before, after].flatMap(({ routes, nets }) =>
    Object.keys(routes).map((net) => nameOf(nets.names, Number(net))),
  );
  return [...new Set(names)].filter((name) => findNet(after, name) !== NONE);
}

export function wireSteps(list: ChangeList): Step[] {
  const { before, after } = list;
  const [oldWiring, wiring] = [before, after].map((design) => specialWiringOf(design).nets);
  const rules = new Map<string, WidthRule>();
  const steps = namesWithRoutes(list).flatMap((net): Step[] => {
    const ruleIn = (design: Design): WidthRule | null => widthRuleOf(design, findNet(design, net));
    const [oldRule, rule] = [ruleIn(before), ruleIn(after)];
    const [old, now]: (SpecialWiring | undefined)[] = [
      oldWiring.get(findNet(before, net)),
      wiring.get(findNet(after, net)),
    ];
    const own: Step[] = [];
    if (rule) rules.set(rule.name, rule);
    if (rule?.name !== oldRule?.name) {
      own.push({ action: 'width', net, rule: rule?.name ?? ruleOfNet(after, findNet(after, net))?.nonDefault ?? '' });
    }
    if (JSON.stringify(old) === JSON.stringify(now)) return own;
    if (old) own.push({ action: 'undraw', net });
    for (const wire of now?.wires ?? []) own.push({ action: 'draw', net, wire });
    for (const { name, at } of now?.vias ?? []) own.push({ action: 'via', net, via: name, at });
    return own;
  });
  const known = new Set(steps.flatMap((step) => ('net' in step && findNet(before, step.net) !== NONE ? step.net : [])));
  return [
    ...Array.from(known, (net): Step => ({ action: 'check_net', net })),
    ...Array.from(rules.values(), (rule): Step => ({ action: 'width_rule', rule })),
    ...steps,
  ];
}
