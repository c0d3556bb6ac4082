// The bans that follow from one mode's constraints, and from the clocks and constants that they give the nets.
import { NONE } from '../../common/columns.ts';
import { DRIVES, LOADS, NetUse } from '../../design/design.ts';
import { driverOf, masterOf, netCount, pinsOfCell, pinsOfNet } from '../../design/queries.ts';
import { repeaterOf } from '../../design/signals.ts';
import type { ScenarioTimer } from '../../timing/scenario.ts';
import { NetFlag, Value } from '../../timing/state.ts';
import { Ban, type BanList } from './bans.ts';

const IN_PLACE = Ban.move | Ban.push | Ban.rewire;

/** The nets in or behind a loop of gates alone. The other loops close through a register, and their cells time as any do. */
function gateLoopNets({ design, state }: ScenarioTimer): Set<number> {
  const nets = new Set<number>();
  for (let net = 0; net < netCount(design); net++) if (state.nets.flags[net] & NetFlag.inLoop) nets.add(net);
  const isFed = (net: number): boolean =>
    pinsOfNet(design, net).some((pin) => {
      const cell = design.pins.cell[pin];
      if (cell === NONE || !(design.pins.role[pin] & DRIVES) || masterOf(design, cell).storage?.kind === 'ff')
        return false;
      return pinsOfCell(design, cell).some((own) => design.pins.role[own] & LOADS && nets.has(design.pins.net[own]));
    });
  for (let count = NONE; count !== nets.size;) {
    count = nets.size;
    for (const net of nets) if (!isFed(net)) nets.delete(net);
  }
  return nets;
}

export function banByMode(list: BanList, scenario: ScenarioTimer): void {
  const { design, state, constraints } = scenario;
  const { pins } = design;
  const special = NetFlag.carriesClock | NetFlag.ideal | NetFlag.inLoop;
  const ofGates = gateLoopNets(scenario);
  for (let net = 0; net < netCount(design); net++) {
    const flags = state.nets.flags[net];
    const use = design.nets.use[net];
    const isConstant = state.nets.value[net] !== Value.unknown || (use !== NetUse.signal && use !== NetUse.clock);
    const isClock = (flags & NetFlag.carriesClock) !== 0 || use === NetUse.clock;
    if (!(flags & special) && !isClock && !isConstant) continue;
    const isPropagated = flags & NetFlag.carriesClock && !(flags & NetFlag.idealClock);
    if (isClock) list.freeze(net, 'clock');
    if (isConstant) list.freeze(net, 'constant');
    if (flags & NetFlag.ideal) list.freeze(net, 'ideal');
    if (flags & NetFlag.inLoop) list.freeze(net, 'loop');
    for (let pin = design.nets.firstPin[net]; pin !== NONE; pin = pins.next[pin]) {
      const cell = pins.cell[pin];
      if (cell === NONE) continue;
      const drives = pins.role[pin] & DRIVES;
      const bans = drives ? Ban.resize | Ban.rewire : Ban.rewire;
      if (isConstant) list.ban(cell, Ban.rewire, 'constant');
      if (flags & NetFlag.ideal) list.ban(cell, bans, 'ideal');
      if (flags & NetFlag.inLoop) list.ban(cell, ofGates.has(net) ? bans : Ban.rewire, 'loop');
      if (!isClock) continue;
      list.ban(cell, drives ? IN_PLACE : Ban.rewire, 'clock');
      if (repeaterOf(design, cell)) list.ban(cell, drives || isPropagated ? Ban.resize : 0, 'clock-buffer');
      else if (drives) list.ban(cell, Ban.resize, 'clock');
      // A change to a load of a clock tree would shift the skew.
      else if (isPropagated) list.ban(cell, Ban.resize | IN_PLACE, 'clock-register');
    }
  }
  for (const { net } of constraints.netLoads) list.freeze(net, 'constraint');
  for (const cell of cellsInConstraints(scenario)) if (cell !== NONE) list.ban(cell, Ban.rewire, 'constraint');
}

/** The cells that constraints name, or name a pin of. Removing or rewiring them would change what those mean. */
function cellsInConstraints({ design, constraints, graph }: ScenarioTimer): number[] {
  const { limits, derates, disabledArcs, gatingChecks, constants, idealPins, outputDelays } = constraints;
  const scopes = [...limits, ...derates, ...disabledArcs, ...gatingChecks].map(({ scope }) => scope);
  const pins = [
    ...graph.rules.specialPins,
    ...graph.rules.exceptions.toPins.keys(),
    ...[...constants, ...idealPins, ...outputDelays].map(({ pin }) => pin),
    ...scopes.flatMap(({ kind, id }) => (kind === 'pin' ? [id] : kind === 'net' ? [driverOf(design, id)] : [])),
  ];
  const owners = pins.filter((pin) => pin !== NONE).map((pin) => design.pins.cell[pin]);
  return [...owners, ...scopes.flatMap(({ kind, id }) => (kind === 'cell' ? [id] : []))];
}
