import { DRIVES, type Design } from '../../design/design.ts';
import { cellRecord, type Edit } from '../../design/edits.ts';
import { masterPinOf, pinRef, pinsOfCell } from '../../design/queries.ts';
import { moduleOfPins, NameSource } from '../../design/new-names.ts';
import { resizeEdit } from './tree-plan.ts';

/** With the gate's id in it, a name stands for a twin of the same gate on every branch of a project. */
export const clonePrefix = (cell: number): string => `sl_clone_${cell}_`;

/** A gate with one output is to get a twin on the same inputs. */
export interface ClonePlan {
  cell: number;
  /** What the gate itself becomes. */
  master: number;
  twinMaster: number;
  /** The loads that go over to the twin. */
  sinks: number[];
}

/** A name for the twin, and one from `netNames` for the net that it drives. */
export function cloneNames(design: Design, plan: ClonePlan, netNames: NameSource): [twin: string, net: string] {
  const module = moduleOfPins(design, plan.sinks);
  return [new NameSource(clonePrefix(plan.cell), design.cells.names, () => true).take(module), netNames.take(module)];
}

/** The twin, and the net that it drives, take these names. It stands on the gate, and still needs legalising. */
export function cloneEdits(design: Design, plan: ClonePlan, twin: string, net: string): Edit[] {
  const { cell, master, twinMaster, sinks } = plan;
  const { at, connections } = cellRecord(design, cell);
  const output = masterPinOf(design, pinsOfCell(design, cell).find((pin) => design.pins.role[pin] & DRIVES) as number);
  const [, from] = connections.find(([pin]) => pin === output.name) as [string, string];
  return [
    ...(master === design.cells.master[cell] ? [] : [resizeEdit(design, cell, master)]),
    { kind: 'addNet', net },
    {
      kind: 'addCell',
      cell: twin,
      master: design.library.masters[twinMaster].name,
      at,
      connections: connections.map(([pin, own]) => [pin, pin === output.name ? net : own]),
    },
    ...sinks.map((pin): Edit => ({ kind: 'reconnect', pin: pinRef(design, pin), from, to: net })),
  ];
}
