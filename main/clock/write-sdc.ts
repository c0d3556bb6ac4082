/** The constraints that go with a revision's clocks, to be read after the design's own. */
import { withProbe } from '../../app/clock/model/probe.ts';
import { type ClockView, type PinTime, viewOf } from '../../app/clock/model/view.ts';
import { NONE } from '../../app/common/columns.ts';
import { UserError } from '../../app/common/errors.ts';
import { EARLY, LATE, RISE, sameLanes } from '../../app/common/lanes.ts';
import { pinName } from '../../app/design/queries.ts';
import { repeaterOf } from '../../app/design/signals.ts';
import { tcl, tclWord } from '../../app/eco/scripts/tcl.ts';
import type { ScenarioTimer } from '../../app/timing/scenario.ts';
import { decodeInput } from '../inputs/decode.ts';
import type { Workspace } from '../project/workspace.ts';
import { CLOCK_SDC_PREFIX } from './commit.ts';
import { unitCommand } from './port-delays.ts';

interface Sdc {
  chunks: Uint8Array[];
  warnings: string[];
}

/** SDC has no command for a pin's transition that all timers obey. */
const PROCEDURES = tcl`
proc sl_clock_pin {clock name early late transition} {
  set pin [get_pins [list $name]]
  set clock [get_clocks [list $clock]]
  set_clock_latency -min -clock $clock $early $pin
  set_clock_latency -max -clock $clock $late $pin
  foreach command {set_assigned_transition set_annotated_transition set_ideal_transition} {
    if {[llength [info commands $command]] > 0} { return [$command $transition $pin] }
  }
}
`;

function scenarioFor({ timer }: Workspace, asked?: string): { scenario: ScenarioTimer; warnings: string[] } {
  const { scenarios } = timer;
  const names = scenarios.map(({ name }) => name);
  const scenario =
    asked === undefined ? scenarios[0] : scenarios.find(({ name, corner }) => [name, corner].includes(asked));
  if (!scenario) throw new UserError(`There is no scenario ${asked}. The project has ${names.join(', ')}.`);
  const isOneOfMany = asked === undefined && names.length > 1;
  const warning = `This file is for the scenario ${names[0]}. Use --corner for ${names.slice(1).join(' or ')}.`;
  return { scenario, warnings: isOneOfMany ? [warning] : [] };
}

function addedConstraints({ file, revision }: Workspace, { mode }: ScenarioTimer): string {
  const isAdded = (name: string): boolean => new RegExp(`^${CLOCK_SDC_PREFIX}\\d+\\.sdc$`).test(name);
  const files = file.inputs('sdc', revision).filter(({ name, scope }) => isAdded(name) && (scope ?? mode) === mode);
  // OpenSTA has no ideal networks, and so no command that removes one.
  return files
    .map(({ name, content }) => Buffer.from(decodeInput(name, content).bytes).toString())
    .join('')
    .replace(/^remove_ideal_network .*$/gm, 'if {[llength [info commands remove_ideal_network]] > 0} { $& }');
}

const headOf = ({ design, revision }: Workspace, what: string): string =>
  `# Slackline: ${what} of ${tclWord(design.name)} at revision ${revision}. Read this after the design's own constraints.\n`;

/** What clock changes have added: the propagation, and the ports' delays. */
export function writeAddedSdc(workspace: Workspace, asked?: string): Sdc {
  const { scenario, warnings } = scenarioFor(workspace, asked);
  const added = addedConstraints(workspace, scenario);
  if (workspace.modes.length === 1) warnings.length = 0;
  if (!added) warnings.push('No change to a clock has added constraints, so the file has none.');
  return { chunks: [Buffer.from(headOf(workspace, 'the propagated clocks') + added)], warnings };
}

/** The sinks, and the inputs of the gates on the way to them, which have checks of their own. */
function checkedPins({ design, model, taps, sinks }: ClockView, isMaster: boolean): PinTime[] {
  const isGate = (time: PinTime | null, tap: number): time is PinTime =>
    isMaster && time !== null && model.taps.feeds[tap] === 1 && !repeaterOf(design, design.pins.cell[time.pin]);
  return [...new Set([...taps.filter(isGate), ...sinks])];
}

/** Those constraints, and each sink's latency and transition, for a timer that cannot time the network itself. */
export function writeLatencySdc(workspace: Workspace, asked?: string): Sdc {
  const { scenario, warnings } = scenarioFor(workspace, asked);
  const { design, constraints } = scenario;
  const unit = design.library.units.ps;
  const time = (ps: number): string => String(Number((ps / unit).toPrecision(6)));
  const lines = constraints.clocks.flatMap(({ name, sources, generated }, clock) => {
    if (sources.length === 0) return [];
    return withProbe(workspace.timer, { clock: name, scenario: scenario.name }, (probe) => {
      if (probe.isIdeal) return (warnings.push(`The clock ${name} is ideal, so its sinks are left out.`), []);
      const pins = checkedPins(viewOf(probe), !generated);
      const flags = { includesSourceLatency: false, includesNetworkLatency: true };
      const outside = { pin: NONE, clock, clockEdge: RISE, delay: sameLanes(0), ...flags };
      const [late, early] = [LATE, EARLY].map((side) => probe.scenario.graph.rules.outsideLatency(outside, side));
      const own = `[get_clocks [list ${tclWord(name)}]]`;
      return [
        // A generated clock's source may lie behind a mesh too.
        ...(generated
          ? [
              `set_clock_latency -source -early ${time(early)} ${own}`,
              `set_clock_latency -source -late ${time(late)} ${own}`,
            ]
          : []),
        ...pins.map(({ pin, arrival, earlyArrival, slew }) => {
          const values = [earlyArrival - early, arrival - late, slew].map(time);
          return ['sl_clock_pin', tclWord(name), tclWord(pinName(design, pin)), ...values].join(' ');
        }),
      ];
    });
  });
  const text = [
    headOf(workspace, `the clocks in the scenario ${tclWord(scenario.name)}`),
    '# It fixes the arrival at each clock pin, so the timer no longer follows the wires of the clock.\n',
    addedConstraints(workspace, scenario),
    unitCommand(unit) + PROCEDURES,
    ...lines.map((line) => `${line}\n`),
  ];
  return { chunks: [Buffer.from(text.join(''))], warnings };
}
