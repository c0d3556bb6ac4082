/** A tool that has read the Verilog knows no fillers, and knows some cells and nets by other names than the DEF's. */
import { NONE } from '../../common/columns.ts';
import type { Design, PinRef } from '../../design/design.ts';
import { findMaster, isFill } from '../../design/library.ts';
import { withoutEscapes } from '../../design/names.ts';
import { findCell, findNet, pinRef, pinsOfNet } from '../../design/queries.ts';
import { Identifiers } from '../../formats/verilog/identifiers.ts';
import type { Step } from './steps.ts';

function withoutFillers({ library }: Design, steps: Step[]): Step[] {
  const isFiller = (master: string): boolean => isFill(library.masters[findMaster(library, master)]);
  const fillers = new Set(steps.flatMap((step) => ('master' in step && isFiller(step.master) ? [step.cell] : [])));
  return steps.filter((step) => !('cell' in step && fillers.has(step.cell)));
}

/**
 * A net on a port goes by the port's name, a constant by none, and bits and paths are spelled in many ways.
 * Such a net is found by one of its pins before anything changes.
 */
function netFinders(before: Design, names: Identifiers, steps: Step[]): Step[] {
  const used = new Set(steps.flatMap((step) => ('net' in step ? step.net : 'loads' in step ? step.from : [])));
  return [...used].flatMap((name): Step[] => {
    const net = findNet(before, name);
    if (net === NONE) return [];
    const pins = pinsOfNet(before, net);
    if (pins.length === 0) return [{ action: 'need_net', net: name }];
    const isPlain = names.nets[net]?.name === name && names.namingPorts[net] === NONE && /^\w+$/.test(name);
    const pin = pins.find((candidate) => before.pins.cell[candidate] !== NONE) ?? pins[0];
    return isPlain ? [] : [{ action: 'find_net', net: name, pin: pinRef(before, pin) }];
  });
}

export function forNetlistTool(before: Design, allSteps: Step[]): Step[] {
  const names = new Identifiers(before);
  const steps = withoutFillers(before, allSteps);
  const cellName = (name: string): string => {
    const written = names.cells[findCell(before, name)];
    return written === undefined || written === withoutEscapes(name) ? name : written;
  };
  const pinName = ([cell, pin]: PinRef): PinRef => [cell && cellName(cell), pin];
  return [...netFinders(before, names, steps), ...steps].map((step) => ({
    ...step,
    ...('cell' in step && { cell: cellName(step.cell) }),
    ...('pin' in step && { pin: pinName(step.pin) }),
    ...('load' in step && { load: pinName(step.load) }),
    ...('loads' in step && { loads: step.loads.map(pinName) }),
  }));
}
