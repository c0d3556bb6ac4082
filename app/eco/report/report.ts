/** A before-and-after report as one HTML file. It has no script, and loads nothing. */
import { NONE } from '../../common/columns.ts';
import { withoutEscapes } from '../../design/names.ts';
import { cellCount, findCell } from '../../design/queries.ts';
import type { ChangeList } from '../change-list.ts';
import { changes, routing } from './changes.ts';
import { type Content, formatted, Markup, markup } from './markup.ts';
import type { Measured } from './measure.ts';
import { diePicture } from './picture.ts';
import { STYLE } from './style.ts';
import { legend } from './tables.ts';
import { endpoints, figures, limits, scenarios, verdict } from './timing.ts';

export { measure, type Measured } from './measure.ts';

const QUIET = '#d3d9e0';
const SLACK_COLOURS = [QUIET, '#fdd49e', '#fc8d59', '#d7301f', '#7f0000'];
const CHANGE_COLOURS = { unchanged: QUIET, moved: '#9ecae9', resized: '#e69f00', inserted: '#0b62a4' };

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

export function writeReport(list: ChangeList, before: Measured, after: Measured): string {
  const title = `${withoutEscapes(list.after.name)}: revision ${list.from} to ${list.to}`;
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="content-security-policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title}</title><style>${new Markup(STYLE)}</style></head>
<body><h1>${title}</h1>
<p>Before: ${before.label}. After: ${after.label}. Both as timed by Slackline.</p>
${verdict(before, after)}
${figures(before, after)}
${scenarios(before, after)}
${changes(list)}
${routing(list)}
${pictures(list, before, after)}
${endpoints(before, after)}
${limits(after)}
</body></html>
`.source;
}
