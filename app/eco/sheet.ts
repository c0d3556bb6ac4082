/** Delimited text as spreadsheets save it, in any country. */
import { InputError } from '../common/errors.ts';

export interface SheetRow {
  line: number;
  /** By the header's names, in lower case. */
  fields: Record<string, string>;
}

const DELIMITERS = [',', ';', '\t', '|'];
/** A title and a note or two may stand above the header. */
const MOST_LINES_ABOVE = 20;

const columnName = (text: string): string => text.trim().toLowerCase().replace(/\s+/g, '_');

function split(file: string, text: string, delimiter: string): { line: number; cells: string[] }[] {
  const field = new RegExp(`(?: *"([^"]*(?:""[^"]*)*)" *|([^${delimiter}\r\n]*))([${delimiter}]|\r\n?|\n|$)`, 'y');
  const rows = [];
  for (let line = 1; field.lastIndex < text.length; line++) {
    const row = { line, cells: [] as string[] };
    for (let end = delimiter; end === delimiter;) {
      const [, quoted, plain, after] = field.exec(text) as RegExpExecArray;
      if (plain?.trimStart().startsWith('"')) throw new InputError(file, line, 'a quotation mark is never closed');
      row.cells.push(quoted?.replaceAll('""', '"') ?? plain);
      line += quoted?.match(/\r\n?|\n/g)?.length ?? 0;
      end = after;
    }
    rows.push(row);
  }
  return rows;
}

/** The rows that hold something, under the first line that has the column `key`. Null if no line has. */
export function readSheet(file: string, text: string, key: string): SheetRow[] | null {
  const head = text.slice(0, 100_000).split(/\r\n?|\n/, MOST_LINES_ABOVE);
  const namesIn = (line: string, delimiter: string): string[] =>
    line.replaceAll('"', '').split(delimiter).map(columnName);
  const at = head.findIndex((line) => DELIMITERS.some((delimiter) => namesIn(line, delimiter).includes(key)));
  if (at < 0) return null;
  const delimiter = DELIMITERS.find((one) => namesIn(head[at], one).includes(key)) as string;
  const start = (new RegExp(`(?:[^\r\n]*(?:\r\n?|\n)){${at}}`, 'y').exec(text) as RegExpExecArray)[0].length;
  // The lines above the header stay as empty ones, so that the others keep their numbers.
  let body = '\n'.repeat(at) + text.slice(start);
  // A spreadsheet that expects another delimiter takes each whole line for one cell, and may save that in quotes.
  if (/^"[^"]*,[^"]*"[;\t]*$/.test(head[at])) {
    body = split(file, body, ';\t'.includes(head[at].slice(-1)) ? head[at].slice(-1) : '\t')
      .map(({ cells }) => cells[0])
      .join('\n');
  }
  const [header, ...rows] = split(file, body, delimiter).filter(({ cells }) =>
    cells.some((cell) => cell.trim() !== ''),
  );
  const names = header.cells.map(columnName);
  return rows.map(({ line, cells }) => {
    if (cells.slice(names.length).some((cell) => cell.trim() !== '')) {
      throw new InputError(file, line, `this row has ${cells.length} fields, and the header only ${names.length}`);
    }
    return {
      line,
      fields: Object.fromEntries(names.map((name, index) => [name, cells[index]?.trim() ?? '']).reverse()),
    };
  });
}

/** A decimal comma is as good as a point. Beside one of them, the other only groups thousands. NaN if it is no number. */
export function sheetNumber(text: string): number {
  const bare = text.replace(/^'|[\s']/g, '').replace('−', '-');
  const grouping = bare.lastIndexOf(',') > bare.lastIndexOf('.') ? '.' : ',';
  const plain = bare.replaceAll(grouping, '').replace(',', '.');
  const isGroupedWell = !bare.includes(grouping) || /^[-+]?\d{1,3}([.,]\d{3})+[.,]\d*$/.test(bare);
  return isGroupedWell && /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(plain) ? Number(plain) : NaN;
}
