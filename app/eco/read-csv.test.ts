import { expect, test } from 'vitest';
import { branches, withAwkwardNames } from '../../testing/eco-lists.ts';
import { diffDesigns } from '../design/diff.ts';
import { writeEcoCsv } from './csv.ts';
import { readEcoList } from './read.ts';
import { sheetNumber } from './sheet.ts';

const { design, left } = branches(withAwkwardNames);
const reason = { check: 'hold', pin: '=r/D', scenario: 'ff', won: 1.5, others: 2, before: -3.25, after: 4 };
const edits = diffDesigns(design, left).map((edit, index) => (index === 3 ? { ...edit, reason } : edit));
const csv = writeEcoCsv(design, edits);
const rows = csv
  .trimEnd()
  .split('\n')
  .map((line) =>
    [...`${line},`.matchAll(/(?:"((?:[^"]|"")*)"|([^,]*)),/g)].map(
      ([, quoted, plain]) => quoted?.replaceAll('""', '"') ?? plain,
    ),
  );
const quote = (text) => `"${text.replaceAll('"', '""')}"`;
const saved = (table, delimiter = ',', end = '\r\n') =>
  table.map((row) => row.map(quote).join(delimiter) + end).join('');
const numbers = (change) => rows.map((row) => row.map((text) => (/^-?\d+\.\d+$/.test(text) ? change(text) : text)));
const read = (text) => readEcoList('eco.csv', text, design).edits;

test.for([
  ['as it was written', csv],
  ['with every field quoted', saved(rows)],
  [
    'with semicolons and decimal commas',
    saved(
      numbers((text) => text.replace('.', ',')),
      ';',
    ),
  ],
  ['with tabs and old line ends', saved(rows, '\t', '\r')],
  [
    'with its columns turned round and one added',
    saved(rows.map((row, at) => [at ? 'seen\nby me' : 'Note', ...row.toReversed()])),
  ],
  [
    'under a title, with empty rows and a header in capitals',
    `sep=,\nMy "ECO\n\n${saved([rows[0].map((name) => name.toUpperCase()), [''], ...rows.slice(1)])},,,\n`,
  ],
  ['sorted by another column', saved([rows[0], ...rows.slice(1).sort((a, b) => a[2].localeCompare(b[2]))])],
  [
    'with each line taken for one cell',
    saved(
      csv
        .trimEnd()
        .split('\n')
        .map((line) => [line]),
    ),
  ],
])('a CSV list is read %s', ([, text]) => {
  expect(edits.length).toBeGreaterThan(50);
  expect(read(text)).toEqual(edits);
});

test('an old position that was rounded still names the place where the cell stands', () => {
  const { cell, from } = edits.find(({ kind }) => kind === 'move');
  const header = 'action,instance,x_um,y_um,orientation,from_x_um,from_y_um,from_orientation\n';
  const oldX = (error) =>
    read(`${header}move,${quote(cell)},9,9,N,${(from.x + error) / 1000},${from.y / 1000},${from.orientation}`)[0].from
      .x;
  expect([oldX(4), oldX(200)]).toEqual([from.x, from.x + 200]);
});

test('numbers', () => {
  expect(['1.5', '1,5', '1,234.5', '1.234,5', '-2E-1', ' 7 '].map(sheetNumber)).toEqual([
    1.5, 1.5, 1234.5, 1234.5, -0.2, 7,
  ]);
  expect(['', '1.Sep', '1.2.3', '1,2.3', '01/02'].map(sheetNumber).filter(Number.isFinite)).toEqual([]);
});

const PLACED = 'action,instance,to,x_um,y_um,orientation\n\ninsert_buffer,b,BUF_X1,';
test.for([
  ['name,size\nb,2\n', 'eco.csv: this is not an ECO list'],
  ['action,instance\nresize,b\n', 'eco.csv:2: there is no column "from"'],
  ['action,net\nadd_net,\n', 'this row needs a value under "net"'],
  ['action,net\nadd_net,a b\n', 'has no valid "net"'],
  ['action,net\nadd_net,a,b\n', 'this row has 3 fields'],
  ['action,net\nadd_net,"a\n', 'eco.csv:2: a quotation mark is never closed'],
  ['action,net\nexplode,a\n', 'there is no action "explode"'],
  ['action,net\nwire_width,a\n', 'apply the json export instead'],
  [`${PLACED}01.Sep,2,N`, 'eco.csv:3: x_um is "01.Sep", which is no number'],
  [`${PLACED}12345,2,N`, 'far outside the die'],
])('a CSV list is refused: %j', ([text, message]) => expect(() => read(text)).toThrow(message));
