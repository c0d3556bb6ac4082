import { idealPartsOf, scenariosOfClock } from '../../app/clock/model/probe.ts';
import { NONE } from '../../app/common/columns.ts';
import type { Edit } from '../../app/design/edits.ts';
import { pinName } from '../../app/design/queries.ts';
import { tclWord } from '../../app/eco/scripts/tcl.ts';
import type { ScenarioTimer } from '../../app/timing/scenario.ts';
import { commitWithSdc } from '../operations/update.ts';
import type { Origin, Revision } from '../project/records.ts';
import type { Workspace } from '../project/workspace.ts';

export interface WholeClockChange {
  clock: string;
  label: string;
  origin: Origin;
  /** Already applied through the workspace's timer. */
  edits: readonly Edit[];
}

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

/** Saves a change to a clock. Where the constraints left the clock ideal, the revision's propagate it, so slacks follow. */
export async function commitClockChange(
  workspace: Workspace,
  { clock, ...change }: WholeClockChange,
): Promise<Revision> {
  const modes = Map.groupBy(scenariosOfClock(workspace.timer, { clock }), ({ mode }) => mode);
  const name = `propagate-${workspace.revision}.sdc`;
  const sdc = Array.from(modes, ([mode, [scenario]]) => ({ name, mode, text: propagation(scenario, clock) })).filter(
    ({ text }) => text,
  );
  if (sdc.length > 0) return commitWithSdc(workspace, { ...change, sdc });
  return workspace.commit(change.label, change.origin, change.edits);
}
