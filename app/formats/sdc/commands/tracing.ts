import { NONE } from '../../../common/columns.ts';
import { DRIVES, LOADS } from '../../../design/design.ts';
import type { TimingArc } from '../../../design/library.ts';
import { masterOf } from '../../../design/queries.ts';
import type { Value } from '../../tcl/value.ts';
import { type Call, defineCommand } from '../call.ts';
import { arcPins, driversOf, INVERTED, isArcPin, isCheckArc, isLaunchArc, SAME_SENSE, walk } from '../netlist-walk.ts';
import { collectionOf } from '../objects.ts';
import type { Session } from '../session.ts';

const REGISTER_PINS: [flag: string, end: 'from' | 'to', accepts: (arc: TimingArc) => boolean][] = [
  ['-data_pins', 'to', (arc) => arc.kind.startsWith('setup') || arc.kind.startsWith('hold')],
  ['-clock_pins', 'from', isLaunchArc],
  ['-async_pins', 'from', (arc) => arc.kind === 'clear' || arc.kind === 'preset'],
  ['-output_pins', 'to', isLaunchArc],
];

/** Tests whether the clocks that a flag names trigger a register, with the edge that the flag asks for. */
function clockedBy(call: Call, flag: string): (cell: number) => boolean {
  const { design, clocks, budget } = call.session;
  const networks = call.ids(flag, 'clock').map((id) => {
    const isHidden = (pin: number): boolean => clocks.definedAt(pin).length > 0 && !clocks.definedAt(pin).includes(id);
    return walk(design, clocks.all[id].sources, 'forward', budget, isHidden);
  });
  return (cell) =>
    masterOf(design, cell).arcs.some((arc) => {
      const isDirect = (arc.kind === 'risingEdge') === (flag === '-rise_clock');
      const wanted = flag === '-clock' ? SAME_SENSE | INVERTED : isDirect ? SAME_SENSE : INVERTED;
      return (
        isLaunchArc(arc) &&
        networks.some((senses) => (senses.get(design.cells.firstPin[cell] + arc.from) ?? 0) & wanted)
      );
    });
}

function allRegisters(call: Call): Value {
  const { design, finder, catalog, budget } = call.session;
  const [wantsLatches, wantsFlops] = call.either('-level_sensitive', '-edge_triggered');
  const isWanted = design.library.masters.map(
    (master) => master.arcs.some(isLaunchArc) && (master.storage?.kind === 'latch' ? wantsLatches : wantsFlops),
  );
  let cells = finder.all('cell').filter((cell) => isWanted[design.cells.master[cell]]);
  budget.spend(cells.length * 32);
  const tests = ['-clock', '-rise_clock', '-fall_clock']
    .filter((flag) => call.has(flag))
    .map((flag) => clockedBy(call, flag));
  if (tests.length > 0) cells = cells.filter((cell) => tests.some((isClocked) => isClocked(cell)));
  const pinKinds = REGISTER_PINS.filter(([flag]) => call.has(flag));
  const pins = cells.flatMap((cell) => pinKinds.flatMap(([, end, accepts]) => arcPins(design, cell, end, accepts)));
  return collectionOf([
    ...catalog.objects('cell', pinKinds.length === 0 || call.has('-cells') ? cells : []),
    ...catalog.objects('pin', pins),
  ]);
}

function cone(call: Call, isForward: boolean): Value {
  const { design, catalog, budget } = call.session;
  const { cell, role } = design.pins;
  const roots = call
    .objects(isForward ? '-from' : '-to', 'port', 'pin', 'net')
    .flatMap(({ kind, id }) => (kind === 'net' ? driversOf(design, id) : id));
  let pins = [...walk(design, roots, isForward ? 'forward' : 'backward', budget).keys()];
  if (!isForward) {
    // A path starts at a register's clock pin, one arc behind its output.
    const clockPins = (pin: number): number[] =>
      cell[pin] === NONE
        ? []
        : arcPins(
            design,
            cell[pin],
            'from',
            (arc) => isLaunchArc(arc) && design.cells.firstPin[cell[pin]] + arc.to === pin,
          );
    pins = [...new Set([...pins, ...pins.flatMap(clockPins)])];
  }
  const isPort = (pin: number, wanted: number): boolean => cell[pin] === NONE && (role[pin] & wanted) !== 0;
  if (call.has('-endpoints_only'))
    pins = pins.filter(
      (pin) =>
        isPort(pin, LOADS) || isArcPin(design, pin, 'to', isCheckArc) || isArcPin(design, pin, 'from', isLaunchArc),
    );
  if (call.has('-startpoints_only'))
    pins = pins.filter((pin) => isPort(pin, DRIVES) || isArcPin(design, pin, 'from', isLaunchArc));
  if (!call.has('-only_cells')) return collectionOf(catalog.objects('pin', pins));
  return collectionOf(
    catalog.objects(
      'cell',
      [...new Set(pins.map((pin) => cell[pin]))].filter((id) => id !== NONE),
    ),
  );
}

export function defineTracing(session: Session): void {
  const pinFlags = REGISTER_PINS.map(([flag]) => flag).join(' ');
  defineCommand(
    session,
    `all_registers -cells ${pinFlags} -clock= -rise_clock= -fall_clock= -level_sensitive -edge_triggered !-no_hierarchy`,
    allRegisters,
  );
  defineCommand(session, 'all_fanout|get_fanout -from= -flat -endpoints_only -only_cells', (call) => cone(call, true));
  defineCommand(session, 'all_fanin|get_fanin -to= -flat -startpoints_only -only_cells', (call) => cone(call, false));
}
