/** What a routed design needs beside its netlist and placement: supplies, groups, routing rules, and the end of stale wires. */
import { NONE } from '../../common/columns.ts';
import { nameOf } from '../../design/names.ts';
import { findCell, findNet } from '../../design/queries.ts';
import { regionOf } from '../../design/regions.ts';
import { ruleOfNet, staleNets } from '../../design/rerouting.ts';
import { type NetRule, Wiring, wiringOf } from '../../design/routing.ts';
import type { Supplies } from '../../design/supplies.ts';
import type { ChangeList } from '../change-list.ts';
import type { Step } from './steps.ts';

/** A net that is removed takes its wires with it, and a new one has none. Fixed wires are never destroyed. */
export function unroutingSteps({ before, after }: ChangeList): Step[] {
  return staleNets(before, after).flatMap((id): Step[] => {
    const net = nameOf(after.nets.names, id);
    if (findNet(before, net) === NONE) return [];
    if (wiringOf(after, id) & Wiring.fixed) return [{ action: 'keep_wires', net }];
    return [
      { action: 'check_routed', net },
      { action: 'unroute', net },
    ];
  });
}

export function supplySteps({ after, edits }: ChangeList, supplies: Supplies): Step[] {
  const steps = edits.flatMap((edit) => {
    if (edit.kind !== 'addCell') return [];
    return { action: 'supply', cell: edit.cell, connections: supplies.of(findCell(after, edit.cell)) } as const;
  });
  const nets = new Set(steps.flatMap(({ connections }) => connections.map(([, net]) => net)));
  return [
    ...[...nets].map((net): Step => ({ action: 'check_net', net })),
    ...steps.filter(({ connections }) => connections.length > 0),
  ];
}

/** A new cell joins the group of the region that it stands in. */
export function groupSteps({ after, edits }: ChangeList): Step[] {
  const groups = after.floorplan.grouping?.groups ?? [];
  const steps = edits.flatMap((edit) => {
    const region = edit.kind === 'addCell' ? regionOf(after, findCell(after, edit.cell)) : NONE;
    const group = region === NONE ? undefined : groups.find((candidate) => candidate.region === region);
    return group && 'cell' in edit ? ({ action: 'group', cell: edit.cell, group: group.name } as const) : [];
  });
  const names = new Set(steps.map(({ group }) => group));
  return [...[...names].map((group): Step => ({ action: 'check_group', group })), ...steps];
}

/** The nets whose rule the tool does not know yet: as a rule, those that were split from a net with one. */
export function inheritedRules({ before, after, edits }: ChangeList): [net: string, rule: NetRule][] {
  const touched = edits.flatMap((edit) => {
    if (edit.kind === 'addCell') return edit.connections.map(([, net]) => net);
    return edit.kind === 'reconnect' ? (edit.to ?? []) : [];
  });
  return [...new Set(touched)].flatMap((net): [string, NetRule][] => {
    const [old, rule] = [findNet(before, net), ruleOfNet(after, findNet(after, net))];
    const isKnown = old !== NONE && JSON.stringify(ruleOfNet(before, old)) === JSON.stringify(rule);
    return rule && !isKnown ? [[net, rule]] : [];
  });
}

export function ruleSteps(rules: [string, NetRule][], withShields: boolean): Step[] {
  const names = new Set(rules.flatMap(([, { nonDefault }]) => nonDefault ?? []));
  return [
    ...[...names].map((rule): Step => ({ action: 'check_rule', rule })),
    ...rules.flatMap(([net, { nonDefault, shields }]): Step[] => [
      ...(nonDefault === null ? [] : [{ action: 'rule', net, rule: nonDefault } as const]),
      ...(withShields && shields.length > 0 ? [{ action: 'shield', net, shields } as const] : []),
    ]),
  ];
}
