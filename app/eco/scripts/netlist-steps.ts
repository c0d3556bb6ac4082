/** A tool that has read the Verilog knows no fillers, and knows some cells and nets by other names than the DEF's. */
import { NONE } from '../../common/columns.ts';
import type { Design, PinRef } from '../../design/design.ts';
import { findMaster, type Master } from '../../design/library.ts';
import { withoutEscapes } from '../../design/names.ts';
import { findCell, findNet, pinRef, pinsOfNet } from '../../design/queries.ts';
import { Identifiers } from '../../formats/verilog/identifiers.ts';
import { hierarchyChecks } from './checks.ts';
import type { Step } from './steps.ts';

/** Without cells that a netlist need not have: those with no signal pin, and new ones that no Liberty file describes. */
function withoutPhysicalCells({ library }: Design, steps: Step[]): Step[] {
  const masterNamed = (name: string): Master => library.masters[findMaster(library, name)];
  const isOmitted = (name: string, isNew: boolean): boolean =>
    masterNamed(name).pins.length === 0 || (isNew && !masterNamed(name).hasTiming);
  const omitted = new Set<string | null>(
    steps.flatMap((step) =>
      'cell' in step && 'master' in step && isOmitted(step.master, step.action === 'add_cell') ? step.cell : [],
    ),
  );
  return steps.flatMap((step): Step[] => {
    if (step.action === 'check_master') return isOmitted(step.master, true) ? [] : [step];
    if (('cell' in step && omitted.has(step.cell)) || ('pin' in step && omitted.has(step.pin[0]))) return [];
    return ['loads' in step ? { ...step, loads: step.loads.filter(([cell]) => !omitted.has(cell)) } : step];
  });
}

/**
 * A net on a port goes by the port's name, a constant by none, and bits and paths are spelled in many ways.
 * Such a net is found by one of its pins before anything changes.
 */
function netFinders(before: Design, names: Identifiers, steps: Step[]): Step[] {
  const used = new Set(
    steps.flatMap((step) => ('net' in step ? step.net : 'nets' in step ? step.nets : 'loads' in step ? step.from : [])),
  );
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

export function forNetlistTool(before: Design, allSteps: Step[], cannotAddPorts: boolean): Step[] {
  const names = new Identifiers(before);
  const known = withoutPhysicalCells(before, allSteps);
  const checks = cannotAddPorts ? hierarchyChecks([...netFinders(before, names, known), ...known]) : [];
  const steps = [...checks, ...known];
  const cellName = (name: string): string => {
    const written = names.cells[findCell(before, name)];
    return written === undefined || written === withoutEscapes(name) ? name : written;
  };
  const pinName = ([cell, pin]: PinRef): PinRef => [cell && cellName(cell), pin];
  return [...netFinders(before, names, steps), ...steps].map((step) => ({
    ...step,
    ...('cell' in step && { cell: cellName(step.cell) }),
    ...('pin' in step && { pin: pinName(step.pin) }),
    ...('moving' in step && { moving: step.moving.map(cellName), staying: step.staying.map(cellName) }),
    ...('load' in step && { load: pinName(step.load) }),
    ...('loads' in step && { loads: step.loads.map(pinName) }),
  }));
}
