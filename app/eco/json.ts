/** The ECO list as JSON: the one format that holds everything, and that Slackline reads back. */
import { NONE } from '../common/columns.ts';
import { InputError } from '../common/errors.ts';
import type { Edit } from '../design/edits.ts';
import { findCell } from '../design/queries.ts';
import { ChunkWriter } from '../formats/text/chunks.ts';
import type { ChangeList } from './change-list.ts';
import { editFault } from './edit-shape.ts';
import { isRecord } from './shape.ts';
import { repeaterOf, Signals } from '../design/signals.ts';

const FORMAT = 'slackline-eco';
const VERSION = 1;

export interface EcoList {
  design: string;
  dbuPerUm: number;
  /** The pin that feeds each repeater that is resized. Elsewhere its name may be another cell's. */
  repeaters: [cell: string, source: string][];
  edits: Edit[];
}

function resizedRepeaters({ before, edits }: ChangeList): EcoList['repeaters'] {
  const signals = new Signals(before);
  return edits.flatMap((edit): EcoList['repeaters'] => {
    const cell = edit.kind === 'resize' ? findCell(before, edit.cell) : NONE;
    return edit.kind === 'resize' && repeaterOf(before, cell) ? [[edit.cell, signals.sourceOf(cell)]] : [];
  });
}

/** An item a line, so that lists can be searched and compared as text. */
export function writeEcoJson(list: ChangeList): Uint8Array[] {
  const { from, to, after, edits } = list;
  const head = { format: FORMAT, version: VERSION, design: after.name, from, to, dbuPerUm: after.floorplan.dbuPerUm };
  const out = new ChunkWriter();
  const writeItems = (key: string, items: readonly unknown[]): void => {
    out.write(`,\n"${key}":[`);
    items.forEach((item, index) => out.write(`${index > 0 ? ',' : ''}\n${JSON.stringify(item)}`));
    out.write('\n]');
  };
  out.write(JSON.stringify(head).slice(0, -1));
  writeItems('repeaters', resizedRepeaters(list));
  writeItems('edits', edits);
  out.write('}\n');
  return out.finish();
}

const isTextPair = (value: unknown): boolean =>
  Array.isArray(value) && value.length === 2 && value.every((part) => typeof part === 'string');

export function readEcoJson(file: string, text: string): EcoList {
  const refuse = (reason: string, line = 0): never => {
    throw new InputError(file, line, reason);
  };
  const wrongKind = 'this is not an ECO list from `slackline export --format json`';
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    if (!text.trimStart().startsWith('{')) refuse(wrongKind);
    const position = Number(/position (\d+)/.exec((error as Error).message)?.[1] ?? -1);
    refuse('the JSON is broken or cut short', position < 0 ? 0 : text.slice(0, position).split('\n').length);
  }
  if (!isRecord(value) || value.format !== FORMAT) return refuse(wrongKind);
  const { version, design, dbuPerUm, repeaters = [], edits } = value;
  if (version !== VERSION) refuse(`the list is of version ${JSON.stringify(version)}; this Slackline reads ${VERSION}`);
  if (typeof design !== 'string') return refuse('"design" must be text');
  if (typeof dbuPerUm !== 'number') return refuse('"dbuPerUm" must be a number');
  if (!Array.isArray(repeaters) || !repeaters.every(isTextPair)) return refuse('"repeaters" must list pairs of names');
  if (!Array.isArray(edits)) return refuse('"edits" must be a list');
  edits.forEach((edit, index) => {
    const fault = editFault(edit);
    if (fault) refuse(`edit ${index + 1} ${fault}`);
  });
  return { design, dbuPerUm, repeaters, edits };
}
