/** An ECO list as the steps of a script. Names are spelled as in the DEF. */
import type { PinRef } from '../../design/design.ts';
import type { Edit, Placement } from '../../design/edits.ts';

export interface BufferInsertion {
  action: 'insert_buffer';
  cell: string;
  master: string;
  at: Placement | null;
  /** The net that the loads are on, and the new one that they move to. */
  from: string;
  to: string;
  loads: PinRef[];
}

export interface BufferRemoval {
  action: 'remove_buffer';
  cell: string;
  master: string;
  /** The net at its input, and one of the loads that join that net. */
  net: string;
  load: PinRef;
}

export type Step =
  | { action: 'resize'; cell: string; from: string; to: string }
  | { action: 'add_cell' | 'remove_cell'; cell: string; master: string }
  | { action: 'add_net' | 'remove_net' | 'need_net'; net: string }
  | { action: 'connect' | 'disconnect' | 'find_net'; pin: PinRef; net: string }
  | { action: 'place'; cell: string; at: Placement }
  | BufferInsertion
  | BufferRemoval;

/** All pins come off before any goes on, so that no net has two drivers on the way. */
const ORDER: Step['action'][] = [
  'find_net',
  'need_net',
  'remove_buffer',
  'resize',
  'disconnect',
  'remove_cell',
  'remove_net',
  'add_net',
  'add_cell',
  'connect',
  'insert_buffer',
  'place',
];

/** Steps of one action keep their order. */
export const inOrder = (steps: Step[]): Step[] =>
  ORDER.flatMap((action) => steps.filter((step) => step.action === action));

/** For an edit of a net difference. Wires have no steps. */
export function stepsOf(edit: Edit): Step[] {
  switch (edit.kind) {
    case 'resize':
      return [{ action: 'resize', cell: edit.cell, from: edit.from, to: edit.to }];
    case 'move':
      return edit.to ? [{ action: 'place', cell: edit.cell, at: edit.to }] : [];
    case 'reconnect': {
      const { pin, from, to } = edit;
      const steps: Step[] = from === null ? [] : [{ action: 'disconnect', pin, net: from }];
      return to === null ? steps : [...steps, { action: 'connect', pin, net: to }];
    }
    case 'addCell':
    case 'removeCell': {
      const { cell, master, at, connections } = edit;
      const isAdded = edit.kind === 'addCell';
      const action = isAdded ? 'connect' : 'disconnect';
      const steps = connections.map(([pin, net]): Step => ({ action, pin: [cell, pin], net }));
      steps.push({ action: isAdded ? 'add_cell' : 'remove_cell', cell, master });
      return isAdded && at ? [...steps, { action: 'place', cell, at }] : steps;
    }
    case 'addNet':
      return [{ action: 'add_net', net: edit.net }];
    case 'removeNet':
      return [{ action: 'remove_net', net: edit.net }];
    default:
      return [];
  }
}
