import { idealPartsOf } from '../../app/clock/model/probe.ts';
import { NONE } from '../../app/common/columns.ts';
import type { Edit } from '../../app/design/edits.ts';
import { pinName } from '../../app/design/queries.ts';
import { tclWord } from '../../app/eco/scripts/tcl.ts';
import type { ScenarioTimer } from '../../app/timing/scenario.ts';
import type { Timer } from '../../app/timing/timer.ts';
import { commitWithSdc } from '../operations/update.ts';
import type { Origin, Revision } from '../project/records.ts';
import type { Workspace } from '../project/workspace.ts';

/** How the names of the SDC files that clock changes add begin. */
export const CLOCK_SDC_PREFIX = 'propagate-';

export interface WholeClockChange {
  clock: string | string[];
  label: string;
  origin: Origin;
  /** Already applied through the workspace's timer. */
  edits: readonly Edit[];
  /** More constraints, for the mode of this scenario. */
  sdcOf?(scenario: ScenarioTimer): string;
  /** By mode. A caller that asks before it edits saves the timing of the edited design under the old constraints. */
  propagations?: Map<string, string>;
}

const firstOfModes = ({ scenarios }: Timer): ScenarioTimer[] =>
  Array.from(Map.groupBy(scenarios, ({ mode }) => mode).values(), ([first]) => first);

function propagation(scenario: ScenarioTimer, clock: string): string {
  const { design, constraints } = scenario;
  const { clocks, pins } = idealPartsOf(scenario, clock);
  const named = (query: string, name: string): string => `[${query} [list ${tclWord(name)}]]\n`;
  return [
    ...clocks.map((own) => `set_propagated_clock ${named('get_clocks', constraints.clocks[own].name)}`),
    ...pins.map(
      (pin) =>
        `remove_ideal_network ${named(design.pins.cell[pin] === NONE ? 'get_ports' : 'get_pins', pinName(design, pin))}`,
    ),
  ].join('');
}

/** By mode, the commands that propagate these clocks. */
export function propagationsOf(timer: Timer, clocks: string[]): Map<string, string> {
  return new Map(
    firstOfModes(timer).map((scenario) => {
      const own = clocks.filter((one) => scenario.constraints.clocks.some(({ name }) => name === one));
      return [scenario.mode, own.map((one) => propagation(scenario, one)).join('')];
    }),
  );
}

/** Saves a change to a clock. Where the constraints left the clock ideal, the revision's propagate it, so slacks follow. */
export async function commitClockChange(
  workspace: Workspace,
  { clock, sdcOf, propagations = propagationsOf(workspace.timer, [clock].flat()), ...change }: WholeClockChange,
): Promise<Revision> {
  const name = `${CLOCK_SDC_PREFIX}${workspace.revision}.sdc`;
  const sdc = firstOfModes(workspace.timer)
    .map((own) => ({ name, mode: own.mode, text: propagations.get(own.mode) + (sdcOf?.(own) ?? '') }))
    .filter(({ text }) => text);
  if (sdc.length > 0) return commitWithSdc(workspace, { ...change, sdc });
  return workspace.commit(change.label, change.origin, change.edits);
}
