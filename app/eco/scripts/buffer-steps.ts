/**
 * Steps for tools that have commands to insert and remove a buffer, which also work across hierarchy. Every buffer that
 * such a command could take out of the old design, or put into the new one, is taken out of a copy of each. The
 * difference between the copies is what is left to do pin by pin, so the steps are exact whatever the change was.
 */
import { NONE } from '../../common/columns.ts';
import { cloneDesign, connectPin, type Design, disconnectPin, LOADS, type PinRef } from '../../design/design.ts';
import { applyEdits, cellRecord, type Edit } from '../../design/edits.ts';
import { nameOf } from '../../design/names.ts';
import { driverOf, findCell, pinRef, pinsOfNet } from '../../design/queries.ts';
import type { ChangeList } from '../change-list.ts';
import { diffDesigns } from '../../design/diff.ts';
import { inputNetOf, outputNetOf, repeaterOf, Signals } from '../../design/signals.ts';
import { type BufferInsertion, type Step, stepsOf } from './steps.ts';

/** Joins a buffer's two nets, and returns the step that undoes it. Null where no tool would do it the same way. */
function bypass(design: Design, cell: number, goneNets: Set<string>): BufferInsertion | null {
  const [input, output] = [inputNetOf(design, cell), outputNetOf(design, cell)];
  if (input === NONE || output === NONE || input === output || driverOf(design, input) === NONE) return null;
  const [from, to] = [input, output].map((net) => nameOf(design.nets.names, net));
  const loads = pinsOfNet(design, output).filter((pin) => design.pins.cell[pin] !== cell);
  const isPlainLoad = (pin: number): boolean => design.pins.role[pin] === LOADS && design.pins.cell[pin] !== NONE;
  if (!goneNets.has(to) || loads.length === 0 || !loads.every(isPlainLoad)) return null;
  const record = cellRecord(design, cell);
  const others = pinsOfNet(design, input).filter((pin) => design.pins.cell[pin] !== cell);
  for (const pin of loads) {
    disconnectPin(design, pin);
    connectPin(design, pin, input);
  }
  applyEdits(design, [
    { kind: 'removeCell', ...record },
    { kind: 'removeNet', net: to },
  ]);
  const { cell: name, master, at } = record;
  const refs = (pins: number[]): PinRef[] => pins.map((pin) => pinRef(design, pin));
  return { action: 'insert_buffer', cell: name, master, at, from, to, loads: refs(loads), others: refs(others) };
}

/** The deepest go first, so that putting them back in reverse never has to name a buffer that was just made. */
function bypassAll(design: Design, edits: readonly Edit[], verb: 'add' | 'remove'): BufferInsertion[] {
  const nets = new Set(edits.flatMap((edit) => (edit.kind === `${verb}Net` && 'net' in edit ? [edit.net] : [])));
  const signals = new Signals(design);
  return edits
    .flatMap((edit) => (edit.kind === `${verb}Cell` && 'cell' in edit ? [findCell(design, edit.cell)] : []))
    .filter((cell) => repeaterOf(design, cell)?.inverts === false)
    .map((cell) => ({ cell, depth: signals.trace(inputNetOf(design, cell)).depth }))
    .sort((a, b) => b.depth - a.depth || b.cell - a.cell)
    .flatMap(({ cell }) => bypass(design, cell, nets) ?? []);
}

export function stepsWithBuffers(list: ChangeList): Step[] {
  const [before, after] = [cloneDesign(list.before), cloneDesign(list.after)];
  const removals = bypassAll(before, list.edits, 'remove').map(({ cell, master, from, to, loads }): Step => ({
    action: 'remove_buffer',
    cell,
    master,
    net: from,
    load: loads[0],
    gone: to,
  }));
  const insertions = bypassAll(after, list.edits, 'add').reverse();
  const places = insertions.flatMap(({ cell, at }): Step[] => (at ? [{ action: 'place', cell, at }] : []));
  return [...removals, ...diffDesigns(before, after).flatMap(stepsOf), ...insertions, ...places];
}
