import { NONE } from '../../../common/columns.ts';
import { EARLY, FALL, RISE, sameLanes } from '../../../common/lanes.ts';
import { DRIVES, LOADS } from '../../../design/design.ts';
import { findMaster, findMasterPin } from '../../../design/library.ts';
import { masterPinOf, pinsOfNet } from '../../../design/queries.ts';
import type { DrivingCell, InputDrive, PortDelay } from '../../../timing/constraints/constraints.ts';
import { quoted } from '../../tcl/errors.ts';
import { textOf } from '../../tcl/value.ts';
import { type Call, defineCommand, fill, NotApplied } from '../call.ts';
import { isCheckArc } from '../netlist-walk.ts';
import type { SdcObject } from '../objects.ts';
import type { Session } from '../session.ts';

/** Leaves out, with a notice, the ports that point the wrong way. */
function withRole(call: Call, objects: SdcObject[], role: number): SdcObject[] {
  const { session } = call;
  const fits = ({ kind, id }: SdcObject): boolean => kind !== 'port' || (session.design.pins.role[id] & role) !== 0;
  const strays = objects.filter((object) => !fits(object));
  if (strays.length > 0)
    session.warn(
      `${call.name} is not applied to the ${role === DRIVES ? 'output' : 'input'} ${session.examples(strays)}`,
    );
  session.budget.spend(objects.length * 16);
  return objects.filter(fits);
}

function setPortDelay(call: Call, role: number): void {
  const { session } = call;
  const [value, lanes] = [call.time(0), call.lanes()];
  const clock = call.has('-clock') ? call.single('-clock', 'clock').id : null;
  const clockEdge = call.has('-clock_fall') ? FALL : RISE;
  const delays = role === DRIVES ? session.inputDelays : session.outputDelays;
  for (const port of withRole(call, call.objects(1, 'port', 'pin'), role)) {
    const pin = port.id;
    if (role === DRIVES && clock !== null && session.clocks.definedAt(pin).includes(clock)) {
      session.inform(`set_input_delay is not applied to ${quoted(port.text)}, the source of its own clock`);
      continue;
    }
    const entries = delays.get(pin) ?? [];
    session.budget.spend(entries.length);
    if (!call.has('-add_delay')) for (const { delay } of entries) fill(delay, lanes, NaN);
    const includesSourceLatency = call.has('-source_latency_included');
    const includesNetworkLatency = call.has('-network_latency_included');
    const fresh: PortDelay = {
      pin,
      clock,
      clockEdge,
      delay: sameLanes(NaN),
      includesSourceLatency,
      includesNetworkLatency,
    };
    const keys = ['clock', 'clockEdge', 'includesSourceLatency', 'includesNetworkLatency'] as const;
    const entry = entries.find((other) => keys.every((key) => other[key] === fresh[key])) ?? fresh;
    if (entry === fresh) entries.push(fresh);
    for (const lane of lanes) {
      const worse = lane < EARLY ? Math.max : Math.min;
      entry.delay[lane] = Number.isNaN(entry.delay[lane]) ? value : worse(entry.delay[lane], value);
    }
    delays.set(
      pin,
      entries.filter(({ delay }) => !delay.every(Number.isNaN)),
    );
  }
}

/** The latest of the three ways to drive a port wins, so each makes room for itself at its lanes. */
function drivesOf(call: Call, operand: number): InputDrive[] {
  const { drives } = call.session;
  return withRole(call, call.objects(operand, 'port'), DRIVES).map(({ id: pin }) => {
    if (!drives.has(pin))
      drives.set(pin, { pin, slew: sameLanes(NaN), resistance: sameLanes(NaN), cells: [null, null, null, null] });
    const drive = drives.get(pin)!;
    for (const lane of call.lanes()) drive.cells[lane] = null;
    return drive;
  });
}

function drivingCellOf(call: Call): DrivingCell {
  const { session } = call;
  const { library } = session.design;
  const flag = call.has('-cell') ? '-cell' : '-lib_cell';
  const exact = findMaster(library, textOf(call.argument(flag)));
  const master = exact !== NONE ? exact : call.single(flag, 'library cell').id;
  const cell = library.masters[master];
  const pinOf = (pinFlag: string): number | null => {
    if (!call.has(pinFlag)) return null;
    const name = textOf(call.argument(pinFlag));
    const index = findMasterPin(cell, name.slice(name.lastIndexOf('/') + 1));
    if (index === NONE) throw new NotApplied(`${cell.name} has no pin ${quoted(name)}`);
    return index;
  };
  const [from, wanted] = [pinOf('-from_pin'), pinOf('-pin')];
  const arcs = cell.arcs.filter(
    (arc) => !isCheckArc(arc) && arc.from === (from ?? arc.from) && arc.to === (wanted ?? arc.to),
  );
  if (arcs.length === 0) throw new NotApplied(`${cell.name} has no such timing arc`);
  const { to } = arcs[0];
  if (arcs.some((arc) => arc.to !== to))
    session.warn(`${cell.name} has several outputs: ${cell.pins[to].name} is taken, for want of -pin`);
  const slewOf = (slewFlag: string): number => (call.has(slewFlag) ? call.amount(slewFlag) * session.units.ps : 0);
  return { master, from, to, inputSlew: [slewOf('-input_transition_rise'), slewOf('-input_transition_fall')] };
}

function setLoad(call: Call): void {
  const { design, portLoads, constraints, units } = call.session;
  const load = call.amount(0) * units.fF;
  for (const { kind, id } of call.objects(1, 'port', 'net')) {
    if (kind === 'port') {
      if (!portLoads.has(id)) portLoads.set(id, { pin: sameLanes(0), wire: sameLanes(0) });
      fill(portLoads.get(id)![call.has('-wire_load') ? 'wire' : 'pin'], call.lanes(), load);
      continue;
    }
    if (!call.either('-max', '-min')[0]) {
      call.session.warn('set_load -min is not applied to nets: the -max load serves both analyses');
      continue;
    }
    const pins = call.has('-subtract_pin_load')
      ? pinsOfNet(design, id).filter((pin) => design.pins.cell[pin] !== NONE)
      : [];
    const pinLoad = pins.reduce((sum, pin) => sum + Math.max(...masterPinOf(design, pin).capacitance), 0);
    call.keep(1);
    constraints.netLoads.push({ net: id, load: Math.max(0, load - pinLoad) });
  }
}

export function definePorts(session: Session): void {
  const delayUsage = `-clock= -clock_fall -rise -fall -min -max -add_delay -source_latency_included
    -network_latency_included !-reference_pin= !-level_sensitive -group_path= delay ports`;
  defineCommand(session, `set_input_delay ${delayUsage}`, (call) => setPortDelay(call, DRIVES));
  defineCommand(session, `set_output_delay ${delayUsage}`, (call) => setPortDelay(call, LOADS));
  defineCommand(
    session,
    'remove_input_delay|unset_input_delay|remove_output_delay|unset_output_delay -clock= -clock_fall -rise -fall -min -max ports',
    (call) => {
      const delays = call.name.includes('input') ? session.inputDelays : session.outputDelays;
      const clocks = call.has('-clock') ? call.ids('-clock', 'clock') : null;
      const isMeant = ({ clock, clockEdge }: PortDelay): boolean =>
        clocks === null ||
        (clock !== null && clocks.includes(clock) && clockEdge === (call.has('-clock_fall') ? FALL : RISE));
      for (const pin of call.ids(0, 'port', 'pin')) {
        const entries = delays.get(pin) ?? [];
        for (const { delay } of entries.filter(isMeant)) fill(delay, call.lanes(), NaN);
        delays.set(
          pin,
          entries.filter(({ delay }) => !delay.every(Number.isNaN)),
        );
      }
    },
  );
  defineCommand(
    session,
    'set_input_transition -rise -fall -min -max !-clock= !-clock_fall transition ports',
    (call) => {
      const slew = call.amount(0) * session.units.ps;
      for (const drive of drivesOf(call, 1)) fill(drive.slew, call.lanes(), slew);
    },
  );
  defineCommand(session, 'set_drive -rise -fall -min -max resistance ports', (call) => {
    const resistance = call.amount(0) * session.units.kOhm;
    for (const drive of drivesOf(call, 1)) fill(drive.resistance, call.lanes(), resistance);
  });
  defineCommand(
    session,
    `set_driving_cell -lib_cell= -cell= -library= -pin= -from_pin= -rise -fall -min -max -input_transition_rise=
     -input_transition_fall= -dont_scale -no_design_rule !-multiply_by= !-clock= !-clock_fall ports`,
    (call) => {
      const cell = drivingCellOf(call);
      for (const drive of drivesOf(call, 0)) for (const lane of call.lanes()) drive.cells[lane] = cell;
    },
  );
  defineCommand(
    session,
    'set_load -min -max -rise -fall -pin_load -wire_load -subtract_pin_load load objects',
    setLoad,
  );
}
