import type { PinRef } from '../../design/design.ts';
import type { Placement } from '../../design/edits.ts';
import { findMaster } from '../../design/library.ts';
import type { Supplies } from '../../design/supplies.ts';
import { ChunkWriter } from '../../formats/text/chunks.ts';
import {
  type ChangeList,
  counted,
  driverWarnings,
  layoutWarnings,
  wiringChanges,
  wiringWarnings,
} from '../change-list.ts';
import { stepsWithBuffers } from './buffer-steps.ts';
import { isNested, stateChecks } from './checks.ts';
import type { Dialect } from './dialect.ts';
import { groupSteps, inheritedRules, ruleSteps, supplySteps, unroutingSteps } from './layout-steps.ts';
import { forNetlistTool } from './netlist-steps.ts';
import { inOrder, type Step, stepsOf, withPinsMoved } from './steps.ts';
import { BUFFER_STEPS, CHECKED_STEPS, tclWord } from './tcl.ts';
import { wireSteps } from './wire-steps.ts';

const pinWords = ([cell, pin]: PinRef): string[] => [cell ?? '', pin];

function argumentsOf(step: Step, { placement }: Dialect, dbuPerUm: number): string[] {
  const scale = placement?.unit === 'um' ? dbuPerUm : 1;
  const length = (dbu: number): string => String(Number((dbu / scale).toFixed(6)));
  const point = ({ x, y }: Placement): string[] => [x, y].map(length);
  switch (step.action) {
    case 'resize':
      return [step.cell, step.from, step.to];
    case 'add_cell':
    case 'add_filler':
    case 'remove_cell':
    case 'check_cell':
      return [step.cell, step.master];
    case 'check_new_cell':
      return [step.cell];
    case 'check_master':
      return [step.master];
    case 'check_rule':
      return [step.rule];
    case 'check_group':
      return [step.group];
    case 'group':
      return [step.cell, step.group];
    case 'check_open':
      return pinWords(step.pin);
    case 'check_reach':
      return [...pinWords(step.pin), ...step.nets];
    case 'check_split':
      return [step.cell, String(step.moving.length), ...step.moving, ...step.staying];
    case 'supply':
      return [step.cell, ...step.connections.flat()];
    case 'rule':
    case 'width':
      return [step.net, step.rule];
    case 'width_rule':
      return [step.rule.name, ...step.rule.widths.flatMap(([layer, width]) => [layer, length(width)])];
    case 'draw':
      return [step.net, step.wire.layer, ...[step.wire.width, ...step.wire.from, ...step.wire.to].map(length)];
    case 'via':
      return [step.net, step.via, ...step.at.map(length)];
    case 'shield':
      return [step.net, ...step.shields];
    case 'place':
      return [step.cell, ...point(step.at), placement?.orientations?.[step.at.orientation] ?? step.at.orientation];
    case 'insert_buffer': {
      const location = step.at ? point(step.at).join(' ') : '';
      return [step.cell, step.master, step.from, step.to, location, ...step.loads.flatMap(pinWords)];
    }
    case 'remove_buffer':
      return [step.cell, step.master, step.net, ...pinWords(step.load)];
    default:
      return 'pin' in step ? [...pinWords(step.pin), step.net] : [step.net];
  }
}

function warningsFor(list: ChangeList, steps: Step[], dialect: Dialect): string[] {
  const { edits } = list;
  const { placement, hierarchyDoubt, rules } = dialect;
  const [routed, networks] = wiringChanges(edits);
  const warnings = rules ? layoutWarnings(list.after, networks) : wiringWarnings(routed, networks);
  if (!rules) warnings.push(...driverWarnings(list.after));
  const count = (wanted: Step['action']): number => steps.filter(({ action }) => action === wanted).length;
  const lacks = (what: string, lost: number, noun: string): void =>
    void (
      lost > 0 && warnings.push(`This format cannot express the ${what} of ${counted(lost, noun)}. The DEF has them.`)
    );
  const places = count('place');
  if (!placement) lacks('places', places, 'cell');
  if (places > 0 && placement?.doubt) warnings.push(`The list places ${counted(places, 'cell')}. ${placement.doubt}`);
  const unplaced = edits.filter((edit) => edit.kind === 'move' && !edit.to).length;
  if (unplaced > 0 && placement) warnings.push(`The script does not unplace ${counted(unplaced, 'cell')}.`);
  const inherited = placement ? inheritedRules(list) : [];
  if (!rules) lacks('routing rules', inherited.length, 'net');
  else if (!rules.shields) lacks('shields', inherited.filter(([, { shields }]) => shields.length > 0).length, 'net');
  const kept = count('keep_wires');
  if (kept > 0) warnings.push(`Pins change on ${counted(kept, 'net')} with fixed wires. Mend those wires by hand.`);
  const unpowered = dialect.editsDatabase ? count('add_cell') + count('add_filler') - count('supply') : 0;
  if (unpowered > 0) {
    warnings.push(`The DEF names no supplies for ${counted(unpowered, 'new cell')}. Run global_connect afterwards.`);
  }
  const mayCross = (step: Step): boolean =>
    step.action === 'check_split' || (step.action === 'connect' && isNested(step.pin[0]));
  if (hierarchyDoubt && steps.some(mayCross)) {
    warnings.push(`Some connections may cross the hierarchy, if the netlist has one. ${hierarchyDoubt}`);
  }
  return warnings;
}

function planSteps(list: ChangeList, dialect: Dialect, supplies?: Supplies): Step[] {
  const { library } = list.after;
  const changes = dialect.hasBufferCommands ? stepsWithBuffers(list) : list.edits.flatMap(stepsOf);
  const steps = [
    stateChecks(list),
    dialect.movesPins ? withPinsMoved(changes) : changes,
    dialect.editsDatabase ? unroutingSteps(list) : [],
    dialect.editsDatabase && supplies ? supplySteps(list, supplies) : [],
    dialect.readsDef ? groupSteps(list) : [],
    dialect.rules ? ruleSteps(inheritedRules(list), dialect.rules.shields) : [],
    dialect.rules ? wireSteps(list) : [],
  ].flat();
  if (!dialect.readsDef) return forNetlistTool(list.before, steps, dialect.cannotAddPorts ?? false);
  const isFiller = (master: string): boolean => library.masters[findMaster(library, master)].pins.length === 0;
  return steps.map((step) =>
    step.action === 'add_cell' && isFiller(step.master) ? { ...step, action: 'add_filler' } : step,
  );
}

/** A Tcl script that refuses a design in which it could not finish, and checks each step. */
export function writeEcoScript(
  list: ChangeList,
  dialect: Dialect,
  supplies?: Supplies,
): { chunks: Uint8Array[]; warnings: string[] } {
  const planned = planSteps(list, dialect, supplies);
  const warnings = warningsFor(list, planned, dialect);
  const steps = inOrder(planned).filter(({ action }) => action !== 'place' || dialect.placement);
  const comments = [
    `Slackline ECO for ${tclWord(list.after.name)}, from revision ${list.from} to revision ${list.to}.`,
    ...dialect.notes,
    'It checks the design first, and changes nothing unless all is as expected.',
    'If a command fails all the same, the script stops there, and the steps before it stay applied.',
    ...warnings.map((warning) => `WARNING: ${warning}`),
  ];
  const out = new ChunkWriter();
  for (const comment of comments) out.write(`# ${comment}\n`);
  out.write(`\n${CHECKED_STEPS}${dialect.hasBufferCommands ? BUFFER_STEPS : ''}\n${dialect.procedures}\n`);
  for (const step of steps) {
    const words = argumentsOf(step, dialect, list.after.floorplan.dbuPerUm).map(tclWord);
    out.write(`sl_step ${step.action} ${words.join(' ')}\n`);
  }
  out.write(`sl_finish ${steps.length}\n`);
  return { chunks: out.finish(), warnings };
}
