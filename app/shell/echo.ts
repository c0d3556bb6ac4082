/** The shell's command for what was done in the workbench. */
import { type Design, DRIVES } from '../design/design.ts';
import { isFillEdit } from '../design/legalize/legal-edits.ts';
import { plainName } from '../design/names.ts';
import { findCell, loadsOf, masterOf, pinName, pinsOfCell } from '../design/queries.ts';
import type { HandEdit, Proposal } from '../view/hand-edits.ts';
import { listOf, nameWord, queryOf, word } from './spell.ts';

/** `design` has had the edit applied. */
export function commandOfEdit(design: Design, edit: HandEdit, { cells, edits }: Proposal): string {
  const cellName = (cell: number): string => plainName(design.cells.names, cell);
  const pinWord = (pin: number): string => nameWord(pinName(design, pin));
  const location = (...dbu: number[]): string =>
    `{${dbu.map((one) => Math.round(one) / design.floorplan.dbuPerUm).join(' ')}}`;
  switch (edit.action) {
    case 'resize': {
      const names = cells.map(cellName);
      return `replace_cell ${names.length === 1 ? nameWord(names[0]) : queryOf('cell', names)} ${word(edit.master)}`;
    }
    case 'move':
      return `move_cell ${nameWord(cellName(edit.cell))} ${location(edit.x, edit.y)}`;
    case 'insertBuffer': {
      const added = edits.find((one) => one.kind === 'addCell' && !isFillEdit(design, one));
      if (added?.kind !== 'addCell') return '';
      const cell = findCell(design, added.cell);
      const { width, height } = masterOf(design, cell);
      const output = pinsOfCell(design, cell).find((pin) => design.pins.role[pin] & DRIVES) as number;
      const loads = word(listOf(loadsOf(design, design.pins.net[output]).map((pin) => pinName(design, pin))));
      const place = added.at ? ` -location ${location(added.at.x + (width >> 1), added.at.y + (height >> 1))}` : '';
      return `insert_buffer -buffer_cell ${word(edit.master)} -load_pins ${loads}${place}`;
    }
    case 'removeBuffer':
      return `remove_buffer ${nameWord(cellName(edit.cell))}`;
    case 'addDiode':
      return `insert_diode ${pinWord(edit.pin)}${edit.master ? ` ${word(edit.master)}` : ''}`;
    case 'swapPins':
      return `swap_pins ${edit.pins.map((at) => pinWord(design.cells.firstPin[edit.cell] + at)).join(' ')}`;
  }
}
