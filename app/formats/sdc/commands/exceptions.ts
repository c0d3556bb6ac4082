import { NONE } from '../../../common/columns.ts';
import { DRIVES, LOADS } from '../../../design/design.ts';
import { pinsOfCell, pinsOfNet } from '../../../design/queries.ts';
import { BOTH_EDGES, type PathException, type PathPoint } from '../../../timing/constraints/constraints.ts';
import { driversBefore, loadsBeyond } from '../../verilog/aliases.ts';
import { type Call, defineCommand, NotApplied } from '../call.ts';
import { arcPins, driversOf, isCheckArc, isLaunchArc } from '../netlist-walk.ts';
import { gather, type Kind, type SdcObject } from '../objects.ts';
import type { Session } from '../session.ts';
import { edgedFlag } from './clock-properties.ts';

type Paths = Pick<PathException, 'from' | 'through' | 'to' | 'endEdges'>;

export const POINT_FLAGS =
  '-from= -rise_from= -fall_from= -through= -rise_through= -fall_through= -to= -rise_to= -fall_to=';
const PATH_FLAGS = `${POINT_FLAGS} -rise -fall -comment=`;

function endOf(call: Call, word: 'from' | 'to'): PathPoint | null {
  const { design, budget } = call.session;
  const given = edgedFlag(call, word);
  if (!given) return null;
  const [flag, edges] = given;
  const kinds: Kind[] = ['clock', 'port', 'pin', 'module pin', 'cell'];
  const objects = design.aliases ? call.objects(flag, ...kinds, 'module') : call.objects(flag, ...kinds);
  // OpenSTA goes on timing the registers inside, so taking them in could hide a failure.
  const modules = objects.filter(({ kind }) => kind === 'module');
  if (modules.length > 0)
    call.session.warn(`${flag} leaves out the module ${call.session.examples(modules)}: name the registers inside it`);
  const pins = gather(objects, ({ kind, id }) => {
    if (kind === 'module') return [];
    if (kind === 'module pin') return (word === 'from' ? driversBefore : loadsBeyond)(design, id);
    if (kind !== 'cell') return kind === 'clock' ? [] : id;
    budget.spend(32);
    return arcPins(design, id, word, word === 'from' ? isLaunchArc : isCheckArc);
  });
  const clocks = objects.filter(({ kind }) => kind === 'clock').map(({ id }) => id);
  if (pins.length + clocks.length === 0) throw new NotApplied(`no cell of ${flag} is a register`);
  return { pins, clocks, edges };
}

/** The pins that a path crosses exactly when it goes through the object. */
function crossings({ design, finder }: Session, { kind, id }: SdcObject): number[] {
  const { pins } = design;
  const outputsOf = (cell: number): number[] => pinsOfCell(design, cell).filter((pin) => pins.role[pin] & DRIVES);
  if (kind === 'net') return driversOf(design, id);
  if (kind === 'cell') return outputsOf(id);
  if (kind !== 'module') return [id];
  const inside = new Set(finder.cellsInside(id));
  const nets = [...inside]
    .flatMap(outputsOf)
    .map((pin) => pins.net[pin])
    .filter((net) => net !== NONE);
  return nets
    .flatMap((net) => pinsOfNet(design, net))
    .filter((pin) => pins.role[pin] & LOADS && !inside.has(pins.cell[pin]));
}

/** A list that matched nothing throws, because leaving it out would widen the exception. */
export function pathsOf(call: Call): Paths {
  const { session } = call;
  const from = endOf(call, 'from');
  const through = call.flags
    .filter(([flag]) => flag.endsWith('through'))
    .map(([flag, value]): PathPoint => {
      const pins = session
        .resolve(value, ['port', 'pin', 'cell', 'net', 'module'])
        .flatMap((object) => crossings(session, object));
      if (pins.length === 0) throw new NotApplied(`${flag} has no objects`);
      return { pins, clocks: [], edges: flag === '-through' ? BOTH_EDGES : flag === '-rise_through' ? 1 : 2 };
    });
  const to = endOf(call, 'to');
  return { from, through, to, endEdges: call.edges() };
}

function spell({ from, through, to, endEdges }: Paths): string {
  const points = [from, ...through, to].map(
    (point) => point && [point.pins.toSorted(), point.clocks.toSorted(), point.edges],
  );
  return JSON.stringify([points, endEdges]);
}

export function defineExceptions(session: Session): void {
  const { exceptions } = session;
  // Few files reset paths, so exceptions are indexed only when one does.
  const unindexed: PathException[] = [];
  const bySpelling = new Map<string, PathException[]>();

  const reset = (paths: Paths, setup: boolean, hold: boolean): void => {
    for (const exception of unindexed.splice(0)) {
      const key = spell(exception);
      if (!bySpelling.has(key)) bySpelling.set(key, []);
      bySpelling.get(key)!.push(exception);
    }
    const same = bySpelling.get(spell(paths)) ?? [];
    session.budget.spend(same.length);
    for (const exception of same) {
      exception.setup &&= !setup;
      exception.hold &&= !hold;
      if (!exception.setup && !exception.hold) exceptions.delete(exception);
    }
  };
  const add = (call: Call, kind: PathException['kind'], setup: boolean, hold: boolean, value: number): void => {
    const paths = pathsOf(call);
    const points = [paths.from, ...paths.through, paths.to].filter((point) => point !== null);
    if (points.length === 0 && kind === 'false') throw new NotApplied('it needs -from, -through or -to');
    // A multiplier that names no check moves both, and so resets both.
    if (call.has('-reset_path')) reset(paths, setup, hold || (kind === 'multicycle' && !call.has('-setup')));
    call.keep(points.reduce((sum, point) => sum + 4 + point.pins.length / 4, 4));
    const relativeTo = call.has('-start') ? 'start' : call.has('-end') || setup ? 'end' : 'start';
    const exception: PathException = {
      kind,
      setup,
      hold,
      ...paths,
      value,
      relativeTo,
      ignoresClockLatency: call.has('-ignore_clock_latency'),
    };
    exceptions.set(exception, session.place);
    unindexed.push(exception);
  };

  defineCommand(session, `set_false_path ${PATH_FLAGS} -setup -hold -reset_path`, (call) =>
    add(call, 'false', ...call.either('-setup', '-hold'), 0),
  );
  defineCommand(
    session,
    `set_multicycle_path ${PATH_FLAGS} -setup -hold -start -end -reset_path multiplier`,
    (call) => {
      const multiplier = call.number(0);
      if (!Number.isInteger(multiplier)) throw call.error('the multiplier must be a whole number');
      if (call.either('-setup', '-hold')[0]) add(call, 'multicycle', true, false, multiplier);
      if (call.has('-hold')) add(call, 'multicycle', false, true, multiplier);
    },
  );
  defineCommand(
    session,
    `set_max_delay|set_min_delay ${PATH_FLAGS} -ignore_clock_latency -reset_path -group_path= delay`,
    (call) => {
      const isMax = call.name === 'set_max_delay';
      add(call, 'delay', isMax, !isMax, call.time(0));
    },
  );
  defineCommand(session, `reset_path|unset_path_exceptions ${PATH_FLAGS} -setup -hold`, (call) =>
    reset(pathsOf(call), ...call.either('-setup', '-hold')),
  );
}
