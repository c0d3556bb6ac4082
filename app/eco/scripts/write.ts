import type { PinRef } from '../../design/design.ts';
import type { Placement } from '../../design/edits.ts';
import { ChunkWriter } from '../../formats/text/chunks.ts';
import { type ChangeList, counted, wiringChanges, wiringWarnings } from '../change-list.ts';
import { stepsWithBuffers } from './buffer-steps.ts';
import type { Dialect } from './dialect.ts';
import { forNetlistTool } from './netlist-steps.ts';
import { inOrder, type Step, stepsOf } from './steps.ts';
import { BUFFER_STEPS, CHECKED_STEPS, tclWord } from './tcl.ts';

const pinWords = ([cell, pin]: PinRef): string[] => [cell ?? '', pin];

function argumentsOf(step: Step, { placement }: Dialect, dbuPerUm: number): string[] {
  const scale = placement?.unit === 'um' ? dbuPerUm : 1;
  const point = ({ x, y }: Placement): string[] => [x, y].map((dbu) => String(Number((dbu / scale).toFixed(6))));
  switch (step.action) {
    case 'resize':
      return [step.cell, step.from, step.to];
    case 'add_cell':
    case 'remove_cell':
      return [step.cell, step.master];
    case 'add_net':
    case 'remove_net':
    case 'need_net':
      return [step.net];
    case 'connect':
    case 'disconnect':
    case 'find_net':
      return [...pinWords(step.pin), step.net];
    case 'place':
      return [step.cell, ...point(step.at), placement?.orientations?.[step.at.orientation] ?? step.at.orientation];
    case 'insert_buffer': {
      const location = step.at ? point(step.at).join(' ') : '';
      return [step.cell, step.master, step.from, step.to, location, ...step.loads.flatMap(pinWords)];
    }
    case 'remove_buffer':
      return [step.cell, step.master, step.net, ...pinWords(step.load)];
  }
}

function warningsFor({ edits }: ChangeList, steps: Step[], { placement, hierarchyDoubt }: Dialect): string[] {
  const warnings = wiringWarnings(...wiringChanges(edits));
  const places = steps.filter(({ action }) => action === 'place').length;
  if (places > 0 && !placement) {
    warnings.push(`This format cannot express the places of ${counted(places, 'cell')}. The DEF has them.`);
  }
  if (places > 0 && placement?.doubt) warnings.push(`The list places ${counted(places, 'cell')}. ${placement.doubt}`);
  const unplaced = edits.filter((edit) => edit.kind === 'move' && !edit.to).length;
  if (unplaced > 0 && placement) warnings.push(`The script does not unplace ${counted(unplaced, 'cell')}.`);
  const isNested = (step: Step): boolean => step.action === 'connect' && /(?<!\\)\//.test(step.pin[0] ?? '');
  if (hierarchyDoubt && steps.some(isNested)) {
    warnings.push(`Some connections may cross the hierarchy, if the netlist has one. ${hierarchyDoubt}`);
  }
  return warnings;
}

/** A Tcl script that checks each step, and stops at the first that fails. */
export function writeEcoScript(list: ChangeList, dialect: Dialect): { chunks: Uint8Array[]; warnings: string[] } {
  const planned = dialect.hasBufferCommands ? stepsWithBuffers(list) : list.edits.flatMap(stepsOf);
  const known = dialect.readsDef ? planned : forNetlistTool(list.before, planned);
  const warnings = warningsFor(list, known, dialect);
  const steps = inOrder(known).filter(({ action }) => action !== 'place' || dialect.placement);
  const comments = [
    `Slackline ECO for ${tclWord(list.after.name)}, from revision ${list.from} to revision ${list.to}.`,
    ...dialect.notes,
    'Each step is checked, and the first that fails stops the script. The steps before it stay applied.',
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
