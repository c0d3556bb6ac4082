/** What must hold in the tool for a script to finish. All of it is checked before the first change. */
import { NONE } from '../../common/columns.ts';
import { append } from '../../common/maps.ts';
import type { PinRef } from '../../design/design.ts';
import { findCell, findNet, masterOf } from '../../design/queries.ts';
import type { ChangeList } from '../change-list.ts';
import type { Step } from './steps.ts';

/** Each cell, pin and net that the edits touch is as they expect, and each new name is free. */
export function stateChecks({ before, edits }: ChangeList): Step[] {
  const checks = new Map<string, Step>();
  const add = (step: Step): void => void checks.set(JSON.stringify(step), step);
  const checkCell = (cell: string): void =>
    add({ action: 'check_cell', cell, master: masterOf(before, findCell(before, cell)).name });
  const checkPin = (pin: PinRef, net: string | null): void =>
    add(net === null ? { action: 'check_open', pin } : { action: 'check_pin', pin, net });
  const checkTarget = (net: string | null): void => {
    if (net !== null && before.nets.pinCount[findNet(before, net)] > 0) add({ action: 'check_net', net });
  };
  for (const edit of edits) {
    if (edit.kind === 'resize') add({ action: 'check_master', master: edit.to });
    if (edit.kind === 'resize' || edit.kind === 'move' || edit.kind === 'removeCell') checkCell(edit.cell);
    if (edit.kind === 'removeCell') for (const [pin, net] of edit.connections) checkPin([edit.cell, pin], net);
    if (edit.kind === 'addNet') add({ action: 'check_new_net', net: edit.net });
    if (edit.kind === 'reconnect') {
      checkPin(edit.pin, edit.from);
      checkTarget(edit.to);
    }
    if (edit.kind === 'addCell') {
      if (findCell(before, edit.cell) === NONE) add({ action: 'check_new_cell', cell: edit.cell });
      add({ action: 'check_master', master: edit.master });
      for (const [, net] of edit.connections) checkTarget(net);
    }
  }
  return [...checks.values()];
}

export const isNested = (name: string | null): boolean => name !== null && /(?<!\\)\//.test(name);

const pathOf = (name: string): string => name.slice(0, name.lastIndexOf('/') + 1);

/** Only the module of a cell matters, so one cell of each will do. */
const onePerPath = (pins: PinRef[]): string[] => [
  ...new Map(pins.map(([cell]) => [pathOf(cell ?? ''), cell ?? ''])).values(),
];

/**
 * No connection needs a new port on a module. Only the tool can tell: the netlist that it holds may be
 * hierarchical where our DEF is flat, or the other way round.
 */
export function hierarchyChecks(steps: Step[]): Step[] {
  const made = new Set(
    steps.flatMap((step) => (step.action === 'add_net' || step.action === 'need_net' ? step.net : [])),
  );
  // A net reaches further once a removed buffer's net has joined it.
  const joined = new Map<string, string[]>();
  for (const step of steps) {
    if (step.action !== 'remove_buffer') continue;
    for (const net of [step.gone, ...(joined.get(step.gone) ?? [])]) append(joined, step.net, net);
  }
  return steps.flatMap((step): Step[] => {
    if (step.action === 'insert_buffer') {
      const [moving, staying] = [onePerPath(step.loads), onePerPath(step.others)];
      return moving.length > 1 ? [{ action: 'check_split', cell: step.cell, moving, staying }] : [];
    }
    if (step.action !== 'connect' || !(isNested(step.pin[0]) || isNested(step.net))) return [];
    const { pin, net } = step;
    return made.has(net)
      ? [{ action: 'check_home', pin, net }]
      : [{ action: 'check_reach', pin, nets: [net, ...(joined.get(net) ?? [])] }];
  });
}
