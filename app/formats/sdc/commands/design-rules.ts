import { NONE } from '../../../common/columns.ts';
import { sameLanes } from '../../../common/lanes.ts';
import { DRIVES } from '../../../design/design.ts';
import type { Master } from '../../../design/library.ts';
import type { Scope } from '../../../timing/constraints/constraints.ts';
import { quoted } from '../../tcl/errors.ts';
import { toBoolean } from '../../tcl/numbers.ts';
import { textOf } from '../../tcl/value.ts';
import { type Call, defineCommand, fill, NotApplied } from '../call.ts';
import { Wildcard } from '../name-search.ts';
import { driversOf, walk } from '../netlist-walk.ts';
import { type SdcObject, splitLibraryPin } from '../objects.ts';
import type { Session } from '../session.ts';

export function scopeOf({ kind, id }: SdcObject): Scope {
  return { kind: kind === 'port' ? 'pin' : kind === 'library cell' ? 'master' : (kind as Scope['kind']), id };
}

function setLimit(call: Call, kind: 'slew' | 'capacitance' | 'fanout', unit: number): void {
  const { session } = call;
  const value = call.amount(0) * unit;
  if (!call.either('-data_path', '-clock_path')[0]) throw new NotApplied('clock networks have no limits of their own');
  const scopes: Scope[] =
    call.operands.length > 1
      ? call.objects(1, 'design', 'port', 'clock', 'pin', 'cell', 'library cell').map(scopeOf)
      : [{ kind: 'design', id: 0 }];
  if (scopes.some((scope) => scope.kind === 'clock'))
    session.inform(`${call.name} on a clock is applied to the whole design`);
  session.budget.spend(scopes.length * 16);
  for (const scope of scopes) session.limits.set(`${kind} ${scope.kind} ${scope.id}`, { kind, scope, value });
}

function setDerate(call: Call): void {
  const factor = fill(sameLanes(NaN), call.lanes('-late', '-early'), call.amount(0));
  const [clock, data] = call.either('-clock', '-data');
  const cellCheck = call.has('-cell_check');
  const isAnyDelay = !cellCheck && !call.has('-cell_delay') && !call.has('-net_delay');
  const [cellDelay, netDelay] = [isAnyDelay || call.has('-cell_delay'), isAnyDelay || call.has('-net_delay')];
  const scopes: Scope[] =
    call.operands.length > 1
      ? call.objects(1, 'cell', 'library cell', 'net', 'design').map(scopeOf)
      : [{ kind: 'design', id: 0 }];
  call.keep(scopes.length * 4);
  for (const scope of scopes)
    call.session.constraints.derates.push({ scope, factor, clock, data, cellDelay, netDelay, cellCheck });
}

function disableTiming(call: Call): void {
  const { session } = call;
  const { design, constraints } = session;
  const indexesOf = (flag: string, master: Master): (number | null)[] => {
    if (!call.has(flag)) return [null];
    const patterns = session
      .flatten(call.argument(flag))
      .map((item) => new Wildcard(textOf(item).replace(/.*\//, ''), false, session.budget));
    return master.pins.flatMap(({ name }, index) =>
      patterns.some((pattern) => pattern.matchesText(name, true)) ? index : [],
    );
  };
  const disable = (scope: Scope, from: number | null, to: number | null): void => {
    call.keep(3);
    constraints.disabledArcs.push({ scope, from, to });
  };
  for (const object of call.objects(0, 'port', 'pin', 'cell', 'library cell', 'library pin')) {
    const { kind, id } = object;
    if (kind === 'port' || kind === 'pin') {
      call.keep(1);
      constraints.disabledPins.push(id);
    } else if (kind === 'library pin') {
      const [master, index] = splitLibraryPin(id);
      disable({ kind: 'master', id: master }, index, null);
      disable({ kind: 'master', id: master }, null, index);
    } else {
      const master = design.library.masters[kind === 'cell' ? design.cells.master[id] : id];
      const [starts, ends] = [indexesOf('-from', master), indexesOf('-to', master)];
      if (starts.length * ends.length === 0)
        session.warn(`set_disable_timing is not applied to cells of ${master.name}: it has no such pin`);
      for (const from of starts) for (const to of ends) disable(scopeOf(object), from, to);
    }
  }
}

function setDontTouch(call: Call, isSet: boolean): void {
  const { design, finder, dontTouchCells, dontTouchNets } = call.session;
  const objects = call.objects(0, 'cell', 'net', 'library cell', 'design');
  const idsOf = (wanted: string): number[] => objects.filter(({ kind }) => kind === wanted).map(({ id }) => id);
  const [masters, isWhole] = [new Set(idsOf('library cell')), idsOf('design').length > 0];
  const ofMasters =
    masters.size > 0 || isWhole
      ? finder.all('cell').filter((cell) => isWhole || masters.has(design.cells.master[cell]))
      : [];
  mark(dontTouchCells, [...idsOf('cell'), ...ofMasters], isSet);
  mark(dontTouchNets, isWhole ? finder.all('net') : idsOf('net'), isSet);
}

function mark(marked: Set<number>, ids: number[], isSet: boolean): void {
  for (const id of ids) marked[isSet ? 'add' : 'delete'](id);
}

/** Protects every net and cell from the given pins up to the next registers. */
function protectNetwork(call: Call): void {
  const { design, clocks, budget, dontTouchCells, dontTouchNets } = call.session;
  const { pins } = design;
  const roots = call
    .objects(0, 'clock', 'port', 'pin')
    .flatMap(({ kind, id }) => (kind === 'clock' ? clocks.all[id].sources : id));
  const reached = call.has('-no_propagate') ? roots : [...walk(design, roots, 'forward', budget).keys()];
  const isRoot = new Set(roots);
  for (const pin of reached) {
    if (pins.net[pin] !== NONE) dontTouchNets.add(pins.net[pin]);
    if (pins.cell[pin] !== NONE && pins.role[pin] & DRIVES && !isRoot.has(pin)) dontTouchCells.add(pins.cell[pin]);
  }
}

export function defineDesignRules(session: Session): void {
  const { design, constraints, constants, units } = session;
  const isSetting = (call: Call): boolean => call.name.startsWith('set') && toBoolean(call.operands[1] ?? 'true');

  const limitUsage = '-clock_path -data_path !-rise !-fall limit ?objects?';
  defineCommand(session, `set_max_transition ${limitUsage}`, (call) => setLimit(call, 'slew', units.ps));
  defineCommand(session, `set_max_capacitance ${limitUsage}`, (call) => setLimit(call, 'capacitance', units.fF));
  defineCommand(session, 'set_max_fanout limit ?objects?', (call) => setLimit(call, 'fanout', 1));
  defineCommand(
    session,
    'set_timing_derate -early -late -rise -fall -clock -data -cell_delay -net_delay -cell_check -static factor ?objects?',
    setDerate,
  );
  defineCommand(session, 'reset_timing_derate|unset_timing_derate', () => void constraints.derates.splice(0));

  defineCommand(session, 'set_case_analysis value pins', (call) => {
    const value = textOf(call.argument(0));
    if (/^(ris|fall)/.test(value)) throw new NotApplied('only the values 0 and 1 are supported');
    if (!/^((1'b)?[01]|zero|one)$/.test(value)) throw call.error(`the value must be 0 or 1, not ${quoted(value)}`);
    for (const pin of call.ids(1, 'port', 'pin')) constants.set(pin, /(1|one)$/.test(value));
  });
  defineCommand(session, 'set_logic_zero|set_logic_one pins', (call) => {
    for (const pin of call.ids(0, 'port', 'pin')) constants.set(pin, call.name === 'set_logic_one');
  });
  defineCommand(session, 'remove_case_analysis|unset_case_analysis pins', (call) => {
    for (const pin of call.ids(0, 'port', 'pin')) constants.delete(pin);
  });
  defineCommand(session, 'set_disable_timing -from= -to= objects', disableTiming);
  const idealPinsOf = (call: Call): number[] =>
    call.objects(0, 'port', 'pin', 'net').flatMap(({ kind, id }) => (kind === 'net' ? driversOf(design, id) : id));
  defineCommand(session, 'remove_ideal_network|remove_ideal_net objects', (call) => {
    const pins = new Set(idealPinsOf(call));
    constraints.idealPins = constraints.idealPins.filter(({ pin }) => !pins.has(pin));
  });
  defineCommand(session, 'set_ideal_network|set_ideal_net -no_propagate -no_propagation objects', (call) => {
    const propagates = call.name === 'set_ideal_network' && call.flags.length === 0;
    const pins = idealPinsOf(call);
    call.keep(pins.length);
    for (const pin of pins) constraints.idealPins.push({ pin, propagates });
  });

  defineCommand(session, 'set_dont_touch|unset_dont_touch|remove_dont_touch objects ?flag?', (call) =>
    setDontTouch(call, isSetting(call)),
  );
  defineCommand(session, 'set_dont_touch_network -no_propagate objects', protectNetwork);
  defineCommand(session, 'set_dont_use|unset_dont_use|remove_dont_use objects ?flag?', (call) => {
    const masters = call.ids(0, 'library cell');
    mark(session.dontUseMasters, masters, isSetting(call));
    if (!isSetting(call) && masters.some((id) => design.library.masters[id].dontUse)) {
      session.warn(`${call.name} is not applied to the cells that the library itself marks dont_use`);
    }
  });
}
