/** A before-and-after report as one HTML file. It has no script, and loads nothing. */
import { NONE } from '../../common/columns.ts';
import { withoutEscapes } from '../../design/names.ts';
import { cellCount, findCell } from '../../design/queries.ts';
import type { Check, TimingSummary } from '../../timing/report-types.ts';
import { cellSlacks, endpointSlacks, timingSummary } from '../../timing/reports/summary.ts';
import type { Timer } from '../../timing/timer.ts';
import { FIGURES } from '../../view/figures.ts';
import { type ChangeList, counted, roleOf, wiringChanges } from '../change-list.ts';
import { type Change, groupChanges } from '../groups.ts';
import { histogram } from './histogram.ts';
import { type Content, formatted, Markup, markup } from './markup.ts';
import { diePicture } from './picture.ts';
import { STYLE } from './style.ts';

const LISTED_ENDPOINTS = 20;
const LISTED_CHANGES = 200;
const QUIET = '#d3d9e0';
const SLACK_COLOURS = [QUIET, '#fdd49e', '#fc8d59', '#d7301f', '#7f0000'];
const CHANGE_COLOURS = { unchanged: QUIET, moved: '#9ecae9', resized: '#e69f00', inserted: '#0b62a4' };
const KINDS_BY_INTEREST: Change['kind'][] = ['clock', 'buffering', 'resize', 'swap', 'wire', 'move', 'fillers'];

/** What the report shows of one revision. */
export interface Measured {
  label: string;
  summary: TimingSummary;
  slacks: Record<Check, Record<string, number>>;
  cellSlacks: Float32Array;
}

export const measure = (timer: Timer, label: string): Measured => ({
  label,
  summary: timingSummary(timer),
  slacks: { setup: endpointSlacks(timer, 'setup'), hold: endpointSlacks(timer, 'hold') },
  cellSlacks: cellSlacks(timer),
});

type Column = [heading: string, style?: 'number' | 'name'];

const table = (columns: Column[], rows: Content[][]): Markup => markup`<table>
<tr>${columns.map(([heading, style]) => markup`<th class="${style === 'number' ? style : ''}">${heading}</th>`)}</tr>
${rows.map((row) => markup`<tr>${row.map((cell, at) => markup`<td class="${columns[at][1] ?? ''}">${cell}</td>`)}</tr>\n`)}</table>`;

const COMPARED: Column[] = [
  ['Before', 'number'],
  ['After', 'number'],
  ['Change', 'number'],
];

function compared(before: number | null, after: number | null, digits: number, isMoreBetter: boolean): Content[] {
  const change = before === null || after === null ? null : Number((after - before).toFixed(digits));
  const verdict = !change ? '' : change > 0 === isMoreBetter ? 'better' : 'worse';
  const shown = markup`<span class="${verdict}">${formatted(change, digits, 'exceptZero')}</span>`;
  return [formatted(before, digits), formatted(after, digits), shown];
}

const legend = (entries: [label: string, colour: string][]): Markup =>
  markup`<p>${entries.map(([label, colour]) => markup`<svg class="key" viewBox="0 0 1 1"><path fill="${colour}" d="M0 0H1V1H0z"/></svg>${label}`)}</p>`;

function figures(before: Measured, after: Measured): Markup {
  const rows = FIGURES.map(({ group, label, unit, digits, kind, of }, index) => [
    group === FIGURES[index - 1]?.group ? '' : group,
    unit ? `${label} (${unit})` : label,
    ...compared(of(before.summary), of(after.summary), digits, kind === 'slack'),
  ]);
  return markup`<h2>Figures</h2>${table([[''], [''], ...COMPARED], rows)}`;
}

function endpoints(before: Measured, after: Measured): Content {
  const checks = (['setup', 'hold'] as const).filter((check) => after.summary[check].endpoints > 0);
  if (checks.length === 0) return '';
  const histograms = checks.map((check) => {
    const [old, now] = [before, after].map(({ slacks }) => Object.values(slacks[check]));
    return histogram(`Endpoints by ${check} slack`, old, now);
  });
  const worst = Object.entries(after.slacks.setup)
    .sort((a, b) => a[1] - b[1])
    .slice(0, LISTED_ENDPOINTS)
    .map(([name, slack]) => [name, ...compared(before.slacks.setup[name] ?? null, slack, 1, true)]);
  const key = legend([
    ['before', '#a9b1bb'],
    ['after', '#0b62a4'],
  ]);
  return markup`<h2>Slack</h2><div class="row">${histograms}</div>${key}
<h2>The worst setup endpoints that are left (ps)</h2>${table([['Endpoint', 'name'], ...COMPARED], worst)}`;
}

function pictures(list: ChangeList, before: Measured, after: Measured): Content {
  if (list.after.floorplan.rows.length === 0) return '';
  const worst = Math.min(-1, ...[before, after].map(({ summary }) => summary.setup.worstSlackPs ?? 0));
  const bands = SLACK_COLOURS.length - 1;
  const bySlack = (slacks: Float32Array) => (cell: number) =>
    slacks[cell] < 0 ? Math.min(bands, Math.ceil((slacks[cell] / worst) * bands)) : 0;
  const changes = new Uint8Array(cellCount(list.after));
  for (const edit of list.edits) {
    const rank = ['move', 'resize', 'addCell'].indexOf(edit.kind) + 1;
    const cell = rank > 0 && 'cell' in edit ? findCell(list.after, edit.cell) : NONE;
    if (cell !== NONE) changes[cell] = Math.max(changes[cell], rank);
  }
  const slackKey = SLACK_COLOURS.map((colour, band): [string, string] => [
    band === 0 ? 'met' : `down to ${formatted((worst * band) / bands)} ps`,
    colour,
  ]);
  return markup`<h2>Layout</h2><div class="row">
${diePicture('Setup slack before', list.before, SLACK_COLOURS, bySlack(before.cellSlacks))}
${diePicture('Setup slack after', list.after, SLACK_COLOURS, bySlack(after.cellSlacks))}
${diePicture('Changed cells', list.after, Object.values(CHANGE_COLOURS), (cell) => changes[cell])}
</div>${legend(slackKey)}${legend(Object.entries(CHANGE_COLOURS))}`;
}

function changes({ after: { library }, edits }: ChangeList): Markup {
  const counts = new Map<string, number>();
  const count = (label: string, by = 1): void => void (by > 0 && counts.set(label, (counts.get(label) ?? 0) + by));
  for (const edit of edits) {
    if (edit.kind === 'addCell') count(`${roleOf(library, edit.master)}s inserted`);
    if (edit.kind === 'removeCell') count(`${roleOf(library, edit.master)}s removed`);
    if (edit.kind === 'resize' || edit.kind === 'move') count(`cells ${edit.kind}d`);
    if (edit.kind === 'reconnect') count('pins reconnected');
  }
  const [routed, clocks] = wiringChanges(edits);
  count('nets with other wires', routed);
  count('clock networks changed', clocks);
  if (edits.length === 0) return markup`<h2>Changes</h2><p>The two revisions are the same.</p>`;
  const all = groupChanges(library, edits);
  const rank = ({ kind }: Change): number => KINDS_BY_INTEREST.indexOf(kind);
  const listed = all.sort((a, b) => rank(a) - rank(b) || b.steps.length - a.steps.length).slice(0, LISTED_CHANGES);
  const totals = [...counts].sort().map(([label, total]) => [label, formatted(total)]);
  const rows = listed.map(({ kind, subject, detail }) => [kind, subject, detail]);
  const title =
    listed.length < all.length
      ? `The first ${listed.length} of ${formatted(all.length)} changes. The csv list has them all.`
      : counted(all.length, 'change');
  return markup`<h2>Changes</h2>${table([['What'], ['Count', 'number']], totals)}
<details><summary>${title}</summary>${table([['Kind'], ['Cell or net', 'name'], ['Change']], rows)}</details>`;
}

export function writeReport(list: ChangeList, before: Measured, after: Measured): string {
  const title = `${withoutEscapes(list.after.name)}: revision ${list.from} to ${list.to}`;
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="content-security-policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title}</title><style>${new Markup(STYLE)}</style></head>
<body><h1>${title}</h1>
<p>Before: ${before.label}. After: ${after.label}. Both as timed by Slackline.</p>
${figures(before, after)}
${pictures(list, before, after)}
${endpoints(before, after)}
${changes(list)}
</body></html>
`.source;
}
