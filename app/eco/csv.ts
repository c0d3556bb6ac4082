import { wiresOfRoute } from '../wires/drawing.ts';
import { type ClockStep, clockSteps } from '../clock/edits/eco-steps.ts';
import type { Edit, Placement } from '../design/edits.ts';
import type { Design } from '../design/design.ts';
import { roleOf } from './change-list.ts';

const COLUMNS = [
  'step',
  'action',
  'instance',
  'pin',
  'net',
  'from',
  'to',
  'x_um',
  'y_um',
  'orientation',
  'from_x_um',
  'from_y_um',
  'from_orientation',
  'connections',
] as const;

/** Only in a list that has reasons. */
const REASON_COLUMNS = ['check', 'check_pin', 'scenario', 'won', 'other_pins', 'slack_before', 'slack_after'] as const;

type Row = Partial<Record<(typeof COLUMNS)[number] | (typeof REASON_COLUMNS)[number], string | number | null>>;

const MONTH = 'jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?|(octo|novem|decem)ber';
/** What a spreadsheet would take for a formula, a number, a truth value or a date. */
const MISREAD = new RegExp(`^([\\s=+\\-@'#$(.\\d]|(true|false)$|(${MONTH}|oct|nov|dec)[-/ ]?\\d+$)`, 'i');

function field(value: Row[keyof Row]): string {
  if (typeof value !== 'string') return String(value ?? '');
  const text = MISREAD.test(value) ? `'${value}` : value;
  // Semicolons and tabs part the fields in some countries' spreadsheets.
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function clockRow(step: ClockStep): Row {
  if (step.action === 'remove_clock_network') return step;
  const {
    action,
    net,
    ends: [start, end],
    layer,
    lengthUm,
    fromWidth,
    toWidth,
  } = step;
  const places = { x_um: end.xUm, y_um: end.yUm, from_x_um: start.xUm, from_y_um: start.yUm };
  const connections = `from=${start.node} to=${end.node} layer=${layer} length_um=${lengthUm}`;
  return { action, net, from: fromWidth, to: toWidth, ...places, connections };
}

function rowsOf({ library, floorplan, clockNetworks = [] }: Design, edit: Edit): Row[] {
  const um = (dbu: number): number => Number((dbu / floorplan.dbuPerUm).toFixed(6));
  const newPlace = (at: Placement | null): Row =>
    at ? { x_um: um(at.x), y_um: um(at.y), orientation: at.orientation } : {};
  const oldPlace = (at: Placement | null): Row =>
    at ? { from_x_um: um(at.x), from_y_um: um(at.y), from_orientation: at.orientation } : {};
  switch (edit.kind) {
    case 'resize':
      return [{ action: 'resize', instance: edit.cell, from: edit.from, to: edit.to }];
    case 'move':
      return [{ action: 'move', instance: edit.cell, ...newPlace(edit.to), ...oldPlace(edit.from) }];
    case 'reconnect':
      return [{ action: 'reconnect', instance: edit.pin[0], pin: edit.pin[1], from: edit.from, to: edit.to }];
    case 'addCell':
    case 'removeCell': {
      const role = roleOf(library, edit.master);
      const cell = { instance: edit.cell, connections: edit.connections.map((pair) => pair.join('=')).join(' ') };
      return edit.kind === 'addCell'
        ? [{ action: `insert_${role}`, to: edit.master, ...cell, ...newPlace(edit.at) }]
        : [{ action: `remove_${role}`, from: edit.master, ...cell, ...oldPlace(edit.at) }];
    }
    case 'addNet':
      return [{ action: 'add_net', net: edit.net }];
    case 'removeNet':
      return [{ action: 'remove_net', net: edit.net }];
    case 'clockNetwork':
    case 'clockLink':
    case 'clockWidths':
      return clockSteps(clockNetworks, edit).map(clockRow);
    case 'route': {
      if (!edit.to) return [{ action: 'reset_wire', net: edit.net }];
      const { nodes } = edit.to;
      return wiresOfRoute(edit.to).map(({ from, to, width, kind }) => {
        const [start, end] = [nodes[from], nodes[to]];
        const ends = { x_um: um(end.x), y_um: um(end.y), from_x_um: um(start.x), from_y_um: um(start.y) };
        return { action: kind ? `${kind}_wire` : 'wire_width', net: edit.net, to: width, ...ends };
      });
    }
  }
}

function reasonRow({ reason }: Edit): Row {
  if (!reason) return {};
  const { check, pin, scenario, won, others, before, after } = reason;
  return { check, check_pin: pin, scenario, won, other_pins: others, slack_before: before, slack_after: after };
}

/** An ECO list for people and spreadsheets: a row a step, in the order of `edits`. */
export function writeEcoCsv(design: Design, edits: readonly Edit[]): string {
  const columns = edits.some(({ reason }) => reason) ? [...COLUMNS, ...REASON_COLUMNS] : COLUMNS;
  const lines = edits
    .flatMap((edit) => rowsOf(design, edit).map((row) => Object.assign(row, reasonRow(edit))))
    .map((row, index) => columns.map((column) => field(column === 'step' ? index + 1 : row[column])).join(','));
  return `${[columns.join(','), ...lines].join('\n')}\n`;
}
