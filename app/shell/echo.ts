/** The shell's command for what was done in the workbench. */
import type { Design } from '../design/design.ts';
import { plainName } from '../design/names.ts';
import { pinName } from '../design/queries.ts';
import { cutOf, type HandEdit } from '../view/hand-edits.ts';
import { nameWord, queryOf, word } from './spell.ts';

/** For a design that does not have the edit yet. A resize is of `cells`, the ones that its choice came to. */
export function commandOfEdit(design: Design, edit: HandEdit): (cells: number[]) => string {
  const cellName = (cell: number): string => plainName(design.cells.names, cell);
  const location = (...dbu: number[]): string =>
    `{${dbu.map((one) => Math.round(one) / design.floorplan.dbuPerUm).join(' ')}}`;
  const fixed =
    (...words: string[]) =>
    (): string =>
      words.join(' ');
  switch (edit.action) {
    case 'resize':
      return (cells) => {
        const names = cells.map(cellName);
        return `replace_cell ${names.length === 1 ? nameWord(names[0]) : queryOf('cell', names)} ${word(edit.master)}`;
      };
    case 'move':
      return fixed('move_cell', nameWord(cellName(edit.cell)), location(edit.x, edit.y));
    case 'insertBuffer': {
      const { x, y, loads } = cutOf(design, edit.net, edit.x, edit.y);
      const pins = word(loads.map((pin) => pinName(design, pin)).join(' '));
      return fixed('insert_buffer -buffer_cell', word(edit.master), '-load_pins', pins, '-location', location(x, y));
    }
    case 'removeBuffer':
      return fixed('remove_buffer', nameWord(cellName(edit.cell)));
    case 'addDiode':
      return fixed('insert_diode', nameWord(pinName(design, edit.pin)), ...(edit.master ? [word(edit.master)] : []));
    case 'swapPins':
      return fixed(
        'swap_pins',
        ...edit.pins.map((at) => nameWord(pinName(design, design.cells.firstPin[edit.cell] + at))),
      );
  }
}
