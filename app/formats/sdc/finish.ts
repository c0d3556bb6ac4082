import { NONE } from '../../common/columns.ts';
import type { Lanes } from '../../common/lanes.ts';
import { DRIVES, LOADS } from '../../design/design.ts';
import { masterOf } from '../../design/queries.ts';
import type { Constraints, PathException, PathPoint } from '../../timing/constraints/constraints.ts';
import { resolveClock } from './generated-clocks.ts';
import { isArcPin, isCheckArc, isLaunchArc, isSequential } from './netlist-walk.ts';
import type { Place, Session } from './session.ts';

function resolveGeneratedClocks(session: Session): void {
  const { clocks, derivations } = session;
  const failures = [...derivations.keys()].flatMap((id) => {
    session.budget.restart();
    const cause = clocks.isLive(id) && resolveClock(session, id);
    return cause ? { id, cause } : [];
  });
  for (const { id, cause } of failures) {
    session.warn(`the generated clock "${clocks.all[id].name}" is not applied: ${cause}`, derivations.get(id)!.place);
    clocks.remove(id);
  }
}

/** Only now is it known which pins have clocks and delays, and so which can start or end a path. */
function checkEnds(session: Session, { kind, from, to }: PathException, place: Place): void {
  const { design, clocks, catalog } = session;
  // A path delay makes a start or an end of any pin of a plain gate.
  const isCut = (pin: number): boolean =>
    kind === 'delay' && design.pins.cell[pin] !== NONE && !isSequential(masterOf(design, design.pins.cell[pin]));
  const isPort = (pin: number, role: number): boolean =>
    design.pins.cell[pin] === NONE && (design.pins.role[pin] & role) !== 0;
  const starts = (pin: number): boolean =>
    isPort(pin, DRIVES) ||
    session.inputDelays.has(pin) ||
    clocks.definedAt(pin).length > 0 ||
    isArcPin(design, pin, 'from', isLaunchArc) ||
    (isArcPin(design, pin, 'to', isCheckArc) && isArcPin(design, pin, 'from', (arc) => arc.kind === 'combinational'));
  const ends = (pin: number): boolean =>
    isPort(pin, LOADS) || session.outputDelays.has(pin) || isArcPin(design, pin, 'to', isCheckArc);
  const report = (strays: number[] = [], problem: string): void => {
    if (strays.length > 0)
      session.warn(
        `${session.examples(catalog.objects('pin', strays))} ${problem}: use -through for such a pin`,
        place,
      );
  };
  report(
    from?.pins.filter((pin) => !starts(pin) && !isCut(pin)),
    'in -from starts no path',
  );
  report(
    to?.pins.filter((pin) => !ends(pin) && !isCut(pin)),
    'in -to ends no path, unless it gates a clock',
  );
}

/** Lists what the session kept by key, and numbers the clocks without the gaps that removed ones left. */
export function finish(session: Session): Constraints {
  resolveGeneratedClocks(session);
  const { constraints } = session;
  const newIds = new Map(session.clocks.live().map((id, index) => [id, index]));
  const renumbered = (ids: number[]): number[] => ids.flatMap((id) => newIds.get(id) ?? []);
  const withClock = <T extends { clock: number | null }>(entries: T[]): T[] =>
    entries.flatMap((entry) =>
      entry.clock === null ? entry : renumbered([entry.clock]).map((clock) => ({ ...entry, clock })),
    );
  const withScope = <T extends Pick<Constraints['limits'][number], 'scope'>>(entries: T[]): T[] =>
    entries.flatMap((entry) =>
      entry.scope.kind !== 'clock'
        ? entry
        : renumbered([entry.scope.id]).map((id) => ({ ...entry, scope: { kind: 'clock', id } })),
    );
  const point = (old: PathPoint | null): PathPoint | null => old && { ...old, clocks: renumbered(old.clocks) };
  const isEmpty = (end: PathPoint | null): boolean => end !== null && end.pins.length + end.clocks.length === 0;

  return {
    ...constraints,
    clocks: [...newIds.keys()].map((id) => {
      const { generated, ...clock } = session.clocks.all[id];
      return { ...clock, generated: generated && { ...generated, master: newIds.get(generated.master)! } };
    }),
    pinLatencies: withClock(constraints.pinLatencies),
    clockPairUncertainties: constraints.clockPairUncertainties
      .filter(({ from, to }) => newIds.has(from) && newIds.has(to))
      .map((entry) => ({ ...entry, from: newIds.get(entry.from)!, to: newIds.get(entry.to)! })),
    clockGroups: constraints.clockGroups.flatMap((groups) => {
      const left = groups.map(renumbered).filter((group) => group.length > 0);
      // One group left of several would stand against every other clock.
      return left.length >= Math.min(groups.length, 2) ? [left] : [];
    }),
    clockStops: withClock(constraints.clockStops),
    gatingChecks: withScope(constraints.gatingChecks),
    borrowLimits: withScope(constraints.borrowLimits),
    inputDelays: withClock([...session.inputDelays.values()].flat()),
    outputDelays: withClock([...session.outputDelays.values()].flat()),
    inputDrives: [...session.drives.values()],
    portLoads: [...session.portLoads].map(([pin, loads]) => ({
      pin,
      load: loads.pin.map((load, lane) => load + loads.wire[lane]) as Lanes,
    })),
    exceptions: [...session.exceptions].flatMap(([exception, place]) => {
      checkEnds(session, exception, place);
      const [from, to] = [point(exception.from), point(exception.to)];
      if (!isEmpty(from) && !isEmpty(to)) return { ...exception, from, to };
      session.warn('the exception is not applied: its clocks were removed', place);
      return [];
    }),
    constants: [...session.constants].map(([pin, value]) => ({ pin, value })),
    limits: withScope([...session.limits.values()]),
    dontTouchCells: [...session.dontTouchCells],
    dontTouchNets: [...session.dontTouchNets],
    dontUseMasters: [...session.dontUseMasters],
    // Early and late values mean nothing unless a check takes one of each.
    onChipVariation: constraints.onChipVariation || constraints.derates.length > 0 || session.hasClockJitter,
  };
}
