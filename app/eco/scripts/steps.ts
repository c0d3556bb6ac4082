/** An ECO list as the steps of a script. Names are spelled as in the DEF. */
import type { PinRef } from '../../design/design.ts';
import type { Edit, Placement } from '../../design/edits.ts';
import type { SupplyConnection } from '../../design/supplies.ts';
import type { SpecialWire, WidthRule } from '../../wires/wire-layout.ts';

export interface BufferInsertion {
  action: 'insert_buffer';
  cell: string;
  master: string;
  at: Placement | null;
  /** The net that the loads are on, and the new one that they move to. */
  from: string;
  to: string;
  loads: PinRef[];
  /** The pins that stay on the first net. */
  others: PinRef[];
}

export interface BufferRemoval {
  action: 'remove_buffer';
  cell: string;
  master: string;
  /** The net at its input, and one of the loads that join that net. */
  net: string;
  load: PinRef;
  /** The net at its output. */
  gone: string;
}

export type Step =
  | { action: 'resize'; cell: string; from: string; to: string }
  | { action: 'add_cell' | 'add_filler' | 'remove_cell' | 'check_cell'; cell: string; master: string }
  | { action: 'add_net' | 'remove_net' | 'need_net' | 'unroute' | 'undraw' | 'keep_wires'; net: string }
  | { action: 'check_net' | 'check_new_net' | 'check_routed'; net: string }
  | {
      action: 'connect' | 'disconnect' | 'move_pin' | 'find_net' | 'check_pin' | 'check_home';
      pin: PinRef;
      net: string;
    }
  | { action: 'place'; cell: string; at: Placement }
  | { action: 'supply'; cell: string; connections: SupplyConnection[] }
  | { action: 'rule'; net: string; rule: string }
  | { action: 'width_rule'; rule: WidthRule }
  /** An empty rule is the default. */
  | { action: 'width'; net: string; rule: string }
  | { action: 'draw'; net: string; wire: SpecialWire }
  | { action: 'via'; net: string; via: string; at: [number, number] }
  | { action: 'shield'; net: string; shields: string[] }
  | { action: 'group'; cell: string; group: string }
  | { action: 'check_group'; group: string }
  | { action: 'check_new_cell'; cell: string }
  | { action: 'check_master'; master: string }
  | { action: 'check_rule'; rule: string }
  | { action: 'check_open'; pin: PinRef }
  | { action: 'check_reach'; pin: PinRef; nets: string[] }
  | { action: 'check_split'; cell: string; moving: string[]; staying: string[] }
  | BufferInsertion
  | BufferRemoval;

/** All checks come before any change. All pins come off before any goes on, so that no net has two drivers on the way. */
const ORDER: Step['action'][] = [
  'find_net',
  'check_cell',
  'check_pin',
  'check_open',
  'check_net',
  'check_routed',
  'check_new_cell',
  'check_new_net',
  'check_master',
  'check_rule',
  'check_group',
  'check_reach',
  'check_home',
  'check_split',
  'need_net',
  'unroute',
  'undraw',
  'keep_wires',
  'remove_buffer',
  'disconnect',
  'remove_cell',
  'resize',
  'add_net',
  'add_cell',
  'add_filler',
  'move_pin',
  'connect',
  'remove_net',
  'insert_buffer',
  'place',
  'group',
  'supply',
  'rule',
  'shield',
  'width_rule',
  'width',
  'draw',
  'via',
];

/** Steps of one action keep their order. */
export const inOrder = (steps: Step[]): Step[] =>
  ORDER.flatMap((action) => steps.filter((step) => step.action === action));

/** For an edit of a net difference. Wires have theirs from `wireSteps`. */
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

/** For a tool in which a cell's pin is never taken off its net, unless it is to stay open. */
export function withPinsMoved(steps: Step[]): Step[] {
  const pinsIn = (action: 'connect' | 'disconnect'): Set<string> =>
    new Set(steps.flatMap((step) => (step.action === action && step.pin[0] !== null ? step.pin.join(' ') : [])));
  const [leaving, arriving] = [pinsIn('disconnect'), pinsIn('connect')];
  const removed = new Set<string | null>(steps.flatMap((step) => (step.action === 'remove_cell' ? step.cell : [])));
  return steps.flatMap((step): Step[] => {
    if (step.action !== 'connect' && step.action !== 'disconnect') return [step];
    const [key, isRemoved] = [step.pin.join(' '), removed.has(step.pin[0])];
    if (step.action === 'disconnect') return isRemoved || arriving.has(key) ? [] : [step];
    return [leaving.has(key) && !isRemoved ? { ...step, action: 'move_pin' } : step];
  });
}
