/** Changes by hand. They are the workbench's own, so they obey the same rules and are made legal in the same way. */
import { NONE } from '../../common/columns.ts';
import { type Design, LOADS } from '../../design/design.ts';
import { findLoosely } from '../../design/names.ts';
import { driverOf, loadsOf, pinX, pinY } from '../../design/queries.ts';
import { type Call, toNumber } from '../../formats/sdc/call.ts';
import { collectionOf, isRemoved } from '../../formats/sdc/objects.ts';
import { quoted } from '../../formats/tcl/errors.ts';
import { textOf, type Value } from '../../formats/tcl/value.ts';
import type { Shell, ShellCommand } from '../shell.ts';

type Which = string | number;

function only(call: Call, which: Which, kind: 'cell' | 'net' | 'pin' | 'library cell'): number {
  const objects = call.objects(which, kind);
  if (objects.length > 1) throw call.error(`it needs one ${kind}, not ${call.session.examples(objects)}`);
  return objects[0].id;
}

const masterName = (call: Call, which: Which): string =>
  call.session.design.library.masters[only(call, which, 'library cell')].name;

function locationOf(call: Call, which: Which): { x: number; y: number } {
  const { tcl, design } = call.session;
  const given = tcl.items(call.argument(which));
  if (given.length !== 2) throw call.error('a location is {x y}, in µm');
  const [x, y] = given.map((um) => toNumber(um, `${call.name}: a coordinate`) * design.floorplan.dbuPerUm);
  if (Math.abs(x) + Math.abs(y) > 2 ** 30) throw call.error('the location is far outside the die');
  return { x, y };
}

function replaceCell(call: Call, { subject, session }: Shell): Value {
  const objects = call.objects(0, 'cell');
  const master = masterName(call, 1);
  const resized = new Set(subject.edit({ action: 'resize', cells: objects.map(({ id }) => id), master }).cells);
  const left = objects.filter(({ id }) => !resized.has(id));
  if (left.length > 0)
    session.warn(
      `${call.name}: ${session.examples(left)} is left as it is: it is protected, or cannot become a ${master}`,
    );
  return '1';
}

/** A name that every netlist format can hold as it is, and that nothing has. Cells and nets share names in Verilog. */
function newName(call: Call, which: Which): string | undefined {
  if (typeof which === 'string' && !call.has(which)) return undefined;
  const name = textOf(call.argument(which));
  const { design } = call.session;
  if (!/^[a-z_][\w/]*$/i.test(name)) throw call.error(`${quoted(name)} is no plain name: use letters, digits and "_"`);
  const isTaken = (['cell', 'net', 'port'] as const).some((kind) => {
    const id = findLoosely(design[`${kind}s`].names, name);
    return id !== NONE && !isRemoved(design, kind, id);
  });
  if (isTaken) throw call.error(`the name ${quoted(name)} is taken`);
  return name;
}

function centreOf(design: Design, pins: number[]): { x: number; y: number } {
  const mean = (at: typeof pinX): number => pins.reduce((sum, pin) => sum + at(design, pin), 0) / pins.length;
  return { x: mean(pinX), y: mean(pinY) };
}

/** Where each part of the command stands: by position in OpenSTA, by flag in OpenROAD, or simply `NET CELL`. */
const BUFFER_FORMS: Record<number, Record<'name' | 'master' | 'net' | 'loads' | 'netName', Which>> = {
  5: { name: 0, master: 1, net: 2, loads: 3, netName: 4 },
  0: { name: '-buffer_name', master: '-buffer_cell', net: '-net', loads: '-load_pins', netName: '-net_name' },
  2: { name: '-buffer_name', master: 1, net: 0, loads: '-load_pins', netName: '-net_name' },
};

function insertBuffer(call: Call, { subject, session }: Shell): Value {
  const { design } = session;
  const form = BUFFER_FORMS[call.operands.length];
  const has = (which: Which): boolean => typeof which === 'number' || call.has(which);
  if (!form || !(has(form.net) || has(form.loads)))
    throw call.error('it needs a net or its load pins: see "help insert_buffer"');
  const given = has(form.loads) ? call.objects(form.loads, 'pin', 'port') : null;
  const net = has(form.net) ? only(call, form.net, 'net') : design.pins.net[given![0].id];
  const strays = given?.filter(
    ({ id }) => net === NONE || design.pins.net[id] !== net || !(design.pins.role[id] & LOADS),
  );
  if (strays?.length) throw call.error(`${session.examples(strays)} is not a load of the net`);
  const loads = given?.map(({ id }) => id) ?? loadsOf(design, net);
  const driver = driverOf(design, net);
  if (driver === NONE || loads.length === 0) throw call.error('the net needs a driver and a load');
  const [cellName, netName] = [newName(call, form.name), newName(call, form.netName)];
  if (cellName !== undefined && cellName === netName) throw call.error('the buffer and its net need different names');
  const place = call.has('-location') ? locationOf(call, '-location') : centreOf(design, given ? loads : [driver]);
  const master = masterName(call, form.master);
  const { edits } = subject.edit({ action: 'insertBuffer', net, master, ...place, loads, cellName, netName });
  const added = edits.flatMap((edit) => (edit.kind === 'addCell' && edit.master === master ? edit.cell : []));
  return collectionOf(
    added.flatMap((name) => session.catalog.objects('cell', [findLoosely(design.cells.names, name)])),
  );
}

function swapPins(call: Call, { subject, session: { design } }: Shell): void {
  const [a, b] = [only(call, 0, 'pin'), only(call, 1, 'pin')];
  const cell = design.pins.cell[a];
  if (cell !== design.pins.cell[b]) throw call.error('the pins must be of one cell');
  const first = design.cells.firstPin[cell];
  subject.edit({ action: 'swapPins', cell, pins: [a - first, b - first] });
}

export const EDIT_COMMANDS: ShellCommand[] = [
  {
    usage: 'replace_cell|size_cell instances lib_cell',
    summary: 'Resizes one cell, or all that a pattern or a query gives.',
    run: replaceCell,
  },
  {
    usage: 'insert_buffer -buffer_cell= -net= -load_pins= -location= -buffer_name= -net_name= ?...?',
    summary:
      'Inserts a buffer and returns it. It stands among -load_pins, or at the driver of -net, or at -location {x y} in µm. ' +
      'Other forms: insert_buffer NET LIB_CELL, and insert_buffer NAME LIB_CELL NET LOAD_PINS NEW_NET.',
    run: insertBuffer,
  },
  {
    usage: 'remove_buffer|remove_buffers instances',
    summary: 'Takes buffers out, and joins their nets.',
    run(call, { subject }) {
      for (const cell of call.ids(0, 'cell')) subject.edit({ action: 'removeBuffer', cell });
    },
  },
  {
    usage: 'move_cell instance location',
    summary: 'Moves a cell to the legal place nearest to {x y}, its lower left corner in µm.',
    run: (call, { subject }) =>
      void subject.edit({ action: 'move', cell: only(call, 0, 'cell'), ...locationOf(call, 1) }),
  },
  {
    usage: 'swap_pins pin other_pin',
    summary: 'Exchanges the nets of two equivalent inputs of a cell.',
    run: swapPins,
  },
  {
    usage: 'insert_diode pin ?lib_cell?',
    summary: "Adds an antenna diode beside a gate's input, by default the library's smallest.",
    run(call, { subject }) {
      const master = call.operands.length > 1 ? masterName(call, 1) : undefined;
      subject.edit({ action: 'addDiode', pin: only(call, 0, 'pin'), master });
    },
  },
];
