/** Reads back what `writeEcoCsv` wrote. It goes by the header, so columns may be moved, added or, if unused, dropped. */
import { NONE } from '../common/columns.ts';
import { InputError } from '../common/errors.ts';
import type { Design } from '../design/design.ts';
import { type Edit, type Placement, placementOf } from '../design/edits.ts';
import { type Orientation, ORIENTATIONS } from '../design/floorplan.ts';
import { findCell, findNet } from '../design/queries.ts';
import { type Reason, VIOLATION_KINDS } from '../design/reason.ts';
import { editFault } from './edit-shape.ts';
import type { EcoList } from './json.ts';
import { readSheet, sheetNumber, type SheetRow } from './sheet.ts';

/** A spreadsheet may save a position as it shows it, with two decimals. */
const ROUNDING_UM = 0.0051;

class RowReader {
  private readonly file: string;
  private readonly row: SheetRow;
  private readonly design: Design;

  constructor(file: string, row: SheetRow, design: Design) {
    this.file = file;
    this.row = row;
    this.design = design;
  }

  edit(): Edit {
    const reason = this.reason();
    const edit = { ...this.change(), ...(reason && { reason }) };
    const fault = editFault(edit);
    return fault ? this.refuse(`this row ${fault}`) : edit;
  }

  private change(): Edit {
    const action = this.needed('action').toLowerCase();
    if (action === 'resize')
      return { kind: action, cell: this.needed('instance'), from: this.needed('from'), to: this.needed('to') };
    if (action === 'move') {
      return {
        kind: action,
        cell: this.needed('instance'),
        from: this.oldPlace(),
        to: this.place('') ?? this.lacks('x_um'),
      };
    }
    if (action === 'reconnect') {
      return {
        kind: action,
        pin: [this.text('instance'), this.needed('pin')],
        from: this.text('from'),
        to: this.text('to'),
      };
    }
    if (action === 'add_net') return { kind: 'addNet', net: this.needed('net') };
    if (action === 'remove_net') return { kind: 'removeNet', net: this.needed('net') };
    if (action === 'reset_wire') {
      const net = this.needed('net');
      return { kind: 'route', net, from: this.design.routes[findNet(this.design, net)] ?? null, to: null };
    }
    if (/clock|wire/.test(action))
      this.refuse(`a CSV list lacks some of what ${action} needs; apply the json export instead`);
    const [, verb] =
      /^(insert|remove)_(buffer|inverter|cell|filler|decap|diode)$/.exec(action) ??
      this.refuse(`there is no action "${action}"`);
    const cell = { cell: this.needed('instance'), connections: this.connections() };
    return verb === 'insert'
      ? { kind: 'addCell', ...cell, master: this.needed('to'), at: this.place('') }
      : { kind: 'removeCell', ...cell, master: this.needed('from'), at: this.oldPlace() };
  }

  private refuse(reason: string): never {
    throw new InputError(this.file, this.row.line, reason);
  }

  private lacks(column: string): never {
    return this.refuse(
      column in this.row.fields ? `this row needs a value under "${column}"` : `there is no column "${column}"`,
    );
  }

  /** Without the apostrophe that keeps a spreadsheet from taking a name for something else. */
  private text(column: string): string | null {
    return this.row.fields[column]?.replace(/^'/, '') || null;
  }

  private needed(column: string): string {
    return this.text(column) ?? this.lacks(column);
  }

  private connections(): [string, string][] {
    return (this.text('connections')?.match(/(?:\\.|\S)+/g) ?? []).map((pair) => {
      const [, pin, net] =
        /^([^=]+)=(.+)$/.exec(pair) ?? this.refuse(`the connection "${pair}" is not of the form pin=net`);
      return [pin, net];
    });
  }

  private place(prefix: string): Placement | null {
    const { dbuPerUm, die } = this.design.floorplan;
    if (this.text(`${prefix}x_um`) === null && this.text(`${prefix}y_um`) === null) return null;
    const coordinate = (column: string, least: number, most: number): number => {
      const text = this.needed(column);
      const value = Math.round(sheetNumber(text) * dbuPerUm);
      if (Number.isNaN(value))
        this.refuse(`${column} is "${text}", which is no number; did a spreadsheet take it for a date?`);
      const isFarOut = least < most && (value < 2 * least - most || value > 2 * most - least);
      return isFarOut
        ? this.refuse(`${column} is ${text}, far outside the die; did a spreadsheet drop its decimal point?`)
        : value;
    };
    const orientation = this.needed(`${prefix}orientation`).toUpperCase() as Orientation;
    if (!ORIENTATIONS.includes(orientation)) this.refuse(`"${orientation}" is none of ${ORIENTATIONS.join(', ')}`);
    return {
      x: coordinate(`${prefix}x_um`, die.left, die.right),
      y: coordinate(`${prefix}y_um`, die.bottom, die.top),
      orientation,
    };
  }

  private oldPlace(): Placement | null {
    const { design } = this;
    const [given, cell] = [this.place('from_'), findCell(design, this.needed('instance'))];
    const real = cell === NONE ? null : placementOf(design, cell);
    if (!given || real?.orientation !== given.orientation) return given;
    const error = Math.max(Math.abs(real.x - given.x), Math.abs(real.y - given.y));
    return error <= ROUNDING_UM * design.floorplan.dbuPerUm ? real : given;
  }

  /** A reason only explains, so one that is not whole is left out. */
  private reason(): Reason | null {
    const check = VIOLATION_KINDS.find((kind) => kind === this.text('check'));
    const pin = this.text('check_pin');
    const numbers = ['won', 'other_pins', 'slack_before', 'slack_after'].map((column) =>
      sheetNumber(this.text(column) ?? ''),
    );
    const [won, others, before, after] = numbers;
    if (!check || !pin || !numbers.every(Number.isFinite) || !Number.isInteger(others)) return null;
    return { check, pin, scenario: this.text('scenario') ?? '', won, others, before, after };
  }
}

export function readEcoCsv(file: string, text: string, design: Design): EcoList {
  const rows = readSheet(file, text, 'action');
  if (!rows) throw new InputError(file, 0, 'this is not an ECO list from `slackline export --format json` or `csv`');
  // A sorted sheet gets its order back. A row without a step stays after the one above it.
  let last = -Infinity;
  const steps = rows.map(({ fields }) => {
    const step = sheetNumber(fields.step ?? '');
    return Number.isNaN(step) ? last : (last = step);
  });
  const edits = [...rows.keys()]
    .sort((a, b) => steps[a] - steps[b] || a - b)
    .map((index) => new RowReader(file, rows[index], design).edit());
  return { design: design.name, dbuPerUm: design.floorplan.dbuPerUm, repeaters: [], edits };
}
