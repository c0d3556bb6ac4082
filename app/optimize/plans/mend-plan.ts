// The buffering algorithms take a net's loads one by one. This makes their plans keep together what must stay so.
import { NONE } from '../../common/columns.ts';
import type { Design } from '../../design/design.ts';
import { driverOf } from '../../design/queries.ts';
import type { Permissions } from '../rules/permissions.ts';
import { isTied, tiedGroups } from '../rules/together.ts';
import { ROOT, type TreePlan } from './plan.ts';

/** The plan itself if it parts nothing. Otherwise each group of pins joins its gate that is nearest the driver. */
export function keepTogether(design: Design, permissions: Permissions, plan: TreePlan): TreePlan {
  const { sinks, repeaters } = plan;
  if (repeaters.length === 0 || !sinks.some((pin) => isTied(design, permissions, pin))) return plan;
  const depths: number[] = [0];
  for (const { parent } of repeaters) depths.push(depths[parent + 1] + 1);
  const stages = new Map(sinks.map((pin, index) => [pin, plan.feeds[index]])).set(driverOf(design, plan.net), ROOT);
  const nets = new Set(sinks.filter((pin) => isTied(design, permissions, pin)).map((pin) => design.pins.net[pin]));
  for (const group of [...nets].flatMap((net) => tiedGroups(design, permissions, net))) {
    const gates = group.filter((pin) => permissions.guards.gateOf[design.pins.cell[pin]] === undefined);
    const stage = (gates.length > 0 ? gates : group)
      .map((pin) => stages.get(pin) as number)
      .reduce((best, other) => (depths[other + 1] < depths[best + 1] ? other : best));
    for (const pin of group) stages.set(pin, stage);
  }
  const feeds = sinks.map((pin) => stages.get(pin) as number);
  return feeds.every((feed, index) => feed === plan.feeds[index]) ? plan : withoutIdleRepeaters({ ...plan, feeds });
}

function withoutIdleRepeaters(plan: TreePlan): TreePlan {
  const isBusy = new Set(plan.feeds);
  for (let index = plan.repeaters.length - 1; index >= 0; index--) {
    if (isBusy.has(index)) isBusy.add(plan.repeaters[index].parent);
  }
  const repeaters: TreePlan['repeaters'] = [];
  const renumbered = [ROOT];
  plan.repeaters.forEach((repeater, index) => {
    const parent = renumbered[repeater.parent + 1];
    renumbered.push(isBusy.has(index) ? repeaters.push({ ...repeater, parent }) - 1 : NONE);
  });
  return { ...plan, repeaters, feeds: plan.feeds.map((feed) => renumbered[feed + 1]) };
}
