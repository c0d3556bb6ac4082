import { NONE } from '../../common/columns.ts';
import type { Design } from '../../design/design.ts';
import type { Edit } from '../../design/edits.ts';
import { findName } from '../../design/names.ts';
import { findPin, pinName } from '../../design/queries.ts';
import type { Reason } from '../../design/reason.ts';
import type { Step } from './batch.ts';
import type { Cause } from './outlook.ts';

const rounded = (value: number): number => Math.round(value * 10) / 10 + 0;

/** Remembers why each cell, pin and net was changed. Where there were several moves, the one that gained most counts. */
export class Reasons {
  private readonly design: Design;
  private readonly ofCells = new Map<number, Cause>();
  private readonly ofPins = new Map<number, Cause>();
  private readonly ofNets = new Map<number, Cause>();
  /** The pin may be gone by the end. */
  private readonly names = new Map<Cause, string>();

  constructor(design: Design) {
    this.design = design;
  }

  /** Call before the move is made. */
  name(cause: Cause): void {
    this.names.set(cause, pinName(this.design, cause.pin));
  }

  note({ cells, pins, nets, move }: Step, cause: Cause | null): void {
    if (!cause) return;
    const offer = (causes: Map<number, Cause>, ids: Iterable<number>): void => {
      for (const id of ids)
        if (!causes.has(id) || (!move.takesBack && cause.gain > (causes.get(id) as Cause).gain)) causes.set(id, cause);
    };
    offer(this.ofCells, cells);
    offer(this.ofPins, pins);
    offer(this.ofNets, nets);
  }

  /** The timer must be up to date. */
  attachTo(edits: Edit[]): Edit[] {
    const { design } = this;
    const known = new Map<Cause, Reason>();
    return edits.map((edit) => {
      const cause =
        edit.kind === 'reconnect'
          ? this.ofPins.get(findPin(design, edit.pin))
          : 'cell' in edit
            ? this.ofCells.get(findName(design.cells.names, edit.cell))
            : this.ofNets.get(findName(design.nets.names, edit.net));
      if (cause && !known.has(cause)) known.set(cause, this.reasonFor(cause));
      return cause ? { ...edit, reason: known.get(cause) } : edit;
    });
  }

  private reasonFor(cause: Cause): Reason {
    const { check, pin, won, others, view } = cause;
    let [before, after] = [0, 0];
    if (check === 'setup' || check === 'hold') {
      const index = view.goals.pins.indexOf(pin);
      [before, after] = [view.goals.start[index], view.goals.slackAt(index)];
    } else if (view.limits) {
      before = view.limits.startRoomAt(check, pin);
      const net = this.design.pins.net[pin];
      if (net !== NONE)
        view.limits.visit(net, (kind, own, value, limit) => kind === check && own === pin && (after = limit - value));
    }
    const [scenario, name] = [view.scenario.name, this.names.get(cause) ?? ''];
    return {
      check,
      pin: name,
      scenario,
      won: rounded(won),
      others,
      before: rounded(before),
      after: rounded(Number.isFinite(after) ? after : 0),
    };
  }
}
