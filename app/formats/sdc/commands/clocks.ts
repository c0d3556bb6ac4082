import { NONE } from '../../../common/columns.ts';
import { loadsOf } from '../../../design/queries.ts';
import { quoted } from '../../tcl/errors.ts';
import { Block, textOf, type Value } from '../../tcl/value.ts';
import { driversBefore, loadsBeyond } from '../../verilog/aliases.ts';
import { type Call, defineCommand, NotApplied, toNumber } from '../call.ts';
import { driversOf } from '../netlist-walk.ts';
import { collectionOf } from '../objects.ts';
import type { Session } from '../session.ts';

function numbersOf(call: Call, flag: string): number[] {
  return call.session.tcl.items(call.argument(flag)).map((item) => toNumber(item, `${call.name}: each of ${flag}`));
}

/** The driver stands for a module's pin only if it feeds nothing else, and is no source in its own right. */
function sourcesAtBoundary({ design, clocks }: Session, alias: number): number[] {
  const [drivers, loads] = [driversBefore(design, alias), loadsBeyond(design, alias)];
  const isOnlyUse = (pin: number): boolean =>
    design.pins.cell[pin] !== NONE &&
    clocks.definedAt(pin).length === 0 &&
    loadsOf(design, design.pins.net[pin]).length === loads.length;
  return drivers.length > 0 && drivers.every(isOnlyUse) ? drivers : loads;
}

function masterSourceOf(call: Call): number {
  const { design } = call.session;
  const { kind, id } = call.single('-source', 'port', 'pin', 'module pin');
  const pin = kind === 'module pin' ? [...loadsBeyond(design, id), ...driversBefore(design, id)].at(0) : id;
  if (pin === undefined) throw new NotApplied('-source is not connected');
  return pin;
}

function sourcesOf(call: Call): number[] {
  const { session } = call;
  const pins = call
    .objects(0, 'port', 'pin', 'module pin', 'net')
    .flatMap(({ kind, id }) =>
      kind === 'net' ? driversOf(session.design, id) : kind === 'module pin' ? sourcesAtBoundary(session, id) : id,
    );
  if (pins.length === 0) throw new NotApplied('its source is not connected');
  return pins;
}

/** Makes the clock, or takes the one of that name, and without `-add` displaces the other clocks on its sources. */
function declare(call: Call, sources: number[]): number {
  const { session } = call;
  const { clocks, catalog } = session;
  const name = textOf(call.value('-name') ?? (sources.length > 0 ? catalog.nameOf('pin', sources[0]) : ''));
  if (name === '') throw call.error('a clock without a source needs -name');
  if (clocks.find(name) !== NONE) session.inform(`the clock ${quoted(name)} is defined again`);
  call.keep(20 + sources.length);
  const id = clocks.named(name);
  const rivals = new Set(sources.flatMap((pin) => clocks.definedAt(pin)));
  session.budget.spend(sources.length * (8 + rivals.size));
  const taken = new Set(sources);
  for (const other of call.has('-add') ? [] : rivals) {
    if (other === id) continue;
    session.warn(
      `the clock ${quoted(name)} replaces ${quoted(clocks.all[other].name)} on its source: use -add to keep both`,
    );
    const left = clocks.all[other].sources.filter((pin) => !taken.has(pin));
    if (left.length > 0) clocks.setSources(other, left);
    else clocks.remove(other);
  }
  clocks.setSources(id, sources);
  clocks.all[id].generated = null;
  session.derivations.delete(id);
  return id;
}

function createClock(call: Call): Value {
  const { session } = call;
  const period = call.time('-period');
  if (!(period > 0)) throw call.error('-period must be positive');
  const edges = call.has('-waveform')
    ? numbersOf(call, '-waveform').map((time) => time * session.units.ps)
    : [0, period / 2];
  // A pulse that wraps round the period's end may be written with its fall first.
  if (edges.length === 2 && edges[1] < edges[0]) edges[1] += period;
  const isOrdered = edges.every((time, at) => at === 0 || time > edges[at - 1]) && edges.at(-1)! < edges[0] + period;
  if (edges.length === 0 || edges.length % 2 !== 0 || !isOrdered) {
    throw call.error('-waveform needs a rising and a later falling edge, less than one period apart');
  }
  if (edges.length > 2) session.warn('create_clock: only the first pulse of -waveform is applied');
  // An empty list in braces is how some tools write a virtual clock. A query that found nothing is not.
  const isVirtual =
    call.operands.length === 0 || (call.operands[0] instanceof Block && call.operands[0].text.trim() === '');
  const id = declare(call, isVirtual ? [] : sourcesOf(call));
  Object.assign(session.clocks.all[id], { period, waveform: [edges[0], edges[1]] });
  return collectionOf(session.catalog.objects('clock', [id]));
}

function createGeneratedClock(call: Call): Value {
  const { session } = call;
  const factor = (flag: string): number => {
    if (call.has(flag) && !(call.number(flag) >= 1)) throw call.error(`${flag} must be 1 or more`);
    return call.has(flag) ? call.number(flag) : 1;
  };
  if (!['-divide_by', '-multiply_by', '-edges', '-combinational'].some((flag) => call.has(flag))) {
    throw call.error('it needs -divide_by, -multiply_by, -edges or -combinational');
  }
  const edges = call.has('-edges') ? numbersOf(call, '-edges') : undefined;
  const shifts = call.has('-edge_shift') ? numbersOf(call, '-edge_shift') : [0, 0, 0];
  if (edges && edges.length > 3 && edges.length % 2 === 1)
    throw new NotApplied('more than one pulse a period is not supported');
  if (
    edges &&
    (edges.length !== 3 || shifts.length !== 3 || !edges.every((edge) => Number.isInteger(edge) && edge >= 1))
  ) {
    throw call.error('-edges needs three whole numbers from 1 up, and -edge_shift three times');
  }
  const derivation = {
    place: session.place,
    source: masterSourceOf(call),
    master: call.has('-master_clock') ? call.single('-master_clock', 'clock').id : NONE,
    divisor: factor('-divide_by'),
    multiplier: factor('-multiply_by'),
    dutyPercent: call.has('-duty_cycle') ? call.number('-duty_cycle') : undefined,
    edges,
    shifts: shifts.map((shift) => shift * session.units.ps),
    invertsBefore: call.has('-preinvert'),
    invertsAfter: call.has('-invert'),
  };
  const id = declare(call, sourcesOf(call));
  session.derivations.set(id, derivation);
  return collectionOf(session.catalog.objects('clock', [id]));
}

export function defineClocks(session: Session): void {
  defineCommand(session, 'create_clock -name= -period= -waveform= -add -comment= ?sources?', createClock);
  defineCommand(
    session,
    `create_generated_clock -name= -source= -master_clock= -divide_by= -multiply_by= -duty_cycle= -edges= -edge_shift=
     -invert -preinvert -combinational -add -comment= sources`,
    createGeneratedClock,
  );
  defineCommand(
    session,
    'remove_clock|remove_generated_clock|delete_clock|delete_generated_clock -all ?clocks?',
    (call) => {
      const isMeant = (id: number): boolean => !call.name.includes('generated') || session.derivations.has(id);
      for (const id of call.has('-all') ? session.clocks.live().filter(isMeant) : call.ids(0, 'clock'))
        session.clocks.remove(id);
    },
  );
}
