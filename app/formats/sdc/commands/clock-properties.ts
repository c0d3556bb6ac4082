import { EARLY, sameLanes } from '../../../common/lanes.ts';
import { pinsOfCell } from '../../../design/queries.ts';
import { BOTH_EDGES, type Edges, type Scope } from '../../../timing/constraints/constraints.ts';
import { textOf } from '../../tcl/value.ts';
import { type Call, defineCommand, fill, NotApplied } from '../call.ts';
import type { SdcObject } from '../objects.ts';
import type { Session } from '../session.ts';
import { scopeOf } from './design-rules.ts';

/** The clocks that `-clock` names, or null for any clock. */
function clocksOf(call: Call, flag: string): (number | null)[] {
  return call.has(flag) ? call.ids(flag, 'clock') : [null];
}

/** Clocks, given as themselves or by their sources. */
function clocksBehind(call: Call, objects: SdcObject[]): number[] {
  const { session } = call;
  const strays = objects.filter(({ kind, id }) => kind !== 'clock' && session.clocks.definedAt(id).length === 0);
  if (strays.length > 0)
    session.warn(`${call.name} is not applied to ${session.examples(strays)}: it is no clock's source`);
  return objects.flatMap(({ kind, id }) => (kind === 'clock' ? id : session.clocks.definedAt(id)));
}

function setSourceLatency(call: Call, objects: SdcObject[]): void {
  const only = clocksOf(call, '-clock');
  call.session.hasClockJitter ||= call.has('-early') !== call.has('-late');
  const hasSide = call.has('-early') || call.has('-late');
  const lanes = hasSide ? call.lanes('-late', '-early') : call.lanes();
  // `-max -early` and `-min -late` lie between the two extremes that are timed, so they only fill a gap.
  const isExtreme = lanes.some((lane) => call.lanes().includes(lane));
  for (const id of clocksBehind(call, objects)) {
    if (only[0] !== null && !only.includes(id)) continue;
    const { sourceLatency } = call.session.clocks.all[id];
    fill(
      sourceLatency,
      lanes.filter((lane) => isExtreme || Number.isNaN(sourceLatency[lane])),
      call.time(0),
    );
  }
}

function setLatency(call: Call): void {
  const { session } = call;
  const [latency, objects] = [call.time(0), call.objects(1, 'clock', 'port', 'pin')];
  if (call.has('-source')) return setSourceLatency(call, objects);
  const lanes = call.has('-early') || call.has('-late') ? call.lanes('-late', '-early') : call.lanes();
  const clocks = clocksOf(call, '-clock');
  call.keep(objects.length * clocks.length * 4);
  for (const { kind, id } of objects) {
    if (kind !== 'clock') {
      for (const clock of clocks)
        session.constraints.pinLatencies.push({ pin: id, clock, latency: fill(sameLanes(NaN), lanes, latency) });
      continue;
    }
    const clock = session.clocks.all[id];
    fill(clock.latency, lanes, latency);
    if (clock.isPropagated) session.warn(`a network latency makes the propagated clock "${clock.name}" ideal again`);
    clock.isPropagated = false;
  }
}

/** The flag given of `-from`, `-rise_from` and `-fall_from` (or the same for another word), and its edges. */
export function edgedFlag(call: Call, word: string): [flag: string, edges: Edges] | null {
  const spellings: [string, Edges][] = [
    [`-${word}`, BOTH_EDGES],
    [`-rise_${word}`, 1],
    [`-fall_${word}`, 2],
  ];
  const given = call.flags.flatMap(([name]) => spellings.filter(([flag]) => flag === name));
  if (given.length > 1) throw call.error(`-${word} is given more than once`);
  return given[0] ?? null;
}

function setUncertainty(call: Call): void {
  const { constraints, clocks } = call.session;
  const [setup, hold] = call.either('-setup', '-hold').map((isSet) => (isSet ? call.time(0) : NaN));
  const [from, to] = [edgedFlag(call, 'from'), edgedFlag(call, 'to')];
  if (from && to) {
    const [launching, capturing] = [call.ids(from[0], 'clock'), call.ids(to[0], 'clock')];
    const toEdges = to[1] === BOTH_EDGES ? call.edges() : to[1];
    call.keep(launching.length * capturing.length * 3);
    for (const launch of launching) {
      for (const capture of capturing)
        constraints.clockPairUncertainties.push({
          from: launch,
          fromEdges: from[1],
          to: capture,
          toEdges,
          setup,
          hold,
        });
    }
    return;
  }
  if (from || to || call.operands.length < 2) throw call.error('it needs objects, or both -from and -to');
  if (call.edges() !== BOTH_EDGES) throw new NotApplied('-rise and -fall need -from and -to');
  for (const { kind, id } of call.objects(1, 'clock', 'port', 'pin')) {
    call.keep(2);
    if (kind !== 'clock') constraints.pinUncertainties.push({ pin: id, setup, hold });
    else
      Object.assign(
        clocks.all[id].uncertainty,
        Number.isNaN(setup) ? { hold } : Number.isNaN(hold) ? { setup } : { setup, hold },
      );
  }
}

function setGroups(call: Call): void {
  const { session } = call;
  if (call.has('-allow_paths'))
    return session.inform('set_clock_groups -allow_paths is not applied: it matters only to crosstalk');
  const given = call.flags.filter(([name]) => name === '-group');
  if (given.length === 0) throw call.error('-group is missing');
  const groups = given
    .map(([, value]) => session.resolve(value, ['clock']).map(({ id }) => id))
    .filter((group) => group.length > 0);
  if (groups.length < Math.min(given.length, 2)) throw new NotApplied('too few of its groups have clocks');
  call.keep(groups.flat().length + 2);
  session.constraints.clockGroups.push(groups);
}

function setSense(call: Call): void {
  if (
    textOf(call.value('-type') ?? 'clock') !== 'clock' ||
    !(call.has('-stop_propagation') || call.has('-logical_stop_propagation'))
  ) {
    throw new NotApplied('only -stop_propagation of clocks is supported');
  }
  const [pins, clocks] = [call.ids(0, 'pin', 'port'), clocksOf(call, '-clocks')];
  call.keep(pins.length * clocks.length);
  for (const pin of pins) for (const clock of clocks) call.session.constraints.clockStops.push({ pin, clock });
}

function setGatingCheck(call: Call): void {
  const margin = sameLanes(NaN);
  for (const lane of call.lanes('-setup', '-hold')) {
    const flag = lane < EARLY ? '-setup' : '-hold';
    if (call.has(flag)) margin[lane] = call.time(flag);
  }
  const activeLevel = call.has('-high') ? 'high' : call.has('-low') ? 'low' : null;
  const scopes: Scope[] =
    call.operands.length > 0
      ? call.objects(0, 'clock', 'pin', 'cell', 'library cell', 'design').map(scopeOf)
      : [{ kind: 'design', id: 0 }];
  call.keep(scopes.length * 3);
  for (const scope of scopes) call.session.constraints.gatingChecks.push({ scope, margin, activeLevel });
}

export function defineClockProperties(session: Session): void {
  const { clocks } = session;
  defineCommand(
    session,
    'set_clock_latency -source -rise -fall -min -max -early -late -clock= -quiet latency objects',
    setLatency,
  );
  defineCommand(
    session,
    'set_clock_uncertainty -setup -hold -rise -fall -from= -rise_from= -fall_from= -to= -rise_to= -fall_to= uncertainty ?objects?',
    setUncertainty,
  );
  defineCommand(session, 'set_clock_transition -rise -fall -min -max transition clocks', (call) => {
    const transition = call.amount(0) * session.units.ps;
    for (const id of call.ids(1, 'clock')) fill(clocks.all[id].transition, call.lanes(), transition);
  });
  defineCommand(session, 'set_propagated_clock|remove_propagated_clock|unset_propagated_clock objects', (call) => {
    for (const id of clocksBehind(call, call.objects(0, 'clock', 'port', 'pin'))) {
      const clock = clocks.all[id];
      if (!call.name.startsWith('set')) clock.isPropagated = false;
      else if (clock.sources.length > 0) clock.isPropagated = true;
      else session.inform(`the virtual clock "${clock.name}" has no network, and stays ideal`);
    }
  });
  defineCommand(
    session,
    'set_clock_groups -name= -group= -asynchronous -logically_exclusive -physically_exclusive -exclusive -allow_paths -comment=',
    setGroups,
  );
  defineCommand(
    session,
    'set_clock_sense|set_sense -type= -clocks= -stop_propagation -logical_stop_propagation -positive -negative -pulse= pins',
    setSense,
  );
  defineCommand(session, 'set_disable_clock_gating_check|set_disable_inferred_clock_gating objects', (call) => {
    const pins = call
      .objects(0, 'pin', 'cell')
      .flatMap(({ kind, id }) => (kind === 'cell' ? pinsOfCell(session.design, id) : id));
    call.keep(pins.length);
    for (const pin of pins) session.constraints.ungatedPins.push(pin);
  });
  defineCommand(session, 'set_max_time_borrow limit objects', (call) => {
    const [limit, scopes] = [call.amount(0) * session.units.ps, call.objects(1, 'clock', 'pin', 'cell').map(scopeOf)];
    call.keep(scopes.length * 2);
    for (const scope of scopes) session.constraints.borrowLimits.push({ scope, limit });
  });
  defineCommand(session, 'set_clock_gating_check -setup= -hold= -rise -fall -high -low ?objects?', setGatingCheck);
}
