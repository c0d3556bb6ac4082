// Where a result has broken something that cannot be mended, the changes near it are undone, and the rest stay.
import { NONE } from '../../common/columns.ts';
import { diffDesigns } from '../../design/diff.ts';
import { editGroups, keysOf } from '../../design/edit-groups.ts';
import { type Edit, invertEdits } from '../../design/edits.ts';
import { nameOf } from '../../design/names.ts';
import { findCell, outlineOf, pinsOfNet } from '../../design/queries.ts';
import { ArcRole } from '../../timing/state.ts';
import { Adjacency } from '../../timing/structure/adjacency.ts';
import type { Regression } from './baseline.ts';
import type { Campaign } from './campaign.ts';
import type { Design } from '../../design/design.ts';
import type { Rect } from '../../design/floorplan.ts';
import { Ban, isBanned } from '../rules/permissions.ts';

/** Below this reach, a cell whose old place is taken goes to one nearby, which undoes far less. */
const EXACT_FROM = 2;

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

/** Also chooses the groups whose cells stand where those of the chosen ones stood, so that these can go back exactly. */
function addSquatters({ design, original }: Campaign, edits: Edit[], groups: number[][], chosen: Set<number[]>): void {
  const outlinesIn = (state: Design, group: number[]): Rect[] =>
    group.flatMap((step) => {
      const edit = edits[step];
      const cell = 'cell' in edit ? findCell(state, edit.cell) : NONE;
      return cell === NONE ? [] : outlineOf(state, cell);
    });
  const standing = groups.flatMap((group) => outlinesIn(design, group).map((outline) => ({ ...outline, group })));
  const byRow = Map.groupBy(standing, ({ bottom }) => bottom);
  for (const group of chosen) {
    for (const { left, right, bottom } of outlinesIn(original, group))
      for (const other of byRow.get(bottom) ?? [])
        if (other.left < right && left < other.right) chosen.add(other.group);
  }
}

/** A greater `reach`, from 0, undoes more. The changes leave the placement to be legalised. */
export function takeBackNear(campaign: Campaign, regressions: Regression[], reach: number): void {
  const { design, kit } = campaign;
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
  takeBack(campaign, diffDesigns(campaign.original, design), keys, reach >= EXACT_FROM);
}

/** A pinned cell may shift to take a new size. If it then ends at its old size, it goes home. Returns whether any did. */
export function returnStrays(campaign: Campaign, edits: Edit[]): boolean {
  const { design, original, lastPermissions } = campaign;
  const isStray = (cell: number): boolean =>
    isBanned(lastPermissions, cell, Ban.push) && design.cells.master[cell] === original.cells.master[cell];
  const strays = edits.flatMap((edit) =>
    edit.kind === 'move' && isStray(findCell(design, edit.cell)) ? `cell ${edit.cell}` : [],
  );
  if (strays.length > 0) takeBack(campaign, edits, new Set(strays), true);
  return strays.length > 0;
}

function takeBack(campaign: Campaign, edits: Edit[], keys: Set<string>, isExact: boolean): void {
  const { design } = campaign;
  const isNear = (step: number): boolean => keysOf(design.library, edits[step]).some((key) => keys.has(key));
  const groups = editGroups(design.library, edits);
  const chosen = new Set(groups.filter((group) => group.some(isNear)));
  if (isExact) addSquatters(campaign, edits, groups, chosen);
  const steps = [...chosen].flat().sort((a, b) => a - b);
  const inverse = invertEdits(steps.map((step) => edits[step]));
  if (isExact) campaign.applyLegal(inverse, true);
  else campaign.apply(inverse);
}
