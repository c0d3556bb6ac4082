import { type Content, formatted, type Markup, markup } from './markup.ts';

export type Column = [heading: string, style?: 'number' | 'name'];

export const table = (columns: Column[], rows: Content[][]): Markup => markup`<table>
<tr>${columns.map(([heading, style]) => markup`<th class="${style === 'number' ? style : ''}">${heading}</th>`)}</tr>
${rows.map((row) => markup`<tr>${row.map((cell, at) => markup`<td class="${columns[at][1] ?? ''}">${cell}</td>`)}</tr>\n`)}</table>`;

export const COMPARED: Column[] = [
  ['Before', 'number'],
  ['After', 'number'],
  ['Change', 'number'],
];

export function compared(
  before: number | null,
  after: number | null,
  digits: number,
  isMoreBetter: boolean,
): Content[] {
  const change = before === null || after === null ? null : Number((after - before).toFixed(digits));
  const verdict = !change ? '' : change > 0 === isMoreBetter ? 'better' : 'worse';
  const shown = markup`<span class="${verdict}">${formatted(change, digits, 'exceptZero')}</span>`;
  return [formatted(before, digits), formatted(after, digits), shown];
}

export const legend = (entries: [label: string, colour: string][]): Markup =>
  markup`<p>${entries.map(([label, colour]) => markup`<svg class="key" viewBox="0 0 1 1"><path fill="${colour}" d="M0 0H1V1H0z"/></svg>${label}`)}</p>`;
