// Where a result has broken something that cannot be mended, the changes near it are undone, and the rest stay.
import { NONE } from '../../common/columns.ts';
import { diffDesigns } from '../../design/diff.ts';
import { editGroups, keysOf } from '../../design/edit-groups.ts';
import { invertEdits } from '../../design/edits.ts';
import { nameOf } from '../../design/names.ts';
import { pinsOfNet } from '../../design/queries.ts';
import { ArcRole } from '../../timing/state.ts';
import { Adjacency } from '../../timing/structure/adjacency.ts';
import type { Regression } from './baseline.ts';
import type { Campaign } from './campaign.ts';

/** The nets up to `depth` gates before the pin. For a check, only those with a pin whose slack is within `band` of its own. */
function netsBefore({ kind, pin, scenario }: Regression, depth: number, band: number): Set<number> {
  const adjacent = new Adjacency(scenario.state);
  const slackAt = (own: number): number => (kind === 'setup' || kind === 'hold' ? scenario.pinSlack(own, kind) : 0);
  const most = slackAt(pin) + band;
  const depths = new Map([[scenario.design.pins.net[pin], 0]]);
  for (const [net, own] of depths) {
    if (own >= depth) continue;
    adjacent.listFanin(net, ArcRole.through);
    for (let index = 0; index < adjacent.count; index++) {
      const before = adjacent.nets[index];
      if (!depths.has(before) && slackAt(adjacent.inputs[index]) <= most) depths.set(before, own + 1);
    }
  }
  return new Set(depths.keys());
}

/** A greater `reach`, from 0, undoes more. The changes leave the placement to be legalised. */
export function takeBackNear(campaign: Campaign, regressions: Regression[], reach: number): void {
  const { design, original, kit } = campaign;
  const keys = new Set<string>();
  const nets = new Set<number>();
  for (const regression of regressions) {
    const depth = regression.kind === 'setup' || regression.kind === 'hold' ? 2 ** (reach + 1) : reach;
    for (const net of netsBefore(regression, depth, reach * reach * kit.repeaters.stageDelay)) nets.add(net);
  }
  for (const net of nets) {
    keys.add(`net ${nameOf(design.nets.names, net)}`);
    for (const pin of pinsOfNet(design, net))
      if (design.pins.cell[pin] !== NONE) keys.add(`cell ${nameOf(design.cells.names, design.pins.cell[pin])}`);
  }
  const edits = diffDesigns(original, design);
  const isNear = (step: number): boolean => keysOf(design.library, edits[step]).some((key) => keys.has(key));
  const steps = editGroups(design.library, edits).flatMap((group) => (group.some(isNear) ? group : []));
  campaign.apply(invertEdits(steps.sort((a, b) => a - b).map((step) => edits[step])));
}
