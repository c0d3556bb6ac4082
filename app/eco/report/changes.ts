/** The report's changes, and what they leave for the flow to do. */
import { decapAreaUm2, decapLoss, describeDecapLoss } from '../../design/legalize/fillers.ts';
import { findMaster } from '../../design/library.ts';
import { plainName } from '../../design/names.ts';
import { describeReason } from '../../design/reason.ts';
import { type ChangeList, counted, netsToRoute, roleOf, wiringChanges } from '../change-list.ts';
import { type Change, groupChanges } from '../groups.ts';
import { type Content, formatted, Markup, markup } from './markup.ts';
import { type Column, table } from './tables.ts';

/** A list that is no longer than this is shown unfolded. */
const SHORT_LIST = 50;
const LISTED_CHANGES = 200;
/** Changes with reasons are an ECO's, which a designer reviews one by one. */
const LISTED_REASONS = 2000;
const LISTED_NETS = 2000;
const KINDS_BY_INTEREST: Change['kind'][] = ['clock', 'buffering', 'resize', 'swap', 'wire', 'move', 'fillers'];

const folded = (title: string, length: number, content: Content): Markup =>
  markup`<details${new Markup(length <= SHORT_LIST ? ' open' : '')}><summary>${title}</summary>${content}</details>`;

function totals({ before, after, edits }: ChangeList): Markup {
  const counts = new Map<string, number>();
  const count = (label: string, by = 1): void => void (by > 0 && counts.set(label, (counts.get(label) ?? 0) + by));
  for (const edit of edits) {
    if (edit.kind === 'addCell' || edit.kind === 'removeCell') {
      const { library } = edit.kind === 'addCell' ? after : before;
      const isDecap = library.masters[findMaster(library, edit.master)].kind === 'decap';
      count(`${isDecap ? 'decap' : roleOf(library, edit.master)}s ${edit.kind === 'addCell' ? 'inserted' : 'removed'}`);
    }
    if (edit.kind === 'resize' || edit.kind === 'move') count(`cells ${edit.kind}d`);
    if (edit.kind === 'reconnect') count('pins reconnected');
  }
  const [routed, clocks] = wiringChanges(edits);
  count('nets with other wires', routed);
  count('clock networks changed', clocks);
  const rows = [...counts].sort().map(([label, total]) => [label, formatted(total)]);
  return table([['What'], ['Count', 'number']], rows);
}

export function changes(list: ChangeList): Markup {
  const { before, after, edits } = list;
  if (edits.length === 0) return markup`<h2>Changes</h2><p>The two revisions have the same netlist and placement.</p>`;
  const hasReasons = edits.some(({ reason }) => reason);
  const reasonsOf = ({ steps }: Change): Markup[] => {
    const texts = steps.flatMap((step) => edits[step].reason ?? []).map(describeReason);
    return [...new Set(texts)].map((text) => markup`<div>${text}</div>`);
  };
  const rank = ({ kind }: Change): number => KINDS_BY_INTEREST.indexOf(kind);
  const all = groupChanges(after.library, edits).sort((a, b) => rank(a) - rank(b) || b.steps.length - a.steps.length);
  const rows = all
    .slice(0, hasReasons ? LISTED_REASONS : LISTED_CHANGES)
    .map((change) => [change.kind, change.subject, change.detail, ...(hasReasons ? [reasonsOf(change)] : [])]);
  const columns: Column[] = [['Kind'], ['Cell or net', 'name'], ['Change']];
  if (hasReasons) columns.push(['Reason']);
  const title =
    rows.length < all.length
      ? `The first ${formatted(rows.length)} of ${formatted(all.length)} changes. The csv list has them all.`
      : counted(all.length, 'change');
  const decapBefore = decapAreaUm2(before);
  const decap = describeDecapLoss(decapLoss(decapBefore, after)) || 'No decap was lost.';
  return markup`<h2>Changes</h2>${totals(list)}${decapBefore > 0 ? markup`<p>${decap}</p>` : ''}
${folded(title, rows.length, table(columns, rows))}`;
}

export function routing(list: ChangeList): Content {
  const nets = netsToRoute(list);
  if (!nets) return '';
  if (nets.length === 0) return markup`<h2>Routing</h2><p>No net needs routing.</p>`;
  const names = nets.slice(0, LISTED_NETS).map((net) => markup`<li>${plainName(list.after.nets.names, net)}</li>`);
  const title = names.length < nets.length ? `The first ${formatted(names.length)} of them` : 'Their names';
  return markup`<h2>Routing</h2>
<p>${counted(nets.length, 'net')} ${nets.length === 1 ? 'needs' : 'need'} routing. Until then, slacks through them are forecasts.</p>
${folded(title, names.length, markup`<ul class="name nets">${names}</ul>`)}`;
}
