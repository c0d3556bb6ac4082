/** Whether some JSON has the shape of an edit. `applyEdits` then checks that it fits the design. */
import type { Edit } from '../design/edits.ts';
import { ORIENTATIONS } from '../design/floorplan.ts';
import { VIOLATION_KINDS } from '../design/reason.ts';
import { badField, type Check, type Fields, isRecord, listOf, nullOr, pairOf, record } from './shape.ts';

const text: Check = (value) => typeof value === 'string' && value !== '';
/** A new name must stay one word in DEF, Verilog and SPEF. */
const ONE_WORD = /^(?![;()+*-]$|[#"])(?:\\ |[^ \p{Cc}])+$/u;
const newName: Check = (value) => typeof value === 'string' && value.length <= 65_536 && ONE_WORD.test(value);
const integer: Check = (value) => typeof value === 'number' && (value | 0) === value;
const finite: Check = Number.isFinite;
const flag: Check = (value) => typeof value === 'boolean';
const width: Check = (value) => typeof value === 'number' && value > 0 && value < Infinity;
const numbers = (...keys: string[]): Fields => Object.fromEntries(keys.map((key) => [key, listOf(finite)]));

const pin = pairOf(nullOr(text), text);
const placement = nullOr(
  record({ x: integer, y: integer, orientation: (value) => ORIENTATIONS.includes(value as never) }),
);
const cell: Fields = { master: text, at: placement, connections: listOf(pairOf(text, text)) };

const routeNodes = listOf(record({ x: finite, y: finite, parent: integer, width, pin: nullOr(pin) }));
const isTree = (nodes: { parent: number }[]): boolean =>
  nodes.length > 0 && nodes.every(({ parent }, node) => parent < node && parent >= (node === 0 ? -1 : 0));
const route = nullOr(record({ nodes: (value) => routeNodes(value) && isTree(value as never) }));

const ends = pairOf(integer, integer);
const link = nullOr(record({ layer: text, length: finite, width }));
/** `networkOf` checks the values. */
const network = nullOr(
  record({
    name: text,
    topology: text,
    umPerUnit: finite,
    driverResistance: finite,
    isSourceFixed: flag,
    isPlaced: flag,
    layers: listOf(record({ name: text })),
    ...numbers('x', 'y', 'nodeCapacitance'),
    wires: record(
      numbers('from', 'to', 'kind', 'layer', 'length', 'width', 'resistance', 'areaCapacitance', 'fringeCapacitance'),
    ),
    sinks: record({ names: listOf(text), ...numbers('node', 'load', 'offset') }),
  }),
);

const reason = record({
  check: (value) => VIOLATION_KINDS.includes(value as never),
  pin: text,
  scenario: (value) => typeof value === 'string',
  won: finite,
  others: integer,
  before: finite,
  after: finite,
});

const FIELDS: Record<Edit['kind'], Fields> = {
  resize: { cell: text, from: text, to: text },
  move: { cell: text, from: placement, to: placement },
  reconnect: { pin, from: nullOr(text), to: nullOr(text) },
  addCell: { cell: newName, ...cell },
  removeCell: { cell: text, ...cell },
  addNet: { net: newName },
  removeNet: { net: text },
  route: { net: text, from: route, to: route },
  clockNetwork: { net: text, from: network, to: network },
  clockLink: { net: text, ends, from: link, to: link },
  clockWidths: { net: text, ends: listOf(ends), from: listOf(width), to: listOf(width) },
};

/** What keeps `value` from being an edit, or null if it is one. */
export function editFault(value: unknown): string | null {
  if (!isRecord(value) || typeof value.kind !== 'string' || !Object.hasOwn(FIELDS, value.kind)) {
    return 'is of no known kind';
  }
  if (value.reason !== undefined && !reason(value.reason)) return 'has no valid "reason"';
  const field = badField(FIELDS[value.kind as Edit['kind']], value);
  return field === undefined ? null : `has no valid "${field}"`;
}
